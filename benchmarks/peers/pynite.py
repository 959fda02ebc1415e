"""Solve examples/two-bars.yaml with PyNite, and print the bar forces with tension positive."""

from Pynite import FEModel3D

model = FEModel3D()
model.add_material("steel", 200e6, 77e6, 0.3, 0)
model.add_section("bar", 500e-6, 1e-6, 1e-6, 1e-6)
for name, x, y in ("A", 0, 0), ("B", 4, 3), ("C", 8, 0):
    model.add_node(name, x, y, 0)
    model.def_support(name, name != "B", name != "B", True, True, True, True)
for name in "AB", "BC":
    model.add_member(name, *name, "steel", "bar")
    model.def_releases(name, Ryi=True, Rzi=True, Ryj=True, Rzj=True)
model.add_node_load("B", "FX", 40)
model.add_node_load("B", "FY", -60)
model.analyze_linear()
print(*(-member.axial(0) for member in model.members.values()))
