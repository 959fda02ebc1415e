"""Sizing under a limit on `utilisation`: what it cannot do, and how a resistance is likely to follow the section."""

from collections.abc import Sequence

import numpy as np

from trussfe.errors import ModelError, named
from trussfe.model import Floats, Model
from trussfe.results.results import Results
from trussfe.results.steel import MemberDesign
from trussfe.studies.design.study import steel_design
from trussfe.studies.sizing.constraints import ConstraintBlock, by_row

# What a resistance grows with. `least_inertia` is for flexural buckling, and `lateral` for lateral-torsional.
RESISTING = ("A", "Wz", "Wy", "least_inertia", "lateral")
_PARTS_OF_AN_INTERACTION = ("tension", "compression", "bending_major", "bending_minor")


def require_sections(model: Model) -> None:
    """A code checks a section by its shape, so nothing that belongs to the old section may be carried over."""
    is_limited = np.zeros(len(model.members.ids), dtype=bool)
    for limit in model.limits:
        if limit.of == "utilisation":
            is_limited[slice(None) if limit.members is None else limit.members] = True
    net_areas = model.steel.net_area
    for row in model.sizing.rows:
        limited = row.members[is_limited[row.members]]
        if len(limited) and not row.sections:
            raise ModelError(
                f"{row.place}: an area alone cannot be sized under a limit on utilisation, which needs a shape; "
                "choose from sections, such as 'from: CHS*'"
            )
        holed = [] if net_areas is None else [model.members.ids[member] for member in limited if net_areas[member] > 0]
        if holed:
            raise ModelError(
                f"{row.place}: the net_area of {named('member', holed, 4)} belongs to one section, so it cannot be "
                "sized; leave net_area out to size, and then put it back and run `trussfe design`"
            )


def resistance_shares(results: Results, blocks: Sequence[ConstraintBlock]) -> dict[str, Floats]:
    """By row: the share of its utilisation that each of `RESISTING` divides. They only guide the search."""
    of_blocks = []
    for block in blocks:
        shares = np.zeros((len(block.items), len(RESISTING)))
        if block.of == "utilisation":
            design = steel_design(results, block.cases.tolist())
            for row, member in enumerate(block.items.tolist()):
                shares[row] = _shares(results.model, member, design.members[results.model.members.ids[member]])
        of_blocks.append(shares)
    return {name: by_row(blocks, [shares[:, place] for shares in of_blocks]) for place, name in enumerate(RESISTING)}


def _shares(model: Model, member: int, design: MemberDesign) -> Floats:
    """As in Rankine's formula, a resistance is made of the section's strength and of its load at buckling."""
    governing = _PARTS_OF_AN_INTERACTION if design.governs == "combined" else [design.governs]
    properties = {name: model.members.properties[name][member] for name in ("A", "Wpl_z", "yield_stress")}
    squash_load = properties["A"] * properties["yield_stress"] / model.units.size("N")
    plastic_moment = properties["Wpl_z"] * properties["yield_stress"] / model.units.size("Mz")
    shares = dict.fromkeys(RESISTING, 0.0)
    for name, check in design.checks.items():
        if name not in governing or check.resistance is None:
            continue
        use = min(check.utilisation, 1e6)
        if name == "compression":
            strength = np.fmin(check.resistance / squash_load, 1)
            shares["A"] += use * strength
            shares["least_inertia"] += use * (1 - strength)
        elif name == "bending_major":
            strength = np.fmin(check.resistance / plastic_moment, 1)
            shares["Wz"] += use * strength
            shares["lateral"] += use * (1 - strength)
        elif name == "bending_minor":
            shares["Wy"] += use
        else:
            shares["A"] += use
    if not any(shares.values()):
        shares["A"] = 1
    return np.array(list(shares.values())) / sum(shares.values())
