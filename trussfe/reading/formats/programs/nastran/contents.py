"""What a deck describes: its members, nodes, constraints, masses and loads, before any of it is written as rows."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from trussfe.model import Floats
from trussfe.reading.formats.programs.nastran.arms import arm_roots
from trussfe.reading.formats.programs.nastran.bulk import Bulk
from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.control import Control
from trussfe.reading.formats.programs.nastran.elements import Elements
from trussfe.reading.formats.programs.nastran.grids import ROTATIONS, Grids
from trussfe.reading.formats.programs.nastran.masses import PointMasses
from trussfe.reading.formats.programs.nastran.subcases import Subcases
from trussfe.reading.formats.programs.vertical import up_axis
from trussfe.reading.tables.report import Report


class DeckContents:
    def __init__(self, control: Control, bulk: Bulk, report: Report) -> None:
        self.bulk = bulk
        self.grids = Grids(bulk)
        self.elements = Elements(bulk, self.grids)
        self.masses = PointMasses(self.elements)
        self.subcases = Subcases(control, self.elements, report)
        self.mass_card = control.parameter("WTMASS", bulk.default("WTMASS"))
        self.mass_scale = _mass_scale(self.mass_card)
        switch = control.parameter("AUTOSPC", bulk.default("AUTOSPC"))
        self.has_autospc = not (switch and switch.text(1).startswith("N"))

        self.members = list(self.elements.members.values())
        self.nodes = {grid.id: grid for grid in [*self.grids.all(), *self.elements.offsets.values()]}
        self.arm_roots = arm_roots(self.elements, self.masses)  # those points and links are written as offsets
        self.reached = {end.id for member in self.members for end in member.ends}
        self.held: dict[str, set[int]] = defaultdict(set)  # the constrained components, by grid
        for node, component in self.subcases.constraints:
            self.held[node].add(component)

        self.cases = self.subcases.cases
        self.gravities = [gravity for case in self.cases for gravity in case.gravities]
        self.up = up_axis(self.reached_points(), self.gravities)
        self.turned = self._turned_nodes()
        self.is_frame = bool(self.turned)

    def reached_points(self) -> Floats:
        return np.array([node.point for node in self.nodes.values() if node.id in self.reached])

    def forces_at_nodes(self) -> Iterator[tuple[str, Floats]]:
        """Each node that a force reaches in any case, with the direction of that force."""
        for case in self.cases:
            yield from case.forces_at_nodes()

    def _turned_nodes(self) -> set[str]:
        """Where something other than a rod acts on a rotation. With none, the deck is a truss."""
        nodes = {end.id for member in self.members if not member.is_rod() for end in member.ends}
        for case in self.cases:
            for load in case.at_grids:
                if load.card.name == "MOMENT" and load.vector.any():
                    nodes.add(load.grid.id)
            for (node, component), movement in case.movements.items():
                if component in ROTATIONS and movement.value:
                    nodes.add(node)
        return nodes


def _mass_scale(card: Card | None) -> float:
    """The factor on every mass, from PARAM,WTMASS."""
    if card is None:
        return 1.0
    scale = card.real(1, None)
    if scale <= 0:
        raise card.refusal("must be positive; correct it")
    return scale
