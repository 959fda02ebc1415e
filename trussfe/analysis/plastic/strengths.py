"""The plastic moment and the yield force at any point of a member."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.catalogue.tapers import sections_at
from trussfe.errors import ModelError
from trussfe.model import Floats, Ints, Members


def yield_forces(members: Members, rows: Ints, shares: Floats) -> Floats:
    """Np, at these shares of the lengths of `rows`. Infinite if the member never yields, and NaN if it is not known."""
    return _strengths(members, rows, shares, "Np", "A", members.EA)


def governing_strengths(members: Members, rows: Ints, shares: Floats) -> Floats:
    """Likewise: Np of a bar, and Mp of a bending member."""
    plastic_moments = _strengths(members, rows, shares, "Mp", "Wpl_z", members.EIz)
    return np.where(members.is_bar[rows], yield_forces(members, rows, shares), plastic_moments)


def strengths_at_starts(members: Members) -> Floats:
    """The governing strength of every member."""
    count = len(members.ids)
    return governing_strengths(members, np.arange(count), np.zeros(count))


def require_strengths(members: Members) -> None:
    is_unknown = np.isnan(strengths_at_starts(members))
    problems = []
    for noun, name, section, is_of_kind in (
        ("member", "Mp", "a section, a shape or Wpl_z", ~members.is_bar),
        ("bar", "Np", "a section, a shape or A", members.is_bar),
    ):
        lacking = np.flatnonzero(is_unknown & is_of_kind).tolist()
        if lacking:
            problems.append(
                f"{members.places[lacking[0]]}: plastic collapse needs the strength of "
                f"{named_rows(noun, members.ids, lacking)}; give {name}, or give yield_stress (or a steel such as "
                f"'material: S355') with {section}"
            )
    if problems:
        raise ModelError(*problems)


def _strengths(members: Members, rows: Ints, shares: Floats, name: str, of_section: str, rigidities: Floats) -> Floats:
    """A typed strength wins over that of the section. A member that is rigid, and has neither, never yields."""
    if members.end_dimensions:
        sizes = sections_at(members, rows, shares).properties[of_section]
    else:
        sizes = members.properties[of_section][rows] * np.ones_like(shares)
    typed = members.properties[name][rows]
    found = np.where(np.isnan(typed), members.properties["yield_stress"][rows] * sizes, typed)
    return np.where(np.isnan(found) & np.isinf(rigidities[rows]), np.inf, found)
