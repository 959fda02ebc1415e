"""The command line: the only place that prints or exits. It may import every other folder.

Each command is one module. It reads its options, calls `api`, and hands the answer to a `Destination`.
"""

import atexit
import gc

__all__ = ["main"]


def main() -> None:
    # Looking for cycles among the imported modules, now and at exit, would take a fifth of a small run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    from trussfe.cli.program import run

    run()
