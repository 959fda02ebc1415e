"""Solvers that share nothing with trussfe: the textbook matrices, assembled member by member."""

from decimal import Decimal, localcontext

import numpy as np

DOFS = ["ux", "uy", "uz", "rx", "ry", "rz"]


def _local_stiffness(E, G, row, L):
    k = np.zeros((12, 12))
    for dof, rigidity in (0, E * row["A"]), (3, G * row.get("J", 1)):
        k[np.ix_([dof, dof + 6], [dof, dof + 6])] = rigidity / L * np.array([[1, -1], [-1, 1]])
    for dofs, inertia, a in ([1, 5, 7, 11], row["Iz"], L), ([2, 4, 8, 10], row.get("Iy", 1), -L):
        pattern = [
            [12, 6 * a, -12, 6 * a],
            [6 * a, 4 * L * L, -6 * a, 2 * L * L],
            [-12, -6 * a, 12, -6 * a],
            [6 * a, 2 * L * L, -6 * a, 4 * L * L],
        ]
        k[np.ix_(dofs, dofs)] = E * inertia / L**3 * np.array(pattern)
    return k


def _axes(chord, dimension, roll):
    x = chord / np.linalg.norm(chord)
    y = np.array([-x[1], x[0], 0]) if dimension == 2 else np.array([0, 0, 1]) - x[2] * x
    y /= np.linalg.norm(y)
    y = np.cos(np.radians(roll)) * y + np.sin(np.radians(roll)) * np.cross(x, y)
    return np.array([x, y, np.cross(x, y)])


def solve_frame(tables):
    """For `random_frame`, with nodal loads, and uniform local loads and gradients on whole members.

    Each release is an unknown of its own. Returns the joints' displacements, and each member's local end forces
    and end displacements, all with six components.
    """
    names, material = list(tables["nodes"]), tables["defaults"]
    dimension = len(tables["nodes"]["n0"])
    points = np.pad(np.array(list(tables["nodes"].values())), [(0, 0), (0, 3 - dimension)])
    size = 6 * len(names) + sum(
        len(row.get(key, [])) for row in tables["members"] for key in ("release_start", "release_end")
    )
    K, f, parts, extra = np.zeros((size, size)), np.zeros(size), [], 6 * len(names)
    for row in tables["members"]:
        ends = names.index(row["start"]), names.index(row["end"])
        chord = points[ends[1]] - points[ends[0]]
        L, T = np.linalg.norm(chord), np.zeros((12, size))
        for side, key in enumerate(["release_start", "release_end"]):
            T[6 * side : 6 * side + 6, 6 * ends[side] : 6 * ends[side] + 6] = np.kron(
                np.eye(2), _axes(chord, dimension, row.get("roll", 0))
            )
            for name in row.get(key, []):
                T[6 * side + DOFS.index(name)] = np.eye(size)[extra]
                extra += 1
        k, held = _local_stiffness(material["E"], material["G"], row, L), np.zeros(12)
        for load in (load for load in tables["loads"] if load.get("member") == row["id"]):
            wx, wy, wz = (load.get(key, 0) for key in ("wx", "wy", "wz"))
            my = wz * L * L / 12 + material["E"] * material["alpha"] * row.get("Iy", 0) * load.get("dT_dz", 0)
            mz = -wy * L * L / 12 - material["E"] * material["alpha"] * row["Iz"] * load.get("dT_dy", 0)
            forces = [-wx * L / 2, -wy * L / 2, -wz * L / 2]
            held += [*forces, 0, my, mz, *forces, 0, -my, -mz]
        K += T.T @ k @ T
        f -= T.T @ held
        parts.append((T, k, held))
    for load in (load for load in tables["loads"] if "node" in load):
        first = 6 * names.index(load["node"])
        f[first : first + 6] += [load.get(key, 0) for key in ("fx", "fy", "fz", "mx", "my", "mz")]
    free = np.ones(size, dtype=bool)
    if dimension == 2:
        free[: 6 * len(names)] = np.tile([1, 1, 0, 0, 0, 1], len(names))
    for node, fix in tables["supports"].items():
        free[6 * names.index(node) : 6 * names.index(node) + (6 if fix == "fixed" else 3)] = False
    u = np.zeros(size)
    u[free] = np.linalg.solve(K[np.ix_(free, free)], f[free])
    end_forces = np.array([k @ T @ u + held for T, k, held in parts]).reshape(-1, 2, 6)
    return u[: 6 * len(names)].reshape(-1, 6), end_forces, np.array([T @ u for T, _, _ in parts]).reshape(-1, 2, 6)


def _truss_rows(tables, number=float):
    """The compatibility matrix, the members' lengths, and which columns are free, for pinned supports."""
    names = list(tables["nodes"])
    points = np.array([[number(x) for x in point] for point in tables["nodes"].values()])
    B, lengths = np.full((len(tables["members"]), *points.shape), number(0)), []
    for index, row in enumerate(tables["members"]):
        start, end = names.index(row["start"]), names.index(row["end"])
        chord = points[end] - points[start]
        lengths.append(np.sqrt(chord @ chord))
        B[index, start], B[index, end] = -chord / lengths[-1], chord / lengths[-1]
    reached = {row[key] for row in tables["members"] for key in ("start", "end")}
    free = np.repeat([name in reached and name not in tables["supports"] for name in names], points.shape[1])
    return B.reshape(len(B), -1), np.array(lengths), free


def free_compatibility(tables):
    B, _, free = _truss_rows(tables)
    return B[:, free], free


def solve_truss_exactly(tables):
    """For `random_truss`: displacements and bar forces, by Gaussian elimination in 70 digits."""
    with localcontext() as context:
        context.prec = 70
        B, lengths, free = _truss_rows(tables, Decimal)
        k = np.array([Decimal(row["EA"]) for row in tables["members"]]) / lengths
        f = np.full((len(tables["nodes"]), len(free) // len(tables["nodes"])), Decimal(0))
        for load in tables["loads"]:
            f[list(tables["nodes"]).index(load["node"])] += [Decimal(load[f"f{axis}"]) for axis in "xyz"[: f.shape[1]]]
        rows = np.column_stack([B[:, free].T @ (k[:, None] * B[:, free]), f.ravel()[free]])
        for pivot in range(len(rows)):
            lead = rows[pivot] / rows[pivot, pivot]
            rows -= np.outer(rows[:, pivot], lead)
            rows[pivot] = lead
        u = np.full(len(free), Decimal(0))
        u[free] = rows[:, -1]
        return u.reshape(f.shape).astype(float), (k * (B @ u)).astype(float)
