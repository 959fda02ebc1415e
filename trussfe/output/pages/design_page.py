"""The page of `trussfe size`, and its CSV."""

from collections.abc import Iterator

import numpy as np

from trussfe.output.document.blocks import Block, Columns, Paragraph, Sheet, names
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.numerals import quantity
from trussfe.output.pages.layouts import labelled, with_unit
from trussfe.output.pages.limit_sheets import limits_sheet
from trussfe.output.pages.sentences import page_opening
from trussfe.studies.sizing.design import Chosen, Design

_LONGEST_LABEL = 30
_REASONS = {"collapse": "the next lighter one cannot carry the loads", "none": "no single limit"}
_PLACES = {"node": "at node", "member": "in member", "spring": "in spring"}


def design_page(design: Design) -> Iterator[Block]:
    model = design.model
    yield from page_opening(model, [] if model.analysis == "first-order" else [f"The analysis is {model.analysis}."])
    if not design.found:
        ending = "." if design.is_final else ", before the search was stopped."
        yield Paragraph([f"No sizes were found that meet every limit{ending}"])
        if design.results:
            yield limits_sheet(design.results)._replace(title="Limits, with the nearest sizes")
        return
    assert design.results
    yield _sizes_sheet(design)
    yield limits_sheet(design.results)
    verdict = "These are the lightest sizes that the search found. Lighter ones may exist."
    if not design.is_final:
        verdict = "The search was stopped, so these are only the best sizes so far. Much lighter ones may exist."
    yield Paragraph([_weight_line(design), verdict])


def design_csv(design: Design) -> Iterator[str]:
    """A row for each member that was sized, in the model's order."""
    model = design.model
    size_of = {member: size for size in design.chosen for member in size.members.tolist()}
    members = sorted(size_of)
    sizes = [size_of[member] for member in members]
    limits = [size.governing.limit for size in sizes]
    columns: Columns = [
        ("member", names([model.members.ids[member] for member in members])),
        ("group", names([size.label for size in sizes])),
        ("section", names([size.section or "" for size in sizes])),
        (with_unit("A", model.sizing.area_label), np.array([size.area for size in sizes])),
        ("governed_by", names([size.governing.by for size in sizes])),
        ("of", names(["" if limit is None else model.limits[limit].of for limit in limits])),
        ("case", names([size.governing.case or "" for size in sizes])),
    ]
    return csv_table(columns)


def _weight_line(design: Design) -> str:
    assert design.weight is not None
    unit = design.model.units.label("N")
    line = f"The weight of all members is {quantity(design.weight, unit)}."
    if design.weight_before is None:
        return f"{line} Some members had no size before."
    return f"{line} It was {quantity(design.weight_before, unit)}."


def _sizes_sheet(design: Design) -> Sheet:
    sizes = design.chosen
    columns: Columns = [("member", names([_shortened(size.label) for size in sizes]))]
    if any(len(size.members) != 1 for size in sizes):
        columns.append(("count", np.array([len(size.members) for size in sizes], dtype=float)))
    if any(size.section for size in sizes):
        columns.append(("section", names([size.section or "" for size in sizes])))
    columns.append((with_unit("A", design.model.sizing.area_label), np.array([size.area for size in sizes])))
    columns.append((labelled("weight", "N", design.model.units), np.array([size.weight for size in sizes])))
    if not design.is_final:
        return Sheet("Sizes, the best so far", columns)
    columns.append(("governed by", names([_what_governs(design, size) for size in sizes])))
    return Sheet("Sizes", columns)


def _shortened(label: str) -> str:
    if len(label) <= _LONGEST_LABEL:
        return label
    return label[: _LONGEST_LABEL - len("...")] + "..."


def _what_governs(design: Design, size: Chosen) -> str:
    governing = size.governing
    if governing.limit is None:
        least_allowed = "the lightest section allowed" if size.section else "the least area allowed"
        return _REASONS.get(governing.by, least_allowed)
    words = design.model.limits[governing.limit].of
    if governing.subject in _PLACES:
        words += f" {_PLACES[governing.subject]} {governing.id}"
    if governing.case is not None and design.model.cases.names != ["default"]:
        words += f", case {governing.case}"
    return words
