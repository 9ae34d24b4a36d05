import signal

import pytest
from hypothesis import HealthCheck, settings

from tests.support.backends import KINDS, backend_kind
from tests.support.browser import chromium

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# A shell starts its background jobs with Ctrl-C ignored, and `solve` would respect that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(params=KINDS)
def engine(request):
    """Each backend in turn: numpy, cpu, CuPy on the emulator, and CuPy on a real GPU."""
    with backend_kind(request.param) as found:
        yield found


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched
