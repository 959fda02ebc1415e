title: Steel portal frame
type: frame
units: {length: m, force: kN, stress: MPa, displacement: mm}
parameters: {span: 16 m, eaves: 5 m, ridge: 6.5 m, bay: 6 m, snow: 0.6 kN/m^2, haunch: 0.55 m}
defaults: {material: S355}
nodes:
  A: [0, 0]
  B: [0, eaves]
  C: [span/2, ridge]
  D: [span, eaves]
  E: [span, 0]
  F: [span/10, eaves + (ridge - eaves)/5]
  G: [span*9/10, eaves + (ridge - eaves)/5]
members:
  AB: {start: A, end: B, section: IPE 330, group: columns}
  FB: {start: F, end: B, section: IPE 270, h_end: haunch, group: rafters}
  FC: {start: F, end: C, section: IPE 270, group: rafters}
  CG: {start: C, end: G, section: IPE 270, group: rafters}
  GD: {start: G, end: D, section: IPE 270, h_end: haunch, group: rafters}
  ED: {start: E, end: D, section: IPE 330, group: columns}
supports: {A: pin, E: pin}
lateral_restraints:
  - {member: rafters, flange: top, every: L/5}  # the purlins
  - {node: [F, G], flange: both}                # stays at the haunches
  - {member: columns, flange: both, at: [3.5]}  # stays from a side rail
  - {node: [A, B, C, D, E], flange: both}       # the bases, the eaves beams and the ridge
loads:
  - {case: dead, self_weight: 1}
  - {case: dead, member: rafters, wy: -0.3 kN/m^2 * bay}
  - {case: snow, member: rafters, wy: -snow * bay, axes: projected}
  - {case: wind, member: AB, wx: 0.4 kN/m^2 * bay}
  - {case: wind, member: ED, wx: 0.2 kN/m^2 * bay}
  - {case: wind, between: [B, C, D], wy: 0.25 kN/m^2 * bay, axes: local}
cases: {dead: dead, snow: snow, wind: wind}
load_code: {name: EN 1990, sway: 1/200}
steel_code: EN 1993-1-1
limits:
  - {of: utilisation, max: 1}
  - {of: deflection, member: rafters, between: [B, D], max: L/200, case: SLS*}
  - {of: drift, member: columns, max: L/150, case: SLS*}
