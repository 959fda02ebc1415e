"""A rigid offset may run back along its own member."""

import pytest

from tests.support import solved


def test_offsets_that_point_outwards_are_no_overlap():
    """The flexible member is 6 long, so the tip moves by F L / EA."""
    members = {
        "beam": {"start": "a", "end": "b", "EA": 2e5, "EI": 1e4},
        "left": {"start": "A", "end": "a", "type": "rigid"},
        "right": {"start": "B", "end": "b", "type": "rigid"},
    }
    nodes = {"A": [0, 0], "B": [4, 0], "a": [-1, 0], "b": [5, 0]}
    loads = [{"node": "B", "fx": 1}]
    results = solved({"type": "frame", "nodes": nodes, "members": members, "supports": {"A": "fixed"}, "loads": loads})
    assert results.displacements[0, 1, 0] == pytest.approx(6 / 2e5)
    assert not results.warnings
