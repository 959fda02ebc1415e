"""The steps of slope-deflection."""

from collections.abc import Iterator

import numpy as np

from trussfe.elements.actions import MOMENT_Z
from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.numerals import operand
from trussfe.output.document.prose import Prose, in_words, say
from trussfe.output.explain.outline import Step, WorkingView, in_case
from trussfe.output.explain.short.end_moments import (
    SHEAR_EQUATION,
    assumptions,
    fixed_end_moments,
    in_equilibrium,
    last_steps,
    moment_names,
    sway_names,
    work_of_loads,
)
from trussfe.output.explain.short.lines import at_end, packed
from trussfe.output.explain.short.solving import solving
from trussfe.output.explain.steps.formulas import Term, equal, products, sum_of
from trussfe.output.explain.steps.labels import Labels
from trussfe.results.working.bending_frame import BendingFrame, LockedFrame
from trussfe.results.working.end_moments import SlopeDeflection, moments_per_unknown
from trussfe.studies.end_moments import ByEndMoments


def slope_deflection_steps(worked: ByEndMoments[SlopeDeflection], labels: Labels, view: WorkingView) -> Iterator[Step]:
    yield Step("Unknowns", _unknowns(worked.frame, labels))
    for case in worked.cases:
        steps = [
            Step("Fixed-end moments", fixed_end_moments(case.locked, labels, with_pins=True)),
            Step("Slope-deflection equations", _equations(case.locked, labels)),
            Step("Equilibrium", _equilibrium(case.locked, case.found, labels)),
            Step("End moments", _end_moments(case.locked, case.found, labels)),
            *last_steps(case, labels),
        ]
        yield from in_case(case.locked.loading, steps)


def _names(frame: BendingFrame, labels: Labels) -> list[str]:
    return [*(say("θ_{}", labels.nodes[joint]) for joint in frame.joints), *sway_names(frame)]


def _unknowns(frame: BendingFrame, labels: Labels) -> Iterator[Block]:
    sentence, lines = assumptions(frame, labels)
    names = [say("${}$", name) for name in _names(frame, labels)]
    if not names:
        lead = say("{} There is no unknown.", sentence)
    else:
        lead = say("{} The unknown is {}." if len(names) == 1 else "{} The unknowns are {}.", sentence, in_words(names))
    yield Listing(lines, lead) if lines else lead


def _equations(locked: LockedFrame, labels: Labels) -> Iterator[Block]:
    spans = locked.frame.spans
    formulas = []
    if any(not any(span.pinned) for span in spans):
        formulas.append("$M = FEM + (2EI/L) (2 θ_near + θ_far - 3 ψ)$.")
    if any(sum(span.pinned) == 1 for span in spans):
        formulas.append("If the far end is pinned, $M = FEM + (3EI/L) (θ_near - ψ)$.")
    lines = []
    for place, span in enumerate(spans):
        lines += packed([_equation(locked, labels, place, end) for end in (0, 1)], labels.members[span.member])
    yield Listing(lines, say(" ".join(formulas)))


def _equation(locked: LockedFrame, labels: Labels, place: int, end: int) -> Prose:
    frame = locked.frame
    working = frame.working
    span = frame.spans[place]
    name = at_end("M", labels, span.member, end)
    if span.pinned[end]:
        return say("${} = {}$", name, locked.moments[place, end])
    names = _names(frame, labels)
    factor = 3 if any(span.pinned) else 2
    stiffness = factor * frame.relative_stiffness(span.member)
    coefficients = moments_per_unknown(frame)[2 * place + end]
    rotations = [
        *zip(coefficients / stiffness, names, strict=True),
        (locked.of_movements[place, end] / stiffness, None),
    ]
    terms: list[Term] = [(locked.with_pins[place, end], None)]
    if any(size != 0 for size, _ in rotations):
        rigidity = operand(working.rigidity(MOMENT_Z, span.member))
        length = operand(working.length(span.member))
        terms.append((1, say(f"({factor} × {{}}/{{}}) ({{}})", rigidity, length, sum_of(rotations))))
    tidied = sum_of([(locked.moments[place, end], None), *zip(coefficients, names, strict=True)])
    return say("${}$", equal(name, sum_of(terms), tidied))


def _equilibrium(locked: LockedFrame, found: SlopeDeflection, labels: Labels) -> Iterator[Block]:
    frame = locked.frame
    names = _names(frame, labels)
    if not names:
        return
    sentences = []
    if frame.joints:
        sentences.append("The end moments at a joint balance any moment that is put on it.")
    if len(frame.sways.kept):
        sentences.append(f"Each sway has a shear equation. {SHEAR_EQUATION}")
    subjects = [
        *(say("joint {}", labels.nodes[joint]) for joint in frame.joints),
        *(say("sway ${}$", name) for name in sway_names(frame)),
    ]
    lines = [
        say(
            f"({row + 1}) {{}}: ${{}} = {{}}$, so ${{}} = {{}}$",
            subject,
            in_equilibrium(frame, labels, row),
            locked.loads[row],
            sum_of(zip(found.matrix[row], names, strict=True)),
            found.right[row],
        )
        for row, subject in enumerate(subjects)
    ]
    yield Listing(work_of_loads(locked, labels) + lines, say(" ".join(sentences)))
    yield solving(frame.working, found.matrix, found.right, names, found.unknowns)


def _end_moments(locked: LockedFrame, found: SlopeDeflection, labels: Labels) -> Iterator[Block]:
    if not locked.frame.count:
        return
    statements = []
    ends = zip(moment_names(locked.frame, labels), locked.moments.flat, moments_per_unknown(locked.frame), strict=True)
    for (name, fixed, coefficients), moment in zip(ends, np.ravel(found.moments), strict=True):
        terms = sum_of([(fixed, None), *products(coefficients, found.unknowns)])
        statements.append(say("${}$", equal(name, terms, moment)))
    yield Listing(packed(statements))
