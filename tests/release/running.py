"""Run a command line in this process, with nothing of insp patched."""

import contextlib
import io
import json
import shlex
from dataclasses import dataclass

from insp.cli import main  # the entry point of the program `insp`


@dataclass
class Done:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(line, *words):
    """Return the result of `insp LINE WORDS`. Only the line is split."""
    out = io.StringIO()
    err = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            code = main([*shlex.split(line), *map(str, words)])
        except SystemExit as stop:
            code = stop.code
    return Done(int(code), out.getvalue(), err.getvalue())
