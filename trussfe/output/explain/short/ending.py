"""How a short working ends, by any method: the reactions, the diagrams, and the answer."""

from collections.abc import Iterator

import numpy as np

from trussfe.elements.actions import ACTIONS, PLANES
from trussfe.model import DOFS, FORCES, Model
from trussfe.model.arrays import is_unknown
from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.numerals import Value
from trussfe.output.document.prose import Prose, say
from trussfe.output.explain.illustrations import result_figures
from trussfe.output.explain.outline import WorkingView
from trussfe.output.explain.short.lines import at_end, packed
from trussfe.output.explain.steps.formulas import equal, polynomial, sum_of
from trussfe.output.explain.steps.labels import Labels, label
from trussfe.output.explain.steps.response import lost_digits
from trussfe.output.pages.sheets import sense
from trussfe.results.working.along_members import (
    MomentPeak,
    Reach,
    extreme_moments,
    is_at,
    is_in_span,
    largest,
    reaches,
    span_peaks,
)
from trussfe.results.working.response import WorkedResponse
from trussfe.results.working.virtual_work import WantedMovement


def reactions(solved: WorkedResponse, labels: Labels, clockwise: bool = False) -> list[Prose]:
    """Lines that give each as the sum of what the members at its joint need, less the loads there."""
    working = solved.working
    model = working.model
    is_supported = working.held | np.isin(np.arange(len(working.held)), working.sprung)
    statements = []
    for (node, joint), supported in zip(
        solved.joints().items(), is_supported.reshape(-1, len(model.dofs)), strict=True
    ):
        for place in np.flatnonzero(supported | (joint.reaction != 0)).tolist():
            name = model.force_names[place]
            sign = -1 if clockwise and name == "mz" else 1
            others = [*joint.members.values(), joint.diaphragm, joint.shares, joint.load]
            terms = sum_of((-sign * forces[place], None) for forces in others)
            symbol = say(f"{'M' if name[0] == 'm' else 'R'}_{name[1]}({{}})", labels.nodes[node])
            statements.append(say("${}$", equal(symbol, terms, sign * joint.reaction[place])))
    return packed(statements, "Reactions")


def diagrams(solved: WorkedResponse, labels: Labels) -> Iterator[Block]:
    """The formulas along each bending member, and its greatest moment between the ends."""
    model = solved.working.model
    beams = _beams(solved)
    if not beams:
        return
    names = [action.name for action in ACTIONS if action.dof in model.dofs]
    lines = []
    for beam in beams:
        if solved.working.has_bed(beam):
            lines += _on_a_bed(solved, labels, beam)
            continue
        parts = reaches(solved, beam, names)
        shown = [name for name in names if any((part.polynomials[name] != 0).any() for part in parts)]
        for part in parts:
            formulas = [say(f"${_letter(model, name)} = {{}}$", polynomial(part.polynomials[name])) for name in shown]
            subject = say("{}, ${} ≤ x ≤ {}$", labels.members[beam], part.start, part.end)
            lines += packed(formulas or [say("no force")], subject)
        for plane in PLANES:
            if plane.moment.name in shown:
                lines += _in_span(solved, labels, beam, plane.moment.name, parts)
    yield Listing(lines, say(f"Cut each member at $x$ from its start. {moment_sign(solved, labels)}"))
    yield result_figures(solved.working, solved.results, solved.loading.case)


def _on_a_bed(solved: WorkedResponse, labels: Labels, beam: int) -> list[Prose]:
    """Its moments swing and die away, so only their extremes are given."""
    model = solved.working.model
    statements = [say("on a foundation there is no short formula")]
    for plane in PLANES:
        if plane.rotation in model.dofs:
            letter = _letter(model, plane.moment.name)
            for peak in extreme_moments(solved, beam, plane.moment.name):
                if peak.moment != 0:
                    statements.append(say(f"${letter} = {{}}$ at $x = {{}}$", peak.moment, peak.at))
    return packed(statements, labels.members[beam])


def _beams(solved: WorkedResponse) -> list[int]:
    working = solved.working
    return [member for member in working.members if not working.model.members.is_bar[member]]


def _letter(model: Model, name: str) -> str:
    if len(name) == 1 or model.dimension < 3:
        return name[0]
    return f"{name[0]}_{name[1]}"


def moment_sign(solved: WorkedResponse, labels: Labels) -> str:
    working = solved.working
    if working.model.dimension == 3:
        return "The signs are those of its own axes."
    if all(working.matrices[beam].axes[1, 1] > 0 for beam in _beams(solved)):
        return "Sagging is positive."
    return f"A positive ${labels.letter('M')}$ stretches the side on your right, as you go from the start to the end."


def _in_span(solved: WorkedResponse, labels: Labels, beam: int, name: str, parts: list[Reach]) -> list[Prose]:
    letter = _letter(solved.working.model, name)
    peaks = [turning for turning in extreme_moments(solved, beam, name) if is_in_span(solved, turning)]
    statements = [_peak(solved, letter, turning, parts) for turning in peaks]
    return packed(dict.fromkeys(statements), labels.members[beam])


def _peak(solved: WorkedResponse, letter: str, turning: MomentPeak, parts: list[Reach]) -> Prose:
    if is_unknown(turning.moment):
        return say(f"an extreme of ${letter}$ {{}}", getattr(turning.moment, "why", "") or "is not known")
    if is_unknown(turning.at):
        return say(f"${letter}$ reaches {{}}", turning.moment)
    if is_at(solved, turning, [part.start for part in parts]):
        return say(f"${letter}$ peaks at a load, at $x = {{}}$, where ${letter} = {{}}$", turning.at, turning.moment)
    return say(f"the shear is 0 at $x = {{}}$, so ${letter}$ peaks there, at ${{}}$", turning.at, turning.moment)


def largest_moments(solved: WorkedResponse, labels: Labels) -> Iterator[Prose]:
    """Anywhere, and then between the ends of a member, if that is another."""
    model = solved.working.model
    for name in [plane.moment.name for plane in PLANES if plane.rotation in model.dofs]:
        turnings = [turning for beam in _beams(solved) for turning in extreme_moments(solved, beam, name)]
        anywhere = largest(solved, turnings)
        in_span = largest(solved, span_peaks(solved, turnings))
        found = {"Largest": anywhere, "Largest span": None if in_span is anywhere else in_span}
        for words, turning in found.items():
            if turning is not None and turning.moment != 0:
                yield say(
                    f"{words} moment: ${_letter(model, name)}$ = {{}}, in {{}} at $x = {{}}$",
                    with_unit(model, name, turning.moment),
                    labels.members[turning.member],
                    turning.at,
                )


def answer(solved: WorkedResponse, labels: Labels, target: WantedMovement | None, view: WorkingView) -> Iterator[Block]:
    """What the lines above leave to be said: the bars' forces, the largest moments, and the movements."""
    working = solved.working
    movements = solved.in_global_axes(solved.u)[:, : working.system.translations]
    moved = [
        say("${}$ = {}", label(name, labels.nodes[node]), with_unit(working.model, name, value))
        for node, values in zip(working.nodes.tolist(), movements, strict=True)
        for name, value in zip(working.model.dof_names, values, strict=False)
        if value != 0
    ]
    forces = [
        say("{}: {} {}", labels.rows[row], with_unit(working.model, "N", solved.q[row]), in_brackets(solved.q[row]))
        for row in np.flatnonzero(working.bars).tolist()
    ]
    lines = [*packed(forces), *largest_moments(solved, labels)]
    if target is None:
        lines += packed(moved)
    lines += _asked_lines(solved, labels, target, view)
    if lines:
        yield Listing(lines)
    yield from lost_digits(solved)


def in_brackets(force: Value) -> str:
    word = sense(force)
    return f"({word})" if word else ""


def as_asked(
    solved: WorkedResponse, labels: Labels, target: WantedMovement | None, view: WorkingView
) -> Iterator[Block]:
    """Only what an option has asked for."""
    lines = _asked_lines(solved, labels, target, view)
    if lines:
        yield Listing(lines)


def _asked_lines(
    solved: WorkedResponse, labels: Labels, target: WantedMovement | None, view: WorkingView
) -> list[Prose]:
    lines = []
    if view.clockwise:
        lines += _clockwise_moments(solved, labels)
    if target is not None:
        lines += _movement(solved, labels, target)
    return lines


def _clockwise_moments(solved: WorkedResponse, labels: Labels) -> list[Prose]:
    working = solved.working
    statements = []
    for beam in _beams(solved):
        in_global_axes = solved.end_forces(beam).total @ working.matrices[beam].transformation
        for end, forces in enumerate(in_global_axes.reshape(2, -1)):
            moment = -forces[working.model.force_names.index(FORCES[-1])]
            statements.append(say("${}$ = {}", at_end("M", labels, beam, end), with_unit(working.model, "Mz", moment)))
    return packed(statements, "End moments, positive clockwise")


def _movement(solved: WorkedResponse, labels: Labels, target: WantedMovement) -> list[Prose]:
    model = solved.working.model
    value = solved.movement(target.item, target.dof, target.at)
    if target.at is None:
        name = DOFS[target.dof]
        return [say("${}$ = {}", label(name, labels.nodes[target.item]), with_unit(model, name, value))]
    name = f"d{'xyz'[target.dof]}"
    member = labels.members[target.item]
    parts = reaches(solved, target.item, [name])
    part = next((part for part in parts if target.at <= part.end), parts[-1])
    line = polynomial(part.polynomials[name])
    return [
        say("Integrate the deformation of {}, and fit the line to the movements of its ends:", member),
        say(f"for ${{}} ≤ x ≤ {{}}$, ${name} = {{}}$", part.start, part.end, line),
        say(f"At $x = {{}}$, ${name}$ = {{}}", target.at, with_unit(model, name, value)),
    ]


def with_unit(model: Model, name: str, value: Value) -> Prose:
    """From the units of the working to the one that the model asks for."""
    shown = value / model.units.size(name)
    unit = model.units.label(name)
    return say("${}$ {}", shown, unit) if unit else say("${}$", shown)
