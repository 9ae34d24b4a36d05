import json
from pathlib import Path

import pytest

import gpu_aco
from gpu_aco import InputError, _limits
from gpu_aco._api.problem import data_of
from tests.support.problems import machine, shop, small_shop

SAMPLES = Path(__file__).parents[1] / "samples"
TEXT = json.dumps(small_shop(), indent=1)


def test_format_1_problems_open_whole():
    as_json, as_toml = (gpu_aco.load(SAMPLES / f"problem-1.{kind}") for kind in ("json", "toml"))
    origin = {"source": "", "files": ()}
    assert vars(data_of(as_json)) | origin == vars(data_of(as_toml)) | origin
    assert (as_json.name, as_json.unit, as_json.floor.cell) == ("Sample", "m", 0.5)
    # 10 × 2 × (2.1 + 2.8) from the dock to the saw's input, at (2.6, 3.8).
    assert gpu_aco.evaluate(as_json).cost.total == pytest.approx(98)


def test_a_format_1_result_opens_whole():
    stored = json.loads((SAMPLES / "result-1.json").read_text(encoding="utf-8"))
    result = gpu_aco.load_result(
        gpu_aco.load(SAMPLES / "problem-1.json"), SAMPLES / "result-1.json"
    )
    again = result.to_dict()
    del again["fingerprint"], again["run"]["history"]  # a result may lack either
    assert again == stored


@pytest.mark.parametrize("with_fingerprint", [True, False])
def test_a_result_of_another_problem_is_refused(tmp_path, with_fingerprint):
    document = small_shop()
    result = gpu_aco.solve(gpu_aco.Problem.from_dict(document), iterations=3)
    stored = {k: v for k, v in result.to_dict().items() if with_fingerprint or k != "fingerprint"}
    (tmp_path / "r.json").write_text(json.dumps(stored))
    document["machines"].reverse()
    same = gpu_aco.load_result(
        gpu_aco.Problem.from_dict(document, name="Copy"), tmp_path / "r.json"
    )
    assert (same.cost, same.run) == (result.cost, result.run)
    document["flows"][0]["amount"] += 1
    with pytest.raises(InputError, match=r"r\.json: this result belongs to another problem"):
        gpu_aco.load_result(gpu_aco.Problem.from_dict(document), tmp_path / "r.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("kind", ["json", "toml"])
def test_byte_order_marks_and_windows_line_ends(tmp_path, encoding, kind):
    text = (SAMPLES / f"problem-1.{kind}").read_text(encoding="utf-8").replace("\n", "\r\n")
    path = tmp_path / f"SHOP.{kind.upper()}"
    path.write_bytes(text.encode(encoding))
    assert gpu_aco.load(path).machines == gpu_aco.load(SAMPLES / "problem-1.json").machines


def test_the_name_defaults_to_the_files(tmp_path):
    (tmp_path / "east hall.json").write_text(TEXT)
    assert gpu_aco.load(tmp_path / "east hall.json").name == "east hall"


OVERLAPPING = shop(5, 5, [machine(name, 2, 2, at=(1, 1), fixed=True) for name in "AB"])
BAD_FILES = {
    "empty.json": (b"", "the file is empty"),
    "blank.toml": (b"\xef\xbb\xbf \n", "the file is empty"),
    "cut.json": (TEXT[:200].encode(), r"line \d+, column \d+: .*truncated"),
    "cut.toml": (b"machines = [{ name = 'A', ", "not valid TOML.*truncated"),
    "comma.json": (b'{"floor": 1,, }', "line 1, column 13"),
    "deep.json": (b"[" * 200_000, "nested too deeply"),
    "deep.toml": (b"a = " + b"[" * 200_000, "nested too deeply"),
    "dotted.toml": (b"\n" + b'a."b". ' * 40_000 + b"c = 1", "line 2: a key has more than 64 parts"),
    "list.json": (b"[1]", "must be a table"),
    "twice.json": (b'{"name": "A", "unit": 1, "unit": 2}', "'unit' stands twice .* 'A'"),
    "digits.json": (b'{"format": ' + b"9" * 5000 + b"}", "too many digits"),
    "nan.json": (TEXT.replace('"width": 8', '"width": NaN').encode(), r"floor\.width: .* finite"),
    "latin.json": (b'{\n"name": "Fr\xe4se"}', "line 2: not UTF-8"),
    "unmarked.json": (TEXT.encode("utf-16-le"), "not UTF-8"),
    "shop.yaml": (b"a: 1", r"\.json or \.toml file, a workbook"),
    "shop.numbers": (b"1", r"Save it as \.xlsx"),
    "shop.xls": (b"\xd0\xcf\x11\xe0", "not a readable workbook"),
    "fixed.json": (json.dumps(OVERLAPPING).encode(), r"\('B'\): overlaps 'A', and both are fixed"),
    "absent.json": (None, "cannot be read: No such file"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_bad_files(tmp_path, name):
    content, message = BAD_FILES[name]
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        gpu_aco.load(tmp_path / name)


def test_an_oversized_file(tmp_path, monkeypatch):
    monkeypatch.setattr(_limits, "FILE_BYTES", 100)
    (tmp_path / "big.json").write_text(TEXT)
    with pytest.raises(InputError, match="over the limit"):
        gpu_aco.load(tmp_path / "big.json")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(format=4), "Upgrade"),
        (lambda d: d["layouts"].append(d["layouts"][0]), "has 2 layouts"),
        (lambda d: d["layouts"][0]["machines"].pop(0), "no place for 'Dock'"),
        (lambda d: d["layouts"][0]["machines"][0].update(name="Dok"), "Did you mean 'Dock'"),
        (lambda d: d["layouts"][0]["machines"][1].update(name="Dock"), "placed twice"),
    ],
)
def test_bad_results(tmp_path, change, message):
    stored = json.loads((SAMPLES / "result-1.json").read_text(encoding="utf-8"))
    change(stored)
    (tmp_path / "r.json").write_text(json.dumps(stored))
    with pytest.raises(InputError, match=f"r.json: .*{message}"):
        gpu_aco.evaluate(gpu_aco.load(SAMPLES / "problem-1.json"), tmp_path / "r.json")
