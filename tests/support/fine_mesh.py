"""Another way to the continuous answer: cut each member into textbook elements, and extrapolate to no length."""

import numpy as np
from scipy.linalg import eigh

from tests.support.reference import DOFS, FORCES, _axes, _floor_rows, _local_stiffness, _loose_ends


def _in_both_planes(pattern, L):
    matrix = np.zeros((12, 12))
    for dofs, a in ([1, 5, 7, 11], L), ([2, 4, 8, 10], -L):
        matrix[np.ix_(dofs, dofs)] = np.array(pattern) * np.outer([1, a, 1, a], [1, a, 1, a])
    return matrix


def _geometric(L):
    return _in_both_planes([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]], L) / (30 * L)


def _mass(row, density, L):
    """Along the axis it is the mean of the lumped and consistent matrices, which converges as fast as bending."""
    m = (
        _in_both_planes([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]], L)
        * row["A"]
        / 420
    )
    for dof, inertia in (0, row["A"]), (3, row["Iz"] + row.get("Iy", 0)):
        m[np.ix_([dof, dof + 6], [dof, dof + 6])] = inertia * np.array([[5, 1], [1, 5]]) / 12
    return m * density * L


class FineMesh:
    """For `random_frame` with nodal loads and no shear areas."""

    def __init__(self, tables, pieces):
        self.tables, self.pieces, names = tables, pieces, list(tables["nodes"])
        dimension = len(tables["nodes"]["n0"])
        points = np.pad(np.array(list(tables["nodes"].values())), [(0, 0), (0, 3 - dimension)])
        joints = len(names) + (pieces - 1) * len(tables["members"])
        size = 6 * joints + sum(len(_loose_ends(row, end)) for row in tables["members"] for end in ("start", "end"))
        free = np.ones(size, dtype=bool)
        if dimension == 2:
            free[: 6 * joints] = np.tile([1, 1, 0, 0, 0, 1], joints)
        for node, fix in tables["supports"].items():
            free[6 * names.index(node) : 6 * names.index(node) + (6 if fix == "fixed" else 3)] = False
        self.basis, ties = np.eye(size)[:, free], _floor_rows(tables, points, size)[:, free]
        if len(ties):
            self.basis = self.basis @ np.linalg.svd(ties)[2][len(ties) :].T
        self.points, self.floor = points, [names.index(name) for name in tables.get("diaphragms", {}).get("floor", [])]
        self.dimension, self.ends = dimension, []
        self.K, self.elements, extra = np.zeros((self.basis.shape[1],) * 2), [], 6 * joints
        for number, row in enumerate(tables["members"]):
            start, end = names.index(row["start"]), names.index(row["end"])
            turn = np.kron(np.eye(2), _axes(points[end] - points[start], dimension, row.get("roll", 0)))
            self.ends.append((start, end, turn[:3, :3]))
            nodes = [start, *(len(names) + number * (pieces - 1) + np.arange(pieces - 1)), end]
            local = [turn @ self.basis[6 * node : 6 * node + 6] for node in nodes]
            for T, side in (local[0], "start"), (local[-1], "end"):
                for name, spring in _loose_ends(row, side).items():
                    slip = T[DOFS.index(name)] - self.basis[extra]
                    self.K += spring * np.outer(slip, slip)
                    T[DOFS.index(name)] = self.basis[extra]
                    extra += 1
            L = np.linalg.norm(points[end] - points[start]) / pieces
            k = _local_stiffness(tables["defaults"]["E"], tables["defaults"]["G"], row, L)
            self.elements += [(np.vstack(local[piece : piece + 2]), k, row, L) for piece in range(pieces)]
        self.T = np.vstack([T for T, *_ in self.elements])
        self.K += self._assembled([k for _, k, _, _ in self.elements])
        f = np.zeros(size)
        for load in tables["loads"]:
            f[6 * names.index(load["node"]) : 6 * names.index(load["node"]) + 6] += [load.get(key, 0) for key in FORCES]
        self.f, self.joint_loads = self.basis.T @ f, f[: 6 * len(names)].reshape(-1, 6)

    def _assembled(self, matrices):
        return self.T.T @ np.vstack([matrix @ T for matrix, (T, *_) in zip(matrices, self.elements, strict=True)])

    def _geometric_matrices(self, u):
        return [(k @ T @ u)[6] * _geometric(L) for T, k, _, L in self.elements]

    def _end_forces(self, u, geometric):
        forces = np.array([(k + g) @ T @ u for (T, k, _, _), g in zip(self.elements, geometric, strict=True)])
        return forces.reshape(-1, 2 * self.pieces, 6)[:, [0, -1]]

    def _of_floor(self, end_forces):
        """The geometric stiffness of the floor of `add_floor`: the work of the forces on it, as it turns and tilts."""
        if not self.floor:
            return 0
        on_joints, up = self.joint_loads[:, :3].copy(), self.dimension - 1
        for (start, end, axes), forces in zip(self.ends, end_forces, strict=True):
            on_joints[[start, end]] -= forces[:, :3] @ axes
        places = self.points[self.floor, :up]
        stresses = on_joints[self.floor, :up].T @ (places - places.mean(axis=0))
        rises = self.basis[6 * np.array(self.floor) + up]
        if self.dimension == 2:
            slope = (rises[places.argmax()] - rises[places.argmin()]) / np.ptp(places)
            return stresses[0, 0] * np.outer(slope, slope)
        gradient = np.linalg.solve(places[1:] - places[0], rises[1:] - rises[0])
        turn = self.basis[6 * self.floor[0] + 5]
        return np.trace(stresses) * np.outer(turn, turn) + gradient.T @ (stresses + stresses.T) @ gradient / 2

    def factors(self, count):
        u = np.linalg.solve(self.K, self.f)
        G = self._assembled(self._geometric_matrices(u)) + self._of_floor(self._end_forces(u, [0] * len(self.elements)))
        return 1 / eigh(-G, self.K, eigvals_only=True)[::-1][:count]

    def frequencies(self, count):
        density = self.tables["defaults"]["unit_weight"] / self.tables["gravity"]
        M = self._assembled([_mass(row, density, L) for _, _, row, L in self.elements])
        return eigh(M, self.K, eigvals_only=True)[::-1][:count] ** -0.5 / (2 * np.pi)

    def second_order(self):
        """The joints' displacements and then the members' end forces, six in a row."""
        u = np.linalg.solve(self.K, self.f)
        for _ in range(30):
            geometric, before = self._geometric_matrices(u), u
            of_floor = self._of_floor(self._end_forces(u, geometric))
            u = np.linalg.solve(self.K + self._assembled(geometric) + of_floor, self.f)
            if np.abs(u - before).max() < 1e-9 * np.abs(u).max():
                break
        ends = self._end_forces(u, geometric).reshape(-1, 6)
        return np.vstack([(self.basis @ u)[: 6 * len(self.tables["nodes"])].reshape(-1, 6), ends])


def drop_shear_areas(frame):
    frame["members"] = [{key: row[key] for key in row if not key.startswith("As")} for row in frame["members"]]


def add_floor(frame):
    """Bring three nodes to one level, and join them by a diaphragm.

    In space they make a broad triangle, and the members between them are rolled, so that the floor does not hold them.
    """
    frame["diaphragms"] = {"floor": ["n1", "n2", "n3"]}
    for node in frame["diaphragms"]["floor"]:
        frame["nodes"][node][-1] = 5.0
    if len(frame["nodes"]["n1"]) == 3:
        x, y, z = frame["nodes"]["n1"]
        frame["nodes"] |= {"n2": [x + 3, y + 1, z], "n3": [x - 1, y + 2, z]}
        for row in frame["members"]:
            if {row["start"], row["end"]} <= set(frame["diaphragms"]["floor"]):
                row["roll"] = 40.0


def extrapolated(tables, find, pieces=4):
    """The error falls with the fourth power of the elements' length."""
    coarse, fine = find(FineMesh(tables, pieces)), find(FineMesh(tables, 2 * pieces))
    return fine + (fine - coarse) / 15
