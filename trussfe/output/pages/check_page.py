"""The page of `trussfe check`, and its CSV."""

from collections.abc import Iterator
from textwrap import wrap
from typing import NamedTuple

import numpy as np

from trussfe.analysis.stability.repairs import describe_repair
from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import counted, listed, named
from trussfe.output.document.blocks import Block, Columns, Heading, Paragraph, Sheet, names
from trussfe.output.pages.sentences import page_opening

MOST_MODES = 10
MOST_ROWS = 12
MOST_NAMES = 40


class _CountTerm(NamedTuple):
    """One term of Maxwell's count, such as 2J."""

    letter: str
    meaning: str
    number: int
    each: int = 1  # unknowns or equations
    sign: str = "+"


def verdict_line(found: Stability) -> str:
    if found.is_prestressed:
        return (
            f"Stable, and held by prestress: it could start to move in {_about(found, found.mechanisms, 'way')} "
            "without straining any member, but the tension from its pretension or its loads resists that."
        )
    if found.mechanisms:
        return f"Mechanism: it can move in {_about(found, found.mechanisms, 'way')} without straining any member."
    if found.self_stresses:
        return f"Stable, and statically indeterminate to degree {found.self_stresses:,}."
    return "Stable, and statically determinate."


def count_lines(found: Stability) -> list[str]:
    """Maxwell's count as a student would write it, the true count, and why they differ."""
    count = found.maxwell
    unknowns = _unknown_terms(found)
    equations = _equation_terms(found)
    surplus = count.unknowns - count.equations
    if count.verdict == "mechanism":
        conclusion = f"a mechanism ({-surplus:,} short)"
    elif count.verdict == "indeterminate":
        conclusion = f"indeterminate to degree {surplus:,}"
    else:
        conclusion = "determinate"
    legend = ", ".join(f"{term.letter} {term.meaning}" for term in unknowns + equations)
    lines = [
        f"Maxwell's count ({legend}):",
        f"  unknowns   {_written_sum(unknowns)} = {count.unknowns}",
        f"  equations  {_written_sum(equations)} = {count.equations}",
        f"  which says {conclusion}.",
        f"True count: {_about(found, found.mechanisms, 'mechanism')} and "
        f"{_about(found, found.self_stresses, 'self-stress state')}.",
    ]
    if not found.stands and found.self_stresses:
        lines.append(
            "Maxwell's count misleads here. It gives only the number of self-stress states minus the number of "
            f"mechanisms ({found.self_stresses} - {found.mechanisms} = {surplus}). A spare member or reaction in one "
            "place cannot make up for one that is missing in another."
        )
    return lines


def _unknown_terms(found: Stability) -> list[_CountTerm]:
    count = found.maxwell
    bars = count.members - count.bending_members
    if count.bending_members:
        terms = [_CountTerm("M", "bending members", count.bending_members, each=found.system.shape[1])]
        if bars:
            terms.append(_CountTerm("B", "bars", bars))
    else:
        terms = [_CountTerm("M", "members", bars)]
    of_beds = " with those of the foundations" if found.system.beds else ""
    terms.append(_CountTerm("R", f"reactions{of_beds}", count.reactions))
    if count.bending_members and count.releases:
        terms.append(_CountTerm("C", "releases", count.releases, sign="-"))
    if count.springs:
        terms.append(_CountTerm("S", "forces in springs between nodes", count.springs))
    if count.ties:
        terms.append(_CountTerm("D", "ties of diaphragms", count.ties))
    return terms


def _equation_terms(found: Stability) -> list[_CountTerm]:
    count = found.maxwell
    terms = [_CountTerm("J", "joints", count.joints, each=found.system.shape[1])]
    if count.hinges:
        terms.append(_CountTerm("H", "rotations of hinges", count.hinges, sign="-"))
    return terms


def _written_sum(terms: list[_CountTerm]) -> str:
    """Such as `3M + R = 3 x 2 + 4`."""
    letters = ""
    numbers = ""
    for term in terms:
        if term.each > 1:
            letters += f" {term.sign} {term.each}{term.letter}"
            numbers += f" {term.sign} {term.each} x {term.number}"
        else:
            letters += f" {term.sign} {term.letter}"
            numbers += f" {term.sign} {term.number}"
    return f"{letters.removeprefix(' + ')} = {numbers.removeprefix(' + ')}"


def critical_line(found: Stability) -> str:
    critical = found.critical_members
    if not critical:
        return "No member is critical: it stands without any one of them."
    if len(critical) == found.maxwell.members:
        return "Every member is critical: losing any one leaves a mechanism."
    return f"Critical members, whose loss leaves a mechanism: {listed(critical, MOST_NAMES)}."


def _acting_lines(found: Stability) -> list[str]:
    members, supports = found.counted_as_acting.values()
    parts = []
    if members:
        parts.append(f"{named('member', members, MOST_NAMES)}, which can go slack")
    if supports:
        parts.append(f"the support at {named('node', supports, MOST_NAMES)}, which can lift off")
    if not parts:
        return []
    return [
        f"Counted as acting: {'; '.join(parts)}. `trussfe solve` finds which of them act in each load case, "
        "and whether the structure stands without the others."
    ]


def check_page(found: Stability, self_stress: bool, width: int | None = None) -> Iterator[Block]:
    """Long lines are folded to the `width` of a terminal, if one is given."""
    yield from page_opening(found.system.model, [verdict_line(found)])
    yield Paragraph(_folded([*count_lines(found), *_acting_lines(found)], width), "aligned")
    if found.is_prestressed:
        yield Paragraph(_folded([f"Tension holds {named('node', found.moving_nodes, MOST_NAMES)}."], width))
    elif found.mechanisms:
        yield from _mechanisms(found, width)
        yield from _fix(found)
    else:
        yield Paragraph(_folded([critical_line(found)], width))
    if self_stress:
        yield from _self_stress_states(found)


def check_sheet(found: Stability, self_stress: bool) -> Sheet:
    """The findings as pairs of a key and a value, for CSV."""
    rows = [
        ("verdict", found.verdict),
        ("mechanisms", str(found.mechanisms)),
        ("self_stresses", str(found.self_stresses)),
    ]
    rows += [(f"maxwell_{key}", str(value)) for key, value in found.maxwell._asdict().items()]
    rows.append(("maxwell_verdict", found.maxwell.verdict))
    rows += [("moving_node", node) for node in found.moving_nodes]
    rows += [("mechanism", mode.text) for mode in found.modes]
    rows += [("fix", describe_repair(repair)) for repair in found.fix]
    rows += [("critical_member", member) for member in found.critical_members]
    for kinds, ids in found.counted_as_acting.items():
        rows += [(f"acting_{kinds.removesuffix('s')}", name) for name in ids]
    if self_stress and found.redundancy:
        for number, state in enumerate(found.redundancy.states(), 1):
            for member, forces in state.items():
                rows += [(f"self_stress_{number} {member} {action}", repr(force)) for action, force in forces.items()]
    keys, values = zip(*rows, strict=True)
    return Sheet("check", [("key", names(keys)), ("value", names(values))])


def _folded(lines: list[str], width: int | None) -> list[str]:
    if not width:
        return lines
    return [part for line in lines for part in wrap(line, width)]


def _mechanisms(found: Stability, width: int | None) -> Iterator[Block]:
    model = found.system.model
    modes = found.modes[:MOST_MODES]
    for number, mode in enumerate(modes, 1):
        yield Heading(f"Mechanism {number}", 2)
        yield Paragraph(_folded([mode.text, mode.loading], width))
        travel = np.abs(mode.movements[:, : found.system.translations]).max(axis=1).round(9)
        shown = np.sort(np.argsort(-travel, kind="stable")[:MOST_ROWS])
        title = "Movements"
        if len(shown) < len(travel):
            title += f" (the {len(shown)} largest of {len(travel):,})"
        ids = names([model.nodes.ids[node] for node in mode.nodes[shown]])
        yield Sheet(title, [("node", ids), *zip(model.dof_names, mode.movements[shown].T, strict=True)])
    untold = found.mechanisms - len(modes)
    if untold:
        yield Paragraph([f"... and {untold:,} more; --format json describes the first {len(found.modes)}."])


def _fix(found: Stability) -> Iterator[Block]:
    steps = [f"  {describe_repair(repair)}" for repair in found.fix[:MOST_NAMES]]
    if len(found.fix) > MOST_NAMES:
        steps.append(f"  ... and {len(found.fix) - MOST_NAMES:,} more, in --format json")
    yield Heading("Fix", 2)
    yield Paragraph([f"{found.promise}:", *steps])


def _self_stress_states(found: Stability) -> Iterator[Block]:
    if found.redundancy is None:
        yield Paragraph(["Self-stress states are listed once the model has no mechanism."])
        return
    for number, state in enumerate(found.redundancy.states(), 1):
        title = f"Self-stress state {number} of {found.self_stresses:,}"
        if not state:
            yield Paragraph([f"{title} is between a diaphragm and its supports: no member carries it."])
            continue
        columns: Columns = [("member", names(list(state)))]
        for action in max(state.values(), key=len):  # a bending member has every action that a bar has
            columns.append((action, np.array([forces.get(action, np.nan) for forces in state.values()])))
        yield Sheet(title, columns)


def _about(found: Stability, count: int, noun: str) -> str:
    """Such as `2 mechanisms`, with `about` before it if the count is not sure."""
    words = counted(count, noun)
    return words if found.count_is_exact else f"about {words}"
