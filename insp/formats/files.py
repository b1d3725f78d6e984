"""The one place where bytes become text."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from certify import InvalidInput
from insp.formats.limits import MAX_BYTES

if TYPE_CHECKING:
    from _typeshed import SupportsRead

StrPath = str | os.PathLike[str]
Notify = Callable[[str], None]

_MARKS = (  # UTF-32's first, as one of them begins with one of UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_GZIP = b"\x1f\x8b"
_MEGABYTE = 2**20
# How some binary files begin, and what to do about each.
_NOT_TEXT = {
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
# Unlikely in Windows-1252: a run of accented letters, a character of UTF-8, a rare sign, or a
# word of just two accented letters.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]|[\x81\x86-\x89\x8d\x8f\x90\x9d\x9f\xa1-\xaf\xb1-\xbf]"
    rb"|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])"
)


def label(path: StrPath) -> str:
    """Return what messages call a file."""
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a file name or a line number in front of any complaint."""
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(f"{place}: {error}") from None


def position(text: str, offset: int) -> str:
    """Return the line and column of an offset, for a message."""
    line = text.count("\n", 0, offset) + 1
    column = offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


def read_text(path: StrPath, encoding: str | None, notify: Notify) -> str:
    return decode(read_bytes(path), encoding, notify)


def read_bytes(path: StrPath) -> bytes:
    """Return the contents of a file, unpacked if it is compressed with gzip."""
    return unpacked(read_raw(path))


def read_raw(path: StrPath, any_size: bool = False) -> bytes:
    """Return the bytes of a file as they are. With ``any_size``, a regular file has no limit."""
    try:
        if path == "-":
            return _bounded(sys.stdin.buffer)
        with open(path, "rb") as file:
            return file.read() if any_size and os.path.isfile(path) else _bounded(file)
    except OSError as error:
        raise InvalidInput(f"cannot be read: {error.strerror}") from None


def unpacked(data: bytes) -> bytes:
    """Return the data, without gzip's compression if it has that."""
    if data.startswith(_GZIP):
        try:
            data = _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)), " once unpacked")
        except (OSError, EOFError, zlib.error) as error:
            raise InvalidInput(f"cannot be unpacked: {error}") from None
    return data


def _bounded(file: "SupportsRead[bytes]", when: str = "") -> bytes:
    """Read a file up to the limit, in pieces, since one large read would reserve all of that."""
    data = io.BytesIO()
    while piece := file.read(_MEGABYTE):
        if data.tell() + len(piece) > MAX_BYTES:
            raise InvalidInput(f"larger than {MAX_BYTES // _MEGABYTE} MB{when}, which is the limit")
        data.write(piece)
    return data.getvalue()


def needs_encoding(data: bytes) -> bool:
    """Tell whether naming an encoding can matter: the bytes are neither marked nor plain ASCII."""
    if _marked_encoding(data):
        return False
    return not data.isascii() or b"\0" in data or b"\x1b" in data  # UTF-16 and ISO 2022


def decode(data: bytes, encoding: str | None, notify: Notify) -> str:
    """Return the text, with Unix line ends. A byte order mark wins over ``encoding``."""
    for magic, kind in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InvalidInput(f"this is not text: it is {kind}")
    encoding = _marked_encoding(data) or encoding or _evident_encoding(data)
    text = _decoded(data, encoding, notify)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # a byte order mark, and DOS's end of file
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    nul = text.find("\0")
    if nul >= 0:
        raise InvalidInput(f"{position(text, nul)}: a NUL byte, so this is not text")
    return text


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that XML declares, or that the zeros in the first character show."""
    if declared := _DECLARED.match(data):
        return declared[1].decode()
    if _JSON_IN_UTF32.match(data):
        return "utf-32-le" if data[0] else "utf-32-be"
    if len(data) > 1 and data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return None


def _decoded(data: bytes, encoding: str | None, notify: Notify) -> str:
    """Decode the data. Without an encoding it is UTF-8, or else Windows-1252 if it looks so."""
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding or _NOT_WESTERN.search(data):
            raise InvalidInput(
                f"line {line}: byte 0x{data[error.start]:02x} is not {encoding or 'UTF-8'}; "
                "name the code page, as in --encoding cp1251, or save the file as UTF-8"
            ) from None
        notify(f"line {line} is not UTF-8, so read as Windows-1252; --encoding chooses another")
        return data.decode("cp1252")
    except (LookupError, ValueError):
        choices = "Python's names are accepted, such as utf-8, utf-16, latin-1, cp1251 and cp932"
        raise InvalidInput(f"{encoding!r} is not a known text encoding; {choices}") from None
