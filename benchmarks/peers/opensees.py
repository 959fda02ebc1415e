"""Solve a workload with OpenSeesPy: `opensees.py MODEL.npz ANSWER.npz`."""

import sys

import numpy as np
import openseespy.opensees as ops

model = {name: array.tolist() for name, array in np.load(sys.argv[1]).items()}
frame = model["type"] == "frame"
width = 6 if frame else 3
ops.model("basic", "-ndm", 3, "-ndf", width)
for row in zip(*(model[f"nodes.{key}"] for key in ("id", "x", "y", "z")), strict=True):
    ops.node(*row)
for node in model["supports.node"]:
    ops.fix(node, *[1] * width)

members = [model[f"members.{key}"] for key in ("id", "start", "end")]
if frame:
    # Each vector lies in the local x-z plane, and puts local y up (or along x in a column) as trussfe does.
    for tag, vector in enumerate([(0, -1, 0), (1, 0, 0), (0, 1, 0)], 1):
        ops.geomTransf("Linear", tag, *vector)
    points = np.array([model[f"nodes.{key}"] for key in "xyz"]).T
    axes = np.abs(points[np.array(members[2]) - 1] - points[np.array(members[1]) - 1]).argmax(axis=1) + 1
    sections = [model[f"members.{key}"] for key in ("A", "E", "G", "J", "Iy", "Iz")]
    for row in zip(*members, *sections, axes.tolist(), strict=True):
        ops.element("elasticBeamColumn", *row)
else:
    ops.uniaxialMaterial("Elastic", 1, model["members.E"][0])
    for row in zip(*members, model["members.A"], strict=True):
        ops.element("Truss", *row, 1)

ops.timeSeries("Constant", 1)
ops.pattern("Plain", 1, 1)
zeros = [0.0] * len(model["loads.node"])
forces = [model.get(f"loads.{key}", zeros) for key in ("fx", "fy", "fz", "mx", "my", "mz")[:width]]
for row in zip(model["loads.node"], *forces, strict=True):
    ops.load(*row)

ops.system("Mumps")
ops.numberer("Plain")
ops.constraints("Plain")
ops.integrator("LoadControl", 1.0)
ops.algorithm("Linear")
ops.analysis("Static")
if ops.analyze(1) != 0:
    sys.exit("OpenSees failed")
ops.reactions()
np.savez(
    sys.argv[2],
    displacements=[ops.nodeDisp(node) for node in model["nodes.id"]],
    reactions=[ops.nodeReaction(node) for node in model["supports.node"]],
    forces=[ops.eleResponse(member, "localForce") if frame else ops.basicForce(member) for member in members[0]],
)
