"""The rows of supports, from a deck's constraints and from those that NASTRAN would add itself.

An inclined support restrains one direction. In a plane structure, a stay across the plane restrains the others: it is
a rigid link from a fixed node.
"""

from typing import NamedTuple

import numpy as np

from trussfe.errors import named
from trussfe.messages import MessageKind
from trussfe.model import DOFS, Floats
from trussfe.reading.formats.programs.nastran.autospc import idle_components
from trussfe.reading.formats.programs.nastran.contents import DeckContents
from trussfe.reading.formats.programs.nastran.elements import DeckMember
from trussfe.reading.formats.programs.nastran.grids import (
    ALIGNED,
    BASIC,
    CD,
    ROTATIONS,
    TRANSLATIONS,
    GridPoint,
    same_components,
)
from trussfe.reading.formats.programs.nastran.members import dof_names, geometry_rows
from trussfe.reading.formats.programs.rows import ImportedRows, Row
from trussfe.reading.formats.programs.vertical import components
from trussfe.reading.tables.report import Report

STAY_ADDED = MessageKind(
    "nastran-stay",
    "note",
    "A grid on an inclined roller gets its other restraints from a link to a new node.",
)
AUTOMATIC_SUPPORTS = MessageKind(
    "nastran-autospc", "note", "A direction that nothing stiffens or loads is restrained, as NASTRAN's AUTOSPC does."
)


class GridSupport(NamedTuple):
    """The constraints of one grid as a row of supports, which is in global axes or has one inclined direction."""

    node: str
    dofs: set[int]
    normal: Floats | None = None  # the inclined direction, which takes the place of the up axis

    def row(self) -> Row:
        row: Row = {"node": self.node, "fix": dof_names(self.dofs)}
        if self.normal is not None:
            row |= components("n", self.normal)
        return row

    def settlement(self, movements: Floats) -> Row:
        """`movements` are the translation and the rotation, as two rows in the basic system."""
        axes = BASIC.axes if self.normal is None else np.tile(self.normal, (3, 1))
        values = (movements @ axes.T).ravel().tolist()
        return {DOFS[dof]: values[dof] for dof in sorted(self.dofs)}


def add_supports(deck: DeckContents, rows: ImportedRows, report: Report) -> dict[str, GridSupport]:
    """Adds every support and stay. Returns those that the deck itself gives, by grid."""
    writer = _SupportWriter(deck, rows, report)
    writer.add_constraints()
    if deck.has_autospc:
        writer.add_automatic_supports()
    return writer.supports


class _SupportWriter:
    def __init__(self, deck: DeckContents, rows: ImportedRows, report: Report) -> None:
        self.deck = deck
        self.rows = rows
        self.report = report
        self.supports: dict[str, GridSupport] = {}
        self.stayed: set[str] = set()

    def add_constraints(self) -> None:
        deck = self.deck
        cards = {node: constraint.card for (node, _), constraint in deck.subcases.constraints.items()}
        for node, card in cards.items():
            held = deck.held[node] if deck.is_frame else deck.held[node] & TRANSLATIONS
            if held and node in deck.reached:
                grid = deck.nodes[node]
                self.supports[node] = self._single_support(grid, held) or self._plane_roller(grid, held)
                self.rows.add("supports", card.place, self.supports[node].row())

    def _single_support(self, grid: GridPoint, held: set[int]) -> GridSupport | None:
        """None if one row cannot say it."""
        axes = self.deck.grids.axes(grid)
        dofs = same_components(held, axes, BASIC.axes)
        if dofs is not None:
            return GridSupport(grid.id, dofs)
        directions = {component % 3 for component in held}  # the axes that they act along or about
        if len(directions) != 1:
            return None
        dofs = set()
        if held & TRANSLATIONS:
            dofs.add(self.deck.up)
        if held & ROTATIONS:
            dofs.add(DOFS.index("r" + "xyz"[self.deck.up]))
        return GridSupport(grid.id, dofs, axes[directions.pop()])

    def _plane_roller(self, grid: GridPoint, held: set[int]) -> GridSupport:
        """The support for the one translation in the structure's plane. A stay is added for the other components."""
        axes = self.deck.grids.axes(grid)
        across = _axis_across_the_plane(self.deck, axes)
        in_plane = (held & TRANSLATIONS) - {across}
        others = held - in_plane
        others_move = any((grid.id, component) in case.movements for case in self.deck.cases for component in others)
        support = self._single_support(grid, in_plane) if len(in_plane) == 1 else None
        if across is None or others_move or support is None:
            digits = "".join(str(component + 1) for component in sorted(held))
            raise grid.card.refusal(
                f"is constrained in components {digits} of the inclined system {grid.card.text(CD)}, but an inclined "
                "support can restrain only one direction, unless it is a roller of a plane structure that is loaded "
                "in its plane; model it with stiff rods to fixed grids"
            )
        self._add_stay(grid, others, axes, across)
        return support

    def _add_stay(self, grid: GridPoint, held: set[int], axes: Floats, along: int) -> None:
        """It lies `along` one of the axes, and passes only the components that are `held`."""
        place = grid.card.place
        length = min(member.length() for member in self.deck.members)
        anchor = GridPoint(f"{grid.id}S", grid.point - length * axes[along], grid.card)
        link = DeckMember(anchor.id, grid.card, (anchor, grid), None)
        if self.deck.is_frame:
            order = np.roll([0, 1, 2], -along)  # which of the axes are the link's x, y and z
            own_components = [*order, *(order + 3)]  # its translations, and then its rotations
            link.axes = axes[order]
            link.releases = (set(), {own for own, component in enumerate(own_components) if component not in held})
        [link_row] = geometry_rows(self.deck, [link])
        self.rows.add("nodes", place, {"id": anchor.id, **components("", anchor.point)})
        self.rows.add("supports", place, {"node": anchor.id, "fix": "fixed"})
        self.rows.add("members", place, link_row | {"type": "rigid"})
        self.stayed.add(grid.id)
        message = f"grid {grid.id} is on an inclined roller; a rigid link to node {link.id} gives its other restraints"
        self.report.add(STAY_ADDED, place, f"{message}, and their reactions are listed there")

    def add_automatic_supports(self) -> None:
        """NASTRAN restrains what nothing stiffens, as across a plane truss. Where a load acts, that would hide it."""
        added: dict[str, set[int]] = {}
        for node, idle in idle_components(self.deck).items():
            grid = self.deck.nodes[node]
            support = self.supports.get(node, GridSupport(node, set()))
            if support.normal is None:
                dofs = idle - support.dofs
                if dofs:
                    self.rows.add("supports", grid.card.place, GridSupport(node, dofs).row())
                    added[node] = dofs
            elif node not in self.stayed:
                beside = [axis for axis in sorted(idle & TRANSLATIONS) if abs(support.normal[axis]) < ALIGNED]
                held = {*beside[:1], *(idle & ROTATIONS)}
                if held:
                    along = beside[0] if beside else int(np.abs(support.normal).argmin())
                    self._add_stay(grid, held, BASIC.axes, along)
        if added:
            nodes = list(added)
            directions = dof_names(set().union(*added.values()))
            self.report.add(
                AUTOMATIC_SUPPORTS,
                self.deck.nodes[nodes[0]].card.place,
                f"nothing stiffens or loads {named('grid', nodes)} in {directions}, "
                "so that is restrained, as by AUTOSPC",
            )


def _axis_across_the_plane(deck: DeckContents, axes: Floats) -> int | None:
    """Which of the axes is at right angles to the whole structure and to all its forces."""
    points = deck.reached_points()
    forces = [vector for _, vector in deck.forces_at_nodes()]
    gravities = [gravity.vector for gravity in deck.gravities]
    vectors = np.vstack([points - points[0], *forces, *gravities])
    is_square = np.abs(vectors @ axes.T) <= ALIGNED * np.linalg.norm(vectors, axis=1, keepdims=True)
    across = np.flatnonzero(is_square.all(axis=0))
    return int(across[-1]) if len(across) else None
