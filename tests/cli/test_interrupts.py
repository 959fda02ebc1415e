import signal
import subprocess
import sys

import pytest

SWALLOWING = """
import contextlib, signal, time
from trussfe.cli.interrupts import stopping_at_signals

with stopping_at_signals():
    with contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal({number})
    for _ in range(2000):
        time.sleep(0.01)
    print("finished")
"""


@pytest.mark.usefixtures("ctrl_c_is_heard")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_swallowed_signal_still_stops_the_work(number):
    code = SWALLOWING.format(number=int(number))
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (128 + number, "", "")
