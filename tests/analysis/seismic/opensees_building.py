"""An irregular building, and its response spectrum analysis by OpenSeesPy.

With a Python that has OpenSeesPy, `python opensees_building.py opensees_building.json` records the figures.
"""

import json
import math
import sys

SPECTRUM = [[0, 0.15], [0.15, 0.4], [0.5, 0.4], [1, 0.2], [2, 0.1], [10, 0.1]]
MODES = 9
E, G = 2.1e8, 8.1e7
COLUMN = {"A": 0.012, "I": 2.5e-4, "Iy": 0.9e-4, "J": 2e-6}
BEAM = {"A": 0.008, "I": 2.3e-4, "Iy": 1.3e-5, "J": 5e-7}
BRACE_AREA = 8e-4
HEIGHTS = [0, 4.5, 8, 11]
# The plan is an L, and each floor is smaller than the one below.
PLAN = {"a": (0, 0), "b": (6, 0), "c": (13, 0), "d": (0, 5), "e": (6, 5), "f": (13, 5), "g": (0, 11), "h": (6, 11)}
FLOORS = ["abcdefgh", "abcdefgh", "abdegh", "abde"]
GIRDERS = ["ab", "bc", "de", "ef", "gh", "ad", "be", "cf", "dg", "eh"]
CENTRES = {"M1": (5.9, 4.4, 90, 2300), "M2": (3.4, 5.1, 55, 700), "M3": (2.6, 2.9, 25, 130)}  # x, y, mass, its moment

NODES = {f"{line}{level}": (*PLAN[line], HEIGHTS[level]) for level, lines in enumerate(FLOORS) for line in lines}
COLUMNS = [(f"{line}{level - 1}", f"{line}{level}") for level in (1, 2, 3) for line in FLOORS[level]]
BEAMS = [(f"{i}{level}", f"{j}{level}") for level in (1, 2, 3) for i, j in GIRDERS if {i, j} <= set(FLOORS[level])]
BRACES = [("a0", "d1"), ("a1", "d2"), ("g0", "h1")]
TAGS = {name: tag for tag, name in enumerate([*NODES, *CENTRES], 1)}
SUPPORTS = [name for name in NODES if name.endswith("0")]


def build(ops):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for name, point in NODES.items():
        ops.node(TAGS[name], *map(float, point))
    for name in SUPPORTS:
        ops.fix(TAGS[name], 1, 1, 1, 1, 1, 1)
    for level, (name, (x, y, mass, moment)) in enumerate(CENTRES.items(), 1):
        ops.node(TAGS[name], x, y, float(HEIGHTS[level]))
        ops.fix(TAGS[name], 0, 0, 1, 1, 1, 0)
        ops.mass(TAGS[name], mass, mass, 0, 0, 0, moment)
        ops.rigidDiaphragm(3, TAGS[name], *(TAGS[f"{line}{level}"] for line in FLOORS[level]))
    for tag, (start, end) in enumerate(COLUMNS + BEAMS, 1):
        is_column = tag <= len(COLUMNS)
        dx, dy, _ = (b - a for a, b in zip(NODES[start], NODES[end], strict=True))
        local_z = (0, 1, 0) if is_column else (dy, -dx, 0)  # local y is along x in a column, and up in a beam
        ops.geomTransf("Linear", tag, *map(float, local_z))
        A, Iz, Iy, J = (COLUMN if is_column else BEAM).values()
        ops.element("elasticBeamColumn", tag, TAGS[start], TAGS[end], A, E, G, J, Iy, Iz, tag)
    ops.uniaxialMaterial("Elastic", 1, E)
    for tag, (start, end) in enumerate(BRACES, 1001):
        ops.element("Truss", tag, TAGS[start], TAGS[end], BRACE_AREA, 1)
    periods, accelerations = zip(*SPECTRUM, strict=True)
    ops.timeSeries("Path", 1, "-time", *periods, "-values", *accelerations, "-factor", 9.80665)
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")


def of_one_mode(ops):
    ops.reactions()
    reactions = [ops.nodeReaction(TAGS[name]) for name in SUPPORTS]
    moved = {name: ops.nodeDisp(TAGS[name]) for name in NODES}
    return {
        "roof": moved["a3"] + moved["e3"],
        "reactions": [value for row in reactions for value in row],
        "base_shears": [sum(row[axis] for row in reactions) for axis in (0, 1)],
        "column_a1": ops.eleResponse(1 + COLUMNS.index(("a1", "a2")), "localForce"),
        "braces": [ops.basicForce(tag)[0] for tag in range(1001, 1001 + len(BRACES))],
        "drifts": [moved[head][axis] - moved[foot][axis] for foot, head in COLUMNS for axis in (0, 1)],
    }


def combined(values, omegas, damping=0.05):
    total = 0
    for value_i, omega_i in zip(values, omegas, strict=True):
        for value_j, omega_j in zip(values, omegas, strict=True):
            r = omega_j / omega_i
            rho = 8 * damping**2 * (1 + r) * r**1.5 / ((1 - r * r) ** 2 + 4 * damping**2 * r * (1 + r) ** 2)
            total += rho * value_i * value_j
    return float(f"{math.sqrt(total):.9g}")


def figures():
    import openseespy.opensees as ops

    build(ops)
    omegas = [math.sqrt(value) for value in ops.eigen("-fullGenLapack", MODES)]
    properties = ops.modalProperties("-return")
    found = {"periods": properties["eigenPeriod"], "percent": [properties[f"partiMassRatiosM{axis}"] for axis in "XY"]}
    for axis, direction in enumerate("xy", 1):
        by_mode = []
        for mode in range(1, MODES + 1):
            ops.responseSpectrumAnalysis(1, axis, "-mode", mode)
            by_mode.append(of_one_mode(ops))
        found[direction] = {
            name: [combined(values, omegas) for values in zip(*(mode[name] for mode in by_mode), strict=True)]
            for name in by_mode[0]
        }
    return found


if __name__ == "__main__":
    with open(sys.argv[1], "w") as file:
        json.dump(figures(), file)
