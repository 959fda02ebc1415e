"""The free bodies of a working. What draws them is imported only for a format that shows them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from trussfe.model import FORCES, Bools, Floats
from trussfe.output.document.blocks import Block, Figure, Illustration
from trussfe.output.explain.illustrations import scene_of, titled_figures
from trussfe.results.working.free_bodies import ABOUT_Z, Push
from trussfe.results.working.response import WorkedResponse
from trussfe.results.working.statics import StaticsCase

if TYPE_CHECKING:
    from trussfe.output.figures.panels.free_bodies import JointForces
    from trussfe.output.figures.paper.canvas import Canvas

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
    if len(working.members) > MOST_MEMBERS:
        return []
    scene = scene_of(working)
    case = solved.loading.case
    canvases = [member_panel(scene, member, case, _end_forces(solved, member)) for member in working.members]
    return _figures(solved, canvases)


def _end_forces(solved: WorkedResponse, member: int) -> Floats:
    """(2, 6), in the member's axes and the units that are shown."""
    working = solved.working
    matrices = working.matrices[member]
    if working.model.members.is_bar[member]:
        on_ends = working.arithmetic.product(matrices.local_rows.T, solved.q[matrices.rows])
    else:
        on_ends = solved.end_forces(member).total
    forces = working.arithmetic.zeros(2, 6)
    forces[:, matrices.dofs] = on_ends.reshape(2, -1)
    return np.asarray(forces / [working.model.units.size(name) for name in FORCES])


def _of_part(case: StaticsCase, side: Bools) -> list[Figure]:
    from trussfe.output.figures.panels.free_bodies import part_panel

    bodies = case.loads.bodies
    force_unit = bodies.working.model.units.size("fx")
    loads = _on_side(case.loads.pushes, case.loads.sizes / force_unit, side)
    reactions = _on_side(bodies.pushes[: bodies.reactions], case.values / force_unit, side)
    canvas = part_panel(scene_of(bodies.working), side[: len(bodies.points)], loads, reactions)
    return _figures(case.loads.solved, [canvas])


def _on_side(pushes: list[Push], sizes: Floats, side: Bools) -> "JointForces":
    from trussfe.output.figures.panels.free_bodies import JointForces

    acting = [push for push in pushes if side[push.part] and push.direction[ABOUT_Z] == 0]
    return JointForces(
        nodes=np.array([push.part for push in acting], dtype=int),
        directions=np.array([push.direction[:ABOUT_Z] for push in acting]),
        sizes=sizes[[push.force for push in acting]],
    )


def _figures(solved: WorkedResponse, canvases: "list[Canvas]") -> list[Figure]:
    return titled_figures(solved.working.model, canvases, [solved.loading.case] * len(canvases))
