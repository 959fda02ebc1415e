"""The targets as exact expressions, each of which is zero at the answer."""

from typing import Any

from trussfe.model import Limit
from trussfe.model.units import RESULT_KINDS
from trussfe.numerics.arrays import norms
from trussfe.numerics.exact.number import Exact
from trussfe.reading.building.build import Reading
from trussfe.results.limit_check import LimitCheck
from trussfe.results.results import Results
from trussfe.studies.exact import ExactProblem, exact_name, exact_value, respond
from trussfe.studies.inverse.targets import LIMITS, SeekTarget, quantity_of, worst_limit
from trussfe.studies.result_names import ResultName, result_name


class NoFormula(Exception):
    """The answer has no closed form. The message says why."""


class TargetEquations:
    """`reading` and `in_numbers` are the model and its results at the answer that was found in numbers."""

    def __init__(self, problem: ExactProblem, reading: Reading, in_numbers: Results, case: int) -> None:
        self.response = respond(problem.system)
        self._problem = problem
        self._reading = reading
        self._in_numbers = in_numbers
        self._case = case
        self._units = self.response.model.units

    def miss(self, target: SeekTarget) -> Exact:
        """The result, less its wanted value."""
        if target == LIMITS:
            return self._miss_of_worst_limit()
        model = self._reading.model
        name = result_name(model, target.result, "--until")
        text = target.with_results(
            model, self._problem.values, lambda other: self._value(other) * self._units.size(other.result)
        )
        return self._value(name) - self._wanted(text, name.result, "", self._length_of(name))

    def _value(self, name: ResultName) -> Exact:
        name, at = exact_name(self._problem, name.text.removeprefix("--until "), "--until")
        return exact_value(self.response, name, self._case, at)

    def _wanted(self, text: str, result: str, unit: str, length: Any) -> Any:
        """`text`, in the unit that `result` is shown in. A bare number is in `unit`, and L stands for `length`."""
        return self._problem.values.exact(text, quantity_of(result), unit, length) / self._units.size(result)

    def _length_of(self, name: ResultName) -> Any:
        if name.subject != "member":
            return None
        return self._problem.system.geometry.flexible_lengths[name.item]

    def _miss_of_worst_limit(self) -> Exact:
        """Of the limit that governs at the answer, where it governs."""
        model = self.response.model
        check = worst_limit(self._in_numbers)
        row = self._in_numbers.limits.index(check)
        case = self._case_of(check, self._reading.model.limits[row])
        key = "min" if check.bound == check.min else "max"
        # A `max` with no `min` limits the size, so it may be met on the negative side.
        is_mirrored = check.min is None and check.value < 0
        name = self._name_of(check, side="min" if is_mirrored else key)

        length = self._length_of(name)
        if check.span:
            start, end = (model.nodes.coordinates[model.nodes.ids.index(node)] for node in check.span)
            length = norms((end - start)[None])[0]
        table = self._reading.tables["limits"]
        cell = table.cell(key, row)
        unit = cell[0].unit if cell else ""
        bound = self._wanted(table.text(key, row), check.of, unit, length)
        if is_mirrored:
            bound = -bound
        return exact_value(self.response, name, case) - bound

    def _case_of(self, check: LimitCheck, limit: Limit) -> int:
        """The case in which the limit governs. Raises `NoFormula` if the limit has no exact value there."""
        cases = self._reading.model.cases
        members = self._reading.model.members
        is_within_bar = False  # the exact results have only a bar's mean force
        if check.subject == "member" and check.at is not None:
            is_within_bar = members.is_bar[members.ids.index(check.id)]
        if RESULT_KINDS[check.of].has_formula and not limit.between and not is_within_bar:
            case = cases[cases.names.index(check.case or "")]
            if not case.varies:
                return case.number
        raise NoFormula(f"the limit on {check.of} at {check.place} is checked only in numbers")

    def _name_of(self, check: LimitCheck, side: str) -> ResultName:
        model = self.response.model
        text = f"the limit on {check.of}"
        if check.subject == "node":
            return ResultName(text, "node", model.nodes.ids.index(check.id), check.of)
        if check.subject == "spring" and model.springs:
            return ResultName(text, "spring", model.springs.ids.index(check.id), check.of)
        return ResultName(text, "member", model.members.ids.index(check.id), check.of, side=side)
