"""Who may talk to the editor, and what it says to nonsense."""

import json
import socket

import psutil
import pytest

from gpu_aco._cli.main import main
from tests.support.editor import running_editor, workshop

MOVE = {"action": "move", "machine": 0, "x": 5, "y": 5, "rotation": 0}


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    path = tmp_path_factory.mktemp("guards") / "shop.json"
    path.write_text(json.dumps(workshop()))
    with running_editor(path) as running:
        yield running
        assert not running.get("work")["canUndo"]
        assert "Traceback" not in running.interrupt()


def test_it_listens_on_loopback_alone(editor):
    sockets = psutil.Process(editor.process.pid).net_connections()
    listening = [socket.laddr for socket in sockets if socket.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", editor.port)]


def test_the_token_sets_a_cookie_that_scripts_and_other_sites_do_not_get(editor):
    response = editor.send("GET", f"/?token={editor.token}", headers={})
    assert response.status == 200
    assert response.headers["Set-Cookie"] == f"{editor.cookie}; Path=/; HttpOnly; SameSite=Strict"
    policy = response.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


@pytest.mark.parametrize("path", ["/", "/static/main.js", "/api/work", "/nothing", "/?token=%E9"])
def test_without_the_token_all_is_forbidden(editor, path):
    for headers in ({}, {"Cookie": editor.cookie[:-1]}):
        response = editor.send("GET", path, headers=headers)
        assert (response.status, response.headers["Set-Cookie"]) == (403, None)


@pytest.mark.parametrize(
    "header",
    [
        {"Host": "shop.example"},
        {"Origin": "http://shop.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_foreign_page_is_forbidden_even_with_the_cookie(editor, header):
    headers = {"Cookie": editor.cookie} | header
    assert editor.send("POST", "/api/edit", json.dumps(MOVE), headers).status == 403


@pytest.mark.parametrize(
    "path", ["/static/../app.py", "/static/..%2Fapp.py", "/api/download/shop.json"]
)
def test_no_request_names_a_file(editor, path):
    assert editor.send("GET", path).status == 404


@pytest.mark.parametrize(
    ("address", "body", "cause"),
    [
        ("edit", "{", "not valid JSON"),
        ("edit", "[" * 50_000, "not valid JSON"),
        ("edit", b"\xff\xfe\xfd", "not valid JSON"),
        ("edit", "[]", "The request"),
        ("edit", {"action": "explode"}, "action"),
        ("edit", MOVE | {"machine": 99}, "below 5"),
        ("edit", MOVE | {"machine": -1}, "machine"),
        ("edit", MOVE | {"machine": 4}, "is fixed"),
        ("edit", MOVE | {"x": float("nan")}, "x"),
        ("edit", MOVE | {"x": 1e6}, "far outside"),
        ("edit", MOVE | {"rotation": 45}, "rotation"),
        ("edit", MOVE | {"period": 1}, "period"),
        ("edit", {"action": "open", "name": "\ud800"}, "name"),
        ("edit", {"action": "add area", "kind": "aisles", "box": 3}, "box"),
        ("edit", {"action": "remove area", "kind": "aisles", "box": 0}, "box"),
        ("edit", {"action": "path width", "width": -1}, "width"),
        ("search", {"seconds": 0}, "second"),
        ("search", {"seconds": 1, "max_moves": 0.5}, "max_moves"),
        ("search", {"seconds": 1, "out": "shop.json"}, "out"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_malformed_body_gets_a_clear_400(editor, address, body, cause):
    content = json.dumps(body) if isinstance(body, dict) else body
    response = editor.send("POST", f"/api/{address}", content)
    assert response.status == 400
    assert cause in json.loads(response.content)["error"]


def test_a_large_body_is_refused(editor):
    assert editor.send("POST", "/api/edit", " " * 70_000).status == 413


def test_a_port_that_is_taken_is_said_plainly(problem_file, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert main(["edit", str(problem_file), "--port", port, "--no-browser"]) == 2
    assert f"--port {port}" in capsys.readouterr().err
