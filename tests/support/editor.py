"""An editor of the test's own, started as a user starts it."""

import http.client
import json
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

from tests.support.problems import box, flow, machine, shop

SAW, LATHE, MILL, PRESS, DOCK = range(5)


def workshop(**floor):
    """Badly laid out, so that each of several moves pays."""
    machines = [
        machine("Saw", 3, 2, at=(16, 9), move_cost=10),
        machine("Lathe", 2, 2, at=(1, 1), move_cost=10),
        machine("Mill", 2, 3, at=(16, 1), move_cost=10),
        machine("Press", 2, 2, at=(3, 9), move_cost=10),
        machine("Dock", 1, 2, at=(0, 5), fixed=True),
    ]
    flows = [
        flow("Dock", "Saw", 9),
        flow("Saw", "Lathe", 8),
        flow("Lathe", "Mill", 7),
        flow("Mill", "Press", 6),
    ]
    return shop(20, 12, machines, flows, cell=1, blocked=[box(10, 0, 1, 2)], **floor)


class Editor:
    def __init__(self, process):
        self.process = process
        self.address = process.stdout.readline().strip()
        assert self.address, process.stderr.read()
        parts = urlsplit(self.address)
        self.port = parts.port
        self.token = parts.query.removeprefix("token=")
        self.cookie = f"gpu-aco-{self.port}={self.token}"

    def send(self, method, path, body=None, headers=None):
        """The response, with its content. Without headers it carries the cookie."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as link:
            link.request(
                method, path, body, {"Cookie": self.cookie} if headers is None else headers
            )
            response = link.getresponse()
            response.content = response.read()
        return response

    def get(self, name):
        return _answer(self.send("GET", f"/api/{name}"))

    def post(self, address, /, **body):
        return _answer(self.send("POST", f"/api/{address}", json.dumps(body)))

    def edit(self, action, **details):
        return self.post("edit", action=action, **details)

    def await_search(self, condition=lambda search: not search["isRunning"]):
        deadline = time.monotonic() + 90
        while not condition(search := self.get("search")):
            assert time.monotonic() < deadline, search
            time.sleep(0.05)
        return search

    def interrupt(self):
        """Ctrl-C. Returns what it has printed as errors."""
        self.process.send_signal(signal.SIGINT)
        return self.process.communicate(timeout=30)[1]


@contextmanager
def running_editor(*arguments, folder=None):
    command = [sys.executable, "-m", "gpu_aco", "edit", *map(str, arguments), "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, text=True, **pipes) as process:
        try:
            yield Editor(process)
        finally:
            process.kill()


def _answer(response):
    assert response.status == 200, response.content
    return json.loads(response.content)
