"""The steps that slope-deflection and moment distribution share: all but the finding of the end moments."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from trussfe.model import Floats
from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.numerals import Value, is_exact, operand
from trussfe.output.document.prose import Prose, in_words, say
from trussfe.output.explain.free_bodies import member_bodies
from trussfe.output.explain.outline import Step, WorkingView
from trussfe.output.explain.short import ending
from trussfe.output.explain.short.fixed_ends import load_signs, load_subject
from trussfe.output.explain.short.lines import at_end, end_name, packed
from trussfe.output.explain.steps.formulas import equal, sum_of, worked
from trussfe.output.explain.steps.labels import Labels
from trussfe.output.explain.steps.loads import factors, strain_formulas
from trussfe.output.explain.steps.rigid import linear_sum
from trussfe.results.working.bending_frame import BendingFrame, LockedFrame
from trussfe.results.working.end_moments import turning_of
from trussfe.results.working.fixed_ends import FixedEnds, fixed_end_terms
from trussfe.results.working.substitutions import Substitution
from trussfe.studies.end_moments import EndMomentsCase, solvers_moments

SHEAR_EQUATION = "By virtual work, with a sway of 1, $-Σ ψ (M_1 + M_2)$ equals the work of the loads."
WORTH_TELLING = 1e-6  # a difference of this share reaches the six figures that are shown


def moment_names(frame: BendingFrame, labels: Labels) -> list[str]:
    """For each end of each span."""
    return [at_end("M", labels, span.member, end) for span in frame.spans for end in (0, 1)]


def sway_names(frame: BendingFrame) -> list[str]:
    count = len(frame.sways.kept)
    return [say("Δ")] if count == 1 else [say(f"Δ_{sway + 1}") for sway in range(count)]


def assumptions(frame: BendingFrame, labels: Labels) -> tuple[Prose, list[Prose]]:
    """A sentence on whether the members stretch and the joints sway; and lines on the sways, pins and overhangs."""
    names = sway_names(frame)
    sentence = "The members bend, but do not stretch." if frame.width > 2 else "The members only bend."
    sways = [say("${} = {}$", name, labels.dofs[column]) for name, column in zip(names, frame.sways.kept, strict=True)]
    chords = [
        say("$ψ_{} = {}$", end_name(labels, span.member, 0), linear_sum(span.chord, names))
        for span in frame.spans
        if (span.chord != 0).any()
    ]
    lines = packed(sways, "Sway") + packed(chords, "Rotations of the chords")
    pins = dict.fromkeys(
        labels.nodes[node] for span in frame.spans for end, node in enumerate(span.nodes) if span.pinned[end]
    )
    if pins:
        lines.append(say("The moment is known at each pinned end ({}), so its rotation is not needed.", in_words(pins)))
    if frame.overhangs:
        members = in_words(labels.members[overhang.member] for overhang in frame.overhangs)
        lines.append(say("Statics gives the moments in what overhangs: {}.", members))
    return say(sentence), lines


def fixed_end_moments(locked: LockedFrame, labels: Labels, with_pins: bool) -> Iterator[Block]:
    """`with_pins` if the pinned ends are let go here, and not in a later table."""
    frame = locked.frame
    loading = locked.loading
    yield from factors(loading)
    found = [ends for ends in fixed_end_terms(loading) if ends.axis]
    lines = [*load_signs(frame.working, found), *strain_formulas(loading, labels)]
    for span, fixed in zip(frame.spans, locked.fixed, strict=True):
        if with_pins and all(span.pinned):
            continue
        own = [ends for ends in found if ends.member == span.member]
        for ends in own:
            lines += _load_lines(frame, labels, ends)
        is_strained = (loading.strain_forces[span.member] != 0).any()
        if len(own) > 1 or is_strained:
            totals = [say(f"$M_{end + 1} = {{}}$", moment) for end, moment in enumerate(fixed)]
            lines += packed(totals, say("{}, in all", labels.members[span.member]))
    for overhang in frame.overhangs:
        root = 1 - overhang.tip
        moment = frame.end_moments(locked.overhang_forces[overhang.member])[root]
        name = at_end("M", labels, overhang.member, root)
        lines.append(
            say("{} overhangs: to balance the loads beyond, ${} = {}$", labels.members[overhang.member], name, moment)
        )
    lines += _known_movements(locked, labels)
    if with_pins:
        lines += packed(_pin_lines(locked, labels), "Let the pins go, and carry half over")
    lead = "Joints that do not move put these moments on a member's start, 1, and end, 2:"
    if lines:
        yield Listing(lines, say(lead if found else "No load acts across a span."))


def _load_lines(frame: BendingFrame, labels: Labels, ends: FixedEnds) -> list[Prose]:
    is_turned = frame.sense < 0

    def of_moments(lines: list[Substitution]) -> list[Prose]:
        kept = [line for line in lines if not line.name.startswith("V")]
        return [say("${}$", worked(_turned(line) if is_turned else line)) for line in kept]

    member = labels.members[ends.member]
    clamped = packed(of_moments(ends.lines), load_subject(ends, labels), again=member)
    return clamped + packed(of_moments(ends.releasing), say("{}, with its pin", member))


def _turned(line: Substitution) -> Substitution:
    """The same formula, for moments that are positive the other way."""
    if not line.name.startswith("M"):
        return line
    values = {name: -value if name.startswith("M") else value for name, value in line.values.items()}
    formula = line.formula
    if "M" not in formula:
        outside_brackets = re.sub(r"\((?:[^()]|\([^()]*\))*\)", "", formula)
        if " " in outside_brackets:
            formula = f"-({formula})"
        else:
            formula = formula[1:] if formula.startswith("-") else f"-{formula}"
    return Substitution(line.name, formula, values, -line.result)


def _known_movements(locked: LockedFrame, labels: Labels) -> list[Prose]:
    frame = locked.frame
    statements = []
    for node in dict.fromkeys(node for span in frame.spans for node in span.nodes):
        rotation = frame.sense * locked.imposed[frame.rotation_of(node)]
        if rotation != 0:
            statements.append(say("$θ_{} = {}$", labels.nodes[node], rotation))
    for span in frame.spans:
        (chord,) = frame.chord_rotation(span.member, locked.imposed[:, None])
        if chord != 0:
            length = frame.working.length(span.member)
            quotient = say("{}/{}", operand(chord * length), operand(length))
            statements.append(say("${}$", equal(say("ψ_{}", end_name(labels, span.member, 0)), quotient, chord)))
    return packed(statements, "From the known movements")


def _pin_lines(locked: LockedFrame, labels: Labels) -> Iterator[Prose]:
    for place, span in enumerate(locked.frame.spans):
        if all(span.pinned) or not (locked.released[place] != 0).any():
            continue
        far = span.pinned.index(True)
        near = 1 - far
        change = say("{}/2", operand(locked.released[place, far]))
        fixed = say("{} + {}", locked.fixed[place, near], change)
        yield say("${}$", equal(at_end("FEM", labels, span.member, near), fixed, locked.with_pins[place, near]))


def in_equilibrium(frame: BendingFrame, labels: Labels, unknown: int) -> Prose:
    """The sum of end moments that balances the load along one unknown."""
    return sum_of(zip(turning_of(frame)[:, unknown], moment_names(frame, labels), strict=True))


def work_of_loads(locked: LockedFrame, labels: Labels) -> list[Prose]:
    """A line for each sway in which a load along a span does work. That of a load on a joint is plain to see."""
    frame = locked.frame
    places = ["the joints", *(labels.members[span.member] for span in frame.spans)]
    lines = []
    for sway, name in enumerate(sway_names(frame)):
        shares = [part[sway] for part in locked.work]
        if any(share != 0 for share in shares[1:]):
            loaded = in_words(place for place, share in zip(places, shares, strict=True) if share != 0)
            total = equal(sum_of((share, None) for share in shares), locked.loads[len(frame.joints) + sway])
            lines.append(say("With ${} = 1$, the loads on {}, times their movements, give ${}$", name, loaded, total))
    return lines


def last_steps(case: EndMomentsCase[Any], labels: Labels) -> list[Step]:
    return [
        Step("End shears and reactions", [*_shears(case, labels), member_bodies(case.solved)]),
        Step("Shear and moment", ending.diagrams(case.solved, labels)),
        Step("Answer", [*ending.answer(case.solved, labels, None, WorkingView()), *_check(case, labels)]),
    ]


def _shears(case: EndMomentsCase[Any], labels: Labels) -> Iterator[Block]:
    frame = case.locked.frame
    lines = []
    for span, moments in zip(frame.spans, case.found.moments, strict=True):
        lines += packed(_span_shears(case, labels, span.member, moments), labels.members[span.member])
    for member, forces in case.locked.overhang_forces.items():
        shears = enumerate(forces[frame.across :: frame.width])
        lines += packed(
            [say("${} = {}$", at_end("V", labels, member, end), V) for end, V in shears], labels.members[member]
        )
    lead = "An end shear is that of a simply supported span, and what balances the end moments."
    if frame.width > 2:
        lead += " The equilibrium of the joints then gives the axial forces, and so the reactions."
    yield Listing(lines + ending.reactions(case.solved, labels, clockwise=frame.sense < 0), say(lead))


def _span_shears(case: EndMomentsCase[Any], labels: Labels, member: int, moments: Floats) -> Iterator[Prose]:
    frame = case.locked.frame
    arithmetic = frame.working.arithmetic
    length = frame.working.length(member)
    held = case.locked.loading.span_forces[member]
    of_held_moments = arithmetic.sum(held[frame.about :: frame.width]) / length
    quotient = say("({})/{}", sum_of((moment, None) for moment in moments), operand(length))
    shears = case.solved.end_forces(member).total[frame.across :: frame.width]
    for end, side in enumerate((1, -1)):
        simple = arithmetic.sum(np.array([held[end * frame.width + frame.across], -side * of_held_moments]))
        terms = [(simple, None), (side * frame.sense if (moments != 0).any() else 0, quotient)]
        yield say("${}$", equal(at_end("V", labels, member, end), sum_of(terms), shears[end]))


def _check(case: EndMomentsCase[Any], labels: Labels) -> Iterator[Block]:
    if case.stretching is None:
        yield say("Check: the stiffness method gives the same end moments.")
        return
    frame = case.locked.frame
    opening = "Check: the stiffness method gives the same end moments, if no member stretches. The model's members do"
    advice = "To make it agree with this working, write EA: rigid."
    of_supports = [say("the reaction along {}", name) for name in labels.dofs]
    comparisons = [
        (
            [say("${}$", name) for name in moment_names(frame, labels)],
            case.found.moments.ravel(),
            solvers_moments(frame, case.stretching).ravel(),
        ),
        (of_supports, case.solved.reactions, case.stretching.reactions),
    ]
    for names, by_hand, solved in comparisons:
        place = _furthest_apart(by_hand, solved)
        if place is not None:
            yield say(
                f"{opening} stretch, so trussfe solve differs: it gives {{}} for {{}}, and not {{}}. {advice}",
                solved[place],
                names[place],
                by_hand[place],
            )
            return
    yield say(f"{opening} stretch, which changes no force, but may change the movements that trussfe solve gives.")


def _furthest_apart(first: Floats, second: Floats) -> int | None:
    """The place at which they differ most; None if they would be printed alike."""
    gaps = np.abs([_size(gap) for gap in first - second])
    least = 0.0 if first.dtype == object else WORTH_TELLING * np.abs([first, second]).max()
    return int(gaps.argmax()) if gaps.max() > least else None


def _size(value: Value) -> float:
    return float(value.sample if is_exact(value) else value)
