import json
import signal
import subprocess
import sys

import pytest

import gpu_aco
from gpu_aco._cli.main import main
from tests.emulator.cupy_double import installed_as_cupy
from tests.support.problems import machine, shop, small_shop
from tests.support.tables import LIST, MACHINES, save


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.json").write_text(json.dumps(small_shop()))
    (tmp_path / "full.json").write_text(json.dumps(shop(3, 3, [machine(n, 2, 2) for n in "AB"])))
    return tmp_path


@pytest.fixture
def run(capsys):
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_solve_then_evaluate(run, folder):
    status, out, err = run("solve shop.json --out r.json --picture p.png --iterations 5 --seed 4")
    assert status == 0
    assert "Move 2 machines" in out
    assert "Backend: " in err
    assert "100%" in err
    assert (folder / "p.png").read_bytes().startswith(b"\x89PNG")
    stored = json.loads((folder / "r.json").read_text())
    assert (stored["format"], stored["problem"], stored["layouts"][0]["period"]) == (
        1,
        "shop",
        None,
    )
    assert stored["run"].items() >= {"method": "refine", "seed": 4, "iterations": 5}.items()

    status, out, _ = run("evaluate shop.json --layout r.json --out e.json")
    assert (status, "No faults." in out) == (0, True)
    assert json.loads((folder / "e.json").read_text()) == {**stored, "run": None}


def test_start_continues_from_a_result(run, folder):
    run("solve shop.json --out r.json --iterations 20")
    first = json.loads((folder / "r.json").read_text())["cost"]["total"]
    assert run("solve shop.json --start r.json --out r.json --iterations 1 --ants 1")[0] == 0
    assert json.loads((folder / "r.json").read_text())["cost"]["total"] <= first


@pytest.mark.parametrize(
    ("method", "its_own"),
    [
        (
            "refine",
            {"start_temperature": 2, "end_temperature": 0.1, "selection": 0, "max_moves": 1},
        ),
        ("classic", {"evaporation": 0.2, "deposit": 7, "elite_weight": 4, "trail_max": 9}),
    ],
)
def test_every_parameter_has_a_flag(run, folder, method, its_own):
    given = {"trail_weight": 2, "heuristic_weight": 3, "greediness": 0.5} | its_own
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in given.items())
    status, _, err = run(
        f"solve shop.json -q --out r.json --iterations 1 --method {method} {flags}"
    )
    assert (status, err) == (0, "")
    assert json.loads((folder / "r.json").read_text())["run"]["settings"].items() >= given.items()


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("--evaporation 0.1 --trail-max 2", "refine does not use evaporation, trail_max. Its own"),
        ("--method classic --selection 2", "classic does not use selection. Its own"),
    ],
)
def test_a_setting_that_the_method_will_not_use_is_warned_of(run, flags, warning):
    status, _, err = run(f"solve shop.json -q --iterations 1 {flags}")
    assert status == 0
    assert warning in err


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("solve none.json", 2, "none.json: cannot be read"),
        ("solve shop.json --evaporation 2", 2, "evaporation must be from 0 to 1"),
        ("solve shop.json --backend cuda", 2, "The cuda backend cannot run: CuPy is not installed"),
        ("solve full.json --iterations 2 --out r.json", 3, "'B' failed to fit"),
        ("evaluate full.json", 2, "no current layout"),
    ],
)
def test_exit_statuses(run, folder, line, status, message):
    with installed_as_cupy(None):
        outcome = run(line)
    assert outcome[:2] == (status, "")
    assert message in outcome[2]
    assert not (folder / "r.json").exists()


@pytest.mark.parametrize(
    "flags",
    [
        "--out no/r.json",
        "--picture p.bmp",
        "--out ./shop.json",
        "--out a.png --picture a.png",
        "--report no/r.html",
        "--report r.docx",
    ],
)
def test_a_bad_output_is_found_before_the_search(run, monkeypatch, flags):
    monkeypatch.setattr(gpu_aco, "solve", None)
    assert run(f"solve shop.json {flags}")[0] == 2


def test_ctrl_c_writes_the_best_so_far(folder):
    command = [sys.executable, "-m", "gpu_aco", "solve", "shop.json", "--time-limit", "300"]
    with subprocess.Popen(
        [*command, "--out", "r.json"],
        stderr=subprocess.PIPE,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        seen = b""
        while b"Searching" not in seen and process.poll() is None:
            seen += process.stderr.read1()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, b"Traceback" in err, b"Interrupted after" in out) == (
        130,
        False,
        True,
    )
    assert not gpu_aco.evaluate(gpu_aco.load("shop.json"), "r.json").faults


def test_example_never_overwrites_an_edited_problem(run, folder):
    assert run("example here --iterations 2 --ants 4")[0] == 0
    problem = folder / "here" / "gearbox-shop.toml"
    problem.write_text(problem.read_text().replace("Gearbox shop", "My shop"))
    assert run("example here --iterations 2 --ants 4")[1].startswith("My shop")
    kinds = {path.suffix for path in problem.parent.iterdir()}
    assert kinds == {".csv", ".dxf", ".html", ".json", ".png", ".toml"}


def test_from_template_to_report(run, folder):
    assert run("template t.xlsx")[0] == 0
    assert run("template t.xlsx")[0] == 2
    status, out, err = run("solve t.xlsx --iterations 3 --out r.json --report a.html")
    assert (status, "Saves" in out, "Warning" in err.replace("Warning: Not using", "")) == (
        0,
        True,
        False,
    )
    assert run("convert t.xlsx t.json")[0] == 0
    assert run("report t.json -q r.json --out b.html --out b.dxf")[0] == 0
    assert (folder / "a.html").read_bytes() == (folder / "b.html").read_bytes()
    assert run("report shop.json r.json --out c.html")[0] == 2
    assert run("report t.xlsx r.json --out t.xlsx")[0] == 2


def test_tables_stand_in_for_the_problem(run, folder):
    save(folder / "m.csv", MACHINES), save(folder / "f.csv", LIST)
    tables = "--machines m.csv --flows f.csv --floor 12x9"
    assert "f.csv: read as a from/to list" in run(f"solve {tables} --iterations 2 --out r.json")[2]
    assert run(f"report {tables} r.json --out moves.csv")[0] == 0
    assert run(f"report {tables} r.json --out m.csv")[0] == 2
    assert run(f"convert {tables} --out all.xlsx")[0] == 0
    assert run("evaluate all.xlsx")[1] == run(f"evaluate {tables}")[1]
    assert "all of --machines, --flows and --floor" in run("solve --machines m.csv")[2]


def test_a_second_table_of_flows_adds_to_the_first(run, folder):
    save(folder / "m.csv", MACHINES)
    save(folder / "a.csv", LIST[:3])
    save(folder / "b.csv", [LIST[0], *LIST[3:]])
    assert run("convert --machines m.csv --flows a.csv --flows b.csv --floor 12x9 x.json")[0] == 0
    assert len(gpu_aco.load("x.json").flows) == len(LIST) - 1


@pytest.mark.parametrize(
    ("flags", "notice"),
    [
        ("--seed 1 --seed 2", "--seed takes one value, so '2' counts and '1' is left out."),
        ("--out a.json --out b.json", "'a.json' is left out"),
        ("--pin Saw=1,1 --pin Saw=2,1", "--pin is given twice for 'Saw'"),
        ("--sheet A=flows --sheet A=ignore", "--sheet is given twice for 'A'"),
        ("--closeness A=4,E=3 --closeness A=5", "--closeness is given twice for 'A'"),
        ("--seed 1 --seed 1 --closeness A=4 --closeness E=3", ""),
    ],
)
def test_a_flag_that_is_overruled_is_named(run, flags, notice):
    status, _, err = run(f"solve shop.json --iterations 1 --quiet {flags}")
    assert status == 0
    assert notice in err if notice else not err


@pytest.mark.parametrize(
    "line",
    [
        "evaluate shop.json --report out.xlsx",
        "evaluate shop.json --report out.html",
        "convert shop.json out.xlsx",
        "template out.xlsx",
    ],
)
def test_a_full_disk_gives_one_line_and_leaves_nothing(line, folder):
    resource = pytest.importorskip("resource")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "gpu_aco", *line.split()],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert f"{line.split()[-1]}: cannot be written" in done.stderr
    assert sorted(path.name for path in folder.iterdir()) == ["full.json", "shop.json"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_so_does_a_summary_that_cannot_be_printed():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "gpu_aco", "evaluate", "shop.json"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
