"""The steps of statics: the reactions, and then the diagrams."""

from collections.abc import Iterator

import numpy as np

from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.prose import Prose, in_words, say
from trussfe.output.explain.outline import Step, WorkingView, in_case
from trussfe.output.explain.short import ending
from trussfe.output.explain.short.balances import (
    LETTERS,
    answer,
    conventions,
    equation_blocks,
    listed_symbols,
    load_lines,
)
from trussfe.output.explain.short.lines import packed
from trussfe.output.explain.steps.formulas import Term, equal, polynomial, products, sum_of
from trussfe.output.explain.steps.labels import Labels
from trussfe.results.working.free_bodies import IN_PLANE, Balance, FreeBodies
from trussfe.results.working.statics import StaticsCase, along_beams, at_start
from trussfe.studies.by_equilibrium import ByStatics


def statics_steps(worked: ByStatics, labels: Labels, view: WorkingView) -> Iterator[Step]:
    yield Step("Unknowns", [_unknowns(worked.bodies, labels)])
    for case in worked.cases:
        loads = case.loads
        steps = [
            Step("Loads", load_lines(loads, labels, is_determinate=True)),
            Step("Equilibrium", equation_blocks(loads, labels, case.steps, case.values)),
            Step("Shear and moment", [*_at_starts(case, labels), *ending.diagrams(loads.solved, labels)]),
            Step("Answer", answer(loads, labels, case.values, case.found, view)),
        ]
        yield from in_case(loads.solved.loading, steps)


def unit_load_steps(case: StaticsCase) -> Iterator[Step]:
    """For virtual work: the reactions to the unit load, and then m along each member."""
    loads = case.loads
    labels = Labels(loads.bodies.working, is_unit_load=True)
    equations = equation_blocks(loads, labels, case.steps, case.values)
    yield Step("Equilibrium under the unit load", [_unknowns(loads.bodies, labels), *equations])
    yield Step("The moments from the unit load", [*_at_starts(case, labels), _along_members(case, labels)])


def _along_members(case: StaticsCase, labels: Labels) -> Listing:
    lines = []
    for beam, reaches in along_beams(case.loads, case.values).items():
        for reach in reaches:
            formulas = [
                say(f"${labels.letter(letter)} = {{}}$", polynomial(reach.polynomials[action.name]))
                for letter, action in zip(LETTERS, IN_PLANE, strict=True)
                if action.dof in case.loads.bodies.working.model.dofs
            ]
            lines += packed(formulas, say("{}, ${} ≤ x ≤ {}$", labels.members[beam], reach.start, reach.end))
    lead = (
        "Along a member, $m$ grows by the area under $v$. Here $x$ runs from the member's start; in the integrals "
        f"below, it starts again at each load. {ending.moment_sign(case.loads.solved, labels)}"
    )
    return Listing(lines, say(lead))


def _unknowns(bodies: FreeBodies, labels: Labels) -> Prose:
    parts = [listed_symbols(bodies, labels, range(bodies.reactions))]
    if bodies.bars:
        parts.append(say("the force in each bar"))
    in_rings = range(bodies.reactions + len(bodies.bars), len(bodies.unknowns))
    if in_rings:
        parts.append(say("{}, where a closed ring is cut", listed_symbols(bodies, labels, in_rings)))
    unknowns = parts[0] if len(parts) == 1 else say("the reactions, {}; and {}", parts[0], in_words(parts[1:]))
    return say(
        f"The structure is statically determinate, so equilibrium gives {{}}.{conventions(bodies, labels)} "
        "An equation is for the whole structure, unless it names a part.",
        unknowns,
    )


def _at_starts(case: StaticsCase, labels: Labels) -> Iterator[Block]:
    bodies = case.loads.bodies
    model = bodies.working.model
    lines = []
    for beam in bodies.beams:
        values = at_start(bodies, beam, case.values, case.loads)
        statements = []
        for axis, action in enumerate(IN_PLANE):
            if action.dof in model.dofs:
                sums = [_terms(case, balance) for balance in bodies.action_at_end(beam, 0, axis)]
                shorter = min(sums, key=len)
                statements.append(say("${}$", equal(say(labels.letter(LETTERS[axis])), sum_of(shorter), values[axis])))
        lines += packed(statements, say("{}, at {}", labels.members[beam], labels.ends(beam)[0]))
    if lines:
        yield Listing(lines, say("Cut each member at its start, and add up what acts on one side of the cut:"))


def _terms(case: StaticsCase, balance: Balance) -> list[Term]:
    coefficients = np.append(case.loads.bodies.row(balance), case.loads.row(balance))
    return [term for term in products(coefficients, np.append(case.values, case.loads.sizes)) if term[0] != 0]
