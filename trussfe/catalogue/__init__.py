"""The formulas of shapes, and sections and materials by their names. Named things are in metres and newtons.

It imports only from `model` and the modules below that.
"""

from trussfe.catalogue.formulas import SectionConstants
from trussfe.catalogue.materials import MATERIALS, find_material
from trussfe.catalogue.named import find_section, matching_sections, sections_to_choose, similar_sections
from trussfe.catalogue.shapes import SHAPES, checked_shape, section_constants, shape_properties

__all__ = [
    "MATERIALS",
    "SHAPES",
    "SectionConstants",
    "checked_shape",
    "find_material",
    "find_section",
    "matching_sections",
    "section_constants",
    "sections_to_choose",
    "shape_properties",
    "similar_sections",
]
