"""A small truss with a known reading, and ways to compare models."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest

from trussfe import ModelError, load

CASES = Path(__file__).parent / "cases"

TRUSS = {
    "nodes": {1: [0, 0], 2: [4.5, 0], 3: [4.5, 3]},
    "members": [[1, 2, 200, 500], [2, 3, 200, 250.5], [1, 3, 70, 800]],
    "supports": {1: "pin", 2: "roller"},
    "loads": [{"node": 3, "fx": 12.5, "fy": -40}],
}
FRAME = {
    "type": "frame",
    "defaults": {"E": 10, "A": 2, "I": 3},
    "nodes": {"A": [0, 0], "B": [3, 4], "C": [7, 4]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
    "supports": {"A": "fixed"},
}
SPACE = FRAME | {"nodes": {"A": [0, 0, 0], "B": [3, 0, 4], "C": [3, 4, 4]}}
BEAM = FRAME | {"type": "beam", "nodes": {"A": [0], "B": [5], "C": [9]}}


def contents(value):
    """A model as plain lists and dicts, without where and how it was written, and what was said about it."""
    if dataclasses.is_dataclass(value):
        skipped = ("places", "place", "notes", "warnings", "sources", "up_is_stated", "parameters", "scope", "groups")
        skipped += ("reread", "overridden", "messages", "shape", "shapes")
        skipped += tuple(noun + ending for noun in ("section", "material") for ending in ("", "s", "_names"))
        return {f.name: contents(getattr(value, f.name)) for f in dataclasses.fields(value) if f.name not in skipped}
    return [contents(item) for item in value] if isinstance(value, tuple) else value


def assert_same(found, expected):
    np.testing.assert_equal(contents(found), contents(expected))


def refusal(*sources, **options):
    with pytest.raises(ModelError) as caught:
        load(*sources, **options)
    return str(caught.value)


def saved(folder, **files):
    """Writes files named as `nodes_csv=...`, and gives their paths."""
    paths = [folder / ".".join(name.rsplit("_", 1)) for name in files]
    for path, content in zip(paths, files.values(), strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return paths
