"""What a code finds, and what every code must provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import ClassVar, Literal, NamedTuple

from trussfe.codes.demand import CrossSection, Demand, InternalForces, Steel
from trussfe.codes.sway_rules import SwayRules
from trussfe.codes.terms import Term
from trussfe.model import Bools, Floats

CheckName = Literal[
    "tension", "compression", "shear_major", "shear_minor", "bending_major", "bending_minor", "combined"
]


class Check(NamedTuple):
    """One clause, at every point of a demand. Several may share a name: a member's result is the worst of them."""

    name: CheckName
    title: str  # such as `Lateral-torsional buckling`
    clause: str
    applies: Bools  # false at a point that has no such demand, or that another clause covers
    utilisation: Term  # where it applies, NaN means that the point is not checked
    resistance: Term | None = None  # an interaction has none
    reported: Mapping[str, Term] = MappingProxyType({})  # more keys for the JSON, such as `Mcr`
    shows: tuple[Term, ...] = ()  # what the sheet gives first, even if the utilisation does not use it


class Omission(NamedTuple):
    """A check that some points need, but that is not built. Their members cannot pass."""

    applies: Bools
    reason: str  # it follows the member's name, and says what to do


class SteelCode(ABC):
    """One code with its options. To add another, write its folder and list it in `codes/registry.py`."""

    name: str  # as the setting `steel_code` spells it
    # If true it works in N and mm. If false, a model in American units is worked in kip and in.
    is_always_metric: ClassVar[bool]
    sway_rules: SwayRules
    # If false, its formulas cover a span of one section between holds, and a built-in cantilever. The
    # `moment_factor` of such a span is then not worked out, and is infinite.
    uses_critical_moments = True
    has_allowable_strengths = False  # they go with loads at service level, as in ASD

    @abstractmethod
    def checks(self, demand: Demand) -> Iterator[Check | Omission]:
        """Everything that the code asks of these points."""

    @abstractmethod
    def section_usage(self, section: CrossSection, steel: Steel, forces: InternalForces) -> Floats:
        """The share of each section's own strength that is used, as the code measures it in a span that varies."""

    @abstractmethod
    def assumptions(self, demand: Demand) -> Iterator[str]:
        """Sentences on what the checks of these points take for granted. The output says each of them once."""
