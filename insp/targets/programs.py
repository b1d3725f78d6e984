"""The files on which a command's behaviour may depend, as far as its words tell."""

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from itertools import islice

_CODE = re.compile(r"\.(?:py|[cm]?js|ts|class|jar|so|dylib|sh|rb|pl|jl|lua|R)$")
_INTERPRETER = re.compile(
    r"(?:python|pypy|java|node|ruby|perl|julia|Rscript|env|(?:ba|da|z)?sh)[\d.]*"
)
# One word may hold several paths: a class path, an option's value, or a script for ``sh -c``.
_SEPARATORS = re.compile(r"""[\s=:;&|'"]+""")
_SYSTEM_FOLDERS = ("/usr/bin/", "/bin/")
_NOT_USERS_CODE = {"__pycache__", "node_modules", "site-packages"}
_MAX_FOLDERS = 1000  # a script may lie in a home folder, all of which would take long to walk


def files_of(argv: Sequence[str]) -> list[str]:
    """List the files that a command names, and the code in and below the folders of its scripts.

    A program of the system, such as an interpreter, is left out: machines may differ in that.
    """
    program = argv[0]
    words = []
    for word in argv:
        words += [word, *_SEPARATORS.split(word)]
    named = [word for word in words if os.path.isfile(word) and not word.endswith(".log")]
    folders = [os.path.dirname(file) or "." for file in named if _CODE.search(file)]

    if _INTERPRETER.fullmatch(os.path.basename(program)):
        named = [file for file in named if file != program]
        if not folders:  # it is given a module or a class, and looks for that in these
            folders = [".", *filter(os.path.isdir, words)]
    elif _is_users_program_on_path(program):
        named.append(program)

    code = [file for folder in dict.fromkeys(folders) for file in _code_below(folder)]
    return list(dict.fromkeys([*named, *code]))


def _is_users_program_on_path(program: str) -> bool:
    if "/" in program:
        return False
    found = shutil.which(program)
    return found is not None and not found.startswith(_SYSTEM_FOLDERS)


def _code_below(top: str) -> Iterator[str]:
    """Yield the files of code in and below a folder, without hidden folders and libraries."""
    for folder, subfolders, files in islice(os.walk(top), _MAX_FOLDERS):
        if "pyvenv.cfg" in files:  # a virtual environment
            subfolders.clear()
        subfolders[:] = sorted(filter(_may_hold_users_code, subfolders))
        for file in filter(_CODE.search, files):
            yield os.path.normpath(f"{folder}/{file}")


def _may_hold_users_code(folder_name: str) -> bool:
    return not folder_name.startswith(".") and folder_name not in _NOT_USERS_CODE
