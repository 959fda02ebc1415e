# Maxwell's count says that this truss is determinate. It is not: the left panel has a diagonal to spare,
# and the right panel has none. `trussfe check` finds the mechanism, and says how to mend it.
title: A truss that fools Maxwell's count
nodes:
  A: [0, 0]
  B: [4, 0]
  C: [8, 0]
  D: [0, 3]
  E: [4, 3]
  F: [8, 3]
members:
  AB: [A, B]
  BC: [B, C]
  DE: [D, E]
  EF: [E, F]
  AD: [A, D]
  BE: [B, E]
  CF: [C, F]
  AE: [A, E]
  BD: [B, D]
supports:
  A: pin
  C: roller
loads:
  - {node: E, fy: -10}
