# Three equal spans under a uniform load: the textbook gives support moments of wL^2/10,
# and reactions of 0.4 wL and 1.1 wL. The other cases add a wheel and a sinking pier.
title: Continuous beam
type: beam
units: {length: m, force: kN, inertia: cm^4, displacement: mm}
defaults: {E: 210 GPa, I: 8360}
nodes:
  A: [0]
  B: [6]
  C: [12]
  D: [18]
members:
  AB: [A, B]
  BC: [B, C]
  CD: [C, D]
supports:
  A: pin
  B: roller
  C: roller
  D: roller
loads:
  - {case: uniform, member: AB, wy: -10}
  - {case: uniform, member: BC, wy: -10}
  - {case: uniform, member: CD, wy: -10}
  - {case: wheel, member: AB, at: 2.5, fy: -40}
  - {case: settlement, node: B, uy: -10}  # mm
limits:
  - {of: dy, max: 20}
