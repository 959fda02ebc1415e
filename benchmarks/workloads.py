"""The benchmark structures, as tables of NumPy columns."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

STEEL = {"E": 200e6, "A": 0.004}
SECTION = {"E": 200e6, "G": 77e6, "A": 0.01, "Iz": 2e-4, "Iy": 1e-4, "J": 5e-5}


def _tables(points, pairs, properties, held, fix, loaded, force):
    ends = np.concatenate([np.column_stack([start.ravel(), end.ravel()]) for start, end in pairs]) + 1
    return {
        "nodes": {"id": np.arange(len(points)) + 1, **dict(zip("xyz", points.T, strict=False))},
        "members": {
            "id": np.arange(len(ends)) + 1,
            "start": ends[:, 0],
            "end": ends[:, 1],
            **{name: np.full(len(ends), value) for name, value in properties.items()},
        },
        "supports": {"node": held.ravel() + 1, "fix": np.full(held.size, fix)},
        "loads": {"node": loaded.ravel() + 1, **{name: np.full(loaded.size, value) for name, value in force.items()}},
    }


def _neighbours(grid, steps):
    return [
        (
            grid[tuple(slice(0, size - k) for size, k in zip(grid.shape, step, strict=True))],
            grid[tuple(slice(k, None) for k in step)],
        )
        for step in steps
    ]


def roof(n):
    """A square-on-square offset grid of n by n bays, pinned round the edge and at every 20th top joint."""
    top = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    bottom = top.size + np.arange(n * n).reshape(n, n)
    (i, j), (k, m) = np.indices(top.shape), np.indices(bottom.shape)
    points = np.vstack(
        [
            np.stack([2.0 * i, 2.0 * j, 0 * i + 1.5], -1).reshape(-1, 3),
            np.stack([2.0 * k + 1, 2.0 * m + 1, 0 * k], -1).reshape(-1, 3),
        ]
    )
    chords = [pair for layer in (top, bottom) for pair in _neighbours(layer, [(1, 0), (0, 1)])]
    webs = [(bottom, top[a : a + n, b : b + n]) for a in (0, 1) for b in (0, 1)]
    held = (i % n == 0) | (j % n == 0) | ((i % 20 == 0) & (j % 20 == 0))
    return _tables(points, chords + webs, STEEL, top[held], "pin", top[~held], {"fz": -2.0})


def lattice(n):
    """A cube of n by n by n joints with a diagonal in every face, pinned at its base."""
    grid = np.arange(n**3).reshape(n, n, n)
    pairs = _neighbours(grid, [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1)])
    points = np.indices(grid.shape).reshape(3, -1).T * 1.0
    return _tables(points, pairs, STEEL, grid[:, :, 0], "pin", grid[:, :, -1], {"fx": 1.0, "fz": -2.0})


def building(n, storeys):
    """A space frame of n by n columns, fixed at its base."""
    grid = np.arange(n * n * (storeys + 1)).reshape(n, n, storeys + 1)
    pairs = _neighbours(grid, [(0, 0, 1)]) + _neighbours(grid[:, :, 1:], [(1, 0, 0), (0, 1, 0)])
    points = np.indices(grid.shape).reshape(3, -1).T * [6.0, 6.0, 3.5]
    return {
        "type": "frame",
        **_tables(points, pairs, SECTION, grid[:, :, 0], "fixed", grid[:, :, 1:], {"fx": 1.0, "fz": -20.0}),
    }


class Workload(NamedTuple):
    """A structure that several parts measure, with the arguments of `make` in a full run and in a quick one."""

    name: str
    make: Callable
    full: tuple
    quick: tuple


ROOF_100K = Workload("roof, n = {}", roof, (129,), (6,))
ROOF_1M = ROOF_100K._replace(full=(409,), quick=(12,))
LATTICE_100K = Workload("lattice, n = {}", lattice, (33,), (4,))
BUILDING_20K = Workload("building, n = {}, s = {}", building, (13, 20), (4, 4))
BUILDING_100K = BUILDING_20K._replace(full=(21, 38), quick=(5, 6))


def building_on_a_grid(n, storeys):
    """As an engineer types it, with floor loads and six load cases: the contents of a YAML file."""
    lines = list(range(0, 6 * n, 6))
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "defaults": {"material": "S355"},
        "grid": {"x": lines, "y": list(lines), "z": [3.5 * level for level in range(storeys + 1)]},
        "members": [{"along": "z", "section": "HEM 400"}, {"along": ["x", "y"], "within": "z>0", "section": "IPE 400"}],
        "supports": {"z=0": "fixed"},
        "loads": [
            {"case": "G", "surface": "z>0", "wz": -2, "spanning": "both"},
            {"case": "Q1", "surface": "z>0 x<=6", "wz": -1, "spanning": "both"},
            {"case": "Q2", "surface": "z>0 x>=6", "wz": -1, "spanning": "both"},
            {"case": "S", "surface": f"z={3.5 * storeys}", "wz": -1, "spanning": "x"},
            {"case": "W1", "node": "x=0 z>0", "fx": 5},
            {"case": "W2", "node": "y=0 z>0", "fy": 5},
        ],
        "cases": {"G": "dead", "Q*": "live", "S": "snow", "W*": {"kind": "wind", "reversible": True}},
    }


def plane_frame(n):
    """A plane frame of n by n joints, fixed at its base, with a span load on every member."""
    grid = np.arange(n * n).reshape(n, n)
    pairs = _neighbours(grid, [(0, 1)]) + _neighbours(grid[:, 1:], [(1, 0)])
    points = np.indices(grid.shape).reshape(2, -1).T * [6.0, 3.5]
    tables = _tables(points, pairs, {"E": 30e6, "A": 0.25, "I": 0.005}, grid[:, 0], "fixed", grid[:, -1], {})
    return {"type": "frame", **with_span_loads(tables, "wy")}


def plastic_frame(n):
    """A `plane_frame` with plastic moments, an uneven load on each beam, and wind on its first column."""
    tables = plane_frame(n)
    members = tables["members"]
    is_beam = members["end"] - members["start"] == n
    storey = (members["end"] - 1) % n
    strengths = {"Mp": np.where(is_beam, 200, 300 + 40 * (n - storey)), "Np": np.full(len(storey), 50_000)}
    gravity = np.random.default_rng(0).uniform(-39, -30, len(storey)).round(1)
    loads = {"member": members["id"], "wx": 17.0 * (members["end"] <= n), "wy": gravity * is_beam}
    return tables | {"members": members | strengths, "loads": loads}


def dome(n):
    """A shallow `roof` on a square plan, pinned round its edge alone. Its own weight makes it snap through."""
    tables = roof(n)
    nodes = tables["nodes"]
    u, v = (nodes[axis] / n - 1 for axis in "xy")
    is_top = nodes["z"] > 0
    is_held = is_top & (np.maximum(np.abs(u), np.abs(v)) == 1)
    depth = n / 50
    heights = depth * is_top + 4 * depth * (1 - u**2) * (1 - v**2)
    loaded = nodes["id"][is_top & ~is_held]
    return tables | {
        "analysis": "large-displacement",
        "nodes": nodes | {"z": heights.round(6)},
        "supports": {"node": nodes["id"][is_held], "fix": np.full(is_held.sum(), "pin")},
        "loads": {"node": loaded, "fz": np.full(len(loaded), -2.0)},
    }


def cable_net(n):
    """A saddle of n by n prestressed cables, anchored at their ends, with snow on one half and less on the other."""
    is_inner = np.pad(np.ones((n, n), dtype=bool), 1)
    exists = is_inner.any(axis=0) | is_inner.any(axis=1)[:, None]  # all but the corners
    grid = np.cumsum(exists).reshape(exists.shape) - 1
    x, y = np.indices(grid.shape) - (n + 1) / 2
    points = np.stack([x, y, (x**2 - y**2) / (4 * n)], axis=-1).round(6)
    pairs = _neighbours(grid[:, 1:-1], [(1, 0)]) + _neighbours(grid[1:-1], [(0, 1)])
    cables = {"type": "cable", "E": 160e6, "A": 3e-4, "pretension": 60.0}
    tables = _tables(points[exists], pairs, cables, grid[exists & ~is_inner], "pin", grid[is_inner], {})
    return tables | {"loads": tables["loads"] | {"fz": np.where(x + y > 0, -1.0, -0.4)[is_inner]}}


def tent(legs):
    """Bars from a ring of pins to one loaded joint."""
    feet, top = np.arange(legs), np.full(legs, legs)
    angles = 2 * np.pi * feet / legs
    points = np.vstack([np.column_stack([4 * np.cos(angles), 4 * np.sin(angles), 0 * angles]).round(3), [1, 0.5, 3]])
    return _tables(points, [(feet, top)], STEEL, feet, "pin", top[:1], {"fx": 40.0, "fz": -60.0})


def girder(bays, crossed):
    """A plane truss of square bays on a pin and a roller. The first `crossed` bays have a second diagonal."""
    grid = np.arange(2 * (bays + 1)).reshape(2, -1)
    pairs = [*_neighbours(grid, [(1, 0), (0, 1), (1, 1)]), (grid[1, :crossed], grid[0, 1 : crossed + 1])]
    points = np.indices(grid.shape)[::-1].reshape(2, -1).T * 4
    tables = _tables(points, pairs, STEEL, grid[0, [0, -1]], "pin", grid[0, 1:-1], {"fy": -10})
    return tables | {"supports": tables["supports"] | {"fix": np.array(["pin", "roller"])}}


def bridge(bays, depth):
    """A plane lattice on a pier at every 20th joint, with a vehicle and a lane load along its top."""
    grid = np.arange((bays + 1) * (depth + 1)).reshape(bays + 1, -1)
    points = np.indices(grid.shape).reshape(2, -1).T * 3.0
    pairs, deck = _neighbours(grid, [(1, 0), (0, 1), (1, 1)]), grid[:, -1]
    tables = _tables(points, pairs, STEEL, grid[::20, 0], "pin", deck, {"fy": -10.0})
    path = " ".join(map(str, deck + 1))
    return tables | {"moving": one_row(case="truck", path=path, axles="60 120 120", spacings="4 1.2", lane=9)}


def tower_of_72_bars():
    """The space truss of the optimisation literature, in inches and kips, under the first of its two load cases."""
    grid = np.arange(20).reshape(5, 4)  # by level, from the ground, and then round the tower
    corners = np.array([[0, 0], [120, 0], [120, 120], [0, 120]])
    points = np.column_stack([np.tile(corners, (5, 1)), 60.0 * np.arange(5).repeat(4)])
    below, above = grid[:-1], grid[1:]
    pairs = [(below, np.roll(above, turn, axis=1)) for turn in (0, 1, -1)]
    pairs += [(above, np.roll(above, 1, axis=1)), (above[:, :2], above[:, 2:])]
    return _tables(points, pairs, {"E": 1e4, "A": 1.0}, grid[0], "pin", grid[4, :1], {"fx": 5.0, "fy": 5.0, "fz": -5.0})


def one_row(**cells):
    return {key: np.array([value]) for key, value in cells.items()}


def _settings_and_tables(tables):
    settings = {key: value for key, value in tables.items() if not isinstance(value, dict)}
    return {"type": "truss"} | settings, {key: value for key, value in tables.items() if key not in settings}


def write_csv(tables, folder):
    """One file for each table, and one for the settings."""
    Path(folder).mkdir(parents=True)
    settings, tables = _settings_and_tables(tables)
    settings = {"key": np.array(list(settings)), "value": np.array(list(settings.values()))}
    for name, columns in {**tables, "settings": settings}.items():
        rows = zip(*(map(str, column.tolist()) for column in columns.values()), strict=True)
        Path(folder, f"{name}.csv").write_text("\n".join(map(",".join, [columns, *rows])) + "\n")


def write_arrays(tables, path):
    """For the scripts in peers/."""
    settings, tables = _settings_and_tables(tables)
    np.savez(path, **settings, **{f"{name}.{key}": table[key] for name, table in tables.items() for key in table})


def write_yaml(tables, path):
    """Every row inline, as a mapping."""
    with open(path, "w") as file:
        for name, columns in tables.items():
            print(f"{name}:", file=file)
            for row in zip(*(column.tolist() for column in columns.values()), strict=True):
                cells = dict(zip(columns, row, strict=True))
                key = f"{cells.pop('id')}:" if "id" in cells else "-"
                print(f"  {key} {{{', '.join(f'{column}: {value}' for column, value in cells.items())}}}", file=file)


def with_span_loads(tables, load="wz"):
    members = tables["members"]["id"]
    return tables | {"loads": {"member": members, load: np.full(len(members), -0.3)}}


def with_cases(tables, count):
    """Every case loads every joint, each differently."""
    nodes, rng = tables["loads"]["node"], np.random.default_rng(0)
    cases = np.char.add("case", np.arange(count).astype(str)).repeat(len(nodes))
    return tables | {
        "loads": {"case": cases, "node": np.tile(nodes, count), "fz": rng.uniform(-4, 0, len(cases)).round(2)}
    }


def _with_members(tables, **values):
    count = len(tables["members"]["id"])
    return tables | {"members": tables["members"] | {key: np.full(count, value) for key, value in values.items()}}


def with_mass(tables):
    return _with_members(tables, unit_weight=78.5) | {"gravity": 9.81}


def with_bending(tables):
    """A plane truss as a frame."""
    return _with_members(tables, I=2e-5) | {"type": "frame"}


def with_steel_code(tables, count):
    """A building of rolled sections, with two cases of wind and eight on its beams, in this many combinations."""
    members = {key: tables["members"][key] for key in ("id", "start", "end")}
    heights = tables["nodes"]["z"]
    is_beam = heights[members["start"] - 1] == heights[members["end"] - 1]
    beams, nodes = members["id"][is_beam].astype(str), tables["loads"]["node"].astype(str)
    cases = np.char.add("case", np.arange(10).astype(str))
    counts = [len(beams), len(nodes), len(nodes)]
    return tables | {
        "units.length": "m",
        "units.force": "kN",
        "steel_code": "EN 1993",
        "members": members
        | {"section": np.where(is_beam, "IPE 360", "HEB 400"), "material": np.full(len(is_beam), "S355")},
        "loads": {
            "case": np.concatenate([np.resize(cases[2:], len(beams)), cases[:2].repeat(len(nodes))]),
            "member": np.append(beams, np.full(2 * len(nodes), "")),
            "node": np.concatenate([np.full(len(beams), ""), nodes, nodes]),
            "wz": np.repeat(["-2", "", ""], counts),
            "fx": np.repeat(["", "0.3", ""], counts),
            "fy": np.repeat(["", "", "0.3"], counts),
        },
        "combinations": _combinations(cases, np.random.default_rng(0).uniform(0.5, 1.5, (count, len(cases)))),
    }


def with_welded_sections(tables):
    """Each member is an I of plates, in place of its given properties."""
    members = {key: column for key, column in tables["members"].items() if key not in ("A", "Iz", "Iy", "J")}
    return _with_members(tables | {"members": members}, shape="I", b=0.3, h=0.45, tw=0.012, tf=0.02)


def with_tapers_and_offsets(tables):
    """Each member of `with_welded_sections` is shallower at its end, and has an arm of 0.2 along it at both ends."""
    points = np.column_stack([tables["nodes"][axis] for axis in "xyz"])
    members = tables["members"]
    along = np.sign(points[members["end"] - 1] - points[members["start"] - 1])
    arms = {"offset_start": 0.2 * along, "offset_end": -0.2 * along}
    cells = {key: np.array([f"{x:g} {y:g} {z:g}" for x, y, z in vectors + 0.0]) for key, vectors in arms.items()}
    return _with_members(tables | {"members": members | cells}, h_end=0.35)


def with_diaphragms(tables):
    levels = np.unique(tables["nodes"]["z"])[1:]
    floors = {"id": np.arange(len(levels)) + 1, "node": np.char.add("z=", levels.astype(str))}
    return tables | {"diaphragms": floors}


def _combinations(cases, factors):
    """`factors` has a row for each combination and a column for each case."""
    names = np.char.add("ULS", np.arange(len(factors)).astype(str))
    return {"id": names.repeat(len(cases)), "case": np.tile(cases, len(names)), "factor": factors.ravel().round(3)}


def with_wind(tables, scale):
    """A building in 10 combinations, from ULS0, the lightest, to ULS9, each with the wind from another side."""
    nodes, cases = tables["loads"]["node"], np.array(["dead", "wind_x", "wind_y"])
    forces = scale * np.array([[0, 0, -20], [0.2, 0, 0], [0, 0.2, 0]]).repeat(len(nodes), axis=0)
    angles = np.linspace(0.1, 5.8, 10)
    return tables | {
        "loads": {"case": cases.repeat(len(nodes)), "node": np.tile(nodes, 3)}
        | dict(zip(("fx", "fy", "fz"), forces.T, strict=True)),
        "combinations": _combinations(
            cases, np.column_stack([np.linspace(1, 1.35, 10), np.cos(angles), np.sin(angles)])
        ),
    }


def with_combinations(tables, count):
    """The loads are dealt out into ten cases, which every combination adds with random factors. Two limits apply."""
    cases, loads = np.char.add("case", np.arange(10).astype(str)), tables["loads"]
    return tables | {
        "loads": loads | {"case": np.resize(cases, len(loads["member"]))},
        "combinations": _combinations(cases, np.random.default_rng(0).uniform(0.5, 1.5, (count, len(cases)))),
        "limits": {"of": np.array(["uy", "Mz"]), "max": np.array([1, 1000])},
    }


def with_patches(tables, count):
    """Loads that overlap each other, all on the last member, which is 6 long."""
    start, end = np.sort(np.random.default_rng(0).uniform(0, 6, (2, count)), axis=0)
    member = np.full(count, tables["members"]["id"][-1])
    return tables | {"loads": {"member": member, "wy": np.full(count, -0.01), "from": start, "to": end}}


def with_areas_to_size(tables):
    return _with_members(tables, unit_weight=78.5) | {
        "sizing": one_row(member="*", min=1e-6, each="true"),
        "limits": {"of": np.array(["stress", "uz"]), "max": np.array([200e3, 0.01])},
    }


def with_sections_to_size(tables, groups):
    """A plane frame whose members, in their order, form equal groups that each take one section."""
    members = {key: tables["members"][key] for key in ("id", "start", "end")}
    count, names = len(members["id"]), np.char.add("group", np.arange(groups).astype(str))
    tables = tables | {
        "members": members | {"group": names[np.arange(count) * groups // count]},
        "loads": tables["loads"] | {"wy": np.full(count, -20)},
        "units.length": "m",
        "units.force": "kN",
        "units.stress": "MPa",
        "sizing": {"member": names, "from": np.full(groups, "HEB*")},
        "limits": {"of": np.array(["stress", "deflection"]), "max": np.array(["235", "L/250"])},
    }
    return _with_members(tables, material="S355", section="HEB 300")


def divided(tables, pieces):
    """Every member as equal pieces. The new nodes come after the old, and `pieces` lets a peer leave them out."""
    nodes, members = tables["nodes"], tables["members"]
    count, shares = len(members["id"]), np.arange(1, pieces) / pieces
    inner = len(nodes["id"]) + 1 + np.arange(count * (pieces - 1)).reshape(count, -1)
    chains = np.column_stack([members["start"], inner, members["end"]])
    new = {"id": inner} | {
        key: np.outer(nodes[key][members["start"] - 1], 1 - shares) + np.outer(nodes[key][members["end"] - 1], shares)
        for key in "xyz"
    }
    return tables | {
        "pieces": pieces,
        "nodes": {key: np.append(column, new[key]) for key, column in nodes.items()},
        "members": {key: column.repeat(pieces) for key, column in members.items()}
        | {"id": np.arange(count * pieces) + 1, "start": chains[:, :-1].ravel(), "end": chains[:, 1:].ravel()},
    }


def _renamed(tables, node_name, member_name):
    def column(table, key, values):
        if (table, key) == ("members", "id"):
            return member_name(values)
        return node_name(values) if key in ("id", "start", "end", "node") else values

    return {
        table: {key: column(table, key, values) for key, values in columns.items()} for table, columns in tables.items()
    }


def with_text_ids(tables):
    return _renamed(
        tables, lambda ids: np.char.add("joint-", ids.astype(str)), lambda ids: np.char.add("bar-", ids.astype(str))
    )


def shuffled(tables):
    """New numbers, and every table's rows in a new order."""
    rng = np.random.default_rng(0)
    nodes, members = (rng.permutation(len(tables[name]["id"])) + 1 for name in ("nodes", "members"))
    tables = _renamed(tables, lambda ids: nodes[ids - 1], lambda ids: members[ids - 1])
    orders = {name: rng.permutation(len(next(iter(columns.values())))) for name, columns in tables.items()}
    return {name: {key: values[orders[name]] for key, values in columns.items()} for name, columns in tables.items()}


def _without(tables, removed):
    return tables | {"members": {key: column[~removed] for key, column in tables["members"].items()}}


def with_loose_joints(tables, joints):
    """A roof in which these bottom joints have lost their web bars, and so can move up and down."""
    members, height = tables["members"], tables["nodes"]["z"]
    return _without(tables, np.isin(members["start"], joints) & (height[members["end"] - 1] > 0))


def without_chords(tables):
    members, height = tables["members"], tables["nodes"]["z"]
    return _without(tables, height[members["start"] - 1] == height[members["end"] - 1])
