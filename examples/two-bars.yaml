# The smallest truss worth solving, and a good one for `trussfe explain`.
title: Two bars
units: {length: m, force: kN, area: mm^2, stress: MPa, displacement: mm}
defaults: {E: 200 GPa, A: 500}
nodes:
  A: [0, 0]
  B: [4, 3]
  C: [8, 0]
members:
  AB: [A, B]
  BC: [B, C]
supports:
  A: pin
  C: pin
loads:
  - {node: B, fx: 40, fy: -60}
