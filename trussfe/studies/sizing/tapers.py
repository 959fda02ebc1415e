"""The sections that tapered members can take. Such a member keeps its own dimensions at its end."""

from collections import defaultdict

from trussfe.catalogue.tapers import mean_area_growth, taper_fault
from trussfe.errors import ModelError
from trussfe.model import Floats, Ints, Members, Section
from trussfe.model.sizing import SizingRow

EndDimensions = tuple[tuple[str, float], ...]  # empty for a prismatic member


def mean_areas(row: SizingRow, members: Members, sharing: Ints, lengths: Floats) -> dict[str, float]:
    """Of each section of the row that suits all the members `sharing` it: the area that gives their true weight."""
    weights: dict[EndDimensions, float] = defaultdict(float)  # per unit of area
    for member in sharing.tolist():
        weights[tuple(members.dimensions_at_end(member).items())] += members.unit_weight[member] * lengths[member]
    areas = {}
    faults = []
    for name, section in row.sections.items():
        fault = max(_fault(section, at_end) for at_end in weights)
        if fault:
            faults.append(f"with section '{name}', {fault}")
        else:
            growth = sum(weight * _growth(section, at_end) for at_end, weight in weights.items())
            areas[name] = section.properties["A"] * growth / sum(weights.values())
    if not areas:
        tapered = members.ids[sharing[members.is_tapered[sharing].argmax()]]
        raise ModelError(f"{row.place}: none of these sections suits the taper of member '{tapered}': {faults[0]}")
    return areas


def _fault(section: Section, at_end: EndDimensions) -> str:
    if not at_end:
        return ""
    if section.shape is None:
        return "there is no shape to taper; give the section a shape and its dimensions"
    return taper_fault(section.shape, dict(at_end))


def _growth(section: Section, at_end: EndDimensions) -> float:
    return mean_area_growth(section.shape, dict(at_end)) if section.shape and at_end else 1.0
