"""The one place where bytes become text, and where text becomes a file."""

import codecs
import errno
import gzip
import io
import os
import re
import secrets
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from certify import InvalidInput
from insp.formats.limits import MAX_BYTES

if TYPE_CHECKING:
    from _typeshed import SupportsRead

StrPath = str | os.PathLike[str]
Notify = Callable[[str], None]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_GZIP = b"\x1f\x8b"
_PACKED = {
    b"PK\x03\x04": "a zip archive or a workbook (xlsx, ods); save the sheet as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    _GZIP: "compressed twice; unpack it first",
    b"BZh91AY&SY": "compressed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
    b"PAR1\x15": "a Parquet table; save it as CSV",
    b"\x93NUMPY": "a numpy array; write it with numpy.savetxt",
    b"\x89HDF": "an HDF5 file; save the table as CSV",
    b"SQLite format 3": "an SQLite database; export the table as CSV",
    b"ARROW1\0": "an Arrow or Feather table; save it as CSV",
    b"%PDF-": "a PDF document; save the table as CSV",
    b"\x80\x04\x95": "a Python pickle; save the table as CSV, or the graph as GraphML",
    b"\x80\x05\x95": "a Python pickle; save the table as CSV, or the graph as GraphML",
    b"X\n\0\0\0": "an R object (RDS); write it with write.csv or ape::write.tree",
    b"RDX3\n": "an R workspace; write the object with write.csv or ape::write.tree",
    b"MATLAB 5.0 MAT": "a MATLAB file; save the table as CSV",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,99}encoding\s*=\s*[\"']((?!utf-?16)[\w.-]+)", re.I)
_JSON_IN_UTF32 = re.compile(rb"[{\s]\0\0\0|\0\0\0[{\s]")
_DESCRIPTOR = re.compile(r"/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d{1,9})")
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]|[\x81\x86-\x89\x8d\x8f\x90\x9d\x9f\xa1-\xaf\xb1-\xbf]"
    rb"|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])"
)


def label(path: StrPath) -> str:
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a file name or a line number in front of any complaint."""
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(f"{place}: {error}") from None


def position(text: str, offset: int) -> str:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


def read_text(path: StrPath, encoding: str | None, notify: Notify) -> str:
    return decode(read_bytes(path), encoding, notify)


def read_bytes(path: StrPath) -> bytes:
    return unpacked(read_raw(path))


def read_raw(path: StrPath, any_size: bool = False) -> bytes:
    """With ``any_size``, a regular file has no limit."""
    try:
        if path == "-":
            return _bounded(sys.stdin.buffer)
        with open(path, "rb") as file:
            return file.read() if any_size and os.path.isfile(path) else _bounded(file)
    except OSError as error:
        raise InvalidInput(f"cannot be read: {error.strerror}") from None


def unpacked(data: bytes) -> bytes:
    if data.startswith(_GZIP):
        try:
            data = _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)), " once unpacked")
        except (OSError, EOFError, zlib.error) as error:
            raise InvalidInput(f"cannot be unpacked: {error}") from None
    return data


def _bounded(file: "SupportsRead[bytes]", when: str = "") -> bytes:
    """In pieces, since one large read would reserve the whole limit."""
    data = io.BytesIO()
    while piece := file.read(2**20):
        if data.tell() + len(piece) > MAX_BYTES:
            raise InvalidInput(f"larger than {MAX_BYTES >> 20} MB{when}, which is the limit")
        data.write(piece)
    return data.getvalue()


def needs_encoding(data: bytes) -> bool:
    """Tell whether naming an encoding can matter: the bytes are neither marked nor plain ASCII."""
    if any(data.startswith(mark) for mark, _ in _MARKS):
        return False
    return not data.isascii() or b"\0" in data or b"\x1b" in data  # UTF-16 and ISO 2022


def decode(data: bytes, encoding: str | None, notify: Notify) -> str:
    """Text with Unix line ends. What the file marks wins over ``encoding``."""
    for magic, kind in _PACKED.items():
        if data.startswith(magic):
            raise InvalidInput(f"this is not text: it is {kind}")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if not encoding and (declared := _DECLARED.match(data)):
        encoding = declared[1].decode()
    if not encoding and _JSON_IN_UTF32.match(data):
        encoding = "utf-32-le" if data[0] else "utf-32-be"
    if not encoding and len(data) > 1 and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding or _NOT_WESTERN.search(data):
            raise InvalidInput(
                f"line {line}: byte 0x{data[error.start]:02x} is not {encoding or 'UTF-8'}; "
                "name the code page, as in --encoding cp1251, or save the file as UTF-8"
            ) from None
        notify(f"line {line} is not UTF-8, so read as Windows-1252; --encoding chooses another")
        text = data.decode("cp1252")
    except (LookupError, ValueError):
        choices = "Python's names are accepted, such as utf-8, utf-16, latin-1, cp1251 and cp932"
        raise InvalidInput(f"{encoding!r} is not a known text encoding; {choices}") from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InvalidInput(f"{position(text, text.index(chr(0)))}: a NUL byte, so this is not text")
    return text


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
    try:
        yield
    except OSError as error:
        raise InvalidInput(f"{path}: cannot be written: {error.strerror}") from None


def is_stream(path: StrPath) -> bool:
    """Is it a device, a pipe, or a name such as /dev/stdout for a file that is open already?"""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return False
    if stat.S_ISBLK(mode):
        raise OSError(errno.EPERM, "it is a disk")
    return not stat.S_ISREG(mode) or _descriptor(path) is not None


def _descriptor(path: StrPath) -> tuple[int, int] | None:
    """The process and its file descriptor, if an existing path leads to one."""
    name = os.fspath(path)
    while True:
        folder = os.path.realpath(os.path.dirname(name))
        if found := _DESCRIPTOR.fullmatch(os.path.join(folder, os.path.basename(name))):
            return int(found[1] or os.getpid()), int(found[2])
        if not os.path.islink(name):
            return None
        name = os.path.join(folder, os.readlink(name))


def _append(path: StrPath, data: bytes) -> None:
    """Our own descriptor is not opened anew, or what it writes later would overwrite this."""
    process, number = _descriptor(path) or (None, 0)
    for printed in filter(None, (sys.stdout, sys.stderr)):
        printed.flush()
    with open(os.dup(number), "wb") if process == os.getpid() else open(path, "ab") as stream:
        stream.write(data)


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
