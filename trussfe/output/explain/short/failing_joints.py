"""The method of joints on a mechanism or an indeterminate truss: its equations, and why they fail."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import counted
from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.prose import Prose, say
from trussfe.output.explain.outline import Step, in_case
from trussfe.output.explain.short.lines import packed
from trussfe.output.explain.steps.formulas import equal, products, sum_of
from trussfe.output.explain.steps.labels import Labels, prime
from trussfe.output.explain.steps.loads import factors
from trussfe.results.working.joint_equations import JointEquations
from trussfe.results.working.loading import WorkedLoading


def failing_joints(found: JointEquations, labels: Labels, is_mechanism: bool) -> Iterator[Step]:
    for loading in found.loadings:
        yield from in_case(loading, [Step("Equations of the joints", _equations(found, loading, labels))])
    yield Step("Why they fail", _of_mechanism(found, labels) if is_mechanism else _of_redundants(found))


def _at_joint(letters: str, found: JointEquations, labels: Labels, column: int) -> Prose:
    """Such as `R_x(A)`."""
    joint, axis = divmod(column, len(found.working.model.dofs))
    node = labels.nodes[found.working.nodes[joint]]
    return say(f"{letters}{prime(labels.inclined[column])}_{'xyz'[axis]}({{}})", node)


def _equations(found: JointEquations, loading: WorkedLoading, labels: Labels) -> Iterator[Block]:
    yield from factors(loading)
    forces = [say("N_{}", bar) for bar in labels.members]
    lines = []
    for column in found.directions.tolist():
        reaction = (int(column in found.supported), _at_joint("R", found, labels, column))
        terms = sum_of(
            [*zip(found.coefficients[column], forces, strict=True), reaction, (loading.applied[column], None)]
        )
        lines.append(say("${}$: ${} = 0$", _at_joint("ΣF", found, labels, column), terms))
    lead = "Take every bar force $N$ as a tension, which pulls its joint towards the bar's other end."
    if labels.inclined.any():
        lead += " A prime marks the axes of an inclined support."
    yield Listing(lines, say(lead))


def _counts(found: JointEquations) -> str:
    bars = counted(found.coefficients.shape[1], "bar force")
    reactions = counted(len(found.supported), "reaction")
    return f"There are {bars} and {reactions}, and {counted(len(found.directions), 'equation')}."


def _of_redundants(found: JointEquations) -> Iterator[Block]:
    spare = found.coefficients.shape[1] + len(found.supported) - len(found.directions)
    yield say(
        f"{_counts(found)} So {spare} of the forces could have any value, and the others would still balance every "
        "joint. The truss is statically indeterminate: the true forces depend on how much each bar stretches."
    )


def _of_mechanism(found: JointEquations, labels: Labels) -> Iterator[Block]:
    unknowns = found.coefficients.shape[1] + len(found.supported)
    if unknowns < len(found.directions):
        yield say(f"{_counts(found)} That is too few forces to meet every equation: the truss is a mechanism.")
    else:
        yield say(f"{_counts(found)} That would be enough forces, but they are badly placed: the truss is a mechanism.")
    if found.cancelling is None:
        return
    mixed = np.flatnonzero(found.cancelling != 0).tolist()
    mix = sum_of((found.cancelling[column], _at_joint("ΣF", found, labels, column)) for column in mixed)
    lines = []
    for loading in found.loadings:
        left = found.working.arithmetic.dot(found.cancelling, loading.applied)
        total = equal(sum_of(products(found.cancelling, loading.applied)), left)
        verdict = "so it holds, but only for such loads" if left == 0 else "which is not 0, so no forces can satisfy it"
        name = found.working.model.cases[loading.case].name
        lines += packed([say(f"The loads leave ${{}}$, {verdict}.", total)], name if len(found.loadings) > 1 else "")
    yield Listing(lines, say("No unknown force is left in ${} = 0$.", mix))
