"""Names that people give to things which a model says in another way, and what to write in their place."""

import re
from typing import NamedTuple


class _Misnomer(NamedTuple):
    homes: str  # the tables in which it is met; `model` is for a key at the top of a document
    pattern: str  # of the whole name, in lower case and without punctuation
    remedy: str


DOWNWARDS = "a downward load is negative"
HINGE = "for a hinge, give 'release_end: pin' to the member that ends there, or 'release_start: pin' to one that starts"
SOIL = (
    "for soil, give the member a foundation, which is a spring all along it: "
    "the soil's modulus times the width that rests on it"
)
LINE_MASS = "if the member carries it besides its own mass, call it mass_per_length; its own comes from unit_weight"

_MISNOMERS = (
    _Misnomer("model nodes members", r"(internal|start|end)?(hinge|release|pin)(s|d|ned)?(start|end|[ij12])?", HINGE),
    _Misnomer(
        "members sections",
        r"[kκ]?ga[sv]?[yz]?|shear(stiffness|rigidity)",
        "write GAy, which is G times the shear area Asy (and in 3D, GAz too)",
    ),
    _Misnomer("members sections", r"a[sv]|av[yz]|sheararea", "the shear areas are Asy and Asz, and they need G"),
    _Misnomer(
        "members sections",
        r"ixx?",
        "write I if it is for bending about the strong axis, or J if it is for torsion",
    ),
    _Misnomer(
        "members sections",
        r"eixx?",
        "write EI if it is for bending about the strong axis, or GJ if it is for torsion",
    ),
    _Misnomer("members sections", r"i[tp]|polar.*", "the torsion constant is J; it is the polar moment only if round"),
    _Misnomer("members", r"wy", "if it is a load, move it to the loads table; the section moduli are Wel_z and Wel_y"),
    _Misnomer(
        "members sections",
        r"wplx?|plastic.*",
        "the plastic moduli are Wpl_z, which goes with I, and Wpl_y; the stress needs the elastic Wel_z and Wel_y",
    ),
    _Misnomer(
        "members sections",
        r"[wsz][xyz]|(elastic)?sectionmodulus",
        "the stress needs the elastic section moduli: Wel_z goes with I, and Wel_y with Iy",
    ),
    _Misnomer(
        "members",
        r"(cross|x)sections?(id|no|nr|number|name|type)?",
        "write section if it names a section, or A if it is an area",
    ),
    _Misnomer("members", r"(elastic)?(foundation|soil|bed|subgrade|winkler).*|ks", SOIL),
    _Misnomer("members", r"(line|added|extra)?mass|nsm", LINE_MASS),
    _Misnomer("sections materials loads", r"massperlength", "give mass_per_length in a member's row, or in defaults"),
    _Misnomer(
        "members",
        r"(self)?weight",
        f"give unit_weight, which is per volume, or put a weight per length in the loads, where {DOWNWARDS}",
    ),
    _Misnomer("members", r"(tension|compression)only", "write 'only: tension' or 'only: compression' for a bar"),
    _Misnomer("members", r"cable", "write 'type: cable', or 'only: tension' for a bar that stays straight"),
    _Misnomer(
        "members",
        r"pre(stress|load)|(initial)?tension|sag",
        "give a cable or a bar its pretension, which is a force, or its unstressed_length; `trussfe seek` finds "
        "the one that gives a sag",
    ),
    _Misnomer(
        "loads",
        r"pre(stress|tension|load)",
        "give pretension in the member's row, where it holds in every case; in a row of loads, give too_short: a bar "
        "with the force N between fixed ends is N*L/EA too short",
    ),
    _Misnomer(
        "members loads",
        r"misfit|lackoffit",
        "in a row of loads, give too_short or too_long: a bar with the force N between fixed ends is N*L/EA too short",
    ),
    _Misnomer("members", r"(rigid)?(end)?offset.*", "write offset_start or offset_end, as [x, y] in global axes"),
    _Misnomer(
        "members sections",
        r"[hbd]start|(tw|tf|t|a|i|ei|depth|width|section)(start|end)|taper(ed)?|haunch",
        "a tapered member has the shape or the section of its start, and h_end, b_end or d_end; its plates keep their "
        "thickness",
    ),
    _Misnomer("members", r"k(start|end)", "a semi-rigid end has krz_start or krz_end, as a moment per radian"),
    _Misnomer("members", r"stiffness", "write EA, or EI, or k for a spring whose stiffness is EA/L"),
    _Misnomer("members", r"beta", "write roll to turn the section"),
    _Misnomer("nodes", r"m", "write mass for a mass, or mx, my or mz for a moment"),
    _Misnomer("loads", r"weight", f"write fy or fz for a force, where {DOWNWARDS}; self_weight is only a factor"),
    _Misnomer("loads", r"mass", "give a node mass or a member mass_per_length, or name a case of loads in masses"),
    _Misnomer(
        "loads",
        r"q[xyz]?|udl|w[xyz]?([12]|end|max)|pressure",
        f"a load per length is wx, wy or wz, and changes linearly to wx_end, wy_end or wz_end; {DOWNWARDS}",
    ),
    _Misnomer(
        "loads",
        r"(t|mw|qm|dm|wt)[xyz]|m[xyz](end|perlength)|(distributed|line)?(torque|torsion)|(distributed|line)moments?",
        "a moment per length is wmx, wmy or wmz; a torque is wmx with 'axes: local'. At a point it is mx, my or mz",
    ),
    _Misnomer("loads", r"run|along|span", "write between, with the nodes at the two ends of a run of members"),
    _Misnomer("loads", r"start|end", "write from and to for the stretch that a distributed load covers"),
    _Misnomer("loads", r"a|x|pos|position|distance", "write at for the distance from the member's start"),
    _Misnomer("model loads", r"temp|temperatures?", "a rise in temperature is dT, in a row of loads"),
    _Misnomer("loads", r"delta", "write dT for heat, too_long for a misfit, or ux, uy or uz for a settlement"),
    _Misnomer(
        "model loads supports",
        r"(support)?settlements?",
        "a settlement is a row of loads, as in {node: B, uy: -0.01}",
    ),
    _Misnomer("moving", r"loads?|wheels?|udl", "write axles for point loads, or lane for a load per length"),
    _Misnomer("supports", r"k(t|theta|rot|phi)", "a rotational spring is krz, or krx or kry in 3D"),
    _Misnomer(
        "model",
        r"springs?",
        "give a support kx, ky or krz; or between two nodes, give a row of members 'type: spring' and those",
    ),
    _Misnomer("model", r"loadcases", "give each row of loads its case, and describe the cases under cases"),
    _Misnomer("model", r"forces|moments|udls?|(point|distributed|line)loads?", "make them rows of loads"),
    _Misnomer("model", r"selfweight", "make it a row of loads"),
    _Misnomer("model", r"mass", "give a node mass or a member mass_per_length, or name cases of loads in masses"),
    _Misnomer("model", r"g", "write gravity, or put the shear modulus G under defaults"),
    _Misnomer("model", r"secondorder|pdelta", "write 'analysis: second-order'"),
    _Misnomer("model", r"variables|constants", "write parameters, or symbols for letters that have no value"),
    _Misnomer("model", r"sway|imperfections?", "give a combination the factor sway_x, as in 'sway_x: 1/200'"),
    _Misnomer("model", r"columns|rods|cables|ties|braces", "make them rows of members"),
)


def other_way(home: str, word: str) -> str:
    """What to write in place of a squeezed name that is unknown in this table; empty if it is not one of these."""
    for misnomer in _MISNOMERS:
        if home in misnomer.homes.split() and re.fullmatch(misnomer.pattern, word):
            return misnomer.remedy
    return ""
