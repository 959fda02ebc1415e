"""The limits that results are checked against."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from trussfe.model import FORCES, Bound, Cases, Ints, Limit, Loads
from trussfe.model.units import LIMITED, RESULT_KINDS, results_of
from trussfe.model.varying import Varying
from trussfe.reading.building.flags import variable_limits
from trussfe.reading.building.geometry import InputGeometry, axis_of
from trussfe.reading.building.ids import Ids, require
from trussfe.reading.building.selectors import Selector, each_row
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.raw import InputTable, emptied
from trussfe.reading.tables.report import Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import DIMENSIONS


def read_limits(
    table: InputTable,
    geometry: InputGeometry,
    nodes: Selector,
    members: Selector,
    loads: Loads,
    varying: Varying,
    without_dead: Mapping[str, str],
    has_steel_code: bool,
    values: Values,
) -> tuple[Limit, ...]:
    """`without_dead` is as in `CombinationRows`."""
    if not table.size:
        return ()
    report = values.report
    require(table, "of", report)
    require(table, "max", report, "add it, or a min", table.given("max") | table.given("min"))
    results, codes = values.words(table, "of", partial(_result, geometry=geometry), "")
    cases = Cases(loads, varying)
    typed = np.array(cases.typed(), int)  # a combination's sway is no case of the user's, so no limit is on it alone
    typed_cases = Selector(Ids("case", from_texts([cases.names[case] for case in typed])))
    selectors = {"node": nodes, "member": members, "case": typed_cases, "between": nodes}
    springs_named = _springs_named(table, [results[code] for code in codes], geometry, members)
    others = emptied(table, ["member"], np.isin(np.arange(table.size), list(springs_named))) if springs_named else table
    matches = {name: each_row(*selector.matches(others, name, report)) for name, selector in selectors.items()}
    is_variable = variable_limits(table, values)

    axes, axis_codes = values.words(table, "direction", partial(axis_of, geometry=geometry), -1)

    limits = []
    for row, code in enumerate(codes):
        of = results[code]
        if not of:
            continue
        scope = {name: table.text(name, row) for name in selectors if table.text(name, row)}
        named = {name: matches[name][row] for name in scope}
        if table.text("direction", row):
            scope["direction"] = table.text("direction", row)
        ends = named.get("between")
        limit = Limit(
            of=of,
            min=_bound(table, "min", row, of, values),
            max=_bound(table, "max", row, of, values),
            nodes=named.get("node"),
            members=None if row in springs_named else named.get("member"),
            springs=springs_named.get(row),
            cases=_case_numbers(named.get("case"), typed, cases),
            between=None if ends is None else (int(ends[0]), int(ends[-1])),
            scope=scope,
            place=table.places[row],
            axis=axes[axis_codes[row]] if axes[axis_codes[row]] >= 0 else None,
        )
        faults = [*_scope_faults(limit, ends), *_bound_faults(limit, table.text("max", row))]
        if of == "utilisation":
            faults = [*_utilisation_faults(limit, has_steel_code, is_variable[row]), *faults]
            if "case" not in scope:
                limit = replace(limit, cases=np.array(cases.for_design(), dtype=int))
        elif is_variable[row]:
            limit = replace(limit, cases=_variable_cases(limit, cases, without_dead))
            faults += _variable_faults(limit)
        if faults:
            report.error(limit.place, faults[0])
        limits.append(limit)
    return tuple(limits)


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
