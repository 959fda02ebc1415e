"""The steps of moment distribution."""

from collections.abc import Iterator

import numpy as np

from trussfe.elements.actions import MOMENT_Z
from trussfe.model import Floats
from trussfe.output.document.blocks import Block, Columns, Listing, Sheet, names
from trussfe.output.document.numerals import operand
from trussfe.output.document.prose import Prose, joined, say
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
from trussfe.output.explain.short.lines import at_end, end_name, packed
from trussfe.output.explain.short.solving import solving
from trussfe.output.explain.steps.formulas import equal, products, sum_of
from trussfe.output.explain.steps.labels import Labels
from trussfe.results.working.bending_frame import BendingFrame, LockedFrame
from trussfe.results.working.end_moments import TRIAL_MOMENT, Distribution, MomentDistribution, turning_of
from trussfe.studies.end_moments import ByEndMoments

Row = tuple[str, Floats]  # its name, and a value for each end of each span


def moment_distribution_steps(
    worked: ByEndMoments[MomentDistribution], labels: Labels, view: WorkingView
) -> Iterator[Step]:
    frame = worked.frame
    first = worked.cases[0].found
    yield Step("Distribution factors", _factors(frame, first.factors, labels))
    for case in worked.cases:
        found = case.found
        steps = [
            Step("Fixed-end moments", fixed_end_moments(case.locked, labels, with_pins=False)),
            Step("Distribution, with no sway" if found.trials else "Distribution", _held(case.locked, found, labels)),
            Step("Trial sway", _trials(frame, found, labels) if found is first else []),
            Step("Correction for sway", _correction(case.locked, found, labels)),
            *last_steps(case, labels),
        ]
        yield from in_case(case.locked.loading, steps)


def _factors(frame: BendingFrame, factors: Floats, labels: Labels) -> Iterator[Block]:
    sentence, lines = assumptions(frame, labels)
    working = frame.working
    for joint, at_joint in zip(frame.joints, turning_of(frame).T, strict=False):
        stiffnesses = []
        shares = []
        for place in np.flatnonzero(at_joint != 0).tolist():
            span = frame.spans[place // 2]
            end = place % 2
            stiffness = span.stiffness[end, end]
            rigidity = operand(working.rigidity(MOMENT_Z, span.member))
            formula = say(f"{3 if any(span.pinned) else 4} × {{}}/{{}}", rigidity, operand(working.length(span.member)))
            stiffnesses.append(say("${}$", equal(at_end("k", labels, span.member, end), formula, stiffness)))
            quotient = say("{}/{}", operand(stiffness), operand(stiffness / factors[place]))
            shares.append(say("${}$", equal(at_end("DF", labels, span.member, end), quotient, factors[place])))
        subject = say("Joint {}", labels.nodes[joint])
        lines += packed(stiffnesses, subject) + packed(shares, subject)
    if frame.joints:
        lead = say("{} An end has $k = 4EI/L$, or $3EI/L$ if its far end is pinned, and $DF = k/Σ k$.", sentence)
    else:
        lead = say("{} No joint that can turn is shared by two spans, so there is nothing to distribute.", sentence)
    yield Listing(lines, lead) if lines else lead


def _held(locked: LockedFrame, found: MomentDistribution, labels: Labels) -> Iterator[Block]:
    frame = locked.frame
    sentences = [say("Balance all the joints, carry half to each far end that is not pinned, and repeat.")]
    for joint in [*frame.joints, *frame.end_pins]:
        if locked.moment_on(joint) != 0:
            sentences.append(say("The moments at {} must sum to {}.", labels.nodes[joint], locked.moment_on(joint)))
    if (locked.of_movements != 0).any():
        sentences.append(say("A known movement gives $(2EI/L) (2 θ_near + θ_far - 3 ψ)$, or $(3EI/L) (θ_near - ψ)$."))
    rows = [("fixed-end", locked.fixed.ravel())]
    for name, moments in {"pins let go": locked.released, "known movements": locked.of_movements}.items():
        if (moments != 0).any():
            rows.append((name, moments.ravel()))
    yield joined(" ", sentences)
    yield _table(say("End moments"), frame, labels, [("DF", found.factors), *rows], found.held)


def _trials(frame: BendingFrame, found: MomentDistribution, labels: Labels) -> Iterator[Block]:
    for name, trial in zip(sway_names(frame), found.trials, strict=True):
        yield say(
            "Lock the joints, and try ${} = {}$, so that the largest of $-6 EI ψ/L$, or $-3 EI ψ/L$ with a pin, "
            f"is {TRIAL_MOMENT} in size.",
            name,
            trial.size,
        )
        yield _table(
            say("End moments from ${}$", name), frame, labels, [("fixed-end", trial.fixed)], trial.distribution
        )


def _table(title: Prose, frame: BendingFrame, labels: Labels, opening: list[Row], table: Distribution) -> Sheet:
    rows = list(opening)
    for cycle in table.cycles:
        rows.append(("balance", cycle.balance))
        if (cycle.carry_over != 0).any():
            rows.append(("carry over", cycle.carry_over))
    if (table.rest != 0).any():
        rows.append(("all later cycles", table.rest))
    rows.append(("sum", table.moments))
    values = np.array([moments for _, moments in rows])
    ends = [(span.nodes[end], end_name(labels, span.member, end)) for span in frame.spans for end in (0, 1)]
    columns: Columns = [("end", names([name for name, _ in rows]))]
    for place in sorted(range(len(ends)), key=lambda place: ends[place][0]):  # joint by joint
        columns.append((ends[place][1], values[:, place]))
    return Sheet(title, columns, "working")


def _correction(locked: LockedFrame, found: MomentDistribution, labels: Labels) -> Iterator[Block]:
    if not found.trials:
        return
    frame = locked.frame
    count = len(found.trials)
    shares = [say("c")] if count == 1 else [say(f"c_{trial + 1}") for trial in range(count)]
    lines = work_of_loads(locked, labels)
    for row in range(count):
        unknown = len(frame.joints) + row
        load = locked.loads[unknown]
        of_held = frame.working.arithmetic.dot(turning_of(frame)[:, unknown], found.held.moments)
        terms = list(zip(found.matrix[row], shares, strict=True))
        lines.append(say("${} = {}$", in_equilibrium(frame, labels, unknown), load))
        equation = say(f"({row + 1}) ${{}} = {{}}$", sum_of(terms), found.right[row])
        lines.append(say("{}, as the moments with no sway give {}", equation, of_held))
    lead = f"Add $c$ times each trial to the moments with no sway, to meet each shear equation. {SHEAR_EQUATION}"
    yield Listing(lines, say(lead))
    yield solving(frame.working, found.matrix, found.right, shares, found.shares)
    statements = []
    for place, name in enumerate(moment_names(frame, labels)):
        of_trials = np.array([trial.distribution.moments[place] for trial in found.trials])
        total = sum_of([(found.held.moments[place], None), *products(of_trials, found.shares)])
        statements.append(say("${}$", equal(name, total, found.moments.flat[place])))
    yield Listing(packed(statements), say("The end moments are:"))
