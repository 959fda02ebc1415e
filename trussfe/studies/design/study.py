"""The steps of a steel design."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING, get_args

import numpy as np

from trussfe.codes.checks import Check, CheckName, SteelCode
from trussfe.codes.registry import STEEL_CODES, steel_code
from trussfe.errors import ModelError, listed, named
from trussfe.messages import MessageKind, Messages
from trussfe.model import Ints, Model
from trussfe.model.features import (
    CABLES,
    EARTHQUAKES,
    FOUNDATIONS,
    LIFTING_SUPPORTS,
    LINEAR_STATICS,
    MOVING_LOADS,
    ONE_SIDED_BARS,
    PRESTRESSED_BARS,
    SECOND_ORDER,
    Capability,
)
from trussfe.numerics.arrays import concatenated
from trussfe.progress import stage
from trussfe.results.results import Results
from trussfe.results.steel import CheckedPoint, CheckResult, MemberDesign, SteelDesign
from trussfe.results.working_units import WorkingUnits
from trussfe.studies.design.bracing import brace_positions, bracing_of
from trussfe.studies.design.cuts import cuts_for, standing_cuts
from trussfe.studies.design.demands import Demands, Groundwork
from trussfe.studies.design.envelopes import envelope_blocks
from trussfe.studies.design.families import families_of
from trussfe.studies.design.flexural import FlexuralStability
from trussfe.studies.design.hidden_forces import beams_with_hidden_force
from trussfe.studies.design.lateral import NOTHING_HOLDS_IT, LateralStability
from trussfe.studies.design.omissions import is_link, lacks, significant_torsion
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.states import StandingStates, States
from trussfe.studies.design.survey import Survey
from trussfe.studies.design.tally import Governing

if TYPE_CHECKING:
    from trussfe.studies.design.vehicles.placed import PlacedStates
    from trussfe.studies.design.vehicles.search import PositionSearch

STEEL_DESIGN = Capability(
    "steel design",
    supports=(
        *LINEAR_STATICS,
        ONE_SIDED_BARS,
        LIFTING_SUPPORTS,
        SECOND_ORDER,
        FOUNDATIONS,
        MOVING_LOADS,
        EARTHQUAKES,
        CABLES,
        PRESTRESSED_BARS,
    ),
)
TAKEN_AS_FACTORED = MessageKind(
    "taken-as-factored", "note", "No combination is named `ULS...`, so steel design takes other cases as factored."
)

PEAKS_ACT_TOGETHER = (
    "In {cases}, the greatest forces at a point are taken to act together{where}, with no credit for the shape of a "
    "moment diagram. That is on the safe side."
)
VEHICLE_IN_PLACE = "A vehicle is checked at real positions, both ways, with the forces that act together at each."
WEIGHT_AT_PINS = "A bar's own weight goes to its pins, and does not bend it."
MOST_KEPT_BLOCKS = 4  # for the sheets, which are worked out again from their block
MOST_KEPT_POINTS = 8  # the checks of one member are often worst at the same point


def require_code(model: Model) -> None:
    if not model.steel.code:
        codes = listed(list(STEEL_CODES))
        raise ModelError(f"the model names no code to design to; add 'steel_code: EN 1993-1-1'. The codes are {codes}")


def design_cases(model: Model, messages: Messages) -> list[int]:
    """The `ULS*` combinations, else all the combinations, else all the cases."""
    cases = model.cases
    if not cases.ultimate():
        what = "combinations" if cases.combinations() else "load cases"
        text = f"no combination is named ULS, so the steel is checked in all the {what}, taken as already factored"
        messages.add(TAKEN_AS_FACTORED, text)
    return cases.for_design()


def steel_design(results: Results, cases: Sequence[int] = ()) -> SteelDesign:
    """Check every member in these cases, or by default in the `design_cases`. The results keep the answer."""
    model = results.model
    require_code(model)
    STEEL_DESIGN.require(model)
    messages = Messages()
    chosen = tuple(cases or design_cases(model, messages))
    if chosen not in results.steel_designs:
        with np.errstate(all="ignore"):  # a clause is worked out at every point, even where another one applies
            results.steel_designs[chosen] = _Study(results, list(chosen)).run(messages)
    return results.steel_designs[chosen]


def _require_matching_loads(model: Model, code: SteelCode, cases: list[int]) -> None:
    """Loads at service level with design strengths would pass a member that fails, and the reverse wastes steel."""
    load_code = model.load_code
    if load_code is None or (load_code.method == "ASD") == code.has_allowable_strengths:
        return
    if any(model.cases[case].name in load_code.combinations for case in cases):
        level = "at service level" if load_code.method == "ASD" else "factored"
        raise ModelError(
            f"{model.steel.place}: the combinations of {load_code.name} are {level}, so they do not go with the "
            f"strengths of {code.name}; use ASD in both load_code and steel_code, or in neither"
        )


class _Study:
    def __init__(self, results: Results, cases: list[int]) -> None:
        self._results = results
        self._model = model = results.model
        self._cases = cases
        self._parts = Parts(results.layout.joints, cuts_for(results, cases, brace_positions(results)))

        code = steel_code(model.steel.code, model.steel.options)
        _require_matching_loads(model, code, cases)
        units = WorkingUnits.of(code, model.units)
        bracing = bracing_of(results, self._parts)
        flexural = FlexuralStability(results, self._parts, bracing, self._blocks_of_states(), code.sway_rules, units)
        self._blocks = flexural.blocks
        self._placed: dict[int, PlacedStates] = {}  # by block, for those that have a vehicle in place
        is_lacking = np.any([lack.members for lack in lacks(model)], axis=0)
        self._groundwork = Groundwork(
            model=model,
            code=code,
            units=units,
            families=list(families_of(model, ~is_lacking)),
            bracing=bracing,
            flexural=flexural,
            lateral=LateralStability(results, self._parts, bracing),
        )
        self._assumptions = dict.fromkeys([*flexural.assumptions(), *bracing.assumptions])
        if model.members.is_bar.any() and model.loads.self_weight.any():
            self._assumptions[WEIGHT_AT_PINS] = None
        self._demands_of = lru_cache(MOST_KEPT_BLOCKS)(self._find_demands)

    def run(self, messages: Messages) -> SteelDesign:
        tally = self._new_tally()
        for block in range(len(self._blocks)):
            stage("checking the steel", block, len(self._blocks))
            self._omit_what_lacks(self._demands_of(block).survey, tally)
            self._check(block, tally)
        if self._model.cases.varying(self._cases):
            self._state_what_varies(tally, self._place_vehicles(tally))
        self._omit_what_the_analysis_misses(tally)
        return SteelDesign(
            model=self._model,
            cases=self._cases,
            members=self._members(tally),
            by_case=tally.by_case,
            assumptions=list(self._assumptions),
            messages=messages,
            working_units=self._groundwork.units,
            clauses_of=lambda member: [self._with_position(clause) for clause in tally.clauses(member)],
            checks_at=lru_cache(MOST_KEPT_POINTS)(self._checks_at),
            notes_at=self._notes_at,
        )

    def _new_tally(self) -> Governing:
        return Governing(self._results.system.geometry, self._groundwork.units)

    def _check(self, block: int, tally: Governing, search: "PositionSearch | None" = None) -> None:
        code = self._groundwork.code
        for batch in self._demands_of(block).batches():
            for found in chain(code.checks(batch.demand), [significant_torsion(batch.demand)]):
                tally.add(batch, block, found)
                if search and isinstance(found, Check):
                    search.record_check(batch, found)
            self._assumptions.update(dict.fromkeys(code.assumptions(batch.demand)))

    def _place_vehicles(self, tally: Governing) -> dict[int, Ints]:
        """Real states take the place of envelopes, where they can. Gives the members in which they did, by case."""
        from trussfe.studies.design.vehicles.search import searches_for

        flexural = self._groundwork.flexural
        if flexural.failures:
            return {}
        envelopes = {int(states.cases[0]): block for block, states in enumerate(self._blocks) if states.is_envelope}
        placed = {}
        for search in searches_for(self._results, list(envelopes), tally.by_case, self._parts, flexural):
            case = search.case
            stage(f"checking the steel with the vehicle of case {self._model.cases[case].name} in place")
            own_tally = self._new_tally()
            for states in search.blocks():
                block = len(self._blocks)
                self._placed[block] = states
                self._blocks.append(flexural.amplified(states))
                search.record_forces(self._demands_of(block).survey)
                self._check(block, own_tally, search)
            placed[case] = search.members_that_reach(Survey(self._parts, self._blocks[envelopes[case]]))
            tally.take_over(own_tally, case, envelopes[case], placed[case])
        return placed

    def _state_what_varies(self, tally: Governing, placed: dict[int, Ints]) -> None:
        """A bar's envelope is a real state, so it needs no word."""
        cases = self._model.cases
        is_enveloped = (tally.by_case > 0) & ~self._model.members.is_bar
        for case, members in placed.items():
            is_enveloped[case, members] = False
        has_positions = any(len(members) for members in placed.values())
        if has_positions:
            self._assumptions[VEHICLE_IN_PLACE] = None
        enveloped = [case for case in cases.varying(self._cases) if is_enveloped[case].any()]
        if enveloped:
            names = named("case", [cases.names[case] for case in enveloped], 4)
            where = " wherever a check names no position" if has_positions else ""
            self._assumptions[PEAKS_ACT_TOGETHER.format(cases=names, where=where)] = None

    def _with_position(self, result: CheckResult) -> CheckResult:
        states = self._placed.get(result.spot.block)
        if states is None:
            return result
        return result._replace(position=states.vehicle.described(states.positions[result.spot.state]))

    def _blocks_of_states(self) -> list[States]:
        results = self._results
        cases = self._model.cases
        carried = [case for case in cases.standing(self._cases) if results.is_carried(case)]
        blocks: list[States] = [StandingStates(results, block) for block in results.blocks(carried)]
        return [*blocks, *envelope_blocks(results, self._cases)]

    def _find_demands(self, block: int) -> Demands:
        parts, groundwork = self._cut_for(block)
        return Demands(groundwork, Survey(parts, self._blocks[block]))

    def _cut_for(self, block: int) -> tuple[Parts, Groundwork]:
        """A block with a vehicle in place has its own parts, which are cut at its axles."""
        placed = self._placed.get(block)
        if placed is None:
            return self._parts, self._groundwork
        results = self._results
        cuts = standing_cuts(results, self._cases, brace_positions(results))
        parts = Parts(results.layout.joints, concatenated(cuts, placed.cuts))
        bracing = bracing_of(results, parts)
        return parts, self._groundwork._replace(
            families=[(family, members & placed.is_studied) for family, members in self._groundwork.families],
            bracing=bracing,
            flexural=self._groundwork.flexural.on_other_parts(parts, bracing),
            lateral=LateralStability(results, parts, bracing),
        )

    def _notes_at(self, spot: CheckedPoint) -> list[str]:
        _, groundwork = self._cut_for(spot.block)
        return groundwork.flexural.notes(self._blocks[spot.block], spot.part)

    def _checks_at(self, spot: CheckedPoint) -> list[Check]:
        with np.errstate(all="ignore"):
            demand = self._demands_of(spot.block).at(spot.state, spot.part, spot.station)
            found = list(self._groundwork.code.checks(demand))
        return [check for check in found if isinstance(check, Check) and check.applies]

    def _omit_what_lacks(self, survey: Survey, tally: Governing) -> None:
        is_loaded = np.zeros(len(self._model.members.ids), dtype=bool)
        is_loaded[self._parts.member[survey.forces.any(axis=(0, 1, 3))]] = True
        for lack in lacks(self._model):
            tally.omit(np.flatnonzero(lack.members & is_loaded), lack.reason)
        is_loose = np.isin(np.arange(len(is_loaded)), self._parts.member[self._groundwork.lateral.is_loose])
        tally.omit(np.flatnonzero(is_loose & is_loaded), NOTHING_HOLDS_IT)

    def _omit_what_the_analysis_misses(self, tally: Governing) -> None:
        results = self._results
        every_member = np.arange(len(self._model.members.ids))
        failures = {case: "cannot be carried" for case in self._cases if not results.is_carried(case)}
        failures |= {case: how for case, how in results.collapses.items() if case in self._cases}
        if failures:
            case = min(failures)
            reason = f"its forces are not real ones, because the structure {failures[case]} in case"
            tally.omit(every_member, f"{reason} {self._model.cases[case].name}; make it stable first")
        else:
            for reason in self._groundwork.flexural.failures:
                tally.omit(every_member, reason)
        tally.omit(
            beams_with_hidden_force(results, self._cases),
            "a brace pushes along it, but the diaphragm hides that axial force; "
            "take the node where they meet out of the diaphragm",
        )

    def _members(self, tally: Governing) -> dict[str, MemberDesign]:
        ids = self._model.members.ids
        worst = tally.worst()
        members = {}
        for member in np.flatnonzero(~is_link(self._model)).tolist():
            checks = {
                name: self._with_position(worst[member][name]) for name in get_args(CheckName) if name in worst[member]
            }
            members[ids[member]] = MemberDesign(checks, tally.not_checked.get(member, []))
        return members
