"""The sweep file, the ranking, and who gets which GPU: all that needs no cluster."""

import json
import shutil

import pytest

import gpu_aco
from gpu_aco import BackendError, InputError
from gpu_aco._cli.main import main
from gpu_aco._sweep import trial
from gpu_aco._sweep.folder import Entry
from gpu_aco._sweep.ranking import rank
from gpu_aco._sweep.spec import read_spec
from tests.formats.test_problems import SAMPLES
from tests.support.browser import opened
from tests.support.problems import small_shop
from tests.support.sweeps import rows_of, write_sweep


def keys(folder, text, **documents):
    return [each.key for each in read_spec(write_sweep(folder, text, **documents)).trials()]


def test_a_dry_run_counts_and_writes_nothing(tmp_path, capsys):
    path = write_sweep(
        tmp_path, "seeds = [3, 9]\n[grid]\nants = [2, 4, 2]\ngreediness = [0, 0.5, 1]"
    )
    assert main(["sweep", str(path), "--out", str(tmp_path / "out"), "--dry-run"]) == 0
    assert "24 trials: 2 problems x 6 settings x 2 seeds." in capsys.readouterr().out
    assert not (tmp_path / "out").exists()


def test_a_key_is_the_content_the_settings_and_the_seed(tmp_path):
    (key,) = keys(tmp_path, "trail_weight = 2", a=small_shop())
    assert keys(tmp_path, "seeds = 2\n[grid]\ntrail_weight = [2.0]", b=small_shop())[0] == key
    changed = small_shop()
    changed["flows"][0]["amount"] += 1
    others = keys(tmp_path, "trail_weight = 2", a=changed)
    others += keys(tmp_path, "trail_weight = 2\nseed = 1", a=small_shop())
    assert key not in others + keys(tmp_path, "trail_weight = 3", a=small_shop())


def test_random_samples_repeat_keep_their_ranges_and_can_be_extended(tmp_path):
    def variants(more):
        ranges = "evaporation = {low = 0.001, high = 1, log = true}\nants = [2, 4]\n"
        text = f"[random]\n{more}\n{ranges}method = {{choices = ['classic', 'refine']}}"
        return read_spec(write_sweep(tmp_path, text)).variants

    many = variants("samples = 300")
    assert many[:5] == variants("samples = 5") != variants("samples = 5\nseed = 1")
    assert {(v["ants"], v["method"]) for v in many} == {
        (ants, method) for ants in (2, 3, 4) for method in ("classic", "refine")
    }
    assert 70 < sum(0.001 <= v["evaporation"] < 0.01 for v in many) < 130


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "Upgrade"),
        ("iteratons = 5", "Did you mean 'iterations'"),
        ("seeds = 0", "seeds: must be greater than 0"),
        ("seeds = 2\nseed = 1", "seed is set in two places"),
        ("[grid]\nevaporation = [0.1, 7]", r"grid\.evaporation\[1\]: .*from 0 to 1"),
        ("[grid]\nants = []", "at least one value"),
        ("[grid]\nants = 4", "must be a list"),
        ("ants = 2\n[grid]\nants = [4]", "ants is set in two places"),
        (
            "max_moves = 1\n[grid]\nmethod = ['refine', 'classic']",
            "with method = classic: max_moves",
        ),
        ("device = 1", "CUDA_VISIBLE_DEVICES"),
        ("[random]\nsamples = 3\nants = [9, 2]", r"random\.ants: must be \[low, high\]"),
        ("[random]\nsamples = 3\ngreediness = {low = 0, high = 1, log = true}", "above 0"),
        (f"seeds = 9000\n[grid]\nants = {list(range(1, 999))}", "17,964,000 trials"),
    ],
)
def test_a_bad_file_is_refused_before_any_work(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"sweep\.toml: .*{message}"):
        gpu_aco.sweep(write_sweep(tmp_path, text), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_bad_problem_is_refused_too(tmp_path):
    with pytest.raises(InputError, match=r"problems\[1\]: .*b\.json: the key 'floor' is missing"):
        read_spec(write_sweep(tmp_path, "", a=small_shop(), b={"machines": []}))
    with pytest.raises(InputError, match="the same problem"):
        read_spec(write_sweep(tmp_path, "", a=small_shop(), b=small_shop()))


def test_every_problem_weighs_the_same_and_what_lacks_trials_comes_last(tmp_path):
    spec = read_spec(write_sweep(tmp_path, "seeds = 2\n[grid]\nants = [1, 2, 3]"))
    costs = {  # by variant, then seed
        "small": [[12, 14], [10, 10], [10, 10]],
        "mixed": [[1000, 1000], [1100, 1020], [1000, None]],
    }
    entries = [
        Entry(t, costs[t.problem][t.variant][t.seed], 1, "cpu", "", None) for t in spec.trials()
    ]
    ranks = rank(spec, entries)
    assert [(r.settings["ants"], r.lacking) for r in ranks] == [(2, 0), (1, 0), (3, 1)]
    assert [r.gap for r in ranks] == pytest.approx([0.03, 0.15, 0])
    assert ranks[0].spread == pytest.approx(0.04 / 2**0.5)


def test_a_worker_keeps_its_engine_between_trials(monkeypatch):
    made, choose = [], trial.choose_engine
    monkeypatch.setattr(trial, "choose_engine", lambda *how: made.append(how) or choose(*how))
    trial._kept_engine.cache_clear()
    problem = trial.packed(gpu_aco.Problem.from_dict(small_shop()))
    assert all("cost" in trial.run_trial(problem, {"iterations": 1, "seed": s}) for s in range(3))
    assert made == [("auto", 1, None)]


def test_a_worker_hands_back_the_rest_of_a_slow_batch(monkeypatch):
    problems = {"shop": trial.packed(gpu_aco.Problem.from_dict(small_shop()))}
    jobs = json.dumps([("shop", {"iterations": 1, "seed": seed}) for seed in range(3)])
    for seconds, seeds in ((1e9, [0, 1, 2]), (-1, [0])):
        monkeypatch.setattr(trial, "_BATCH_SECONDS", seconds)
        outcomes, is_quick = json.loads(trial.run_batch(problems, jobs))
        assert ([o["run"]["seed"] for o in outcomes], is_quick) == (seeds, seconds > 0)


def test_without_dask_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr("gpu_aco._sweep.sweeping.find_spec", lambda _: None)
    with pytest.raises(BackendError, match=r"\[sweep\]"):
        gpu_aco.sweep(write_sweep(tmp_path, ""), tmp_path / "out")


@pytest.fixture
def sample(tmp_path):
    pytest.importorskip("distributed")
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    return lambda: gpu_aco.sweep(tmp_path / "sweep-1.toml", tmp_path / "sweep-1")


def test_a_format_1_folder_opens_whole_and_its_best_settings_solve(tmp_path, sample, capsys):
    before = rows_of(tmp_path / "sweep-1")
    assert (sample().done, rows_of(tmp_path / "sweep-1")) == (4, before)
    solve = ["solve", str(SAMPLES / "problem-1.json"), "--settings"]
    assert main([*solve, str(SAMPLES / "sweep-1" / "best-settings.toml")]) == 0
    assert "3 iterations of 4 ants, method classic" in capsys.readouterr().out
    assert main([*solve, str(tmp_path / "sweep-1/best-settings.toml"), "--time-limit", "0.01"]) == 0


def test_the_report(tmp_path, sample, browser):
    best = sample().best
    with opened(browser, tmp_path / "sweep-1" / "report.html") as page:
        assert f"greediness = {best['greediness']}" in page.inner_text(".lead")
        assert page.locator(".ranking tbody tr").count() == 2
        assert "greediness" in page.text_content(".effects svg")


def test_a_folder_with_someone_elses_report_is_refused(tmp_path, sample):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match="no sweep's"):
        gpu_aco.sweep(tmp_path / "sweep-1.toml", tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"


def test_a_sweep_over_a_setting_that_its_method_will_not_use_is_warned_of(tmp_path, caplog):
    keys(tmp_path, "iterations = 1\n[grid]\nstart_temperature = [1, 2]\nselection = [0, 1]")
    assert not caplog.text
    keys(tmp_path, "iterations = 1\n[grid]\nevaporation = [0.1, 0.2]")
    assert "The method refine does not use evaporation." in caplog.text
