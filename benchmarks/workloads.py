"""The benchmark structures, as tables of NumPy columns."""

from pathlib import Path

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


def plane_frame(n):
    """A plane frame of n by n joints, fixed at its base, with a span load on every member."""
    grid = np.arange(n * n).reshape(n, n)
    pairs = _neighbours(grid, [(0, 1)]) + _neighbours(grid[:, 1:], [(1, 0)])
    points = np.indices(grid.shape).reshape(2, -1).T * [6.0, 3.5]
    tables = _tables(points, pairs, {"E": 30e6, "A": 0.25, "I": 0.005}, grid[:, 0], "fixed", grid[:, -1], {})
    return {"type": "frame", **with_span_loads(tables, "wy")}


def write_csv(tables, folder):
    """One file for each table, and the type as a setting."""
    Path(folder).mkdir(parents=True)
    settings = {"key": np.array(["type"]), "value": np.array([tables.get("type", "truss")])}
    for name, columns in {**tables, "settings": settings}.items():
        if name != "type":
            rows = zip(*(map(str, column.tolist()) for column in columns.values()), strict=True)
            Path(folder, f"{name}.csv").write_text("\n".join(map(",".join, [columns, *rows])) + "\n")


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
