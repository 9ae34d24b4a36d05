import json

import pytest

from tests.support.editor import running_editor, workshop


@pytest.fixture
def problem_file(tmp_path):
    path = tmp_path / "shop.json"
    path.write_text(json.dumps(workshop()))
    return path


@pytest.fixture
def editor(problem_file):
    with running_editor(problem_file) as running:
        yield running
        assert "Traceback" not in running.interrupt()
        assert running.process.returncode == 0
