"""Every result and its unit, declared once. The tables, the envelope, the JSON, its schema and the limits follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

# What a limit on a result may name. `spans` takes members or `between`; `structure` takes no node or member;
# `storeys` takes nodes, which choose the levels.
Scope = Literal["nodes", "members", "nodes or members", "spans", "storeys", "structure"]
Eigenproblem = Literal["buckling", "vibration"]


class ResultKind(NamedTuple):
    """Reading, checking, sizing and the pages ask this, so none of them needs a list of names.

    A limit on a result that is in no table also needs its function, in `studies/limits/sources.py`.
    """

    quantity: str  # which decides its unit
    dof: int | None  # the index in `DOFS` that a structure needs, to have this result
    tables: tuple[str, ...] = ()  # those that show it
    limit: Scope | None = None  # None if it cannot be limited
    by_case: bool = True  # False if it does not depend on the loads
    is_signed: bool = True  # False if it is never negative. With moving loads, only its greatest value is then found
    needs: str = "give E and I"  # the advice for a member that has no value for it
    eigenproblem: Eigenproblem | None = None  # the analysis that finds it, beyond the static one
    # For a result that must stay large: the power of it that grows with flexibility, as a deflection does.
    flexibility_power: int | None = None
    bed: int | None = None  # the local axis along which some member needs a bed, for a model to have this result
    of_cables: bool = False  # only a model with a cable has it

    @property
    def is_movement(self) -> bool:
        return self.quantity in ("displacement", "rotation")

    @property
    def has_formula(self) -> bool:
        """Whether an exact answer gives it: it is in a table, or is the length of a movement that is."""
        return bool(self.tables) or self.limit == "nodes or members"


_ALONG = ("extremes", "stations")
_STRESS_NEEDS = "give A, and for a bending member a `section` or `shape`, or Wel_z (in space, Wel_y too)"
_EULER_NEEDS = "give E and I (and in a truss, `type: truss`)"

# The order is that of the columns. A new result goes at the end, so that no CSV column moves.
RESULT_KINDS = {
    "N": ResultKind("force", 0, ("forces", *_ALONG), "members"),
    "Vy": ResultKind("force", 5, _ALONG, "members"),
    "Vz": ResultKind("force", 4, _ALONG, "members"),
    "T": ResultKind("moment", 3, _ALONG, "members"),
    "My": ResultKind("moment", 4, _ALONG, "members"),
    "Mz": ResultKind("moment", 5, _ALONG, "members"),
    "dx": ResultKind("displacement", 0),
    "dy": ResultKind("displacement", 5, _ALONG, "members"),
    "dz": ResultKind("displacement", 4, _ALONG, "members"),
    "ux": ResultKind("displacement", 0, ("displacements", "springs"), "nodes or members"),
    "uy": ResultKind("displacement", 1, ("displacements", "springs"), "nodes or members"),
    "uz": ResultKind("displacement", 2, ("displacements", "springs"), "nodes or members"),
    "u": ResultKind("displacement", None, (), "nodes or members", is_signed=False),
    "rx": ResultKind("rotation", 3, ("displacements", "stations", "springs"), "nodes"),
    "ry": ResultKind("rotation", 4, ("displacements", "stations", "springs"), "nodes"),
    "rz": ResultKind("rotation", 5, ("displacements", "stations", "springs"), "nodes"),
    "fx": ResultKind("force", 0, ("reactions", "end_forces", "springs"), "nodes"),
    "fy": ResultKind("force", 1, ("reactions", "end_forces", "springs"), "nodes"),
    "fz": ResultKind("force", 2, ("reactions", "end_forces", "springs"), "nodes"),
    "mx": ResultKind("moment", 3, ("reactions", "end_forces", "springs"), "nodes"),
    "my": ResultKind("moment", 4, ("reactions", "end_forces", "springs"), "nodes"),
    "mz": ResultKind("moment", 5, ("reactions", "end_forces", "springs"), "nodes"),
    "stress": ResultKind("stress", None, ("forces", "extremes"), "members", needs=_STRESS_NEEDS),
    "strain": ResultKind("strain", 0, ("forces",)),
    "elongation": ResultKind("displacement", 0, ("forces",)),
    "euler_ratio": ResultKind("ratio", 0, (), "members", is_signed=False, needs=_EULER_NEEDS),
    "deflection": ResultKind("displacement", None, ("extremes",), "spans", is_signed=False),
    "drift": ResultKind("displacement", None, (), "spans", is_signed=False),
    "critical_factor": ResultKind(
        "ratio", None, (), "structure", is_signed=False, eigenproblem="buckling", flexibility_power=-1
    ),
    "frequency": ResultKind(
        "frequency",
        None,
        (),
        "structure",
        by_case=False,
        is_signed=False,
        eigenproblem="vibration",
        flexibility_power=-2,
    ),
    "bearing": ResultKind("force per length", 1, _ALONG, "members", bed=1),
    "bearing_x": ResultKind("force per length", 0, _ALONG, "members", bed=0),
    "bearing_z": ResultKind("force per length", 2, _ALONG, "members", bed=2),
    "storey_drift": ResultKind("displacement", 0, (), "storeys", is_signed=False),
    "storey_shear": ResultKind("force", 0, (), "storeys"),
    "stability_coefficient": ResultKind("ratio", 0, (), "storeys", is_signed=False),
    "utilisation": ResultKind("ratio", None, (), "members", is_signed=False),
    "sag": ResultKind("length", 0, ("forces",), "members", is_signed=False, of_cables=True),
}
BEARINGS = {kind.bed: name for name, kind in RESULT_KINDS.items() if kind.bed is not None}  # by local axis
LIMITED = tuple(name for name, kind in RESULT_KINDS.items() if kind.limit)
QUANTITY_OF = {
    **{name: kind.quantity for name, kind in RESULT_KINDS.items()},
    **dict.fromkeys(["x", "min_at", "max_at"], "length"),
}


def results_of(
    dofs: Sequence[int], table: str | None = None, beds: Sequence[int] = (), cables: bool = False
) -> list[str]:
    """The results of a structure with these degrees of freedom, `beds` and `cables`: all, or those in one table."""
    names = [name for name, kind in RESULT_KINDS.items() if kind.dof is None or kind.dof in dofs]
    names = [name for name in names if RESULT_KINDS[name].bed in (None, *beds)]
    names = [name for name in names if cables or not RESULT_KINDS[name].of_cables]
    if table is None:
        return names
    return [name for name in names if table in RESULT_KINDS[name].tables]


@dataclass(frozen=True)
class Units:
    """The labels and their sizes are empty for a model without units."""

    labels: Mapping[str, str] = field(default_factory=dict)  # length, force, moment, stress, displacement, rotation
    sizes: Mapping[str, float] = field(default_factory=dict)  # of each labelled unit, in `length` and `force`
    # Of the units that a bare modulus, area, inertia and section modulus are typed in, likewise
    typed_sizes: Mapping[str, float] = field(default_factory=dict, compare=False)
    section_labels: Mapping[str, str] = field(default_factory=dict, compare=False)  # of the last three, if declared

    def label(self, result: str) -> str:
        """The unit of a result such as `uy` or `Mz`; empty if it has none."""
        quantity = QUANTITY_OF[result]
        if quantity == "frequency":
            return "Hz"
        if quantity == "force per length" and {"force", "length"} <= self.labels.keys():
            return f"{self.labels['force']}/{self.labels['length']}"
        return self.labels.get(quantity, "")

    def with_label(self, figures: str, result: str) -> str:
        """The figures, and then the unit of this result if it has one, such as `12.5 kN`."""
        return f"{figures} {self.label(result)}".strip()

    def size(self, result: str) -> float:
        """What to divide a consistent value of this result by, to show it."""
        return self.sizes.get(QUANTITY_OF[result], 1.0)
