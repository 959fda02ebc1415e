"""What degrees of freedom, deformations and their forces are called."""

from collections.abc import Sequence

import numpy as np

from trussfe.elements.actions import PLANES
from trussfe.elements.deformations import NAMES, STRETCH
from trussfe.model import DOFS, Bools, Ints
from trussfe.output.document.prose import KeyedLabel, Prose, say
from trussfe.results.working.matrices import Working
from trussfe.system.assembly import System

STATES = ["free", "held", "spring", "hinge", "none"]
SPRINGS = ("kx", "ky", "kz", "krx", "kry", "krz")
_LOCAL = ("u", "v", "w", "rx", "ry", "rz")


def states(system: System) -> Ints:
    """For each column, its place in `STATES`."""
    places = np.full(len(system.held), STATES.index("free"))
    places[system.held] = STATES.index("held")
    places[system.idle] = STATES.index("hinge")
    places[system.sprung] = STATES.index("spring")
    places[~system.exists.ravel()] = STATES.index("none")
    return places


def local_labels(dofs: list[int]) -> list[str]:
    return [f"{_LOCAL[dof]}{end}" for end in "12" for dof in dofs]


def pick(labels: Sequence[str], places: Sequence[int] | Ints | Bools) -> list[str]:
    return [labels[place] for place in np.arange(len(labels))[places].tolist()]


def label(what: str, owner: str) -> KeyedLabel:
    return KeyedLabel(f"{what}({owner})", f"{owner}.{what}")


def prime(is_inclined: bool | np.bool_) -> str:
    """The mark of an inclined support's own axes."""
    return "'" if is_inclined else ""


class Labels:
    """Lists that run over the working's columns, or over its rows."""

    def __init__(self, working: Working, is_unit_load: bool = False) -> None:
        self._is_unit_load = is_unit_load
        self.nodes = working.model.nodes.ids
        self.members = working.model.members.ids
        self._ends = working.model.members.ends
        self._name_columns(working)
        self._name_rows(working)

    def _name_columns(self, working: Working) -> None:
        system = working.system
        self.inclined = np.isin(working.nodes.repeat(system.shape[1]), system.inclined)
        self.states = [STATES[place] for place in states(system)[working.columns]]
        self.in_global_axes: list[str] = []
        self.dofs: list[str] = []  # in the joint's own axes
        self.numbered: list[str] = []
        directions = [(name, self.nodes[node]) for node in working.nodes for name in working.model.dof_names]
        for (name, node), is_inclined, number in zip(directions, self.inclined, working.numbers, strict=True):
            dof = label(name + prime(is_inclined), node)
            self.in_global_axes.append(label(name, node))
            self.dofs.append(dof)
            self.numbered.append(KeyedLabel(f"#{number} {dof}", f"{number}: {dof.key}"))

    def _name_rows(self, working: Working) -> None:
        self.rows = [self._row(working.system, row) for row in working.rows.tolist()]
        of_members = working.deformations
        is_axial = np.zeros(len(self.rows), dtype=bool)
        is_axial[of_members] = working.system.deformations.kind[working.rows[of_members]] == STRETCH

        # The symbols for all the forces, and for those of the constraints: N if they are all axial.
        self.forces = "N" if working.bars.all() and working.model.type == "truss" else "q"
        self.rigid_forces = "N" if is_axial[working.rigid].all() else "q"
        if self.rigid_forces == "N":
            self.rigid = pick(self.members, working.owners[working.rigid])
        else:
            self.rigid = pick(self.rows, working.rigid)

        # In a vector of unknowns, a member's bare id, such as 3, would read as a value.
        self.unknowns = list(self.rows)
        for row in np.flatnonzero(working.bars | (is_axial & working.rigid)):
            self.unknowns[row] = label("N", self.members[working.owners[row]])

    def letter(self, capital: str) -> str:
        """The letter of a force, which is small if a unit load causes it."""
        return capital.lower() if self._is_unit_load else capital

    def ends(self, member: int) -> list[str]:
        return [self.nodes[node] for node in self._ends[member]]

    def by_end(self, members: Sequence[int]) -> dict[str, list[str]]:
        """The leading columns of a table with a row for each end of each member."""
        return {
            "member": pick(self.members, np.repeat(members, 2)),
            "at node": [node for member in members for node in self.ends(member)],
        }

    def of(self, symbol: str, member: int) -> Prose:
        """Such as `K_AB`, as mathematics."""
        return say(f"${symbol}_{{}}$", self.members[member])

    def _row(self, system: System, row: int) -> str:
        if row >= system.tie_rows.start:
            return self._tie(system, row - system.tie_rows.start)
        if system.connectors and row >= system.connector_rows.start:
            own = row - system.connector_rows.start
            spring = system.connectors.springs.ids[system.connectors.spring[own]]
            return label(SPRINGS[system.connectors.dof[own]], spring)
        if system.beds and system.bed_rows.start <= row < system.bed_rows.stop:
            own = row - system.bed_rows.start
            return label(bed_row_name(system, own), self.members[system.beds.member[own]])
        if row >= system.member_rows:
            node, place = divmod(int(system.sprung[row - system.spring_rows.start]), system.shape[1])
            return label(SPRINGS[system.model.dofs[place]], self.nodes[node])
        member = int(system.deformations.member[row])
        if system.model.members.is_bar[member]:
            return self.members[member]
        return label(deformation_name(system, int(system.deformations.kind[row])), self.members[member])

    def _tie(self, system: System, tie: int) -> str:
        leader, follower = pick(self.nodes, system.ties.nodes[tie])
        diaphragm = system.model.diaphragms.names[system.ties.diaphragm[tie]]
        dof = system.ties.dof[tie]
        keeps_distance = dof < 0
        tied = f"{leader} to {follower}" if keeps_distance else label(DOFS[dof], follower)
        return KeyedLabel(f"{diaphragm}: {tied}", system.ties.describe(tie))


def deformation_name(system: System, kind: int) -> str:
    """The axis of bending is named only where there are two."""
    if len(system.model.dofs) == len(DOFS):
        return NAMES[kind].replace(" ", "-")
    return NAMES[kind].split()[0]


def bed_row_name(system: System, row: int) -> str:
    """Such as `bed-uy1`: the local end movement that one of the beds' rows has a unit of."""
    assert system.beds
    direction = system.beds.direction[row]
    end, is_slope = divmod(int(system.beds.movement[row]), 2)
    dof = PLANES[direction - 1].rotation if is_slope else direction
    return f"bed-{DOFS[dof]}{end + 1}"


def rigid_way(working: Working, row: int) -> str:
    """What a member's rigid row keeps it from doing."""
    name, _, axis = NAMES[working.system.deformations.kind[working.rows[row]]].partition(" ")
    if not axis:
        return name
    return f"bend about {axis}" if working.model.dimension == 3 else "bend"
