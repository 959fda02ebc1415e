"""The report's chapters on the design of the steel."""

from collections.abc import Iterator

from trussfe.errors import named
from trussfe.output.document.blocks import Block, Chapter
from trussfe.output.document.prose import say
from trussfe.output.figures.subject import Subject
from trussfe.output.pages.calculation_sheet import calculation_sheet
from trussfe.output.pages.steel_page import (
    assumption_blocks,
    group_lines,
    groups_sheet,
    steel_verdict,
    unchecked_blocks,
)
from trussfe.output.report.drawings import view_figures
from trussfe.results.steel import SteelDesign

MOST_SHEETS = 12  # each fills two or three pages


def steel_chapters(subject: Subject, design: SteelDesign) -> Iterator[Chapter]:
    """The verdict on every group, and then the sheet of each group's worst member."""
    lines = [line for line in group_lines(design) if design.members[line.worst].checks]
    yield Chapter(f"Steel design to {design.code}", _overview(subject, design, len(lines)))
    for line in lines[:MOST_SHEETS]:
        group = f", the worst of {line.group}" if line.group and len(line.members) > 1 else ""
        yield Chapter(f"Calculation sheet of member {line.worst}{group}", calculation_sheet(design, line.worst))


def _overview(subject: Subject, design: SteelDesign, group_count: int) -> Iterator[Block]:
    cases = [design.model.cases[case].name for case in design.cases]
    yield steel_verdict(design)
    yield say("The steel is checked in {}.", named("case", cases, 12))
    if design.members:
        yield groups_sheet(design)
    yield from unchecked_blocks(design)
    yield from view_figures(subject, "utilisation")
    yield from assumption_blocks(design)
    if group_count:
        which = f"the worst {MOST_SHEETS} of the {group_count:,} rows" if group_count > MOST_SHEETS else "these rows"
        yield say("The sheets of {} follow. For any other member's, run trussfe design with --member.", which)
