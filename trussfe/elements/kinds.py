"""The one place that chooses an element for a model's members."""

from trussfe.elements.element import Element
from trussfe.elements.geometry import Geometry
from trussfe.elements.prismatic import Prismatic


def element_of(geometry: Geometry) -> Element:
    """It costs nothing to make. An assembled system has one already, as `system.element`."""
    if geometry.model.members.end_dimensions:
        from trussfe.elements.tapered import Tapered

        return Tapered(geometry)
    return Prismatic(geometry)
