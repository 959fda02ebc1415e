"""The limits that results are checked against."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from trussfe.model import FORCES, Bound, Cases, Ints, Limit
from trussfe.model.units import LIMITED, RESULT_KINDS, results_of
from trussfe.reading.building.flags import variable_limits
from trussfe.reading.building.geometry import InputGeometry, axis_of
from trussfe.reading.building.ids import Ids, require
from trussfe.reading.building.selectors import Selector, each_row
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.raw import InputTable, emptied
from trussfe.reading.tables.report import Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import DIMENSIONS


class LimitReader:
    """Reads the whole columns of the table first, and then makes a limit of each row."""

    def __init__(
        self,
        table: InputTable,
        geometry: InputGeometry,
        nodes: Selector,
        members: Selector,
        cases: Cases,
        values: Values,
    ) -> None:
        self._table = table
        self._cases = cases
        self._values = values
        report = values.report
        require(table, "of", report)
        require(table, "max", report, "add it, or a min", table.given("max") | table.given("min"))
        results, codes = values.words(table, "of", partial(_result, geometry=geometry), "")
        self._results = [results[code] for code in codes]  # by row; empty where it is at fault

        # A combination's sway is no case of the user's, so no limit is on it alone.
        self._typed_cases = np.array(cases.typed(), int)
        case_selector = Selector(Ids("case", from_texts([cases.names[case] for case in self._typed_cases])))
        selectors = {"node": nodes, "member": members, "case": case_selector, "between": nodes}
        self._springs = _springs_named(table, self._results, geometry, members)
        without_springs = table
        if self._springs:
            without_springs = emptied(table, ["member"], np.isin(np.arange(table.size), list(self._springs)))
        self._matches = {
            name: each_row(*selector.matches(without_springs, name, report)) for name, selector in selectors.items()
        }

        self._is_variable = variable_limits(table, values)
        axes, codes = values.words(table, "direction", partial(axis_of, geometry=geometry), -1)
        self._axes = [axes[code] for code in codes]

    def limits(self, without_dead: Mapping[str, str], has_steel_code: bool) -> tuple[Limit, ...]:
        """`without_dead` is as in `CombinationRows`. The first fault of each row is reported."""
        limits = []
        for row, of in enumerate(self._results):
            if not of:
                continue
            limit = self._as_typed(row)
            faults = [*_scope_faults(limit, self._named("between", row))]
            faults += _bound_faults(limit, self._table.text("max", row))
            if of == "utilisation":
                faults = [*_utilisation_faults(limit, has_steel_code, self._is_variable[row]), *faults]
                if "case" not in limit.scope:
                    limit = replace(limit, cases=np.array(self._cases.for_design(), dtype=int))
            elif self._is_variable[row]:
                limit = replace(limit, cases=_variable_cases(limit, self._cases, without_dead))
                faults += _variable_faults(limit)
            if faults:
                self._values.report.error(limit.place, faults[0])
            limits.append(limit)
        return tuple(limits)

    def _as_typed(self, row: int) -> Limit:
        table = self._table
        of = self._results[row]
        ends = self._named("between", row)
        return Limit(
            of=of,
            min=_bound(table, "min", row, of, self._values),
            max=_bound(table, "max", row, of, self._values),
            nodes=self._named("node", row),
            members=None if row in self._springs else self._named("member", row),
            springs=self._springs.get(row),
            cases=_case_numbers(self._named("case", row), self._typed_cases, self._cases),
            between=None if ends is None else (int(ends[0]), int(ends[-1])),
            scope={name: table.text(name, row) for name in [*self._matches, "direction"] if table.text(name, row)},
            place=table.places[row],
            axis=self._axes[row] if self._axes[row] >= 0 else None,
        )

    def _named(self, name: str, row: int) -> Ints | None:
        """The numbers of the nodes, members or cases that a cell names; None if it is empty."""
        return self._matches[name][row] if self._table.text(name, row) else None


def _utilisation_faults(limit: Limit, has_steel_code: bool, is_variable: bool) -> Iterator[str]:
    if not has_steel_code:
        yield (
            "utilisation is the result of a design code, but the model names none; "
            "add 'steel_code: EN 1993-1-1', 'steel_code: AISC 360 LRFD' or 'steel_code: AISC 360 ASD'"
        )
    if limit.min is not None or (limit.max is not None and limit.max.per_length):
        yield "a limit on utilisation takes only a number as its max; write it as {of: utilisation, max: 1}"
    if is_variable:
        yield "the steel is checked under all its loads; remove variable from this limit"


def _variable_cases(limit: Limit, cases: Cases, without_dead: Mapping[str, str]) -> Ints:
    """As `Limit.cases`, with its variable part in place of each combination that has dead load."""
    chosen = range(len(cases)) if limit.cases is None else limit.cases.tolist()
    stand_ins = {without_dead.get(cases.names[case], cases.names[case]) for case in chosen}
    return np.flatnonzero(cases.mask(lambda case: case.name in stand_ins))


def _variable_faults(limit: Limit) -> Iterator[str]:
    if not RESULT_KINDS[limit.of].by_case:
        yield f"{limit.of} does not depend on a load case; remove variable from this limit"
    elif limit.cases is not None and not len(limit.cases):
        yield "this limit's cases have only dead loads, so variable leaves nothing to check; name others, or remove it"


def _springs_named(
    table: InputTable, results: list[str], geometry: InputGeometry, members: Selector
) -> dict[int, Ints]:
    """By row, for the limits whose `member` names springs. A pattern that fits both means members, if it can."""
    springs = geometry.springs
    if springs is None:
        return {}
    selector = Selector(Ids("spring", from_texts(springs.ids)), [springs.groups])
    found = {}
    for row, of in enumerate(results):
        text = table.text("member", row)
        named = _meaning(selector, text) if text else None
        if named is not None and (of in FORCES or _meaning(members, text) is None):
            found[row] = named
    return found


def _meaning(selector: Selector, text: str) -> Ints | None:
    try:
        return selector.meaning(text)
    except Unreadable:
        return None


def _case_numbers(named: Ints | None, typed: Ints, cases: Cases) -> Ints | None:
    """As `Limit.cases`. `named` indexes `typed`, and is None if the limit names no case."""
    if named is not None:
        return typed[named]
    if len(typed) < len(cases):
        return typed
    return None


def _result(text: str, geometry: InputGeometry) -> str:
    """The name of the result. Capital letters matter only where they tell two results apart."""
    known = [name for name in results_of(geometry.dofs, beds=geometry.dofs, cables=True) if name in LIMITED]
    matches = [text] if text in LIMITED else [name for name in LIMITED if name.lower() == text.lower()]
    if not matches:
        raise Unreadable(f"{quoted(text)} is not a result; {advice(text, known)}")
    if len(matches) > 1:
        moment, reaction = sorted(matches)
        raise Unreadable(f"{quoted(text)} could be the reaction {reaction} or the moment {moment}; write one")
    if matches[0] not in known:
        raise Unreadable(f"a {geometry.kind} has no {text}; its results are {' '.join(known)}")
    return matches[0]


def _bound(table: InputTable, name: str, row: int, of: str, values: Values) -> Bound | None:
    cell = table.cell(name, row)
    if cell is None or not table.text(name, row):
        return None
    field, row_in_field = cell
    quantity = RESULT_KINDS[of].quantity
    if quantity not in DIMENSIONS:
        quantity = "number"
    constant, per_length = values.bound(
        field.take(np.array([row_in_field])), name, quantity, values.units.bare(quantity)
    )
    return Bound(constant, per_length)


def _scope_faults(limit: Limit, ends: Ints | None) -> Iterator[str]:
    """`ends` are all the nodes that are named under `between`."""
    of = limit.of
    scope = limit.scope
    kind = RESULT_KINDS[of]
    places = [name for name in scope if name not in ("case", "direction")]
    if kind.limit == "structure" and places:
        yield f"{of} belongs to the whole structure; remove {places[0]} from this limit"
    if "case" in scope and not kind.by_case:
        yield f"{of} does not depend on a load case; remove case from this limit"
    if limit.axis is not None and kind.eigenproblem != "vibration" and kind.limit != "storeys":
        yield f"direction is for a frequency or a result of storeys; remove it from this limit on {of}"
    if "member" in scope and kind.limit == "storeys":
        yield f"{of} is a result of storeys, but this limit names a member; name its levels, as in 'node: z=4'"
    if "node" in scope and "member" in scope:
        yield "this limit names both a node and a member; write a row for each"
    if "node" in scope and kind.limit in ("members", "spans"):
        yield f"{of} is a result of members, but this limit names a node; name a member instead"
    if limit.springs is not None and "springs" not in kind.tables:
        yield f"a spring has no {of}; limit a force such as fy, or a deformation such as uy"
    if limit.members is not None and kind.limit == "nodes":
        yield f"{of} is a result at nodes, but this limit names a member; name a node instead"
    if ends is not None and kind.limit != "spans":
        yield f"between states the span of a deflection or a drift; for {of}, name nodes or members instead"
    if ends is not None and len(ends) != 2 and ends[0] >= 0:
        yield "between takes the two nodes at the ends of the span; write it as in 'between: [A, C]'"


def _bound_faults(limit: Limit, typed_max: str) -> Iterator[str]:
    least = limit.min
    most = limit.max
    kind = RESULT_KINDS[limit.of]
    has_length = limit.members is not None or kind.limit in ("members", "spans", "storeys")
    uses_length = any(bound is not None and abs(bound.per_length) > 0 for bound in (least, most))
    if uses_length and not has_length:
        yield "L is the length of a member, but this limit names no member; name some, or write a number"
    if least is not None and not kind.is_signed and _is_never_positive(least) and not _is_harmless(least, most):
        remedy = "give a positive min" if kind.limit == "structure" else "write a positive max"
        yield f"{limit.of} is never negative, so this min can never be broken; {remedy} instead"
    if least is None and most is not None and _is_never_positive(most):
        yield f"max is {typed_max}, but must be positive, since it limits the magnitude; beside a min it is signed"
    if least is not None and most is not None and _always_exceeds(least, most):
        yield "min is greater than max, so this limit can never be met; both have signs, as in 'min: -50, max: 80'"


def _is_never_positive(bound: Bound) -> bool:
    return bound.constant <= 0 and bound.per_length <= 0


def _is_harmless(least: Bound, most: Bound | None) -> bool:
    """Whether a min that cannot be broken only completes a range: from zero, or from minus the max."""
    if most is None:
        return False
    return least == Bound(0.0, 0.0) or most == Bound(-least.constant, -least.per_length)


def _always_exceeds(least: Bound, most: Bound) -> bool:
    return least != most and least.constant >= most.constant and least.per_length >= most.per_length
