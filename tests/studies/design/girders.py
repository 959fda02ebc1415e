"""A `Girder` of the fine mesh as a model, which may be cut into members, drawn backwards and turned."""

from itertools import pairwise

import numpy as np

import trussfe
from tests.studies.design.thin_walled import E, G
from trussfe.studies.design.tipping_factors import TippingFactors


def model_of(girder, columns, joints=(), backwards=(), degrees=0):
    """`columns` gives the section of the member between two places. `backwards` has the numbers of some members."""
    along = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]).round(15)
    places = sorted({0, girder.length, *girder.supports, *girder.hinges, *joints})

    def node(x):
        return f"N{girder.node(x)}"

    def downwards(size, kind):
        return {f"{kind}x": float(size * along[1]), f"{kind}y": float(-size * along[0])}

    members = {}
    loads = [{"node": node(x), **downwards(force, "f")} for x, force in girder.points if x in places]
    for x, moment in zip((0, girder.length), np.array(girder.end_moments) * [-1, 1], strict=True):
        loads += [{"node": node(x), "mz": float(moment)}] if moment else []
    if girder.compression:
        loads.append({"node": node(girder.length), "fx": -girder.compression})
    restraints = [{"node": node(x), "flange": "none"} for x in girder.unheld]
    for number, (near, far) in enumerate(pairwise(places)):
        name = f"M{number}"
        start, end = (far, near) if number in backwards else (near, far)
        members[name] = {"start": node(start), "end": node(end), "load_height": girder.load_height}
        members[name] |= {"E": E, "G": G, "yield_stress": 355e3, **columns(start, end)}
        if near in girder.hinges:
            members[name]["release_start" if start == near else "release_end"] = "pin"
        for x, force in girder.points:
            if near < x < far:
                loads.append({"member": name, "at": abs(x - start), **downwards(force, "f")})
        for first, last, force in girder.spread:
            if first < far and last > near:
                ends = sorted([abs(max(first, near) - start), abs(min(last, far) - start)])
                loads.append({"member": name, "from": ends[0], "to": ends[1], **downwards(force, "w")})
        restraints += [
            {"member": name, "flange": own, "at": abs(x - start)} for x, own in girder.braces if near < x <= far
        ]
        restraints += [
            {"member": name, "flange": own} for first, last, own in girder.held_along if first <= near < last
        ]
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "nodes": {node(x): (x * along).tolist() for x in places},
        "members": members,
        "supports": {node(x): kind for x, kind in girder.supports.items()},
        "loads": loads,
        **({"lateral_restraints": restraints} if restraints else {}),
    }


def prismatic(kind, sizes, section, **more):
    """The `columns` of a girder with one section."""
    return lambda start, end: {"shape": kind, **sizes, "J": section.torsion, "Iw": section.warping, **more}


def found_factor(model):
    """The least, in the last case."""
    results = trussfe.solve(trussfe.load(model))
    last = [len(results.model.cases) - 1]
    return TippingFactors(results, last).of(last).min()
