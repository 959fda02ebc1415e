title: Ground beam under three columns
type: beam
units: {length: m, force: kN, displacement: mm}
parameters: {width: 1.2, subgrade: 25000}   # m, and kN/m^3
defaults: {E: 30 GPa, shape: rectangle, b: width, h: 0.7, unit_weight: 25, foundation: subgrade*width}
nodes: {A: [0], B: [12]}
members:
  AB: [A, B]
loads:
  - {case: dead, self_weight: 1}
  - {case: dead, member: AB, at: 1, fy: -350}
  - {case: dead, member: AB, at: 6, fy: -600}
  - {case: dead, member: AB, at: 11, fy: -350}
  - {case: live, member: AB, at: 1, fy: -250}
combinations:
  SLS: {dead: 1, live: 1}
limits:
  - {of: bearing, max: 250*width}   # the soil takes 250 kN/m^2
