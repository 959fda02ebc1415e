"""What the scripts in this folder share. Each is run as `SCRIPT.py TASK MODEL.npz ANSWER.npz`."""

import sys
import time

import numpy as np

MODES = 10
FORCES = "fx", "fy", "fz", "mx", "my", "mz"


def run(**tasks):
    """Give the named task the model, as a list for each `table.column`, and save the arrays that it returns."""
    task, model, answer = sys.argv[1:]
    np.savez(answer, **tasks[task]({name: array.tolist() for name, array in np.load(model).items()}))


def rows(model, table, *keys):
    """These columns of a table, row by row. A column that the table lacks is zero."""
    zeros = [0.0] * len(next(column for name, column in model.items() if name.startswith(f"{table}.")))
    return zip(*(model.get(f"{table}.{key}", zeros) for key in keys), strict=True)


def combinations(model):
    found = {}
    for name, case, factor in rows(model, "combinations", "id", "case", "factor"):
        found.setdefault(name, {})[case] = factor
    return found


def random_areas(model):
    """(variants, members), the same in every program."""
    return np.random.default_rng(0).uniform(0.1, 2, (model["variants"], len(model["members.id"])))


def looped(one_pass, seconds=0.5):
    """The value of `one_pass`, and the mean time of a pass after the first, which may import and fill caches."""
    value, passes, started = one_pass(), 0, time.perf_counter()
    while (elapsed := time.perf_counter() - started) < seconds:
        one_pass()
        passes += 1
    return {"value": value, "seconds": elapsed / passes}
