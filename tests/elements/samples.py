"""Random members of each kind, and what follows for them from statics and numerical integration alone."""

import random
from itertools import pairwise

import numpy as np

import trussfe
from trussfe.elements.actions import ACTIONS, PLANES
from trussfe.system.assembly import System


def plain(draw):
    return {name: draw.uniform(0.5, 2) for name in ("A", "I", "Iy", "J", "Wel_z", "Wel_y")}


def deforming_in_shear(draw):
    return plain(draw) | {"Asy": draw.uniform(0.2, 1), "Asz": draw.uniform(0.2, 1)}


def tube(draw):
    return {"shape": "tube", "d": draw.uniform(1, 2), "t": 0.2}


def haunch(draw):
    plates = {"b": draw.uniform(1, 2), "tw": 0.1, "tf": 0.2, "r": 0.05}
    return {"shape": "I", "h": draw.uniform(1.5, 2), "h_end": draw.uniform(1.2, 3), **plates}


def wedge(draw):
    return {"shape": "rectangle", **{name: draw.uniform(1, 1.6) for name in ("b", "h", "b_end", "h_end")}}


def mast(draw):
    return tube(draw) | draw.choice([{}, {"d_end": draw.uniform(1.3, 1.7)}])


# Each gives the columns of a random member. List a new kind of member here, and the whole suite runs on it.
SECTIONS = [plain, deforming_in_shear, tube, haunch, wedge, mast]

ENDS = [
    {},
    {"release_start": "pin"},
    {"release_end": "pin"},
    {"release_start": "pin", "release_end": "pin"},
    {"release_start": "uy rx"},
    {"release_end": "ux uz"},
    {"release_start": "rz", "release_end": "uy"},
    {"krz_start": 300, "krz_end": 300},
    {"krz_start": 200, "kry_end": 500},
    {"krz_start": 900, "krz_end": 100, "kry_start": 50, "kry_end": 700},
    {"krz_start": 400, "release_end": "pin"},
    {"kry_start": 400, "release_end": "uz"},
]


def sample_system(section, seed):
    """A member for each of `ENDS`, on joints of its own, in space and under every kind of span load."""
    draw = random.Random(seed)

    def forces(*names):
        return {name: draw.uniform(-3, 3) for name in names}

    nodes, members, loads = {}, {}, [{"self_weight": 1.2}]
    for number, ends in enumerate(ENDS):
        name = f"m{number}"
        nodes[f"s{number}"] = [draw.uniform(-2, 0) for _ in range(3)]
        nodes[f"e{number}"] = [draw.uniform(2, 4) for _ in range(3)]
        members[name] = {"start": f"s{number}", "end": f"e{number}", "roll": draw.uniform(0, 90)}
        members[name] |= section(draw) | ends
        part = {"from": draw.uniform(0.2, 1), "to": draw.uniform(2, 3)}
        loads.append({"member": name, **part, **forces("wx", "wy", "wz", "wx_end", "wy_end", "wz_end")})
        loads.append({"member": name, "at": draw.uniform(1.2, 1.8), **forces("fx", "fy", "fz", "mx", "my", "mz")})
    defaults = {"E": 1000, "G": 400, "unit_weight": 0.3}
    tables = {"type": "frame", "defaults": defaults, "nodes": nodes, "members": members, "loads": loads}
    return System(trussfe.load(tables | {"shear_deformation": section in (haunch, mast)}))


def rule(start, end):
    places, weights = np.polynomial.legendre.leggauss(24)
    return start + (places + 1) / 2 * (end - start), weights / 2 * (end - start)


class Member:
    """One member of a system, at Gauss points between its loads. `element` is asked only for its rigidities."""

    def __init__(self, system, number, element=None):
        self.system = system
        self.number = number
        self.length = system.geometry.flexible_lengths[number]
        spread, points = system.spread_loads, system.point_loads
        self.spread = list(zip(*(c[spread.member == number] for c in (spread.span, spread.intensity)), strict=True))
        self.points = list(zip(*(c[points.member == number] for c in (points.at, points.values)), strict=True))
        cuts = {0.0, self.length, *(at for at, _ in self.points), *(x for span, _ in self.spread for x in span)}
        self.x, self.dx = np.hstack([rule(start, end) for start, end in pairwise(sorted(cuts))])
        self.repeated = np.full(len(self.x), number)
        element = element or system.element
        self.rigidity = np.array([element.rigidity_at(action, self.repeated, self.x) for action in ACTIONS])

    def carried(self, start_forces, x, loaded):
        """(6, x): the resultant, about each section, of the forces between the start and that section."""
        total = moved(np.asarray(start_forces, float)[:, None], x)
        if not loaded:
            return total
        for at, values in self.points:
            total += np.where(x > at, moved(values[:, None], x - at), 0)
        for (start, end), (first, last) in self.spread:
            places, weights = rule(start, np.clip(x, start, end)[:, None])
            intensity = first[:, None, None] + (last - first)[:, None, None] * (places - start) / (end - start)
            forces = np.concatenate([intensity * weights, np.zeros_like(intensity)])
            total += moved(forces, x[:, None] - places).sum(axis=2)
        return total

    def work(self, real, virtual, loaded=False):
        """Of the (2, 6) end forces `virtual`, on the strains under `real` and perhaps the member's loads."""
        products = self.carried(real[0], self.x, loaded) * self.carried(virtual[0], self.x, False)
        total = (products / self.rigidity @ self.dx).sum()
        for plane in PLANES:
            springs = self.system.model.members.end_springs[self.number, :, plane.spring_column]
            total += (real[:, plane.rotation] * virtual[:, plane.rotation] / springs).sum()
        return total


def moved(forces, distance):
    """The same forces and moments, about a point that is further along local x."""
    fx, fy, fz, mx, my, mz, distance = np.broadcast_arrays(*forces, distance)
    return np.array([fx, fy, fz, mx, my + distance * fz, mz - distance * fy])
