"""Making the tables of a working."""

from collections.abc import Mapping

from trussfe.model import Floats
from trussfe.output.document.blocks import Columns, Sheet, names
from trussfe.output.document.prose import say

Cells = list[str] | Floats


def table(title: str, columns: Mapping[str, Cells | None], *title_names: str, grouped: bool = False) -> Sheet:
    """The title and the headers are templates, as for `say`. A column that is None is left out."""
    kept: Columns = []
    for header, cells in columns.items():
        if isinstance(cells, list):
            kept.append((say(header), names(cells)))
        elif cells is not None:
            kept.append((say(header), cells))
    return Sheet(say(title, *title_names), kept, "working", grouped=grouped)


def if_any(values: Floats) -> Floats | None:
    """A column that is left out if it is 0 throughout."""
    return values if (values != 0).any() else None
