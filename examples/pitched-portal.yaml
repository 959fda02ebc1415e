# A steel shed frame on pinned bases, with factored combinations.
title: Pitched portal frame
type: frame
units: {length: m, force: kN, area: cm^2, inertia: cm^4, displacement: mm}
defaults: {E: 210 GPa, unit_weight: 77}

sections:
  column: {A: 98.8, I: 33740}
  rafter: {A: 84.5, I: 23130}

nodes:
  A: [0, 0]
  B: [0, 5]
  C: [8, 7]
  D: [16, 5]
  E: [16, 0]

members:
  AB: {start: A, end: B, section: column}
  BC: {start: B, end: C, section: rafter}
  CD: {start: C, end: D, section: rafter}
  DE: {start: D, end: E, section: column}

supports:
  A: pin
  E: pin

loads:
  - {case: dead, self_weight: 1}
  - {case: dead, member: BC, wy: -2}                  # per metre of rafter
  - {case: dead, member: CD, wy: -2}
  - {case: snow, member: BC, wy: -4, axes: projected}  # per metre of ground
  - {case: snow, member: CD, wy: -4, axes: projected}
  - {case: wind, member: AB, wx: 3}
  - {case: wind, member: DE, wx: 1.5}
  - {case: wind, member: CD, wy: 2, axes: local}       # suction, square to the roof

combinations:
  winter: {dead: 1.35, snow: 1.5}
  storm: {dead: 1.0, wind: 1.5}

limits:
  - {of: Mz, max: 300}
  - {of: ux, node: B, max: 33, case: wind}  # mm: the height over 150
