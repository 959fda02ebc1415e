"""The benchmark's tasks in OpenSeesPy."""

import sys
from functools import partial

import numpy as np
import openseespy.opensees as ops
from common import FORCES, MODES, combinations, looped, random_areas, rows, run

# The quickest of its solvers that were tried, on large and on tiny models. UmfPack and SparseSYM are slower than Mumps.
SPARSE, SMALL = "Mumps", "ProfileSPD"


def build(model, transformation="Linear", mass=()):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", width(model))
    points = {}
    for node, *point in rows(model, "nodes", "id", "x", "y", "z"):
        ops.node(node, *point)
        points[node] = point
    for node in model["supports.node"]:
        ops.fix(node, *[1] * width(model))
    if model["type"] == "frame":
        # Each vector lies in the local x-z plane, and puts local y up (or along x in a column) as trussfe does.
        for tag, vector in enumerate([(0, -1, 0), (1, 0, 0), (0, 1, 0)], 1):
            ops.geomTransf(transformation, tag, *vector)
        for member, start, end, *section in rows(
            model, "members", "id", "start", "end", "A", "E", "G", "J", "Iy", "Iz"
        ):
            a, b = points[start], points[end]
            axis = 1 if a[0] != b[0] else 2 if a[1] != b[1] else 3
            ops.element("elasticBeamColumn", member, start, end, *section, axis, *mass)
    else:
        ops.uniaxialMaterial("Elastic", 1, model["members.E"][0])
        for row in rows(model, "members", "id", "start", "end", "A"):
            ops.element("Truss", *row, 1)
    ops.timeSeries("Constant", 1)


def width(model):
    return 6 if model["type"] == "frame" else 3


def prepare(system, algorithm=("Linear",), tolerance=1e-4):
    ops.system(system)
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.test("RelativeNormDispIncr", tolerance, 50)
    ops.algorithm(*algorithm)
    ops.analysis("Static")


def solve(loads):
    ops.pattern("Plain", 1, 1)
    for row in loads:
        ops.load(*row)
    if ops.analyze(1) != 0:
        sys.exit("OpenSees failed")


def results(model):
    ops.reactions()
    nodes, members, pieces = model["nodes.id"], model["members.id"], model.get("pieces", 1)
    if model["type"] == "frame":
        forces = [ops.eleResponse(member, "localForce") for member in members]
    else:
        forces = [ops.basicForce(member) for member in members]
    if pieces > 1:  # report on the members and nodes as they were before they were divided
        forces = [
            first[:6] + last[6:] for first, last in zip(forces[::pieces], forces[pieces - 1 :: pieces], strict=True)
        ]
        nodes = nodes[: len(forces) - len(members)]
    return {
        "displacements": [ops.nodeDisp(node) for node in nodes],
        "reactions": [ops.nodeReaction(node) for node in model["supports.node"]],
        "forces": forces,
    }


def solve_linear(model, system):
    build(model)
    prepare(system)
    solve(rows(model, "loads", "node", *FORCES[: width(model)]))


def linear(model):
    solve_linear(model, SPARSE)
    return results(model)


def loop(model):
    def one_pass():
        solve_linear(model, SMALL)
        return ops.nodeDisp(model["nodes.id"][-1], 1)

    return looped(one_pass)


def variants(model):
    """Each is built, solved and read in turn."""
    displacements, forces = [], []
    for areas in random_areas(model).tolist():
        solve_linear(model | {"members.A": areas}, SMALL)
        displacements.append([ops.nodeDisp(node) for node in model["nodes.id"]])
        forces.append([ops.basicForce(member)[0] for member in model["members.id"]])
    return {"displacements": displacements, "forces": forces}


def modes(model):
    per_length = model["members.unit_weight"][0] * model["members.A"][0] / model["gravity"]
    build(model, mass=["-mass", per_length, "-cMass"])
    prepare(SPARSE)  # so that the eigensolver factorises with it
    frequencies = np.sqrt(ops.eigen(MODES)) / (2 * np.pi)
    shapes = [[ops.nodeEigenvector(node, mode + 1) for node in model["nodes.id"]] for mode in range(MODES)]
    return {"frequencies": frequencies, "shapes": shapes}


def second_order(model, algorithm):
    """Each combination starts from the answer to the last, which an elastic structure allows."""
    build(model, "PDelta")
    prepare(SPARSE, algorithm)
    loads, found = list(rows(model, "loads", "case", "node", *FORCES)), []
    for factors in combinations(model).values():
        solve((node, *(factors[case] * force for force in forces)) for case, node, *forces in loads)
        found.append({name: np.array(table) for name, table in results(model).items()})
        ops.remove("loadPattern", 1)
    return {name: [tables[name] for tables in found] for name in found[0]}


def build_corotational(model):
    """Bars, or cables that take only tension, under loads that grow with the load factor."""
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    for row in rows(model, "nodes", "id", "x", "y", "z"):
        ops.node(*row)
    for node in model["supports.node"]:
        ops.fix(node, 1, 1, 1)
    modulus = model["members.E"][0]
    if "members.pretension" in model:  # its strain is on the typed length, and trussfe's on the unstressed one
        prestress = model["members.pretension"][0] / model["members.A"][0]
        ops.uniaxialMaterial("Elastic", 2, modulus + prestress, 0.0, 0.0)
        ops.uniaxialMaterial("InitStrainMaterial", 1, 2, prestress / (modulus + prestress))
    else:
        ops.uniaxialMaterial("Elastic", 1, modulus)
    for row in rows(model, "members", "id", "start", "end", "A"):
        ops.element("corotTruss", *row, 1)
    ops.timeSeries("Linear", 1)


def net(model):
    """The whole load in one step."""
    build_corotational(model)
    prepare(SPARSE, ["KrylovNewton"], tolerance=1e-8)
    solve(rows(model, "loads", "node", *FORCES[:3]))
    return results(model)


def limit_point(model):
    """It pushes the crown down in steps until the load falls, and then goes to the peak of one parabola after another.

    The step suits the dome: about three reach the limit point.
    """
    build_corotational(model)
    prepare(SPARSE, ["KrylovNewton"])
    ops.pattern("Plain", 1, 1)
    for row in rows(model, "loads", "node", *FORCES[:3]):
        ops.load(*row)
    crown = model["nodes.id"][np.argmax(model["nodes.z"])]
    factors = {0.0: 0.0}  # by the crown's drop

    def factor_at(drop):
        ops.integrator("DisplacementControl", crown, 3, -drop - ops.nodeDisp(crown, 3))
        if ops.analyze(1) != 0:
            sys.exit("OpenSees failed")
        factors[drop] = ops.getLoadFactor(1)
        return factors[drop]

    step = max(model["nodes.z"]) / 14
    while factor_at(step * len(factors)) == max(factors.values()):
        pass
    drop, _ = _peak_of_parabola(factors)
    while True:
        factor_at(drop)
        drop, peak = _peak_of_parabola(factors)
        if peak < (1 + 1e-6) * max(factors.values()):
            return {"factor": peak}


def _peak_of_parabola(points):
    """Through the three highest."""
    highest = sorted(points, key=points.get)[-3:]
    parabola = np.polyfit(highest, [points[x] for x in highest], 2)
    x = -parabola[1] / (2 * parabola[0])
    return x, np.polyval(parabola, x)


run(
    net=net,
    limit_point=limit_point,
    linear=linear,
    loop=loop,
    variants=variants,
    modes=modes,
    second_order=partial(second_order, algorithm=["Newton"]),
    second_order_one_factor=partial(second_order, algorithm=["ModifiedNewton", "-FactorOnce"]),
)
