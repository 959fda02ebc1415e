"""Random frames whose members are on arms, and the same frames written without offsets."""

from copy import deepcopy

import numpy as np

ENDS = ("start", "end")


def frame_on_arms(seed, dimension, with_bars=True):
    """Two bays in a row. Its arms point any way, and it has releases, end springs, a bar and every kind of load."""
    rng = np.random.default_rng(seed)
    up = "xyz"[dimension - 1]

    def vector(size):
        return rng.uniform(-size, size, dimension).round(3)

    def point(x, height):
        return (np.array([x, 0.3 * x, height] if dimension == 3 else [x, height]) + vector(0.3)).tolist()

    nodes = {name: point(5 * (number % 3), 4 * (number // 3)) for number, name in enumerate("ABCDEF")}
    members = {name: {"start": name[0], "end": name[1]} for name in ("AD", "EB", "CF", "DE", "FE")}
    if with_bars:
        members["BD"] = {"start": "B", "end": "D", "type": "bar", "A": 0.0005}
        members["BF"] = {"start": "B", "end": "F", "type": "bar", "A": 0.0005}
    for member in members.values():
        for end in ENDS:
            if rng.random() < 0.75:
                member[f"offset_{end}"] = vector(0.4).tolist()
    members["DE"]["release_end"] = "pin"
    members["FE"]["krz_start"] = 4000
    loads = [
        {"node": "D", "fx": 8, f"f{up}": -150},
        {"node": "F", f"f{up}": -220, "mz": 5},
        {"member": "DE", f"w{up}": -6, f"w{up}_end": -9, "from": 1, "to": "L"},
        {"member": "FE", "fx": 3, "fy": -12, "at": "L/3", "axes": "local"},
        {"member": "EB", "dT": 20, "dT_dy": 30},
        {"self_weight": 1},
    ]
    if with_bars:
        loads.append({"member": "BD", f"w{up}": -2})
    section = {"E": 2e8, "A": 0.005, "I": 6e-5, "alpha": 1.2e-5, "unit_weight": 77}
    if dimension == 3:
        section |= {"G": 8e7, "Iy": 4e-5, "J": 3e-5}
    turned = {"angle": 20} if dimension == 2 else {}
    springs = {"krz": 9000} if dimension == 2 else {"krx": 7000, "kry": 9000, "krz": 5000}
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "defaults": section,
        "nodes": nodes,
        "members": members,
        "supports": {"A": {"fix": "fixed"}, "B": {"fix": "pin", **springs, **turned}, "C": {"fix": "fixed"}},
        "loads": loads,
    }


def with_rigid_members(tables):
    """Each arm is a node and a rigid member, which come after the model's own."""
    tables = deepcopy(tables)
    for name, member in list(tables["members"].items()):
        for end in ENDS:
            offset = member.pop(f"offset_{end}", None)
            if offset is not None:
                tip = f"{name}_{end}"
                tables["nodes"][tip] = np.add(tables["nodes"][member[end]], offset).tolist()
                tables["members"][tip] = {"start": member[end], "end": tip, "type": "rigid", "unit_weight": 0}
                member[end] = tip
    return tables


def with_member_split(tables, name, share):
    """At a new node on the member's own axis. Only its weight may load it, and it has no release or end spring."""
    tables = deepcopy(tables)
    first = tables["members"][name]
    start, end = (np.add(tables["nodes"][first[side]], first.get(f"offset_{side}", 0)) for side in ENDS)
    tables["nodes"]["split"] = (start + share * (end - start)).tolist()
    second = first | {"start": "split"}
    first["end"] = "split"
    first.pop("offset_end", None)
    second.pop("offset_start", None)
    tables["members"][f"{name}2"] = second
    return tables
