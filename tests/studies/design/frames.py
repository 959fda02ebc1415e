"""Small steel frames, and what design finds of their buckling."""

import numpy as np

import trussfe
from trussfe.codes.terms import steps_of

E = 200e6  # kN/m²
SECTION = {"shape": "box", "b": 0.2, "h": 0.2, "t": 0.01}
AREA = 0.2**2 - 0.18**2
EI = E * (0.2**4 - 0.18**4) / 12
YIELD_STRESS = 355e3


def frame(nodes, members, supports, loads, code="EN 1993-1-1", **more):
    """A member that is only named, such as AB, joins those two nodes."""
    rows = members if isinstance(members, dict) else {name: {} for name in members.split()}
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "steel_code": code,
        "defaults": {**SECTION, "E": E, "nu": 0.3, "yield_stress": YIELD_STRESS},
        "nodes": nodes,
        "members": {name: {"start": name[0], "end": name[-1], **row} for name, row in rows.items()},
        "supports": supports,
        "loads": loads,
        **more,
    }


def portal(load, base="pin", **more):
    """It is 4 high and 6 wide, with the load on each column."""
    nodes = {"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]}
    loads = [{"node": "B", "fy": -load}, {"node": "C", "fy": -load}]
    return frame(nodes, "AB BC DC", {"A": base, "D": base}, loads, **more)


def designed(data):
    return trussfe.design(trussfe.load(data))


def on_sheet(design, member, check, *symbols):
    """The value on the member's sheet of whichever of these symbols its code uses, in N and mm."""
    for found in design.checks_at(design.members[member].checks[check].spot):
        for step in steps_of(found.utilisation, set()):
            if found.name == check and step.label.symbol in symbols:
                return step.value.item()
    raise AssertionError(f"no {symbols} on the sheet")


def length_of(design, member, axis="major"):
    symbols = ("L_cr,y", "L_cx") if axis == "major" else ("L_cr,z", "L_cy")
    return on_sheet(design, member, "compression", *symbols) / 1000


def moment_of(design, member):
    check = design.members[member].checks["bending_major"]
    return check.utilisation * check.resistance


def length_for(force):
    return np.pi * np.sqrt(EI / force)
