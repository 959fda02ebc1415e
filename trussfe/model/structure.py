"""Nodes, members, supports and limits, and the model that holds them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from trussfe.errors import ModelError, listed, named
from trussfe.model.arrays import Bools, Floats, Ints, Places
from trussfe.model.cases import Cases
from trussfe.model.loads import Loads
from trussfe.model.moving import Moving
from trussfe.model.sizing import Sizing
from trussfe.model.units import Units

if TYPE_CHECKING:
    from trussfe.reading.building.build import Reading

FORMAT = 1  # the version of the model and results files
DOFS = ("ux", "uy", "uz", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")


def dofs_of(type: str, dimension: int) -> list[int]:
    """Which of `DOFS` a joint has in this kind of structure."""
    if type == "truss":
        return list(range(dimension))
    if type == "beam":
        return [1, 5]
    return [0, 1, 5] if dimension == 2 else list(range(6))


def kind_name(type: str, dimension: int) -> str:
    return "beam" if type == "beam" else f"{('one-dimensional', 'plane', 'space')[dimension - 1]} {type}"


@dataclass(frozen=True, eq=False)
class Nodes:
    """Includes nodes that no member reaches; those carry no load."""

    ids: list[str]
    coordinates: Floats  # (nodes, 3)
    mass: Floats  # in force s^2 / length
    groups: Mapping[str, Ints]  # the nodes in each
    places: Places


@dataclass(frozen=True, eq=False)
class Members:
    """A property that was not given is NaN: geometry alone is enough to check a model, or to solve it by statics.

    An array that is the same for every member may be a read-only view of one value.
    """

    ids: list[str]
    ends: Ints  # (members, 2): indices of the start and end nodes
    is_bar: Bools  # carries axial force only, as every member of a truss does
    releases: Bools  # (members, 2, 6): local degrees of freedom freed at each end; none for a bar
    end_springs: Floats  # (members, 2, 2): at each end, about local y and z; infinite if fixed, or if released
    only: Ints  # 1 for a bar that carries only tension, -1 for only compression, and otherwise 0
    roll: Floats
    toward: Floats  # (members, 3): a direction in the local x-y plane, on the side of +y; zero if not given
    EA: Floats  # this and the next five are infinite where the member does not deform in that way
    EIy: Floats
    EIz: Floats
    GJ: Floats
    GAy: Floats  # against shear along local y
    GAz: Floats
    E: Floats
    G: Floats
    unit_weight: Floats
    A: Floats
    Iy: Floats
    Iz: Floats
    Wy: Floats  # the elastic section modulus about local y
    Wz: Floats
    is_round: Bools  # a circle or a tube, whose stress follows from the resultant moment
    weight: Floats  # per length; known for every member if any case has self-weight
    section: Ints  # indexes `section_names`; -1 for none
    material: Ints  # indexes `material_names`; -1 for none
    section_names: list[str]
    material_names: list[str]
    groups: Mapping[str, Ints]  # the members in each
    places: Places


@dataclass(frozen=True, eq=False)
class Supports:
    """One row for each supported node."""

    node: Ints
    held: Bools  # (supports, 6), in the support's axes
    springs: Floats  # (supports, 6): stiffnesses in the support's axes; zero where there is none or it is held
    axes: Floats  # (supports, 3, 3): each row is one of the support's axes, in global components
    pushes_only: Bools  # along its up axis, it or its spring pushes the node but does not pull it


@dataclass(frozen=True, eq=False)
class Diaphragms:
    """One row for each node of each diaphragm. Its nodes move as one body in the horizontal plane."""

    names: list[str]
    diaphragm: Ints  # indexes `names`
    node: Ints  # no node appears twice
    places: Places


class Bound(NamedTuple):
    """`constant + per_length * L`, in the unit that the result is shown in. `L` is in the model's length."""

    constant: float
    per_length: float = 0.0


@dataclass(frozen=True, eq=False)
class Limit:
    """Alone, `max` bounds the result's magnitude. Beside a `min`, both are signed."""

    of: str  # a key of `QUANTITY_OF`
    min: Bound | None
    max: Bound | None
    nodes: Ints | None  # None where the limit names none, and so applies to all
    members: Ints | None
    cases: Ints | None  # indexes `Model.case_names`
    between: tuple[int, int] | None  # the nodes at the ends of the span
    scope: Mapping[str, str]  # what was typed under `node`, `member`, `case` and `between`, where anything was
    place: str


@dataclass(frozen=True, eq=False)
class Model:
    """A validated structure with its loads. Make one with `trussfe.load`."""

    title: str
    type: str  # truss, beam or frame
    dimension: int  # 1 for a beam
    up: int  # the global axis that points up: 0, 1 or 2
    units: Units
    nodes: Nodes
    members: Members
    supports: Supports
    loads: Loads
    diaphragms: Diaphragms
    second_order: bool
    shear_deformation: bool  # shapes and catalogue sections bring their shear areas
    gravity: float  # in length / s^2; NaN if unknown
    sections: Mapping[str, Mapping[str, float]]  # the known properties of each, by column name, such as `A` or `I`
    materials: Mapping[str, Mapping[str, float]]  # likewise. Both include what was taken from the catalogue
    parameters: Mapping[str, str]  # as typed, or as overridden
    limits: tuple[Limit, ...] = ()
    notes: tuple[str, ...] = ()  # what was inferred while reading
    warnings: tuple[str, ...] = ()  # what was read, but looks like a mistake
    sources: tuple[str, ...] = ()  # the path of every file that was read
    up_is_stated: bool = False
    sizing: Sizing = field(default_factory=Sizing)
    moving: Moving = field(default_factory=Moving)
    missing_mass: tuple[str, str] | None = None  # the place and the name of a mass that could not be represented
    symbols: tuple[str, ...] = ()
    unvalued: Mapping[str, str] = field(default_factory=dict)  # the place of each symbol that has only a sample value
    samples: Mapping[str, float] = field(default_factory=dict)  # what stands in for symbols, in its numbers
    # With other texts for its parameters, and perhaps samples for symbols. None for a large model that has neither.
    reread: "Callable[..., Reading] | None" = None

    @property
    def sample_values(self) -> str:
        """Such as `a = 0.4 and L = 1.3`."""
        return listed([f"{name} = {value:.6g}" for name, value in self.samples.items()], 40)

    def require_values(self) -> None:
        """Numbers that come from a symbol's sample value would mean nothing."""
        if names := list(self.unvalued):
            raise ModelError(
                f"{self.unvalued[names[0]]}: this needs numbers, but there is no value for {named('symbol', names)}; "
                f"give each one under parameters, or as in --set {names[0]}=2"
            )

    @cached_property
    def cases(self) -> Cases:
        return Cases(self.loads, self.moving)

    @property
    def case_names(self) -> list[str]:
        """The cases and combinations that have one state each, then those that move."""
        return self.loads.names + self.moving.names

    @property
    def dofs(self) -> list[int]:
        return dofs_of(self.type, self.dimension)

    @property
    def dof_names(self) -> list[str]:
        return [DOFS[dof] for dof in self.dofs]

    @property
    def force_names(self) -> list[str]:
        return [FORCES[dof] for dof in self.dofs]

    @property
    def kind(self) -> str:
        """Such as `plane truss`."""
        return kind_name(self.type, self.dimension)

    def __repr__(self) -> str:
        return f"<Model: {self.kind}, {len(self.nodes.ids)} nodes, {len(self.members.ids)} members>"
