# Check it with: trussfe design FILE. For another size: trussfe new building --set bays=4 --set storeys=6
title: Braced steel building
type: frame
units: {length: m, force: kN, stress: MPa, displacement: mm}
parameters: {span: $span, height: $height, load: $load, wind: $wind}  # wind is on each joint of a face
defaults: {material: S355}
grid:
  x: {$x_lines}
  y: [$y_lines]
  z: {$levels}
members:
  columns: {along: z, section: $column}
  beams: {along: [x, y], within: z>G, section: IPE 400, release_start: pin, release_end: pin}
  x_braces: {along: [x+z, x-z], within: $x_braced, type: bar, section: $brace}
  y_braces: {along: [y+z, y-z], within: $y_braced, type: bar, section: $brace}
supports: {z=G: pin}
diaphragms:
  floor: {node: z>G, each: true}
loads:
  - {case: dead, self_weight: 1}
  - {case: dead, surface: z>G, wz: -4 kN/m^2, spanning: both}
  - {case: live, surface: z>G, wz: -load, spanning: both}
  - {case: wind, node: x=A z>G, fx: wind}
  - {case: wind_y, node: y=0 z>G, fy: wind}
masses: {dead: 1, live: 0.3}
seismic:  # a spectrum is pairs of a period in s and an acceleration in g
  - {case: quake, direction: x, spectrum: [[0, 0.06], [0.15, 0.07], [0.6, 0.07], [1.2, 0.035], [3, 0.02]]}
  - {case: quake_y, direction: y, spectrum: [[0, 0.06], [0.15, 0.07], [0.6, 0.07], [1.2, 0.035], [3, 0.02]]}
cases:
  dead: dead
  live: live
  wind*: {kind: wind, reversible: true}
load_code: {name: EN 1990, sway: 1/200}
steel_code: EN 1993-1-1
limits:
  - {of: utilisation, max: 1}
  - {of: deflection, member: beams, max: L/360, case: SLS*, variable: true}
  - {of: storey_drift, max: L/300, case: SLS*}
  - {of: stability_coefficient, max: 0.1}
