"""An editor of the test's own, started as a user starts it."""

import http.client
import json
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from urllib.parse import urlsplit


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
            link.request(method, path, body, {"Cookie": self.cookie} if headers is None else headers)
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
