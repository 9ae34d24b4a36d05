"""A layout is assessed once, however much is asked about it."""

from collections import Counter

import pytest

import gpu_aco
from gpu_aco._model import assessment
from gpu_aco._model.rules import RuleChecker
from tests.support.reports import shuffle


@pytest.fixture
def work(monkeypatch):
    done = Counter()

    def counting(owner, name):
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given: done.update([name]) or original(*given))

    counting(RuleChecker, "broken_rules")
    counting(assessment, "straight_lengths")
    return done


def test_all_reports_share_one_assessment_of_today_and_one_of_the_result(work, tmp_path):
    result = shuffle()
    for ending in ("html", "svg", "dxf", "xlsx", "csv"):
        result.report(tmp_path / f"report.{ending}")
    result.save(tmp_path / "result.json")
    assert "Saves" in str(result)
    assert work == {"broken_rules": 2, "straight_lengths": 2}


def test_todays_layout_is_its_own_before(work, tmp_path):
    problem = shuffle().problem
    work.clear()
    gpu_aco.evaluate(problem).report(tmp_path / "report.html")
    assert work == {"broken_rules": 1, "straight_lengths": 1}
