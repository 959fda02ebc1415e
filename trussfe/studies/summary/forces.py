"""The forces that govern each group of members."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Floats, Ints, Model
from trussfe.model.units import results_of
from trussfe.results.envelope import Envelope, EnvelopeSide
from trussfe.results.peaks import first_greatest
from trussfe.results.results import Results
from trussfe.results.standing import StandingResponse
from trussfe.studies.summary.together import NUDGE, acting_together

ACTIONS = ("N", "Vy", "Vz", "T", "My", "Mz")
SHEARS = ("Vy", "Vz", "T")  # their sign matters little, so only the larger is given
EVERY_MEMBER = "(all)"
FEW_GROUPS = 6  # a summary has room for a row of each of so many
MOST_GROUPS = 100
DEPTH_RATIO = 50  # a member's length over W/A, roughly: it only puts moments and forces in order
MINOR = 0.02  # of the largest force in a group
NEGLIGIBLE = 1e-6

# How soon a row is shown.
LEADING, OF_OTHER_SIGN, SHEARING, SMALL = range(4)


class GoverningForce(NamedTuple):
    group: str
    governs: list[str]  # the actions that are at their greatest here, with the signs that they have in `values`
    member: str
    at: float  # NaN for a bar
    case: str
    position: str  # of the vehicles, if any
    values: dict[str, float]  # by action; NaN where it is not known
    turn: int  # 0 for the most important row of its group


class GoverningForces(NamedTuple):
    rows: list[GoverningForce]  # group by group
    found: int  # the number of the rows, with those that were left out
    groups: int


class _Peak(NamedTuple):
    action: str
    bound: str  # min or max
    member: int
    side: EnvelopeSide
    item: int  # its row in `side`
    size: float  # as a force

    @property
    def place(self) -> tuple[int, int, str, str]:
        """Equal for peaks that are in one state at one section."""
        at = "" if self.side.at is None else f"{self.side.at[self.item]:.9g}"
        vehicles = "" if self.side.vehicles is None else str(self.side.vehicles[self.item])
        return self.member, int(self.side.case[self.item]), at, vehicles


class _Envelopes(NamedTuple):
    of_bars: Envelope | None
    of_beams: dict[str, Envelope]  # by action


def governing_forces(results: Results, cases: Sequence[int], most: int) -> GoverningForces:
    """At most `most` rows. The groups take turns, and each gives its most important row first."""
    envelopes = _envelopes(results, cases)
    groups = member_groups(results.model)
    names = list(groups)[:MOST_GROUPS]
    if len(groups) > FEW_GROUPS:  # the largest forces must not be among those that are left out
        names.insert(0, EVERY_MEMBER)
    every_member = np.arange(len(results.model.members.ids))
    found = []
    for place, name in enumerate(names):
        peaks = _in_order(list(_peaks(results, envelopes, groups.get(name, every_member))))
        for turn, at_one_place in enumerate(_by_place(results.model, peaks)):
            found.append((turn, place, at_one_place))
    chosen = sorted(found, key=lambda row: row[:2])[:most]
    # The diagrams of one case are kept at a time.
    chosen.sort(key=lambda row: row[2][0].place[1])
    rows = {(place, turn): _row(results, names[place], turn, peaks) for turn, place, peaks in chosen}
    return GoverningForces([rows[key] for key in sorted(rows)], len(found), len(groups))


def member_groups(model: Model) -> dict[str, Ints]:
    """The model's groups, each set of members once. Members that are in none are grouped by their sections."""
    members = model.members
    names_of_sets: dict[bytes, str] = {}
    for name, rows in members.groups.items():
        if len(rows):
            names_of_sets.setdefault(rows.tobytes(), name)
    groups = {name: members.groups[name] for name in names_of_sets.values()}
    is_left = np.ones(len(members.ids), dtype=bool)
    for rows in groups.values():
        is_left[rows] = False
    in_use = np.bincount(members.section[is_left & (members.section >= 0)])
    for section in np.flatnonzero(in_use).tolist()[:MOST_GROUPS]:
        if members.section_names[section] not in groups:
            rows = np.flatnonzero(is_left & (members.section == section))
            groups[members.section_names[section]] = rows
            is_left[rows] = False
    if is_left.any():
        groups["(others)" if groups else EVERY_MEMBER] = np.flatnonzero(is_left)
    return groups


def _actions(model: Model) -> list[str]:
    return [name for name in ACTIONS if name in results_of(model.dofs)]


def _envelopes(results: Results, cases: Sequence[int]) -> _Envelopes:
    known_cases = results.model.cases
    of_bars = Envelope() if results.bar_ids else None
    of_beams = {action: Envelope() for action in _actions(results.model) if results.beam_ids}
    for number, block in enumerate(results.blocks(known_cases.standing(cases))):
        if of_bars:
            of_bars.include(block, results.bar_forces[block])
        for action, envelope in of_beams.items():
            known = (envelope.least.value, envelope.greatest.value) if number else None
            envelope.include(block, results.extremes(block, action, known=known))
    for case in known_cases.varying(cases):
        if of_bars:
            of_bars.include_varying(case, results.varying.table(case, "forces")["N",])
        for action, envelope in of_beams.items():
            envelope.include_varying(case, results.varying.extremes(case, action))
    return _Envelopes(of_bars, of_beams)


def _peaks(results: Results, envelopes: _Envelopes, members: Ints) -> Iterator[_Peak]:
    """The greatest positive and the greatest negative value of each action in these members, where there is one."""
    geometry = results.system.geometry
    is_bar = results.model.members.is_bar[members]
    bars = members[is_bar]
    beams = members[~is_bar]
    if envelopes.of_bars and len(bars):
        yield from _both_signs(geometry, "N", envelopes.of_bars, bars, geometry.bars.searchsorted(bars))
    if len(beams):
        for action, envelope in envelopes.of_beams.items():
            yield from _both_signs(geometry, action, envelope, beams, geometry.beam_number[beams])


def _both_signs(geometry: Geometry, action: str, envelope: Envelope, members: Ints, items: Ints) -> Iterator[_Peak]:
    for bound, sign, side in ("min", -1, envelope.least), ("max", 1, envelope.greatest):
        sizes = np.nan_to_num(sign * side.value[items])
        row = first_greatest(sizes)
        if sizes[row] > 0:
            member = int(members[row])
            size = sizes[row] * geometry.model.units.size(action)
            if action in ("T", "My", "Mz"):
                size /= geometry.flexible_lengths[member] / DEPTH_RATIO
            yield _Peak(action, bound, member, side, int(items[row]), size)


def _in_order(peaks: list[_Peak]) -> list[_Peak]:
    """The most important first. Of an axial peak in the bars and one in the bending members, the larger is kept."""
    peaks.sort(key=lambda peak: -peak.size)
    ranks: dict[tuple[str, str], int] = {}
    kept = []
    for peak in peaks:
        has_other_sign = any(action == peak.action for action, _ in ranks)
        is_needless = (peak.action, peak.bound) in ranks or (has_other_sign and peak.action in SHEARS)
        if is_needless or peak.size < NEGLIGIBLE * peaks[0].size:
            continue
        if peak.action in SHEARS:
            rank = SHEARING
        elif peak.size < MINOR * peaks[0].size:
            rank = SMALL
        elif has_other_sign:
            rank = OF_OTHER_SIGN
        else:
            rank = LEADING
        ranks[peak.action, peak.bound] = rank
        kept.append(peak)
    return sorted(kept, key=lambda peak: ranks[peak.action, peak.bound])


def _by_place(model: Model, peaks: list[_Peak]) -> list[list[_Peak]]:
    """Peaks that act together share a row. A lane load may lie elsewhere for each, so those of traffic do not."""
    rows: dict[object, list[_Peak]] = {}
    for number, peak in enumerate(peaks):
        moves = model.cases[int(peak.side.case[peak.item])].varies
        rows.setdefault(number if moves else peak.place, []).append(peak)
    return list(rows.values())


def _row(results: Results, group: str, turn: int, peaks: list[_Peak]) -> GoverningForce:
    model = results.model
    first = peaks[0]
    side = first.side
    at = np.nan
    values = {"N": float(side.value[first.item])}
    if not model.members.is_bar[first.member]:
        assert side.at is not None
        at = float(side.at[first.item])
        actions = _actions(model)
        read = partial(_actions_beside, actions, first.item, at)
        together = acting_together(results, side, first.item, read, actions.index(first.action))
        values = dict(zip(actions, together.tolist(), strict=True))
        for peak in peaks:  # at a point load, a shear has two values
            values[peak.action] = float(peak.side.value[peak.item])
    return GoverningForce(
        group=group,
        governs=[peak.action for peak in peaks],
        member=model.members.ids[first.member],
        at=at,
        case=model.cases[int(side.case[first.item])].name,
        position=side.position(model, first.item) or "",
        values=values,
        turn=turn,
    )


def _actions_beside(actions: list[str], beam: int, at: float, response: StandingResponse, case: int) -> Floats:
    """(2, actions): at this distance along a bending member, and just before it."""
    geometry = response.system.geometry
    length = geometry.flexible_lengths[geometry.beams[beam]]
    places = np.array([at, at - NUDGE * length]).clip(0, length)
    diagrams = response.diagrams(case)
    return np.column_stack([diagrams.values(action, np.full(2, beam), places) for action in actions])
