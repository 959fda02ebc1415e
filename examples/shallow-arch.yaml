title: A shallow arch near its limit point
type: truss
analysis: large-displacement
units: {force: kN, length: m}
defaults: {E: 200 GPa, A: 500 mm^2, I: 200 cm^4}
nodes:
  A: [0, 0]
  B: [5, 0.3]
  C: [10, 0]
members:
  AB: [A, B]
  BC: [B, C]
supports:
  A: pin
  C: pin
loads:
  - {node: B, fy: -7.9}
