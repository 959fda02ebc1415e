"""Point masses: CONM2, and the scalar masses that act on one component of a grid."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.elements import Elements
from trussfe.reading.formats.programs.nastran.grids import TRANSLATIONS, GridPoint


class PointMass(NamedTuple):
    node: GridPoint
    matrix: Floats  # (3, 3), for movements in the basic system; before WTMASS
    card: Card


class PointMasses:
    def __init__(self, elements: Elements) -> None:
        self.elements = elements
        self.grids = elements.grids
        self.bulk = elements.bulk
        self.at_nodes: dict[str, PointMass] = {}
        self.rotary: list[Card] = []  # those that have a rotary inertia, which a model cannot hold
        for card in self.bulk.all("mass"):
            if card.name == "CONM2":
                self._add_concentrated(card)
            else:
                self._add_scalar(card)

    def _add(self, node: GridPoint, matrix: Floats, card: Card) -> None:
        if node.id in self.at_nodes:
            matrix = matrix + self.at_nodes[node.id].matrix
        self.at_nodes[node.id] = PointMass(node, matrix, card)

    def _add_concentrated(self, card: Card) -> None:
        """A CONM2 has a grid, a system, the mass and its offset; and on a second line, six inertias."""
        grid = self.grids.at(card, 1)
        if any(map(card.real, range(8, 14))):
            self.rotary.append(card)
        if card.integer(2, 0) == -1:  # X1 to X3 are then the place of the mass
            offset = card.vector(4) - grid.point
        else:
            offset = card.vector(4) @ self.grids.system(card, 2).axes_at(grid.point)
        mass = card.real(3)
        if mass:
            node = self.elements.offset(grid, offset, card, f"{card.integer(0)}M")
            self._add(node, mass * np.eye(3), card)

    def _add_scalar(self, card: Card) -> None:
        """A CMASS2 has the mass, and a CMASS1 its property. Then come two terminals: each a grid and a component."""
        terminals = [field for field in (2, 4) if card.integer(field, 0)]
        components = card.components(terminals[0] + 1) if len(terminals) == 1 else set()
        if len(components) != 1:
            raise card.refusal("must act on one component of one grid; trussfe cannot represent other scalar masses")
        source = card
        if card.name == "CMASS1":
            source = self.bulk.named_by(card, card.integer(1, blank=card.integer(0)), "mass property")[0]
        grid = self.grids.at(card, terminals[0])
        [component] = components
        if component in TRANSLATIONS:
            direction = self.grids.axes(grid)[component]
            self._add(grid, source.real(1) * np.outer(direction, direction), card)
        else:
            self.rotary.append(card)
