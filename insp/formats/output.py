"""The one place where text becomes a file."""

import errno
import os
import re
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from certify import InvalidInput
from insp.formats.files import StrPath

_DESCRIPTOR = re.compile(r"/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d{1,9})")


class _Descriptor(NamedTuple):
    process: int
    number: int


def write_file(path: StrPath, content: str | bytes) -> None:
    """Replace a file in one step, so that a reader sees all of the old or all of the new.

    A symbolic link stays, and its target is replaced. A stream is only added to.
    """
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    with writing(path):
        if is_stream(path):
            _append(path, data)
        else:
            _replace(Path(os.path.realpath(path)), data)


@contextmanager
def writing(path: StrPath) -> Iterator[None]:
    """Turn a refusal by the operating system into a message about this path."""
    try:
        yield
    except OSError as error:
        raise InvalidInput(f"{path}: cannot be written: {error.strerror}") from None


def is_stream(path: StrPath) -> bool:
    """Tell whether it is a device, a pipe, or a name such as /dev/stdout for an open file."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return False
    if stat.S_ISBLK(mode):
        raise OSError(errno.EPERM, "it is a disk")
    return not stat.S_ISREG(mode) or _descriptor(path) is not None


def _descriptor(path: StrPath) -> _Descriptor | None:
    """Follow the links of an existing path, and return the file descriptor that they lead to."""
    name = os.fspath(path)
    while True:
        folder = os.path.realpath(os.path.dirname(name))
        if found := _DESCRIPTOR.fullmatch(os.path.join(folder, os.path.basename(name))):
            return _Descriptor(int(found[1] or os.getpid()), int(found[2]))
        if not os.path.islink(name):
            return None
        name = os.path.join(folder, os.readlink(name))


def _append(path: StrPath, data: bytes) -> None:
    """Add the data to a stream, after whatever has been printed so far."""
    descriptor = _descriptor(path)
    for printed in filter(None, (sys.stdout, sys.stderr)):
        printed.flush()
    if descriptor and descriptor.process == os.getpid():
        # Opened anew, it would have its own offset, and later output would overwrite this.
        with open(os.dup(descriptor.number), "wb") as stream:
            stream.write(data)
    else:
        with open(path, "ab") as stream:
            stream.write(data)


def _replace(target: Path, data: bytes) -> None:
    """Write a draft beside the target, give it the target's permissions, and rename it."""
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
