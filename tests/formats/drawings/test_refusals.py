"""What cannot be imported says why, and what to do."""

import shlex

import pytest

import gpu_aco
from gpu_aco import InputError
from gpu_aco._cli.main import main
from tests.support.drawings import Drawing, corners, imported


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda _: b"AC1032\0\0\0\0", "a DWG file. Save it as DXF"),
        (lambda content: content[: len(content) // 2], "not a readable DXF file"),
        (lambda content: content.replace(b"\n20.0\n", b"\ntwenty\n"), "not a readable DXF file"),
        (lambda _: b"", "not a readable DXF file"),
    ],
)
def test_files(tmp_path, damage, message):
    path = Drawing().save(tmp_path)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=f"hall.dxf: .*{message}"):
        imported(path)


def test_layers_and_halls(tmp_path):
    drawing = Drawing()
    drawing.lines([(0, 30), (20, 30), (20, 40)], "Fence")
    with pytest.raises(InputError, match=r"no layer 'Fense'\. Did you mean 'Fence'"):
        drawing.imported(tmp_path, walls="Fense")
    for layer in ("Fence", "B"):
        with pytest.raises(InputError, match="no hall was found"):
            drawing.imported(tmp_path, walls=layer)
    drawing.ring(corners(30, 0, 15, 10), "W")
    with pytest.raises(InputError, match=r"2 halls .* --hall N: 1 is 20.0 × 12.0 m .*; 2 is 15.0"):
        drawing.imported(tmp_path)
    assert drawing.imported(tmp_path, hall=2).floor.width == 15


@pytest.mark.parametrize(("units", "cause"), [(0, "does not state"), (6, "says m"), (1, "says in")])
def test_a_missing_or_false_unit_is_asked_for(tmp_path, units, cause):
    path = Drawing().save(tmp_path, units=units, scale=1000)
    with pytest.raises(InputError, match=f"{cause}.* with --unit mm, 20.00 × 12.00 m"):
        imported(path)
    assert imported(path, unit="mm").floor.width == 20


@pytest.mark.parametrize(
    ("levels", "copies", "message"),
    [(0, 1, "holds itself"), (3000, 1, "nested deeper than"), (12, 10, "multiply to more than")],
)
def test_blocks_without_end(tmp_path, levels, copies, message):
    drawing = Drawing()
    for level in range(levels + 1):
        block = drawing.block(f"L{level}", 1, 1)
        for _ in range(copies if level < levels or not levels else 0):
            block.add_blockref(f"L{min(level + 1, levels)}", (0, 0))
    drawing.insert("L0", (1, 1))
    with pytest.raises(InputError, match=message):
        drawing.imported(tmp_path)


def test_what_is_left_out_is_counted_and_no_other_file_is_opened(tmp_path, caplog):
    other = Drawing(hall=None)
    other.machine("Elsewhere", 1, 1, 2, 2)
    other.document.saveas(tmp_path / "other.dxf")
    drawing = Drawing()
    drawing.document.add_xref_def(str(tmp_path / "other.dxf"), "Other")
    drawing.insert("Other", (0, 0))
    drawing.space.add_point((1, 1), {"layer": "E"})
    with caplog.at_level("INFO", "gpu_aco"):
        assert not drawing.imported(tmp_path).machines
    assert "1 in other files, which are never opened, 1 of the kind POINT" in caplog.text


def test_the_list_of_layers_ends_with_a_command_that_works(tmp_path, capsys):
    drawing = Drawing(hall=None)
    drawing.ring(corners(0, 0, 20, 12), "Außenwand (neu)")
    drawing.ring(corners(1, 1, 2, 2), "Maschinen $1")
    path = drawing.save(tmp_path, units=0, scale=1000)
    assert main(["import", str(path)]) == 0
    listing = capsys.readouterr().out
    assert "20.00 × 12.00 m  walls" in listing
    assert main(shlex.split(listing.splitlines()[-1])[1:]) == 0
    assert "a hall of 20 x 12 m" in capsys.readouterr().out
    assert len(gpu_aco.load(path.with_suffix(".json")).machines) == 1
