"""The page of `trussfe influence`."""

from collections.abc import Iterator

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model.moving import Track
from trussfe.output.document.blocks import Block, Columns, Heading, Paragraph, Sheet
from trussfe.output.document.numerals import quantity
from trussfe.output.pages.layouts import labelled, with_unit
from trussfe.output.pages.sentences import conventions, page_opening, wheels_text
from trussfe.results.influence import Influence
from trussfe.results.tables import Names


def influence_page(found: Influence) -> Iterator[Block]:
    model = found.model
    first, last = found.path.end_names(model.nodes.ids)
    load = quantity(1, model.units.label("N"))
    yield from page_opening(model, conventions(Geometry(model)))
    yield Heading(f"Influence line of {found.of}", 2)
    way = f"from node {first} to node {last}"
    if isinstance(found.path, Track):
        way = f"from {first} to {last}, {wheels_text(found.path, model.units)}"
    yield Paragraph([f"A downward load of {load} travels {way}; s is its distance from {first}."])
    yield line_sheet(found)
    yield Paragraph(_peaks_and_jumps(found))


def line_sheet(found: Influence) -> Sheet:
    """A jump has two rows: just before it, and just beyond."""
    ids = [found.model.nodes.ids[node] for node in found.path.nodes]
    next_nodes = found.distances.searchsorted(found.s)
    is_at_node = (found.distances[next_nodes] == found.s) & (next_nodes < len(ids))
    columns: Columns = [
        (labelled("s", "x", found.model.units), found.s),
        (with_unit("value", found.unit), found.values),
        ("node", Names([*ids, ""], np.where(is_at_node, next_nodes, len(ids)))),
    ]
    return Sheet("Along the path", columns)


def _peaks_and_jumps(found: Influence) -> list[str]:
    def value_at(value: float, s: float) -> str:
        return f"{quantity(value, found.unit)} at s = {quantity(s, found.model.units.label('x'))}"

    lines = [
        f"Greatest value: {value_at(found.max, found.max_at)}",
        f"Least value: {value_at(found.min, found.min_at)}",
    ]
    for s, before, after in found.jumps:
        lines.append(f"The line jumps from {quantity(before)} to {value_at(after, s)}")
    return lines
