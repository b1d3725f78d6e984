"""Run this version of insp and another one in the same way, each in processes of its own."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Version:
    """One insp, with a working folder that holds the benchmarks and nothing else of ours."""

    name: str  # "ours" or "beside"
    python: Path
    checkout: Path | None  # None if insp is installed for that Python
    folder: Path

    def start(self, module, *words, **keywords):
        """Start ``python -m module words``, whose standard output is a pipe."""
        environment = dict(os.environ)
        environment.pop("PYTHONPATH", None)
        if self.checkout:
            environment["PYTHONPATH"] = str(self.checkout)
        line = [self.python, "-m", module, *map(str, words)]
        return subprocess.Popen(
            line, cwd=self.folder, env=environment, stdout=subprocess.PIPE, text=True, **keywords
        )

    def insp(self, *words):
        """Run a command of insp to its end. Stop if it neither passes nor reports a failure."""
        with self.start("insp", *words, stderr=subprocess.PIPE) as process:
            output, errors = process.communicate()
        if process.returncode not in (0, 1):
            line = " ".join(map(str, words))
            raise SystemExit(f"{self.name}: insp {line} exited with {process.returncode}\n{errors}")
        return subprocess.CompletedProcess(words, process.returncode, output, errors)


@contextmanager
def versions(beside=None):
    """Yield a list of this version and, if its folder is given, another."""
    found = {"ours": (Path(sys.executable), ROOT)}
    if beside:
        found["beside"] = _locate(beside.absolute())
    with TemporaryDirectory() as top:
        for name in found:
            shutil.copytree(ROOT / "benchmarks", Path(top, name, "benchmarks"))
        yield [Version(name, *found[name], Path(top, name)) for name in found]


def children_seconds():
    """Return the processor time of all child processes that have ended."""
    times = os.times()
    return times.children_user + times.children_system


def _locate(folder):
    """Return the Python and the checkout that run the insp in a folder."""
    if (folder / "insp" / "__init__.py").exists():
        return Path(sys.executable), folder
    if (folder / "bin" / "insp").exists():
        return folder / "bin" / "python", None
    raise SystemExit(f"--beside: {folder} is neither a checkout of insp nor an environment with it")
