# Bars and springs in a line along x. Tension is positive.
# Solve it with: trussfe solve FILE
title: Stepped bar against a spring
type: truss

# Numbers without a unit, and the results, are in these. Without this line, use any consistent units.
units: {length: mm, force: kN, stress: MPa}

nodes:                          # id: [x]
  A: [0]
  B: [300]
  C: [500]
  D: [600]

members:                        # a bar has E and A; a spring has k
  AB: {start: A, end: B, E: 70 GPa, A: 400, alpha: 23e-6}
  BC: {start: B, end: C, E: 200 GPa, A: 150}
  CD: {start: C, end: D, k: 50}

supports:
  A: pin
  D: pin

loads:
  - {case: pull, node: B, fx: 30}
  - {case: heat, member: AB, dT: 40}
