"""Braced frames, and a separate analysis of pin-jointed ones that tries every set of acting rods."""

import itertools

import numpy as np
from scipy.linalg import eigh

EA_RODS = 4000.0
SWAY_STIFFNESS = EA_RODS * 0.8**2 / 5  # of one rod, in a bay that is 4 wide and 3 high


def storeys(count=1, rods=None, loads=None, **more):
    """Pin-jointed. `rods` gives the EA of each by name, where it is not the usual one; None leaves it out."""
    nodes = {f"{side}{level}": [x, 3 * level] for level in range(count + 1) for side, x in (("A", 0), ("B", 4))}
    members = {}
    for level in range(1, count + 1):
        below = level - 1
        members[f"a{level}"] = {"start": f"A{below}", "end": f"A{level}"}
        members[f"b{level}"] = {"start": f"B{below}", "end": f"B{level}"}
        members[f"beam{level}"] = {"start": f"A{level}", "end": f"B{level}"}
        for name, start, end in ((f"up{level}", "A", "B"), (f"down{level}", "B", "A")):
            EA = (rods or {}).get(name, EA_RODS)
            if EA is not None:
                members[name] = {"start": f"{start}{below}", "end": f"{end}{level}", "EA": EA, "only": "tension"}
    gravity = [{"node": f"A{level} B{level}", "fy": -100} for level in range(1, count + 1)]
    return {
        "defaults": {"EA": 1e9},
        "nodes": nodes,
        "members": members,
        "supports": {"A0": "pin", "B0": "pin"},
        "loads": gravity + (loads or []),
        **more,
    }


def least_factor_of_all_sets(tables, forces):
    """Of the modes that stretch just the rods that act in them. `forces` are by member; every rod is undecided."""
    names = [name for name in tables["nodes"] if name not in tables["supports"]]
    size = len(next(iter(tables["nodes"].values())))
    K = np.zeros((size * len(names),) * 2)
    G = K.copy()
    rods = []
    for member, force in zip(tables["members"].values(), forces, strict=True):
        chord = np.subtract(tables["nodes"][member["end"]], tables["nodes"][member["start"]])
        length = np.linalg.norm(chord)
        signs = [(name == member["end"]) - (name == member["start"]) for name in names]
        relative = np.kron(signs, np.eye(size))
        along = chord / length @ relative
        G -= force / length * (relative.T @ relative - np.outer(along, along))
        row = along * np.sqrt(member.get("EA", tables["defaults"]["EA"]) / length)
        if "only" in member:
            rods.append(row)
        else:
            K += np.outer(row, row)

    rods = np.array(rods)
    least = np.inf
    for acts in map(np.array, itertools.product([False, True], repeat=len(rods))):
        stiffness = K + rods[acts].T @ rods[acts] + 1e-11 * rods.T @ rods
        inverses, modes = eigh(G, stiffness + 1e-14 * np.diag(K.diagonal()))
        for mode in modes[:, -1], -modes[:, -1]:
            energy = mode @ K @ mode + ((rods @ mode).clip(0) ** 2).sum()
            if inverses[-1] > 0:
                least = min(least, energy / inverses[-1])
    return least
