"""The table of `trussfe sections`."""

import numpy as np

from trussfe.output.document.blocks import Columns, Sheet, names
from trussfe.studies.section_table import LISTED_COLUMNS


def sections_sheet(found: dict[str, dict[str, float]], length: str) -> Sheet:
    """`found` has the properties of each section, in the unit `length`."""
    columns: Columns = [("section", names(list(found)))]
    for name, column in LISTED_COLUMNS.items():
        values = np.array([section.get(name, np.nan) for section in found.values()])
        if not np.isnan(values).all():
            unit = {0: "deg", 1: length}.get(column.power, f"{length}^{column.power}")
            columns.append((f"{name} [{unit}]", values))
    return Sheet("Sections (I and Wel_z are for bending in the plane of h, about the strong axis of an I)", columns)
