# A two-storey frame in an earthquake. Try `trussfe solve` with `--table seismic` and `--table storeys`.
title: Two storeys in an earthquake
type: frame
units: {length: m, force: kN, stress: MPa, displacement: mm}
defaults: {material: S355}

grid:
  x: {A: 0, B: 6}
  y: {G: 0, L1: 4, L2: 7.5}
members:
  - {along: y, section: HEB 240, group: columns}
  - {along: x, within: y>0, section: IPE 360, group: beams}
supports:
  y=0: fixed

loads:
  - {case: steel, self_weight: 1}
  - {case: dead, node: y>0, fy: -75}  # the floors span onto the columns
masses: {dead: 1}  # the members' own mass always counts
seismic:
  - {case: quake, direction: x, spectrum: [[0, 0.1], [0.15, 0.25], [0.5, 0.25], [1, 0.125], [2, 0.06]], modes: 2}
combinations:
  ULS quake: {steel: 1, dead: 1, quake: 1}

limits:
  - {of: storey_drift, max: L/200}
  - {of: stability_coefficient, max: 0.1}
  - {of: stress, max: 355}
