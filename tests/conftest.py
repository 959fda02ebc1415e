import gc
import signal

import pytest

from trussfe.numerics.joint_rows import BACK_ENDS


def pytest_collection_finish():
    """Looking for cycles among the modules and the collected tests, again and again, would slow every test."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def no_buckling_guard(monkeypatch):
    """For tests of the linear numbers alone. On a random frame, the guard takes longer than the solve."""
    monkeypatch.setattr("trussfe.api.analyses.guarded", lambda solution: solution)


@pytest.fixture(params=BACK_ENDS)
def back_end(request, monkeypatch):
    """Runs a test once with each factorisation; any but `dense` also takes the sparse path on a small model."""
    monkeypatch.setenv("TRUSSFE_BACKEND", request.param)
    return request.param


@pytest.fixture
def ctrl_c_is_heard():
    """A shell starts a background job with Ctrl-C ignored, and the job's children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
