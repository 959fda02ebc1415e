"""The steps of the method of sections."""

from collections.abc import Iterator

import numpy as np

from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.prose import in_words, say
from trussfe.output.explain.free_bodies import cut_part
from trussfe.output.explain.outline import Step, WorkingView, in_case
from trussfe.output.explain.short.balances import answer, conventions, equation_blocks, listed_symbols, load_lines
from trussfe.output.explain.short.lines import packed
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.studies.by_equilibrium import BySections


def sections_steps(worked: BySections, labels: Labels, view: WorkingView) -> Iterator[Step]:
    yield Step("The cut", _cut(worked, labels))
    of_reactions = len(worked.section.reactions)
    for case in worked.cases:
        loads = case.loads
        of_part = equation_blocks(loads, labels, case.steps[of_reactions:], case.values)
        steps = [
            Step("Loads", load_lines(loads, labels, is_determinate=True)),
            Step("Reactions, before the cut", equation_blocks(loads, labels, case.steps[:of_reactions], case.values)),
            Step("Equilibrium of the part", [cut_part(case, worked.section.side), *of_part]),
            Step("Answer", answer(loads, labels, case.values, case.found, view)),
        ]
        yield from in_case(loads.solved.loading, steps)


def _cut(worked: BySections, labels: Labels) -> Iterator[Block]:
    bodies = worked.bodies
    section = worked.section
    joints = pick(labels.nodes, bodies.nodes_of(section.side))
    supports = "" if section.reactions else " It has no support, so the reactions are not needed."
    lead = say(
        f"Cut through {{}}, and keep the part with {'joint' if len(joints) == 1 else 'joints'} {{}}.{supports}"
        f"{conventions(bodies, labels)} So each cut bar pulls on this part:",
        in_words(pick(labels.members, section.bars)),
        in_words(joints),
    )
    pulls = [
        say(
            "${}$ at {}, along $({}, {})$",
            say("N_{}", labels.members[push.force - bodies.reactions]),
            labels.nodes[push.part],
            *push.direction[:2],
        )
        for push in bodies.pushes
        if push.force - bodies.reactions in section.bars and section.side[push.part]
    ]
    yield Listing(packed(pulls), lead)
    left = np.setdiff1d(bodies.reactions + np.array(section.bars), [stage.found for stage in section.forces])
    if len(left):
        yield say(
            "This cut does not give {}: no equation of the part has one of them alone. Make another cut for those.",
            listed_symbols(bodies, labels, left.tolist()),
        )
