# A mast on a pin, held by three guys at each of two levels. Try `trussfe modes --loaded dead` and `trussfe plot`.
title: Guyed mast
type: frame
units: {length: m, force: kN, stress: MPa, displacement: mm}
parameters:
  P: 8 kN    # the pretension of each guy

nodes:
  foot: [0, 0, 0]
  middle: [0, 0, 15]
  top: [0, 0, 30]
  A: [-18, 0, 0]
  B: [9, 15.6, 0]
  C: [9, -15.6, 0]
materials:
  strand: {E: 160 GPa, unit_weight: 82 kN/m^3}
sections:
  guy: {A: 85 mm^2}
members:
  lower: {start: foot, end: middle, section: CHS 273x8, material: S355}
  upper: {start: middle, end: top, section: CHS 273x8, material: S355}
  A1: {start: A, end: middle, type: cable, section: guy, material: strand, pretension: P, group: guys}
  B1: {start: B, end: middle, type: cable, section: guy, material: strand, pretension: P, group: guys}
  C1: {start: C, end: middle, type: cable, section: guy, material: strand, pretension: P, group: guys}
  A2: {start: A, end: top, type: cable, section: guy, material: strand, pretension: P, group: guys}
  B2: {start: B, end: top, type: cable, section: guy, material: strand, pretension: P, group: guys}
  C2: {start: C, end: top, type: cable, section: guy, material: strand, pretension: P, group: guys}
supports:
  foot: {fix: [ux, uy, uz, rz]}    # a pin that does not spin
  A: pin
  B: pin
  C: pin
loads:
  - {case: dead, self_weight: 1}
  - {case: dead, node: top, fz: -2}
  - {case: wind, member: [lower, upper], wx: 0.3}
  - {case: wind, member: guys, wx: 0.01}
  - {case: wind, node: top, fx: 2}
masses: {dead: 1}
combinations:
  SLS: {dead: 1, wind: 1}
  ULS: {dead: 1.35, wind: 1.5}
limits:
  - {of: N, member: guys, max: 60, case: ULS}
  - {of: sag, member: guys, max: 0.6 m, case: SLS}
  - {of: ux, node: top, max: 150 mm, case: SLS}
