"""The marks of an .xlsb workbook, whose records are those of Microsoft's [MS-XLSB]."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from gpu_aco._files.workbooks.marks import Marks, Merge, error_text
from gpu_aco._files.workbooks.xlsx import sheet_members

_ROW = 0
_VALUES = range(2, 12)
_ERROR_VALUES = (3, 11)  # typed, or from a formula
_COLUMNS = 60
_SHEET = 156
_MERGE = 176


def xlsb_marks(archive: ZipFile, index: str) -> dict[str, Marks]:
    members = sheet_members(archive, index)
    marks = {}
    for kind, body in _records(archive.read(index)):
        if kind == _SHEET:
            identifier, end = _text(body, 8)
            name, _ = _text(body, end)
            if identifier in members:
                marks[name] = _sheet_marks(archive.read(members[identifier]))
    return marks


def _sheet_marks(content: bytes) -> Marks:
    marks = Marks()
    row = 0
    for kind, body in _records(content):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
            if body[11] & 0x10:
                marks.hidden_rows.append(range(row, row + 1))
        elif kind in _VALUES:
            (column,) = struct.unpack_from("<I", body)
            marks.reach(row, column)
            if kind in _ERROR_VALUES:
                marks.errors[row, column] = error_text(body[8])
        elif kind == _COLUMNS and body[16] & 0x01:
            first, last = struct.unpack_from("<II", body)
            marks.hidden_columns.append(range(first, last + 1))
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<IIII", body)
            marks.merges.append(Merge(range(top, bottom + 1), range(left, right + 1)))
    return marks


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    offset = 0
    while offset < len(content):
        kind, offset = _packed_number(content, offset)
        size, offset = _packed_number(content, offset)
        yield kind, content[offset : offset + size]
        offset += size


def _packed_number(content: bytes, offset: int) -> tuple[int, int]:
    """Seven bits a byte, and the offset after it."""
    number = 0
    for count in range(4):
        byte = content[offset + count]
        number |= (byte & 0x7F) << (7 * count)
        if byte < 0x80:
            break
    return number, offset + count + 1


def _text(body: bytes, offset: int) -> tuple[str, int]:
    """The text at an offset, and the offset after it."""
    (length,) = struct.unpack_from("<i", body, offset)
    end = offset + 4 + 2 * max(length, 0)
    return body[offset + 4 : end].decode("utf-16-le"), end
