# A two-storey steel frame of one bay each way: a space frame. In 3D, z is up, and Iz resists gravity.
title: Two-storey building
type: frame
units: {length: m, force: kN, area: cm^2, inertia: cm^4, displacement: mm}
defaults: {E: 210 GPa, nu: 0.3}

sections:
  column: {A: 78.1, Iz: 5700, Iy: 2000, J: 59}
  beam: {A: 53.8, Iz: 8360, Iy: 604, J: 20}

nodes:
  A0: [0, 0, 0]
  B0: [6, 0, 0]
  C0: [6, 5, 0]
  D0: [0, 5, 0]
  A1: [0, 0, 3.5]
  B1: [6, 0, 3.5]
  C1: [6, 5, 3.5]
  D1: [0, 5, 3.5]
  A2: [0, 0, 7]
  B2: [6, 0, 7]
  C2: [6, 5, 7]
  D2: [0, 5, 7]

members: |
  id, start, end, section
  A0A1, A0, A1, column
  B0B1, B0, B1, column
  C0C1, C0, C1, column
  D0D1, D0, D1, column
  A1B1, A1, B1, beam
  B1C1, B1, C1, beam
  D1C1, D1, C1, beam
  A1D1, A1, D1, beam
  A1A2, A1, A2, column
  B1B2, B1, B2, column
  C1C2, C1, C2, column
  D1D2, D1, D2, column
  A2B2, A2, B2, beam
  B2C2, B2, C2, beam
  D2C2, D2, C2, beam
  A2D2, A2, D2, beam

supports: {A0: fixed, B0: fixed, C0: fixed, D0: fixed}

loads:
  - {case: floors, member: A1B1, wz: -18}
  - {case: floors, member: D1C1, wz: -18}
  - {case: floors, member: A2B2, wz: -10}
  - {case: floors, member: D2C2, wz: -10}
  - {case: wind, node: A1, fx: 10}
  - {case: wind, node: D1, fx: 10}
  - {case: wind, node: A2, fx: 6}
  - {case: wind, node: D2, fx: 6}

combinations:
  design: {floors: 1.35, wind: 1.5}

limits:
  - {of: ux, max: 14, case: wind}  # mm: the height over 500
