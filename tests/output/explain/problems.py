"""Textbook problems that several methods are tried on."""

# By three moments: 2 M (6 + 4) = -(10 × 6³/4 + 3 × 40 × 4²/8), so M = -39 at B.
TWO_SPANS = """
type: beam
units: {length: m, force: kN, displacement: mm}
defaults: {EI: 20000}
nodes: {A: [0], B: [6], C: [10]}
members: {AB: [A, B], BC: [B, C]}
supports: {A: pin, B: roller, C: roller}
loads: [{member: AB, wy: -10}, {member: BC, at: 2, fy: -40}]
"""

# Kleinlogel, with k = 2/3. From w: w L²/(12 (k + 2)) = 11.25 at the feet, and twice that at the knees.
# From H: H h (3k + 1)/(2 (6k + 1)) = 24 at the feet, and 3 k H h/(2 (6k + 1)) = 16 at the knees.
PORTAL = """
type: frame
units: {length: m, force: kN, displacement: mm}
defaults: {EI: 20000, EA: 1e6}
nodes: {A: [0, 0], B: [0, 4], C: [6, 4], D: [6, 0]}
members: {AB: [A, B], BC: [B, C], CD: [C, D]}
supports: {A: fixed, D: fixed}
loads: [{member: BC, wy: -10}, {node: B, fx: 20}]
"""

# M = -w L²/8 at the wall and 9 w L²/128 at 5L/8; the middle drops by w L⁴/(192 EI).
PROPPED = """
symbols: [w, EI, L]
type: beam
defaults: {EI: EI}
nodes: {A: [0], B: [L]}
members: {AB: [A, B]}
supports: {A: fixed, B: roller}
loads: [{member: AB, wy: -w}]
"""
