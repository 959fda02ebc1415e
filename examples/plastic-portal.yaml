title: Portal frame at collapse
type: frame
units: {length: m, force: kN}
defaults: {section: IPE 300, material: S275}
nodes:
  A: [0, 0]
  B: [0, 4]
  C: [8, 4]
  D: [8, 0]
members:
  AB: [A, B]
  BC: [B, C]
  DC: [D, C]
supports:
  A: fixed
  D: fixed
lateral_restraints:
  - {member: '*', flange: both, every: 1}  # a hinge can turn only if it is held sideways
loads:
  - {node: B, fx: 70}
  - {member: BC, wy: -20}
