"""A worked solution, from the steps of any method."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from trussfe.analysis.stability.verdict import Stability
from trussfe.model import Model
from trussfe.output.document.blocks import Block, Heading, Illustration
from trussfe.output.explain.free_bodies import shows_free_bodies
from trussfe.output.explain.illustrations import model_figures, result_figures
from trussfe.output.explain.steps.opening import opening, short_opening
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import FloatOrExactResults


class Step(NamedTuple):
    title: str
    blocks: Iterable[Block]  # a step that has none is left out


class WorkingView(NamedTuple):
    """How a working is shown."""

    is_full: bool = False  # with every matrix of the stiffness method
    through_b: bool = False  # as K = Bt k B, in place of the members' matrices
    expanded: bool = False  # with each member's mapping matrix
    whole_k: bool = False  # and the equations on it, even where rigid members leave a smaller matrix
    clockwise: bool = False  # is the positive sense of end moments
    sagging_up: bool = False  # the figures draw moments on the side that they compress


def worked_solution(
    typed: Model,
    working: Working,
    outcome: "FloatOrExactResults | Stability",
    cases: Sequence[int],
    steps: Iterable[Step],
    is_short: bool = False,
    clockwise: bool = False,
) -> list[Block]:
    """`typed` is the model as it was read, of which the working may be only the linear version.

    The figures of the results come last, unless the steps have their own.
    """
    body = list(numbered(steps, is_short))  # first, because the opening states what the steps have assumed
    start = short_opening(typed, working, outcome, clockwise) if is_short else opening(typed, working, outcome)
    shows_results = any(isinstance(block, Illustration) and not shows_free_bodies(block) for block in body)
    if not isinstance(outcome, Stability) and not shows_results:
        body += [result_figures(working, outcome, case) for case in cases]
    return [*start, model_figures(working, cases), *body]


def unfinished_solution(typed: Model, working: Working, cases: Sequence[int], steps: Iterable[Step]) -> list[Block]:
    """Of a method that cannot reach an answer."""
    body = list(numbered(steps, is_short=True))
    return [*short_opening(typed, working, None, clockwise=False), model_figures(working, cases), *body]


def in_case(loading: WorkedLoading, steps: Iterable[Step]) -> Iterator[Step]:
    """With the name of the case in each title, if the model names its cases."""
    model = loading.working.model
    for step in steps:
        if model.loads.names == ["default"]:
            yield step
        else:
            yield Step(f"{step.title} ({model.cases[loading.case].name})", step.blocks)


def numbered(steps: Iterable[Step], is_short: bool) -> Iterator[Block]:
    number = 0
    for step in steps:
        blocks = list(step.blocks)
        if blocks:
            number += 1
            yield Heading(f"{number}. {step.title}", 2, is_tight=is_short)
            yield from blocks
