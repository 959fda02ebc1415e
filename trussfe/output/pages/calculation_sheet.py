"""One member's calculation sheet: for each check the clause, the formula, the numbers put in, and the result."""

from collections.abc import Iterator

import numpy as np

from trussfe.codes.checks import Check
from trussfe.codes.terms import Powers, Term, steps_of
from trussfe.output.document.blocks import Block, Columns, Formula, Heading, Listing, Paragraph, Sheet, Verdict, names
from trussfe.output.document.numerals import quantity
from trussfe.output.document.prose import Prose, in_words, joined, say
from trussfe.output.pages.calculation_lines import figures, in_numbers, in_symbols, reasons
from trussfe.output.pages.layouts import labelled
from trussfe.output.pages.steel_page import resistance_unit, section_label, shown_utilisation
from trussfe.results.steel import MemberDesign, SteelDesign

_RESULT_OF = {Powers(force=1): "N", Powers(force=1, length=1): "Mz"}  # these are given in the model's units too


def calculation_sheet(design: SteelDesign, name: str, level: int = 2) -> Iterator[Block]:
    """Under a heading of this level."""
    member = design.members[name]
    units = design.working_units
    yield Heading(f"Member {name}", level)
    yield Paragraph([_description(design, name), f"The working is in {units.force} and {units.length}."])
    yield _verdict(member)
    if member.not_checked:
        yield Listing([f"{reason}." for reason in member.not_checked], "Not checked:")
    if member.checks:
        yield _checks_sheet(design, member)

    writer = _StepWriter(design)
    for kind, result in member.checks.items():
        at = quantity(result.at, design.model.units.label("x"))
        for check in design.checks_at(result.spot):
            if check.name == kind:
                yield Heading(f"{check.title} ({check.clause})", min(level + 1, 3))
                yield Paragraph([f"In case {result.case}, at {at} from the member's start."], "quiet")
                yield from writer.blocks(check)


def _description(design: SteelDesign, name: str) -> str:
    members = design.model.members
    member = members.ids.index(name)
    start, end = (design.model.nodes.ids[node] for node in members.ends[member])
    what = section_label(design.model, member) or "No section"
    if members.material[member] >= 0:
        what += f" in {members.materials[members.material[member]].name}"
    return f"{what}, from node {start} to node {end}. Checked to {design.code}."


def _verdict(member: MemberDesign) -> Verdict:
    if member.verdict == "NOT CHECKED":
        return Verdict("It could not be checked in full, so it does not pass.", "bad")
    if member.governs is None:
        return Verdict("It carries no force.", "good")
    check = member.checks[member.governs]
    how = f"with a utilisation of {shown_utilisation(check.utilisation):g} in {check.title.lower()}"
    return Verdict(f"It passes, {how}.", "good") if member.ok else Verdict(f"It fails, {how}.", "bad")


def _checks_sheet(design: SteelDesign, member: MemberDesign) -> Sheet:
    checks = list(member.checks.values())
    columns: Columns = [
        ("check", names([check.title.lower() for check in checks])),
        ("clause", names([check.clause for check in checks])),
        ("utilisation", np.array([shown_utilisation(check.utilisation) for check in checks])),
        ("resistance", np.array([check.resistance for check in checks], dtype=float)),
        ("", names([resistance_unit(design.model, kind) for kind in member.checks])),
        ("case", names([check.case for check in checks])),
        (labelled("at", "x", design.model.units), np.array([check.at for check in checks])),
    ]
    return Sheet("Checks", columns)


class _StepWriter:
    """Writes no line twice: a later check refers to an earlier line by its symbol, as long as its value stands."""

    def __init__(self, design: SteelDesign) -> None:
        self._design = design
        self._lines: dict[str, str] = {}  # the latest for each symbol

    def blocks(self, check: Check) -> Iterator[Block]:
        utilisation = check.utilisation
        if not utilisation.label:
            utilisation = utilisation.named("utilisation", "the share of the resistance that is used")
        seen: set[int] = set()
        steps = [step for term in (*check.shows, utilisation) for step in steps_of(term, seen)]
        steps = [step for step in steps if self._is_new(step) or step is utilisation]
        inputs = [step for step in steps if not step.operator]
        if inputs:
            yield self._inputs_sheet(inputs)
        for step in steps:
            if step.operator:
                yield self._explanation(step)
                yield Formula(self._equation(step))

    def _is_new(self, step: Term) -> bool:
        assert step.label
        line = str(self._equation(step))
        is_new = self._lines.get(step.label.symbol) != line
        self._lines[step.label.symbol] = line
        return is_new

    def _inputs_sheet(self, inputs: list[Term]) -> Sheet:
        labels = [term.label for term in inputs if term.label]
        meanings = [f"{label.meaning} ({label.clause})" if label.clause else label.meaning for label in labels]
        columns: Columns = [
            ("given", names([say("${}$", Prose(label.symbol)) for label in labels])),
            ("value", names([figures(term.value.item()) for term in inputs])),
            ("unit", names([self._unit(term.powers) for term in inputs])),
            ("", names(meanings)),
        ]
        return Sheet("", columns, "working")

    def _explanation(self, step: Term) -> Prose:
        assert step.label
        meaning = step.label.meaning
        text = say("{}", meaning[0].upper() + meaning[1:])
        if step.label.clause:
            text = say("{} ({})", text, step.label.clause)
        conditions = reasons(step)
        return say("{}, as {}:", text, in_words(conditions)) if conditions else say("{}:", text)

    def _equation(self, step: Term) -> Prose:
        assert step.label
        value = step.value.item()
        forms = [Prose(step.label.symbol), in_symbols(step), in_numbers(step), figures(value)]
        distinct = list({str(form): form for form in forms}.values())
        equation = joined(" = ", distinct)
        unit = self._unit(step.powers)
        if unit:
            equation = say("{} {}", equation, unit)
        result = _RESULT_OF.get(step.powers)
        if result:
            units = self._design.model.units
            size = self._design.working_units.factor(step.powers) * units.size(result)
            if abs(size - 1) > 1e-9:
                equation = say("{} = {} {}", equation, figures(value / size), units.label(result))
        return equation

    def _unit(self, powers: Powers) -> str:
        units = self._design.working_units
        factors = [(units.force, powers.force), (units.length, powers.length)]
        above = " ".join(_raised(unit, power) for unit, power in factors if power > 0)
        below = " ".join(_raised(unit, -power) for unit, power in factors if power < 0)
        return f"{above or 1}/{below}" if below else above


def _raised(unit: str, power: float) -> str:
    return unit if power == 1 else f"{unit}^{power:g}"
