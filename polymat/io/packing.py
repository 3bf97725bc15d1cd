"""Unpacks files, and refuses contents that are too large before they take the memory."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from polymat.errors import FileFormatError, LimitError
from polymat.io.notes import caution
from polymat.limits import MAX_COEFFICIENTS, MAX_EXPANSION, MAX_FILE_BYTES, check_memory

_CHUNK, _SAMPLE = 2**24, 2**18
_MODEST = 2**27  # bytes that are kept before the whole is known to fit
_REMEDY = "save a matrix that is mostly zero as a sparse one, and a large one in a binary format"


@caution
def bytes_outside(count: int) -> str:
    """Word bytes before or after a ZIP archive or an HDF5 file."""
    return f"{count} bytes before or after its contents were not read"


def check_size(size: int, copies: float = 0) -> None:
    """Refuse contents beyond `MAX_FILE_BYTES`, or of which so many copies do not fit in memory."""
    if size > MAX_FILE_BYTES:
        raise LimitError(f"the contents are beyond the limit of {MAX_FILE_BYTES // 2**30} GB")
    check_memory(size * copies, f"reading {size / 2**20:,.0f} MB of contents", _REMEDY)


def check_contents(head: bytes, size: int, binary_copies: int) -> None:
    """Refuse what cannot be read, judging the numbers in text by how densely its head has them."""
    if size < _CHUNK or b"\0" in head:
        return check_size(size, binary_copies)
    head = head[:_SAMPLE]
    words = len(head.translate(bytes.maketrans(b",;|", b"   ")).split())
    is_dense = words > 100 * head.count(b"\n")
    density = words / len(head)
    if is_dense and density * size > MAX_COEFFICIENTS:
        raise LimitError(
            f"the table is beyond the limit of {MAX_COEFFICIENTS:,} numbers: {_REMEDY}"
        )
    # Each cell of a dense table becomes a string. The numbers of a list go straight into arrays.
    check_size(size, 1 + density * (40 if is_dense else 16))


def _gzip_pieces(data: bytes) -> Iterator[bytes]:
    with gzip.open(io.BytesIO(data)) as stream:
        yield from iter(partial(stream.read, _CHUNK), b"")


def _pieces(new_unpacker: Callable[[], Any], data: bytes) -> Iterator[bytes]:
    """Yield the contents of all streams. `bz2.open` would pass over a damaged last one."""
    start = 0
    while padding := re.compile(rb"\0*+(?=.)", re.DOTALL).match(data, start):
        unpacker, start = new_unpacker(), padding.end()
        while not unpacker.eof:
            packed = data[start : start + _SAMPLE] if unpacker.needs_input else b""
            if unpacker.needs_input and not packed:
                raise EOFError("it is cut short, or other bytes follow its end")
            start += len(packed)
            yield unpacker.decompress(packed, _CHUNK)
        start -= len(unpacker.unused_data)


_PACKERS: list[tuple[str, bytes, Callable[[bytes], Iterator[bytes]]]] = [
    ("gzip", rb"\x1f\x8b", _gzip_pieces),
    ("bzip2", rb"BZh[1-9](?:1AY&SY|\x17rE8P)", partial(_pieces, bz2.BZ2Decompressor)),
    ("xz", rb"\xfd7zXZ\x00", partial(_pieces, lzma.LZMADecompressor)),
]


def unpacked(data: bytes) -> bytes:
    """Return the contents if gzip, bzip2 or xz packed the data, and else the data."""
    for packer, mark, pieces_of in _PACKERS:
        if re.match(mark, data):
            try:
                return _gathered(partial(pieces_of, data), len(data))
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise FileFormatError(f"the {packer} file is damaged: {error}") from None
    return data


def _gathered(pieces: Callable[[], Iterator[bytes]], packed_size: int) -> bytes:
    """Join the pieces. Large contents are only measured at first, and then unpacked again."""
    kept, head, size, checked = list[bytes](), b"", 0, 0
    for piece in pieces():
        head, size = head + piece[: _SAMPLE - len(head)], size + len(piece)
        if size <= _MODEST:
            kept.append(piece)
        elif size > MAX_EXPANSION * packed_size:
            raise LimitError(
                f"the file unpacks to more than {_MODEST // 2**20} MB, and beyond the limit of "
                f"{MAX_EXPANSION:,} times its size: unpack it first, or {_REMEDY}"
            )
        if size >= checked + _CHUNK:
            check_contents(head, checked := size, binary_copies=3)
    if size <= _MODEST:
        return b"".join(kept)
    kept.clear()
    whole = io.BytesIO()
    whole.writelines(pieces())
    return whole.getvalue()


def open_archive(data: bytes) -> tuple[zipfile.ZipFile, list[str]]:
    """Return a ZIP archive whose contents fit, and the note on any bytes around it."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(sum(member.file_size for member in archive.infolist()), copies=1)
    end = data.rfind(b"PK\x05\x06") + 22 + len(archive.comment)
    outside = len(data) - end + min((x.header_offset for x in archive.infolist()), default=0)
    return archive, [bytes_outside(outside)] if outside > 0 else []
