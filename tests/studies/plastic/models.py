"""Small models for the tests of plastic collapse."""

import trussfe

UDL = {"member": "AB", "wy": -10}


def beam(supports=("fixed", "roller"), loads=(UDL,), member=None, **more):
    """Of length 4, with an Mp of 50 and no stiffness."""
    return {
        "type": "frame",
        "defaults": {"Mp": 50},
        "nodes": {"A": [0, 0], "B": [4, 0]},
        "members": {"AB": {"start": "A", "end": "B", **(member or {})}},
        "supports": dict(zip("AB", supports, strict=False)),
        "loads": list(loads),
    } | more


def portal(sideways=30, downwards=40, base="fixed", rafter=None, **more):
    """8 wide and 4 high, with an Mp of 100."""
    return {
        "type": "frame",
        "defaults": {"Mp": 100},
        "nodes": {"A": [0, 0], "B": [0, 4], "C": [8, 4], "D": [8, 0]},
        "members": {"AB": ["A", "B"], "BC": {"start": "B", "end": "C", **(rafter or {})}, "DC": ["D", "C"]},
        "supports": {"A": base, "D": base},
        "loads": [{"node": "B", "fx": sideways}, {"member": "BC", "at": 4, "fy": -downwards}],
    } | more


def three_bars(fy=-100, **defaults):
    """Each has an Np of 250."""
    return {
        "type": "truss",
        "defaults": {"A": 0.001, "yield_stress": 250e3, **defaults},
        "nodes": {"O": [0, 0], "A": [-3, 4], "B": [0, 4], "C": [3, 4]},
        "members": {name: ["O", name] for name in "ABC"},
        "supports": dict.fromkeys("ABC", "pin"),
        "loads": [{"node": "O", "fy": fy}],
    }


def collapsed(tables):
    return trussfe.collapse(trussfe.load(tables))


def only_case(tables):
    (case,) = collapsed(tables).to_dict()["cases"].values()
    return case
