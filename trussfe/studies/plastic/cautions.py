"""Where rigid-plastic theory promises too much: buckling, a large axial force, or a slender section."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.analysis.critical.factors import CaseIsMechanism, CriticalLoads
from trussfe.analysis.naming import named_rows
from trussfe.analysis.plastic.forces import SafeState
from trussfe.analysis.plastic.lines import YieldPoints, with_both_signs
from trussfe.analysis.plastic.mechanism import PlasticMechanism, Yields
from trussfe.analysis.plastic.programme import CollapseProgramme, Inequalities
from trussfe.analysis.plastic.strengths import yield_forces
from trussfe.analysis.statics.linear import solve_cases
from trussfe.analysis.statics.solution import Solution, is_one_sided
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import AccuracyError, ModelError, named
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import concatenated, take_rows
from trussfe.results.response import Response
from trussfe.studies.plastic.hinge_classes import hinge_classes
from trussfe.studies.tipping import tipping_warnings

# These two are the critical factor over the plastic one. They bound the range of Wood's form of the Merchant-Rankine
# formula: above it sway takes nothing away, and below it the formula is only a rough guide.
SWAY_MATTERS = 10
SWAY_GOVERNS = 4
LARGE_AXIAL_FORCE = 0.2  # of the yield force: it takes 4% from the Mp of a rectangle, and up to 10% from that of an I
USUAL_SLENDERNESS = 30  # a stocky member's length over its radius of gyration
_ROUND_OFF = 1e-6
_MOST_NAMED = 6

BUCKLES_BEFORE_YIELD = MessageKind(
    "buckles-before-yield", "warning", "The elastic critical factor is under the plastic collapse factor."
)
SWAY_LOWERS_COLLAPSE = MessageKind(
    "sway-lowers-collapse",
    "warning",
    "The critical factor is under 4 times the plastic one, so the frame fails sooner.",
)
SWAY_NEAR_COLLAPSE = MessageKind(
    "sway-near-collapse",
    "note",
    "The critical factor is 4 to 10 times the plastic one, so the frame fails a bit sooner.",
)
BAR_BUCKLES_BEFORE_YIELD = MessageKind(
    "bar-buckles-before-yield", "warning", "Plastic collapse needs more compression in a bar than its Euler load."
)
PLASTIC_BUCKLING_UNCHECKED = MessageKind(
    "plastic-buckling-unchecked", "note", "Buckling may come before plastic collapse, but it could not be checked."
)
STRUT_UNCHECKED = MessageKind(
    "strut-unchecked", "note", "A bar yields in compression, but has no E or I to check its buckling with."
)
AXIAL_FORCE_AT_HINGE = MessageKind(
    "axial-force-at-hinge", "warning", "A plastic hinge has over 20% of its yield force, which lowers its moment."
)
AXIAL_YIELD = MessageKind(
    "axial-yield", "warning", "Plastic collapse needs more axial force in a bending member than its yield force."
)
AXIAL_FORCE_UNCHECKED = MessageKind(
    "axial-force-unchecked", "note", "A bending member has a large axial force at collapse, but no Np to check it with."
)
SLENDER_HINGE = MessageKind(
    "slender-hinge", "warning", "A plastic hinge is in a section of class 3 or 4, which buckles locally before that."
)
BRITTLE_HINGE = MessageKind(
    "hinge-turns-little", "note", "A plastic hinge is in a section of class 2, which cannot turn far."
)


class _Finding(NamedTuple):
    factor: float  # of its case
    case: str
    text: str
    place: str


class Cautions:
    """Gives one message of each kind. It describes the case with the lowest factor, and names the others."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._system = solver.system
        self._members = solver.system.model.members
        self._findings: dict[MessageKind, list[_Finding]] = {}

    def examine(self, case: int, programme: CollapseProgramme, safe: SafeState, mechanism: PlasticMechanism) -> None:
        messages = [
            *self._on_buckling(case, safe.factor),
            *self._on_tipping(case, safe.factor),
            *self._on_struts(programme, safe, mechanism.bars),
            *self._on_axial_forces(programme, safe, mechanism.hinges),
            *self._on_sections(mechanism.hinges),
        ]
        self._keep(case, safe.factor, messages)

    def examine_endless(self, case: int) -> None:
        """A case that never makes a plastic mechanism may still buckle."""
        self._keep(case, np.inf, self._on_buckling(case, np.inf))

    def messages(self) -> list[Message]:
        messages = []
        for kind, findings in self._findings.items():
            worst, *others = sorted(findings)
            text = f"in case {worst.case}, {worst.text}"
            if others:
                text += f". The same holds in {named('case', [other.case for other in others], 3)}"
            messages.append(Message(kind, text, worst.place))
        return messages

    def _keep(self, case: int, factor: float, messages: list[Message]) -> None:
        name = self._system.model.cases[case].name
        for message in messages:
            self._findings.setdefault(message.kind, []).append(_Finding(factor, name, message.text, message.place))

    @cached_property
    def _elastic(self) -> Solution:
        return solve_cases(self._solver)

    @cached_property
    def _critical_loads(self) -> CriticalLoads:
        return CriticalLoads(self._elastic)

    def _on_tipping(self, case: int, plastic: float) -> list[Message]:
        """From the moments of a linear analysis, which one-sided bars and supports do not have."""
        model = self._system.model
        if not model.members.shapes or self._solver.by_statics or is_one_sided(model):
            return []
        try:
            found = tipping_warnings(Response(self._elastic), [case], below=plastic)
        except (AccuracyError, ModelError):  # the note on buckling tells of it
            return []
        opening = f"in case {model.cases[case].name}, "
        return [Message(message.kind, message.text.removeprefix(opening)) for message in found]

    def _on_buckling(self, case: int, plastic: float) -> list[Message]:
        system = self._system
        if system.model.dimension == 1:  # a beam has no axial force, and bars on a line cannot sway
            return []
        if self._solver.by_statics:
            text = "buckling may come first, and is not checked; for that, give E, A and I, or a section and a material"
            return [Message(PLASTIC_BUCKLING_UNCHECKED, text)]
        try:
            modes = self._critical_loads.of_case(case, 1, below=SWAY_MATTERS * plastic).modes
        except (AccuracyError, CaseIsMechanism, ModelError):
            text = "buckling may come first, and could not be checked; `trussfe buckle` says why"
            return [Message(PLASTIC_BUCKLING_UNCHECKED, text)]
        if not modes:
            return []
        critical = modes[0].factor
        if critical < plastic:
            rival = (
                f"under the plastic factor {plastic:.4g}" if plastic < np.inf else "though no plastic mechanism forms"
            )
            text = (
                f"buckling comes first: the elastic critical factor is {critical:.4g}, {rival}; "
                f"for more, stiffen or brace {self._named('member', modes[0].members)}"
            )
            return [Message(BUCKLES_BEFORE_YIELD, text)]
        if critical >= SWAY_MATTERS * plastic or modes[0].shape.bowing or not len(system.geometry.beams):
            return []
        estimate = plastic / (0.9 + plastic / critical)
        text = (
            f"the elastic buckling factor {critical:.4g} is only {critical / plastic:.2g} times the plastic factor, so "
            f"expect failure near {estimate:.3g} (Merchant-Rankine-Wood), not at {plastic:.4g}"
        )
        return [Message(SWAY_LOWERS_COLLAPSE if critical < SWAY_GOVERNS * plastic else SWAY_NEAR_COLLAPSE, text)]

    def _on_struts(self, programme: CollapseProgramme, safe: SafeState, yielding: Yields) -> list[Message]:
        bars = self._system.geometry.bars
        if not len(bars):
            return []
        messages = []
        euler_loads = self._system.element.weakest_euler_loads(bars)
        unchecked = np.intersect1d(bars[np.isnan(euler_loads)], yielding.member[yielding.amount < 0])
        if len(unchecked):
            text = (
                f"the full Np is used in compression in {self._named('bar', unchecked)}, where buckling usually "
                "comes first; to check that, give E and I, or a section"
            )
            messages.append(self._message(STRUT_UNCHECKED, text, unchecked))

        is_known = np.isfinite(euler_loads)
        struts = bars[is_known]
        middles = self._stations(programme, struts, self._system.geometry.flexible_lengths[struts] / 2, sign=-1)
        shares = _needed_shares(programme, safe, middles, euler_loads[is_known])
        buckled = struts[shares > 1 + _ROUND_OFF]
        if len(buckled):
            text = (
                f"buckling comes first in {self._named('bar', buckled)}: the collapse factor needs up to "
                f"{shares.max():.3g} times the Euler load there; use a stiffer section, or for a thin rod "
                "'only: tension'"
            )
            messages.append(self._message(BAR_BUCKLES_BEFORE_YIELD, text, buckled))
        return messages

    def _on_axial_forces(self, programme: CollapseProgramme, safe: SafeState, hinges: Yields) -> list[Message]:
        if self._system.model.type != "frame":
            return []
        messages = []
        in_tension = self._stations(programme, hinges.member, hinges.at, sign=1)
        at_hinges = concatenated(in_tension, in_tension._replace(sign=-in_tension.sign))
        members, share = self._over_yield_force(programme, safe, at_hinges, LARGE_AXIAL_FORCE)
        if len(members):
            text = (
                f"a hinge in {self._named('member', members)} has an axial force of up to {share:.0%} of the yield "
                "force, so its plastic moment and the factor are too high; give it an Mp that allows for that force"
            )
            messages.append(self._message(AXIAL_FORCE_AT_HINGE, text, members))

        bending = np.flatnonzero(~self._members.is_bar[programme.lines.pieces.member])
        members, share = self._over_yield_force(programme, safe, with_both_signs(bending, np.array([0.0, 1.0])), 1)
        if len(members):
            text = (
                f"the factor is too high, as it needs an axial force of up to {share:.3g} times the yield force in "
                f"{self._named('member', members)}; use a larger section, or 'type: bar' for a member that is pinned"
            )
            messages.append(self._message(AXIAL_YIELD, text, members))
        return messages + self._on_unknown_yield_forces(programme, safe, bending)

    def _on_unknown_yield_forces(self, programme: CollapseProgramme, safe: SafeState, pieces: Ints) -> list[Message]:
        """Only where the axial force is large beside the Np that a section with this Mp is likely to have."""
        lines = programme.lines
        stations = with_both_signs(pieces[lines.can_yield[pieces]], np.array([0.0, 1.0]))
        members = lines.pieces.member[stations.piece]
        is_unknown = np.isnan(yield_forces(self._members, members, np.zeros(len(members))))
        stations = take_rows(stations, is_unknown)
        members = members[is_unknown]
        radii = np.sqrt(self._members.EIz[members] / self._members.EA[members])  # of gyration: about Mp / Np
        is_known = np.isfinite(radii) & (radii > 0)
        radii = np.where(is_known, radii, self._system.geometry.flexible_lengths[members] / USUAL_SLENDERNESS)
        limits = LARGE_AXIAL_FORCE * lines.strengths(stations) / radii
        unchecked = np.unique(members[_needed_shares(programme, safe, stations, limits) > 1 + _ROUND_OFF])
        if not len(unchecked):
            return []
        text = (
            f"the axial force in {self._named('member', unchecked)} may be large enough to lower the factor, and is "
            "not checked; for that, give Np, or A and yield_stress"
        )
        return [self._message(AXIAL_FORCE_UNCHECKED, text, unchecked)]

    def _over_yield_force(
        self, programme: CollapseProgramme, safe: SafeState, stations: YieldPoints, allowed: float
    ) -> tuple[Ints, float]:
        """The members that need more than this share of their yield force at the stations, and the greatest share."""
        members = programme.lines.pieces.member[stations.piece]
        places = programme.lines.axial.distances(stations) / self._system.geometry.flexible_lengths[members]
        limits = allowed * yield_forces(self._members, members, places)
        is_known = np.isfinite(limits)
        shares = _needed_shares(programme, safe, take_rows(stations, is_known), limits[is_known])
        return np.unique(members[is_known][shares > 1 + _ROUND_OFF]), allowed * float(shares.max(initial=0))

    def _on_sections(self, hinges: Yields) -> list[Message]:
        classes = hinge_classes(self._system, hinges)
        messages = []
        slender = np.unique(hinges.member[classes > 2])
        if len(slender):
            text = (
                f"the section of {self._named('member', slender)} is too slender to form a hinge (class "
                f"{classes.max()} of EN 1993-1-1): it buckles locally first, so the factor is too high; "
                "use thicker plates"
            )
            messages.append(self._message(SLENDER_HINGE, text, slender))
        stiff = np.unique(hinges.member[classes == 2])
        if len(stiff):
            text = (
                f"the section of {self._named('member', stiff)} is in class 2 of EN 1993-1-1, so a hinge there may not "
                "turn as far as the mechanism needs; class 1 does"
            )
            messages.append(self._message(BRITTLE_HINGE, text, stiff))
        return messages

    def _stations(self, programme: CollapseProgramme, members: Ints, distances: Floats, sign: float) -> YieldPoints:
        pieces = programme.lines.pieces
        piece = pieces.at(members, distances)
        return YieldPoints(piece, pieces.places(piece, distances), np.full(len(piece), float(sign)))

    def _named(self, noun: str, members: Ints) -> str:
        return named_rows(noun, self._members.ids, members.tolist(), _MOST_NAMED)

    def _message(self, kind: MessageKind, text: str, members: Ints) -> Message:
        return Message(kind, text, self._members.places[int(members[0])])


def _needed_shares(programme: CollapseProgramme, safe: SafeState, stations: YieldPoints, limits: Floats) -> Floats:
    """The axial forces over their limits, in the state at collapse that passes those limits least."""
    wishes = Inequalities(*programme.lines.axial.terms(stations), limits)
    state = safe.state
    if (wishes.values(state) > limits).any():
        state = programme.relieved(state.factor, safe.stations, wishes, np.ones(len(limits))) or state
    return wishes.values(state) / limits
