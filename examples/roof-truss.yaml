# A Fink roof truss under three load cases. The envelope names the combination that governs each bar.
title: Fink roof truss
type: truss  # stated, because I is given only for the Euler load
units: {length: m, force: kN, area: mm^2, inertia: cm^4, stress: MPa, displacement: mm}
defaults: {E: 210 GPa, unit_weight: 77}

sections:
  chord: {A: 1230, I: 72}
  web: {A: 480, I: 11}

nodes:
  A: [0, 0]
  B: [3, 1.5]
  C: [6, 3]
  D: [9, 1.5]
  E: [12, 0]
  F: [3.75, 0]
  G: [8.25, 0]

members:
  AB: {start: A, end: B, section: chord}
  BC: {start: B, end: C, section: chord}
  CD: {start: C, end: D, section: chord}
  DE: {start: D, end: E, section: chord}
  AF: {start: A, end: F, section: chord}
  FG: {start: F, end: G, section: chord}
  GE: {start: G, end: E, section: chord}
  BF: {start: B, end: F, section: web}
  FC: {start: F, end: C, section: web}
  CG: {start: C, end: G, section: web}
  GD: {start: G, end: D, section: web}

supports:
  A: pin
  E: roller

loads:
  - {case: dead, self_weight: 1}
  - {case: dead, node: B, fy: -4}
  - {case: dead, node: C, fy: -4}
  - {case: dead, node: D, fy: -4}
  - {case: snow, node: B, fy: -9}
  - {case: snow, node: C, fy: -9}
  - {case: snow, node: D, fy: -9}
  # Suction, square to the windward rafters: 3 kN/m, which the purlins bring to the joints.
  - {case: wind, node: A C, fx: -2.25, fy: 4.5}
  - {case: wind, node: B, fx: -4.5, fy: 9}

combinations:
  winter: {dead: 1.35, snow: 1.5}
  uplift: {dead: 0.9, wind: 1.5}

limits:
  - {of: euler_ratio, max: 0.8}
  - {of: stress, max: 235}
