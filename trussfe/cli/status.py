"""One line on a terminal's standard error that shows how long work is going."""

import sys
import threading
import time

PATIENCE = 0.7  # seconds
TICK = 0.2
MOST_STAGES = 4
MOST_LETTERS = 79
WIPE = "\r\x1b[K"


class StatusLine:
    """Quick work shows nothing."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._stages: list[str] = []
        self._shares: dict[str, str] = {}
        self._lock = threading.Lock()
        self._shown = False
        threading.Thread(target=self._run, daemon=True).start()

    def __call__(self, stage: str, share: float | None) -> None:
        """An empty name wipes the line, and keeps it clear until the next stage."""
        with self._lock:
            # A stage that comes round again, as in a loop over load cases, takes its earlier place.
            if stage in self._stages:
                del self._stages[self._stages.index(stage) :]
            if stage:
                self._stages.append(stage)
                self._shares[stage] = "" if share is None else f" {share:.0%}"
            else:
                self._stages.clear()
                self._draw()

    def _run(self) -> None:
        while True:
            time.sleep(TICK)
            with self._lock:
                self._draw()

    def _draw(self) -> None:
        elapsed = time.monotonic() - self._started
        line = ""
        if self._stages and elapsed > PATIENCE:
            stages = [name + self._shares[name] for name in self._stages[-MOST_STAGES:]]
            line = f"[{elapsed:.0f} s] {' > '.join(stages)} ..."
        if line or self._shown:
            sys.stderr.write(WIPE + line[:MOST_LETTERS])
            sys.stderr.flush()
        self._shown = bool(line)
