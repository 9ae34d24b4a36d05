"""A search that runs beside the editor, in a process of its own, so that the page stays quick."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from gpu_aco._editor.messages import Failure, Job, Outcome, Update, Wait

_MOST_POINTS = 400  # of the cost curve
_PARTING_SECONDS = 3


class BackgroundSearch:
    """It starts when it is made, and calls `on_end` once, from a thread of its own."""

    def __init__(self, job: Job, on_end: Callable[[Outcome | Failure], None]) -> None:
        self.job = job
        self.latest = Update(0.0, None, None)
        self.waits_for = ""
        self.costs: list[tuple[float, float]] = []  # by the fraction of the time
        self._on_end = on_end
        self._has_job = threading.Event()
        # In a session of its own, or on Windows a group, so that Ctrl-C reaches only the editor.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "gpu_aco._editor.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def stop(self) -> None:
        """The search then ends with the best layout so far."""
        assert self._process.stdin
        self._has_job.wait(_PARTING_SECONDS)
        with suppress(OSError):
            self._process.stdin.close()

    def close(self) -> None:
        """Stops the search, and waits a little for it to end."""
        self.stop()
        self._listener.join(_PARTING_SECONDS)
        self._process.kill()
        self._listener.join(_PARTING_SECONDS)

    def _listen(self) -> None:
        try:
            ending = self._exchange()
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            plan = self.latest.plan
            ending = Outcome(plan, ()) if plan else Failure("The search ended without a layout.")
        self._has_job.set()
        with suppress(OSError), self._process:  # which closes its pipes, and waits for it
            self._process.kill()
        self._on_end(ending)

    def _exchange(self) -> Outcome | Failure:
        assert self._process.stdin
        assert self._process.stdout
        pickle.dump(self.job, self._process.stdin)
        self._process.stdin.flush()
        self._has_job.set()
        while isinstance(message := pickle.load(self._process.stdout), Update | Wait):
            if isinstance(message, Wait):
                self.waits_for = message.message
                continue
            self.latest, self.waits_for = message, ""
            if message.cost is not None:
                thinned = self.costs[::2] if len(self.costs) > _MOST_POINTS else self.costs
                self.costs = [*thinned, (message.fraction, message.cost)]
        assert isinstance(message, Outcome | Failure)
        return message
