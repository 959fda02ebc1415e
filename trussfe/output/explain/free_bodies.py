"""The free bodies of a working. What draws them is imported only for a format that shows them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.output.document.blocks import Block, Figure, Illustration
from trussfe.output.document.numerals import is_exact
from trussfe.results.working.free_bodies import ABOUT_Z, Push
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import WorkedResponse
from trussfe.results.working.statics import StaticsCase

if TYPE_CHECKING:
    from trussfe.output.figures.panels.free_bodies import JointForces
    from trussfe.output.figures.paper.canvas import Canvas
    from trussfe.output.figures.scene import Scene

MOST_MEMBERS = 12  # more would take pages, in every case


@dataclass(frozen=True)
class _FreeBodies:
    """Marks an illustration as one that does not stand for the figures of the results."""

    figures: Callable[[], list[Figure]]

    def __call__(self) -> list[Figure]:
        return self.figures()


def member_bodies(solved: WorkedResponse) -> Illustration:
    """Each member, with its loads and its end forces."""
    return Illustration(_FreeBodies(partial(_of_members, solved)))


def cut_part(case: StaticsCase, side: Bools) -> Illustration:
    """The side of a cut through a truss, with all that acts on it."""
    return Illustration(_FreeBodies(partial(_of_part, case, side)))


def shows_free_bodies(block: Block) -> bool:
    return isinstance(block, Illustration) and isinstance(block.figures, _FreeBodies)


def _of_members(solved: WorkedResponse) -> list[Figure]:
    from trussfe.output.figures.panels.free_bodies import member_panel

    working = solved.working
    if len(working.members) > MOST_MEMBERS or _has_symbols(working):
        return []
    scene = _scene(working)
    case = solved.loading.case
    canvases = [
        member_panel(scene, member, case, _in_floats(_end_forces(solved, member))) for member in working.members
    ]
    return _figures(solved, canvases)


def _end_forces(solved: WorkedResponse, member: int) -> Floats:
    """(2, 6), in the member's axes."""
    working = solved.working
    matrices = working.matrices[member]
    if working.model.members.is_bar[member]:
        on_ends = working.arithmetic.product(matrices.local_rows.T, solved.q[matrices.rows])
    else:
        on_ends = solved.end_forces(member).total
    forces = working.arithmetic.zeros(2, 6)
    forces[:, matrices.dofs] = on_ends.reshape(2, -1)
    return forces


def _of_part(case: StaticsCase, side: Bools) -> list[Figure]:
    from trussfe.output.figures.panels.free_bodies import part_panel

    bodies = case.loads.bodies
    if _has_symbols(bodies.working):
        return []
    loads = _on_side(case.loads.pushes, case.loads.sizes, side)
    reactions = _on_side(bodies.pushes[: bodies.reactions], case.values, side)
    canvas = part_panel(_scene(bodies.working), side[: len(bodies.points)], loads, reactions)
    return _figures(case.loads.solved, [canvas])


def _on_side(pushes: list[Push], sizes: Floats, side: Bools) -> "JointForces":
    from trussfe.output.figures.panels.free_bodies import JointForces

    acting = [push for push in pushes if side[push.part] and push.direction[ABOUT_Z] == 0]
    return JointForces(
        nodes=np.array([push.part for push in acting], dtype=int),
        directions=_in_floats(np.array([push.direction[:ABOUT_Z] for push in acting])),
        sizes=_in_floats(sizes[[push.force for push in acting]]),
    )


def _has_symbols(working: Working) -> bool:
    """Its figure would be labelled with their sample values."""
    return working.is_exact and bool(working.exact.field.symbols)


def _scene(working: Working) -> "Scene":
    from trussfe.output.figures.scene import Scene

    return Scene(working.exact.floats.model if working.is_exact else working.model)


def _in_floats(values: Floats) -> Floats:
    samples = [value.sample if is_exact(value) else value for value in values.flat]
    return np.array(samples, dtype=float).reshape(values.shape)


def _figures(solved: WorkedResponse, canvases: "list[Canvas]") -> list[Figure]:
    from trussfe.output.explain.illustrations import _figures as titled

    return titled(solved.working.model, canvases, [solved.loading.case] * len(canvases))
