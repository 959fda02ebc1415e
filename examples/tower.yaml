# A tapering lattice tower of three tiers: a space truss. In 3D, z is up.
title: Lattice tower
units: {length: m, force: kN, area: mm^2, stress: MPa, displacement: mm}
defaults: {E: 200 GPa, unit_weight: 77}

sections:
  leg: {A: 1900}
  brace: {A: 690}

nodes:
  A0: [2, 2, 0]
  B0: [-2, 2, 0]
  C0: [-2, -2, 0]
  D0: [2, -2, 0]
  A1: [1.5, 1.5, 4]
  B1: [-1.5, 1.5, 4]
  C1: [-1.5, -1.5, 4]
  D1: [1.5, -1.5, 4]
  A2: [1, 1, 8]
  B2: [-1, 1, 8]
  C2: [-1, -1, 8]
  D2: [1, -1, 8]
  A3: [1, 1, 11]
  B3: [-1, 1, 11]
  C3: [-1, -1, 11]
  D3: [1, -1, 11]

# Rows without an id are numbered from 1.
members: |
  start, end, section
  A0, A1, leg
  A1, B1, brace
  A0, B1, brace
  B0, B1, leg
  B1, C1, brace
  B0, C1, brace
  C0, C1, leg
  C1, D1, brace
  C0, D1, brace
  D0, D1, leg
  D1, A1, brace
  D0, A1, brace
  A1, A2, leg
  A2, B2, brace
  A1, B2, brace
  B1, B2, leg
  B2, C2, brace
  B1, C2, brace
  C1, C2, leg
  C2, D2, brace
  C1, D2, brace
  D1, D2, leg
  D2, A2, brace
  D1, A2, brace
  A2, A3, leg
  A3, B3, brace
  A2, B3, brace
  B2, B3, leg
  B3, C3, brace
  B2, C3, brace
  C2, C3, leg
  C3, D3, brace
  C2, D3, brace
  D2, D3, leg
  D3, A3, brace
  D2, A3, brace
  A3, C3, brace

supports: {A0: pin, B0: pin, C0: pin, D0: pin}

loads:
  - {case: dead, self_weight: 1}
  - {case: wind, node: B3, fx: 12}
  - {case: wind, node: C3, fx: 12}
  - {case: wind, node: B2, fx: 8}
  - {case: wind, node: C2, fx: 8}

combinations:
  storm: {dead: 1.2, wind: 1.5}
