"""The table of `trussfe sections`."""

import numpy as np

from trussfe.output.document.blocks import Columns, Sheet, names
from trussfe.studies.section_table import LISTED_COLUMNS


def sections_sheet(found: dict[str, dict[str, float]], length: str, with_empty_columns: bool = False) -> Sheet:
    """`found` has the properties of each section, in the unit `length`."""
    columns: Columns = [("section", names(list(found)))]
    for name, column in LISTED_COLUMNS.items():
        values = np.array([section.get(name, np.nan) for section in found.values()])
        if with_empty_columns or not np.isnan(values).all():
            unit = {0: "deg", 1: length}.get(column.power, f"{length}^{column.power}")
            columns.append((f"{name} [{unit}]", values))
    title = "Sections (I and Wel_z are about the strong axis)"
    if any("centroid_y" in section for section in found.values()):
        title = "Sections (I and Wel_z are about the axis along b, and Iy and Wel_y about that along h)"
    return Sheet(title, columns)
