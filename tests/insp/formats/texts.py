"""Read a text as users do: from a file, through the public functions.

Each function takes their keywords, and adds the notes on the file to the list ``notes``.
"""

import tempfile
import warnings
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import insp
from certify import InvalidInput

# About the call as a whole, and not about the text. test_unused.py checks these.
_OTHER_NOTES = ("has no effect on", "inner nodes are not terminals")


@contextmanager
def _saved(text, notes):
    """Yield a file with the text, and take its name off the notes and errors about it."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        path = Path(folder, "text")
        path.write_bytes(text.encode("utf-8", "surrogatepass"))
        try:
            yield path
        except InvalidInput as error:
            raise InvalidInput(str(error).removeprefix(f"{path}: ")) from None
    for warning in caught:
        note = str(warning.message).removeprefix(f"{path}: ")
        if notes is not None and not any(other in note for other in _OTHER_NOTES):
            notes.append(note)


def instance(text, notes=None, **keywords):
    """Read an instance, or a tree without requirements."""
    try:
        with _saved(text, notes) as path:
            path.with_name("none").write_text("[]")
            return insp.read_instance(path, requirements=path.with_name("none"), **keywords)
    except InvalidInput as error:
        if "requirements of its own" not in str(error):
            raise
    with _saved(text, notes) as path:
        return insp.read_instance(path, **keywords)


def requirements(text, tree, notes=None, **keywords):
    """Read the tree with these requirements in place of its own."""
    with _saved(text, notes) as path:
        insp.write(path.with_name("tree"), replace(tree, requirements=()))
        return insp.read_instance(path.with_name("tree"), requirements=path, **keywords)


def existing(text, base, notes=None, **keywords):
    """Read the instance ``base`` with these existing links."""
    with _saved(text, notes) as path:
        insp.write(path.with_name("base"), base)
        return insp.read_instance(path.with_name("base"), existing_links=path, **keywords)


def answer(text, question, notes=None, **keywords):
    """Read an answer to the instance ``question``."""
    with _saved(text, notes) as path:
        return insp.read_realization(path, question, **keywords)
