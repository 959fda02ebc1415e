# A half-through Pratt footbridge in space, with a crowd and a service vehicle on its deck. z points up.
# Solve it with: trussfe solve FILE
title: Half-through footbridge
type: frame

# Numbers without a unit, and the results, are in these.
units: {length: m, force: kN, stress: MPa, displacement: mm}

# Usable in any value. Try: --set span=15
parameters:
  span: 18 m
  width: 3 m
  depth: 1.6 m

defaults: {material: S355}

# Only the crossings that a member uses become nodes. A node is named by its lines, as in 1-L-deck.
grid:
  x: [0, span/8, span/4, 3*span/8, span/2, 5*span/8, 3*span/4, 7*span/8, span]
  y: {L: 0, R: width}
  z: {deck: 0, top: depth}

members:
  - {along: x, within: z=deck, section: SHS 150x150x8, group: bottom}
  - {along: x, within: z=top, section: SHS 150x150x8, group: top}
  - {along: z, section: SHS 150x150x8, group: posts}
  - {along: x-z, within: x<=span/2, section: SHS 100x100x6.3, group: diagonals}
  - {along: x+z, within: x>=span/2, section: SHS 100x100x6.3, group: diagonals}
  - {along: y, within: z=deck, section: RHS 200x100x8, group: cross}
  - {along: x+y, within: z=deck, type: bar, section: CHS 76.1x4, group: bracing}

supports:
  1-L-deck: pin
  1-R-deck: [uz]
  9-L-deck: [uy, uz]
  9-R-deck: [uz]

loads:                          # on a surface, wz is per area. The deck spans along x, between the cross-beams
  - {case: dead, self_weight: 1}
  - {case: dead, surface: z=deck, spanning: x, wz: -1}
  - {case: crowd, surface: z=deck, spanning: x, wz: -5}

moving:                         # path is the centre line, and track the distance between two wheels
  - case: van
    surface: z=deck
    spanning: x
    path: [[0, width/2, 0], [span, width/2, 0]]
    track: 1.3
    axles: [80, 40]
    spacings: [3]

combinations:                   # name: {case: factor}
  ULS crowd: {dead: 1.35, crowd: 1.35}
  ULS van: {dead: 1.35, van: 1.35}

masses: {dead: 1}

limits:                         # a broken one makes the exit code 1
  - {of: stress, max: 355, case: ULS*}
  - {of: uz, max: span/400, case: [crowd, van]}
  - {of: frequency, min: 5}
