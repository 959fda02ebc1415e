"""The table of `trussfe sections`."""

import numpy as np

from trussfe.output.document.blocks import Columns, Sheet, names
from trussfe.studies.section_table import COLUMN_POWERS


def sections_sheet(found: dict[str, dict[str, float]], length: str) -> Sheet:
    """`found` has the properties of each section, in the unit `length`."""
    columns: Columns = [("section", names(list(found)))]
    for name, power in COLUMN_POWERS.items():
        columns.append((f"{name} [{length}^{power}]", np.array([section[name] for section in found.values()])))
    return Sheet("Sections (I and Wel_z are about the strong axis)", columns)
