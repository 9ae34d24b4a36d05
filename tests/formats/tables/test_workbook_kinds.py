"""Each kind of workbook gives the same shop, and shows its errors, merges and hidden rows.

The .xls and .ods samples were saved by LibreOffice. Their sheet Flows has a merged sender, a
formula and a hidden row 4, and their sheet Broken has an error in C2.
"""

import struct
import zipfile

import pytest

import gpu_aco
from gpu_aco import InputError
from tests.formats.test_problems import SAMPLES
from tests.support.tables import FLOOR, FLOWS, LIST, MACHINES, book, edited, load, volumes, warnings

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def record(kind, body=b""):
    def packed(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128, number >> 7])

    return packed(kind) + packed(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def binary_sheet(rows, hidden=None, merge=None):
    parts = [record(129), record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 5)), record(145)]
    for number, row in enumerate(rows):
        flags = 0x10 if number == hidden else 0
        parts.append(record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, flags, 0, 0)))
        for column, value in enumerate(row):
            place = struct.pack("<II", column, 0)
            if value == "#DIV/0!":
                parts.append(record(3, place + b"\x07"))
            elif isinstance(value, str):
                parts.append(record(6, place + wide(value)))
            elif value is not None:
                parts.append(record(5, place + struct.pack("<d", value)))
    merges = [record(176, struct.pack("<4I", *merge))] if merge else []
    return b"".join([*parts, record(146), *merges, record(130)])


def binary_workbook(path):
    """No free program writes .xlsb, so this one is put together from the specification."""
    sheets = {
        "Floor": binary_sheet(FLOOR),
        "Machines": binary_sheet(MACHINES),
        "Flows": binary_sheet([*LIST[:2], [None, *LIST[2][1:]], *LIST[3:]], 3, (1, 2, 0, 0)),
        "Broken": binary_sheet([LIST[0], ["Shear", "Crating", "#DIV/0!"]]),
    }
    index = [record(156, struct.pack("<II", 0, 1) + wide(name) * 2) for name in sheets]
    links = "".join(
        f'<Relationship Id="{name}" Type="{_RELATIONS}/worksheet" Target="worksheets/{name}.bin"/>'
        for name in sheets
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "xl/workbook.bin", b"".join([*index, record(144), record(132), record(157)])
        )
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        for name, content in sheets.items():
            archive.writestr(f"xl/worksheets/{name}.bin", content)
    return path


@pytest.mark.parametrize("kind", ["xls", "ods", "xlsb"])
def test_other_workbooks(tmp_path, caplog, kind):
    path = binary_workbook(tmp_path / "shop.xlsb") if kind == "xlsb" else SAMPLES / f"tables.{kind}"
    problem = gpu_aco.load(path, sheets={"Broken": "ignore"})
    (warning,) = warnings(caplog)
    assert "'Flows': hidden rows count like the others: 4." in warning
    assert (problem.machines, volumes(problem)) == (load(tmp_path).machines, FLOWS)
    with pytest.raises(InputError, match="'Broken', row 2, column C: it holds the error #DIV/0!"):
        gpu_aco.load(path, flows=f"{path}:Broken")


def test_strict_open_xml(tmp_path):
    path = book(tmp_path)
    edited(path, _RELATIONS.encode(), b"http://purl.oclc.org/ooxml/officeDocument/relationships")
    edited(
        path,
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
        b"http://purl.oclc.org/ooxml/spreadsheetml/main",
    )
    assert volumes(gpu_aco.load(path)) == FLOWS


def test_an_export_that_is_text_but_named_xls(tmp_path):
    path = tmp_path / "export.xls"
    path.write_text("\n".join("\t".join(map(str, row)) for row in LIST), encoding="utf-16")
    assert volumes(gpu_aco.load(book(tmp_path), flows=path)) == FLOWS
