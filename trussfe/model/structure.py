"""Nodes, supports and limits, and the model that holds them with its members and loads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trussfe.errors import ModelError, listed, named
from trussfe.messages import Messages
from trussfe.model.arrays import Bools, Floats, Ints, Places
from trussfe.model.cases import Cases
from trussfe.model.grid import GridLines
from trussfe.model.load_code import LoadCode
from trussfe.model.loads import Loads
from trussfe.model.members import Members
from trussfe.model.sizing import Sizing
from trussfe.model.steel import SteelInput
from trussfe.model.units import Units
from trussfe.model.varying import Varying

FORMAT = 1  # the version of the model and results files
DOFS = ("ux", "uy", "uz", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
_DIMENSION_WORDS = {1: "one-dimensional", 2: "plane", 3: "space"}


def dofs_of(type: str, dimension: int) -> list[int]:
    """Which of `DOFS` a joint has in this kind of structure."""
    if type == "truss":
        return list(range(dimension))
    if type == "beam":
        return [1, 5]
    if dimension == 2:
        return [0, 1, 5]
    return list(range(6))


def kind_name(type: str, dimension: int) -> str:
    """Such as `plane truss`."""
    if type == "beam":
        return "beam"
    return f"{_DIMENSION_WORDS[dimension]} {type}"


@dataclass(frozen=True, eq=False)
class Nodes:
    """Includes nodes that no member reaches; those carry no load, unless they are a floor's centre."""

    ids: list[str]
    coordinates: Floats  # (nodes, 3)
    mass: Floats  # in force s^2 / length
    mass_moment: Floats  # the moment of inertia of that mass about the up axis
    groups: Mapping[str, Ints]  # the nodes in each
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


@dataclass(frozen=True, eq=False)
class Springs:
    """Springs between two nodes. They are typed among the members, but have no length, section or load."""

    ids: list[str]
    ends: Ints  # (springs, 2): the start and end nodes
    stiffness: Floats  # (springs, 6), in global axes: zero where there is none, and infinite where it is rigid
    is_apart: Bools  # its nodes are not at one place
    groups: Mapping[str, Ints]  # the springs in each
    places: Places


def spring_joints(springs: Springs | None) -> Ints:
    """(springs, 2): the ends of those that have both at one place. A load can pass from one to the other."""
    if springs is None:
        return np.zeros((0, 2), dtype=int)
    return springs.ends[~springs.is_apart]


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
    scope: Mapping[str, str]  # what was typed under `node`, `member`, `case`, `between` and `direction`
    place: str
    axis: int | None = None  # the global axis that it names under `direction`
    springs: Ints | None = None  # those that it names under `member`; it then applies to nothing else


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
    parameters: Mapping[str, str]  # as typed, or as overridden
    large_displacement: bool = False  # never together with `second_order`
    springs: Springs | None = None  # None if it has none
    limits: tuple[Limit, ...] = ()
    project: Mapping[str, str] = field(default_factory=dict)  # free text for the head of a report, as it was ordered
    messages: Messages = field(default_factory=Messages)  # from reading it
    sources: tuple[str, ...] = ()  # the path of every file that was read
    grid: GridLines = ()
    load_code: LoadCode | None = None
    up_is_stated: bool = False
    steel: SteelInput = field(default_factory=SteelInput)
    sizing: Sizing = field(default_factory=Sizing)
    varying: Varying = field(default_factory=Varying)
    missing_mass: tuple[str, str] | None = None  # the place and the name of a mass that could not be represented
    symbols: tuple[str, ...] = ()
    unvalued: Mapping[str, str] = field(default_factory=dict)  # the place of each symbol that has only a sample value
    samples: Mapping[str, float] = field(default_factory=dict)  # what stands in for symbols, in its numbers
    overridden: tuple[str, ...] = ()  # the parameters and symbols that were given a value from outside, as by --set
    # What `reading.reread` calls to read it with other parameters. None for a large model with no parameter or symbol.
    reread: Callable[..., Any] | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        """What was inferred while reading."""
        return tuple(self.messages.notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was read, but looks like a mistake."""
        return tuple(self.messages.warnings)

    @property
    def sample_values(self) -> str:
        """Such as `a = 0.4 and L = 1.3`."""
        return listed([f"{name} = {value:.6g}" for name, value in self.samples.items()], 40)

    def require_values(self) -> None:
        """Numbers that come from a symbol's sample value would mean nothing."""
        names = list(self.unvalued)
        if names:
            raise ModelError(
                f"{self.unvalued[names[0]]}: this needs numbers, but there is no value for {named('symbol', names)}; "
                f"give each one under parameters, or as in --set {names[0]}=2"
            )

    @property
    def joined_nodes(self) -> Ints:
        """(members and springs, 2): the ends of each member, and then those of each spring."""
        if self.springs is None:
            return self.members.ends
        return np.vstack([self.members.ends, self.springs.ends])

    @property
    def has_added_masses(self) -> bool:
        """Whether it has any mass besides that of the members themselves."""
        return bool(self.nodes.mass.any() or self.members.mass_per_length.any() or self.loads.mass_factors.any())

    @cached_property
    def cases(self) -> Cases:
        return Cases(self.loads, self.varying)

    @property
    def case_names(self) -> list[str]:
        """The cases and combinations that have one state each, then those that vary."""
        return self.cases.names

    @property
    def analysis(self) -> str:
        """As the results name it."""
        if self.large_displacement:
            return "large-displacement"
        return "second-order" if self.second_order else "first-order"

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
