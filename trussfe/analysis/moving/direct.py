"""What a load does directly to the bending member that it stands on.

That is one polynomial in the load's place for a load before the section, and another for a load beyond it. Each is
found by putting a unit load at a few places, on members whose joints are held still.
"""

from dataclasses import fields, replace
from functools import cached_property

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.elements.prismatic import LOAD_PLACE_TERMS
from trussfe.model import (
    Diaphragms,
    DistributedLoads,
    Floats,
    Loads,
    Model,
    NodeLoads,
    PointLoads,
    SelfStrains,
    Supports,
)
from trussfe.model.varying import Varying
from trussfe.numerics.bernstein import through
from trussfe.numerics.piecewise import shifted, side_by_side
from trussfe.system.assembly import System
from trussfe.system.member_lines import MemberLines

TERMS_ON_PARTS = 10  # they give ten digits on a panel of a taper, and on a radian of a bed's wave


def has_curved_effects(model: Model) -> bool:
    """Whether a load's effect on some bending member is no cubic, so that the member must be divided."""
    members = model.members
    if members.foundation is not None:
        return True
    return bool(members.end_dimensions) and bool((members.is_tapered & ~members.is_bar).any())


def load_place_terms(model: Model) -> int:
    """How many control values each of the two polynomials has."""
    return TERMS_ON_PARTS if has_curved_effects(model) else LOAD_PLACE_TERMS


class LoneMembers:
    """A model's members, each on joints of its own, with a load case for each place that is tried."""

    def __init__(self, geometry: Geometry) -> None:
        self._terms = load_place_terms(geometry.model)
        self._tried = np.arange(1, self._terms + 1) / (self._terms + 1)  # the load's places, as shares of the length
        self._system = System(_taken_apart(geometry, self._tried))
        self._beam_count = len(geometry.beams)
        self._still = np.zeros(len(self._system.held))

    @cached_property
    def fixed_end_forces(self) -> Floats:
        """(terms, beams, 2, 6): their control values, as a unit load runs along each member."""
        return through(self._tried, self._system.fixed_end_forces)

    @cached_property
    def forces_of_beds(self) -> Floats:
        """(movements, beams, 2, 6): the end forces that the beds add, for a unit of each movement of the two joints."""
        system = self._system
        units = np.eye(2 * len(system.model.dofs))
        if not system.beds:
            return np.zeros((len(units), self._beam_count, 2, 6))
        strains = system.B.times(np.tile(units, (system.geometry.member_count, 1)))[system.bed_rows]
        return system.beds.end_forces(system.beds.k[:, None] * strains)

    def weights(self, name: str) -> Floats:
        """`Gauges.weights` of a line: on each member's start forces, on its joints' movements, and then direct."""
        on_readings = [lines.polynomial(name) for lines in self._under_unit_readings]
        columns = [*(polynomial[:, :, None] for polynomial in on_readings), self._direct_weights(name)]
        terms = max(map(len, columns))
        weights = np.dstack([np.pad(column, [(0, terms - len(column)), (0, 0), (0, 0)]) for column in columns])
        while len(weights) > 1 and not np.nan_to_num(weights[-1]).any():
            weights = weights[:-1]
        return weights

    def _direct_weights(self, name: str) -> Floats:
        polynomials = side_by_side([lines.polynomial(name) for lines in self._under_unit_loads])
        by_load = polynomials.reshape(len(polynomials), self._terms, self._beam_count, 2).transpose(1, 3, 0, 2)
        tried = []
        for (first_piece, second_piece), at in zip(by_load, self._tried, strict=True):
            # Each is continued over the whole member. A section in the second piece has the load before it.
            load_before = shifted(second_piece, -at / (1 - at), 1 / (1 - at))
            load_beyond = shifted(first_piece, 0.0, 1 / at)
            tried.append(np.stack([load_before, load_beyond], axis=2))
        controls = through(self._tried, np.array(tried))
        return np.moveaxis(controls, 0, -1).reshape(-1, self._beam_count, 2 * self._terms)

    @cached_property
    def _under_unit_readings(self) -> list[MemberLines]:
        """The lines under a unit of each start force, and then of each movement of the two joints."""
        system = self._system
        dofs = system.model.dofs
        no_loads = np.zeros(self._terms)
        lines = []
        for unit in np.eye(6)[dofs]:
            lines.append(MemberLines(system, no_loads, np.tile(unit, (self._beam_count, 1)), self._still))
        for unit, of_beds in zip(np.eye(2 * len(dofs)), self.forces_of_beds, strict=True):
            movements = np.tile(unit, system.geometry.member_count)
            lines.append(MemberLines(system, no_loads, of_beds[:, 0], movements))
        return lines

    @cached_property
    def _under_unit_loads(self) -> list[MemberLines]:
        start_forces = self._system.fixed_end_forces[:, :, 0]
        return [
            MemberLines(self._system, factors, forces, self._still)
            for factors, forces in zip(np.eye(self._terms), start_forces, strict=True)
        ]


def _taken_apart(geometry: Geometry, tried: Floats) -> Model:
    model = unloaded(geometry.model, [str(at) for at in tried])
    members = np.tile(geometry.beams, len(tried))
    case = np.arange(len(tried)).repeat(len(geometry.beams))
    at = tried[case] * geometry.flexible_lengths[members]
    down = np.tile(-np.eye(6)[model.up], (len(members), 1))
    points = PointLoads(case, members, at, down, local=np.zeros(len(members), dtype=bool))

    ends = model.members.ends.ravel()
    no_rows = np.zeros(0, dtype=int)
    return replace(
        model,
        nodes=replace(model.nodes, ids=[""] * len(ends), coordinates=model.nodes.coordinates[ends]),
        members=replace(model.members, ends=np.arange(len(ends)).reshape(-1, 2)),
        supports=Supports(*(getattr(model.supports, column.name)[:0] for column in fields(Supports))),
        diaphragms=Diaphragms([], no_rows, no_rows, []),
        loads=replace(model.loads, points=points),
    )


def unloaded(model: Model, cases: list[str]) -> Model:
    """The same structure, with these empty cases and no limits."""
    no_rows = np.zeros(0, dtype=int)
    no_flags = np.zeros(0, dtype=bool)
    no_values = np.zeros(0)
    at_nodes = NodeLoads(no_rows, no_rows, np.zeros((0, 6)), [])
    loads = Loads(
        cases=cases,
        forces=at_nodes,
        settlements=at_nodes,
        distributed=DistributedLoads(no_rows, no_rows, np.zeros((0, 2)), np.zeros((0, 2, 3)), no_flags, no_flags),
        points=PointLoads(no_rows, no_rows, no_values, np.zeros((0, 6)), no_flags),
        strains=SelfStrains(no_rows, no_rows, no_values, np.zeros((0, 2)), no_values, np.zeros((0, 3)), no_values),
        self_weight=np.zeros(len(cases)),
        mass_factors=np.zeros(len(cases)),
        combinations=[],
        factors=np.zeros((0, len(cases))),
    )
    return replace(model, loads=loads, varying=Varying(), limits=())
