"""The working of one check: a table of what is given, and a step for each value that is worked out."""

from collections.abc import Iterator

from trussfe.codes.checks import Check
from trussfe.codes.terms import Powers, Term, steps_of
from trussfe.model import Units
from trussfe.output.document.blocks import Block, Calculation, CalculationStep, Columns, Sheet, names
from trussfe.output.document.prose import Prose, capitalised, in_words, joined, say
from trussfe.output.pages.calculation_lines import figures, in_numbers, in_symbols, reasons, symbol
from trussfe.results.working_units import WorkingUnits

LINE = 88  # characters of a step's mathematics that fit one line, in every format
_RESULT_OF = {Powers(force=1): "N", Powers(force=1, length=1): "Mz"}  # these are given in the model's units too


class StepWriter:
    """Writes no line twice: a later check refers to an earlier line by its symbol, as long as its value stands."""

    def __init__(self, working_units: WorkingUnits, units: Units) -> None:
        self._working_units = working_units
        self._units = units
        self._written: dict[str, list[Prose]] = {}  # the latest line of each symbol

    def blocks(self, check: Check) -> Iterator[Block]:
        utilisation = check.utilisation
        if not utilisation.label:
            utilisation = utilisation.named("utilisation", "share of the resistance that is used")
        seen: set[int] = set()
        terms = [step for term in (*check.shows, utilisation) for step in steps_of(term, seen)]
        terms = [term for term in terms if term is not utilisation and self._is_new(term)]
        inputs = sorted((term for term in terms if not term.operator), key=_place_in_table)
        if inputs:
            yield self._inputs_sheet(inputs)
        steps = [CalculationStep(_remark(term), _lines(self._forms(term))) for term in terms if term.operator]
        *forms, result = self._forms(utilisation)
        judged = say("{} ≤ 1" if utilisation.value <= 1 else "{} > 1", result)
        yield Calculation([*steps, CalculationStep(_remark(utilisation), _lines([*forms, judged]))])

    def _is_new(self, term: Term) -> bool:
        assert term.label
        forms = self._forms(term)
        is_new = self._written.get(term.label.symbol) != forms
        self._written[term.label.symbol] = forms
        return is_new

    def _inputs_sheet(self, inputs: list[Term]) -> Sheet:
        labels = [term.label for term in inputs if term.label]
        meanings = [f"{label.meaning} ({label.clause})" if label.clause else label.meaning for label in labels]
        columns: Columns = [
            ("given", names([say("${}$", symbol(term)) for term in inputs])),
            ("value", names([say("${}$", self._result(term)) for term in inputs])),
            ("meaning", names(meanings)),
        ]
        return Sheet("", columns, "working")

    def _forms(self, term: Term) -> list[Prose]:
        """The symbol, the formula, the numbers put in and the result. A form that says nothing new is left out."""
        if not term.operator:
            return [symbol(term), self._result(term)]
        value = figures(term.value.item())
        working = dict.fromkeys([in_symbols(term), in_numbers(term)])
        return [symbol(term), *(form for form in working if form not in (value, symbol(term))), self._result(term)]

    def _result(self, term: Term) -> Prose:
        value = term.value.item()
        if term.powers == Powers():
            return figures(value)
        text = say("{} {}", figures(value), self._unit(term.powers))
        result = _RESULT_OF.get(term.powers)
        if result and value:
            size = self._working_units.factor(term.powers) * self._units.size(result)
            if abs(size - 1) > 1e-9:
                text = say("{} = {} {}", text, figures(value / size), self._units.label(result).replace("*", " "))
        return text

    def _unit(self, powers: Powers) -> Prose:
        factors = [(self._working_units.force, powers.force), (self._working_units.length, powers.length)]
        above = joined(" ", [_raised(unit, power) for unit, power in factors if power > 0] or ["1"])
        below = [_raised(unit, -power) for unit, power in factors if power < 0]
        return say("{}/{}", above, joined(" ", below)) if below else above


def _place_in_table(term: Term) -> tuple[bool, Powers]:
    """Lengths and properties, then stresses, forces and moments, and last the plain numbers."""
    return term.powers == Powers(), term.powers


def _raised(unit: str, power: float) -> Prose:
    if power == 1:
        return say("{}", unit)
    return say(f"{{}}^{power:g}" if power % 1 == 0 else f"{{}}^⌈{power:g}⌉", unit)


def _remark(term: Term) -> Prose:
    """What the value is, its clause, and why it has this formula."""
    assert term.label
    text = say("{}", capitalised(term.label.meaning))
    if term.label.clause:
        text = say("{} ({})", text, term.label.clause)
    conditions = reasons(term)
    return say("{}, as {}", text, in_words(conditions)) if conditions else text


def _lines(forms: list[Prose]) -> list[Prose]:
    """The forms of one equation, on lines that break only before an equals sign."""
    name, first, *rest = forms
    lines = [say("{} = {}", name, first)]
    for form in rest:
        if len(lines[-1]) + len(form) + 3 <= LINE:
            lines[-1] = say("{} = {}", lines[-1], form)
        else:
            lines.append(say("= {}", form))
    return lines
