"""Small structures that move far."""

import numpy as np

import trussfe

LARGE = {"analysis": "large-displacement"}


def rod(loads, dimension=2, member=None, supports=None, **properties):
    """A cantilever along x, with a length and rigidities of 1. It hardly stretches."""
    in_space = {"Iy": 1, "J": 2, "G": 0.5} if dimension == 3 else {}
    return LARGE | {
        "type": "frame",
        "up": "y",
        "defaults": {"E": 1, "A": 1e8, "I": 1} | in_space | properties,
        "nodes": {"A": [0] * dimension, "B": [1] + [0] * (dimension - 1)},
        "members": {"AB": {"start": "A", "end": "B"} | (member or {})},
        "supports": supports or {"A": "fixed"},
        "loads": loads,
    }


def arch(load, rise=0.3, **others):
    """Two bars over a span of 10."""
    tables = {
        "defaults": {"EA": 1e5},
        "nodes": {"A": [0, 0], "B": [5, rise], "C": [10, 0]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"node": "B", "fy": -load}],
    }
    return LARGE | tables | others


def arch_load(height, rise=0.3):
    """That holds the crown of `arch` at this height."""
    return 2e5 * height * (1 / np.hypot(5, height) - 1 / np.hypot(5, rise))


def arch_limit(rise=0.3):
    length = np.cbrt(25 * np.hypot(5, rise))
    return arch_load(np.sqrt(length**2 - 25), rise)


def results_of(tables):
    return trussfe.solve(trussfe.load(tables))


def first_factor(tables):
    (factor,) = trussfe.buckle(trussfe.load(tables)).factors["default"]
    return factor
