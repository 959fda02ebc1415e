# A steel frame with rigid joints. Bays along x: $bays. Bays along y: $bays_y. Storeys: $storeys.
# Solve it with: trussfe solve FILE
# For other numbers, write it again: trussfe new building --set bays=4 --set bays_y=3 --set storeys=5
title: Building frame
type: frame

# Numbers without a unit, and the results, are in these. z points up.
units: {length: m, force: kN, stress: MPa, displacement: mm}

# Usable in any value. span is that of one bay, height is that of one storey, load is on every floor,
# and wind is on each joint of the face x = 0. Try: trussfe solve FILE --set load=5
parameters:
  span: $span
  height: $height
  load: $load
  wind: $wind

# These sizes are only a start: change them to suit the building. A member can also name a section such as HEB 300.
defaults: {material: S355}
sections:
  column: {shape: box, b: 350 mm, h: 350 mm, t: 16 mm}
  beam: {shape: I, b: 200 mm, h: 500 mm, tw: 10.2 mm, tf: 16 mm, r: 21 mm}

# N2_1_3 is on grid line 2 along x, on line 1 along y, and at level 3. A support, a load or a limit can name a group.
nodes: |
$nodes

# The girders run along x and carry the floors. The ties run along y.
members: |
$members

supports:
  base: fixed

loads:                          # downwards is negative, and all rows add up
  - {case: dead, self_weight: 1}
  - {case: live, member: outer, wz: -load*span/2}  # an outer girder has a floor on one side only
  - {case: live, member: inner, wz: -load*span}
  - {case: wind, node: windward, fx: wind}

combinations:                   # name: {case: factor}
  ULS1: {dead: 1.35, live: 1.5, wind: 0.9}
  ULS2: {dead: 1.35, live: 1.05, wind: 1.5}
  SLS: {dead: 1, live: 1, wind: 1}

# Remove the # signs to check limits. A broken one makes the exit code 1.
# limits:
#   - {of: stress, max: 355, case: ULS*}
#   - {of: deflection, member: girders, max: L/300, case: SLS}
#   - {of: drift, member: columns, max: L/300, case: SLS}
