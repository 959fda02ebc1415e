"""One member's calculation sheet: its checks, and then the working of each, from the worst down."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.codes.checks import Check
from trussfe.output.document.blocks import (
    Block,
    Columns,
    Heading,
    Listing,
    Paragraph,
    Sheet,
    Verdict,
    good_or_bad,
    names,
)
from trussfe.output.document.numerals import quantity
from trussfe.output.document.prose import capitalised
from trussfe.output.pages.calculation_steps import StepWriter
from trussfe.output.pages.layouts import labelled
from trussfe.output.pages.sentences import page_opening
from trussfe.output.pages.steel_page import assumption_blocks, resistance_unit, section_label, shown_utilisation
from trussfe.results.steel import CheckResult, MemberDesign, SteelDesign


def sheets_page(design: SteelDesign, members: Sequence[str]) -> Iterator[Block]:
    yield from page_opening(design.model)
    for name in members:
        yield Heading(f"Member {name}", 2)
        yield from calculation_sheet(design, name)
    yield from assumption_blocks(design)


def calculation_sheet(design: SteelDesign, name: str) -> Iterator[Block]:
    """It goes under a heading of level 2."""
    member = design.members[name]
    units = design.working_units
    yield Paragraph([_description(design, name)])
    yield _verdict(member)
    if member.not_checked:
        yield Listing([f"{capitalised(reason)}." for reason in member.not_checked], "Not checked:")
    if not member.checks:
        return
    clauses = _worst_first(design, name)
    yield _checks_sheet(design, clauses)
    worked = [clause for clause in clauses if _has_working(member, clause)]
    notes = dict.fromkeys(note for clause in worked for note in design.notes_at(clause.spot))
    yield Listing([*notes, f"The working is in {units.force} and {units.length}. No line is repeated."])
    writer = StepWriter(design.working_units, design.model.units)
    for clause in worked:
        yield from _working(design, clause, writer, governs=clause is clauses[0])


def _worst_first(design: SteelDesign, name: str) -> list[CheckResult]:
    member = design.members[name]
    governing = member.governing
    assert governing
    clauses = design.clauses_of(design.model.members.ids.index(name))
    others = [clause for clause in clauses if not _is_same_clause(clause, governing)]
    return [governing, *sorted(others, key=lambda clause: -round(clause.utilisation, 9))]


def _has_working(member: MemberDesign, clause: CheckResult) -> bool:
    """Several clauses may bear on one kind of check. The governing kind shows them all, and another only its worst."""
    return (
        clause.name == member.governs or clause.utilisation > 1 or _is_same_clause(clause, member.checks[clause.name])
    )


def _is_same_clause(one: CheckResult | Check, other: CheckResult) -> bool:
    return (one.name, one.title, one.clause) == (other.name, other.title, other.clause)


def _working(design: SteelDesign, clause: CheckResult, writer: StepWriter, governs: bool) -> Iterator[Block]:
    at = quantity(clause.at, design.model.units.label("x"))
    case = "At" if clause.case == "default" else f"In case {clause.case}, at"
    yield Heading(f"{clause.title} ({clause.clause})" + (": it governs" if governs else ""), 3)
    yield Paragraph([f"{case} {at} from the member's start{_with_the_vehicle(clause)}."], "quiet")
    checks = [check for check in design.checks_at(clause.spot) if _is_same_clause(check, clause)]
    yield from writer.blocks(max(checks, key=lambda check: check.utilisation.value.item()))


def _with_the_vehicle(clause: CheckResult) -> str:
    if clause.position is None:
        return ""
    if not clause.position.vehicles:
        return ", with the vehicle off its path"
    return f", with the first axle at {clause.position}"


def _description(design: SteelDesign, name: str) -> str:
    model = design.model
    members = model.members
    member = members.ids.index(name)
    start, end = (model.nodes.ids[node] for node in members.ends[member])
    what = section_label(model, member) or "No section"
    if members.material[member] >= 0:
        what += f" in {members.materials[members.material[member]].name}"
    return f"{what}, from node {start} to node {end}. Checked to {design.code}."


def _verdict(member: MemberDesign) -> Verdict:
    if member.verdict == "NOT CHECKED":
        return Verdict("It could not be checked in full, so it does not pass.", "bad")
    check = member.governing
    if check is None:
        return Verdict("It carries no force.", "good")
    how = f"with a utilisation of {shown_utilisation(check.utilisation):g} in {check.title.lower()} ({check.clause})"
    return Verdict(f"It passes, {how}.", "good") if member.ok else Verdict(f"It FAILS, {how}.", "bad")


def _checks_sheet(design: SteelDesign, checks: list[CheckResult]) -> Sheet:
    resistances = [
        "" if check.resistance is None else quantity(check.resistance, resistance_unit(design.model, check.name))
        for check in checks
    ]
    utilisations = np.array([shown_utilisation(check.utilisation) for check in checks])
    columns: Columns = [
        ("check", names([check.title.lower() for check in checks])),
        ("clause", names([check.clause for check in checks])),
        ("utilisation", utilisations),
        ("resistance", names(resistances)),
        ("case", names([check.case for check in checks])),
        (labelled("at", "x", design.model.units), np.array([check.at for check in checks])),
    ]
    if any(check.position for check in checks):
        columns.append(("position", names([check.position or "" for check in checks])))
    return Sheet("Checks, worst first", columns, statuses=good_or_bad(utilisations <= 1))
