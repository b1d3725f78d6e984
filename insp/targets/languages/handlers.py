"""Whether a Python script catches an exception and goes on, which its traceback does not tell."""

import ast
import builtins
import warnings
from pathlib import Path

from insp.targets.languages.failure import Frame

_EXITS = {"exit", "_exit", "quit", "abort"}


def survives(frame: Frame, kind: str) -> bool | None:
    """Return whether the frame's line is in a ``try`` that goes on after an error of this kind.

    Return None if the file cannot be read.
    """
    script = _parsed(Path(frame.file))
    if script is None:
        return None
    for node in ast.walk(script):
        if isinstance(node, ast.Try | ast.TryStar) and _guards(node, int(frame.line)):
            catching = [handler for handler in node.handlers if _catches(handler, kind)]
            if catching and not _ends_the_program(catching[0]):
                return True
    return False


def _parsed(file: Path) -> ast.Module | None:
    try:
        if not file.is_file():
            return None
        with warnings.catch_warnings(action="ignore"):  # they are for the script's author
            return ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError, RecursionError):
        return None


def _guards(statement: ast.Try | ast.TryStar, line: int) -> bool:
    """Return whether the line is in the body of the ``try``, and not in one of its handlers."""
    last = statement.body[-1]
    return statement.body[0].lineno <= line <= (last.end_lineno or last.lineno)


def _catches(handler: ast.ExceptHandler, kind: str) -> bool:
    """Return whether a handler names this kind of error, or an ancestor that we can know of."""
    if handler.type is None:
        return True
    name = kind.rpartition(".")[2]
    built_in = getattr(builtins, name, None)
    ancestors = built_in.__mro__ if isinstance(built_in, type) else Exception.__mro__
    names = {name, *(ancestor.__name__ for ancestor in ancestors)}
    return any(_name(node) in names for node in ast.walk(handler.type))


def _ends_the_program(handler: ast.ExceptHandler) -> bool:
    return any(isinstance(node, ast.Raise) or _name(node) in _EXITS for node in ast.walk(handler))


def _name(node: ast.AST) -> str:
    """Return the last part of a name such as ``sys.exit``, or nothing for any other node."""
    if isinstance(node, ast.Attribute):
        return node.attr
    if isinstance(node, ast.Name):
        return node.id
    return ""
