"""The worst of each check in each member, over all the states."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from trussfe.codes.checks import Check, Omission
from trussfe.codes.terms import Term
from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints
from trussfe.results.peaks import TIE
from trussfe.results.steel import CheckedPoint, CheckResult
from trussfe.results.working_units import WorkingUnits
from trussfe.studies.design.demands import PointBatch

# For a member that has no better reason yet.
UNKNOWN_CHECK = (
    "its check of {} lacks a property of a section; give each member of its span a `section` or a `shape`, "
    "with no `I` or `EI` beside it"
)


class WorstPoints(NamedTuple):
    """One check of one batch, at the state and station where each of the batch's parts is worst."""

    name: str
    title: str
    clause: str
    block: int
    parts: Ints
    members: Ints
    utilisation: Floats
    state: Ints
    station: Ints
    case: Ints
    x: Floats
    resistance: Floats | None
    reported: Mapping[str, Floats]

    def only(self, is_kept: Bools) -> "WorstPoints":
        """In some of its parts."""
        fields = self._asdict()
        arrays: dict[str, Any] = {
            name: field[is_kept] for name, field in fields.items() if isinstance(field, np.ndarray)
        }
        return self._replace(**arrays, reported={key: values[is_kept] for key, values in self.reported.items()})


class Governing:
    def __init__(self, geometry: Geometry, units: WorkingUnits) -> None:
        self._model = model = geometry.model
        self._lengths = geometry.flexible_lengths
        self._units = units
        self._findings: list[WorstPoints] = []
        self.by_case = np.zeros((len(model.cases), len(model.members.ids)))  # the worst of all the checks
        self.not_checked: dict[int, list[str]] = {}

    def omit(self, members: Ints, reason: str) -> None:
        for member in members.tolist():
            reasons = self.not_checked.setdefault(member, [])
            if reason not in reasons:
                reasons.append(reason)

    def add(self, batch: PointBatch, block: int, found: Check | Omission) -> None:
        applies = np.broadcast_to(found.applies, batch.x.shape)
        if not applies.any():
            return
        if isinstance(found, Omission):
            self._omit_where(batch, applies, found.reason)
            return
        utilisations = np.where(applies, found.utilisation.value, 0.0)
        is_unknown = np.isnan(utilisations)
        if is_unknown.any():
            members = np.unique(batch.members[is_unknown.any(axis=(0, 2))])
            self.omit(np.setdiff1d(members, list(self.not_checked)), UNKNOWN_CHECK.format(found.title.lower()))
            utilisations[is_unknown] = 0
        self._add_check(batch, block, found, utilisations)

    def take_over(self, other: "Governing", case: int, block: int, members: Ints) -> None:
        """For these members, what `other` found in a case takes the place of what the case's one `block` gave."""
        self._findings = [
            finding.only(~np.isin(finding.members, members)) if finding.block == block else finding
            for finding in self._findings
        ]
        self._findings += [finding.only(np.isin(finding.members, members)) for finding in other._findings]
        self.by_case[case, members] = other.by_case[case, members]
        for member in members.tolist():
            for reason in other.not_checked.get(member, []):
                self.omit(np.array([member]), reason)

    def worst(self) -> list[dict[str, CheckResult]]:
        """For each member, its checks by name."""
        results: list[dict[str, CheckResult]] = [{} for _ in self._model.members.ids]
        for name in dict.fromkeys(finding.name for finding in self._findings):
            findings = [finding for finding in self._findings if finding.name == name]
            members = np.concatenate([finding.members for finding in findings])
            utilisations = np.concatenate([finding.utilisation for finding in findings])
            sizes = [len(finding.members) for finding in findings]
            numbers = np.arange(len(findings)).repeat(sizes)
            rows = np.concatenate([np.arange(size) for size in sizes])
            for index in _first_greatest_by(members, utilisations).tolist():
                results[members[index]][name] = self._result(findings[numbers[index]], rows[index])
        return results

    def clauses(self, member: int) -> list[CheckResult]:
        """Every clause that bears on one member, each where it is worst."""
        worst: dict[tuple[str, str, str], CheckResult] = {}
        for finding in self._findings:
            key = (finding.name, finding.title, finding.clause)
            for row in np.flatnonzero(finding.members == member).tolist():
                if key not in worst or finding.utilisation[row] * (1 - TIE) > worst[key].utilisation:
                    worst[key] = self._result(finding, row)
        return list(worst.values())

    def _omit_where(self, batch: PointBatch, where: Bools, reason: str) -> None:
        self.omit(np.unique(batch.members[where.any(axis=(0, 2))]), reason)

    def _add_check(self, batch: PointBatch, block: int, check: Check, utilisations: Floats) -> None:
        in_states = utilisations.max(axis=2)
        places = batch.cases[:, None] * self.by_case.shape[1] + batch.members  # `at` is far quicker along one axis
        np.maximum.at(self.by_case.reshape(-1), places.ravel(), in_states.ravel())
        greatest = in_states.max(axis=0)
        rows = np.flatnonzero(greatest > 0)
        least_tied = greatest[rows] * (1 - TIE)
        state = (in_states[:, rows] >= least_tied).argmax(axis=0)
        station = (utilisations[state, rows] >= least_tied[:, None]).argmax(axis=1)
        worst = (state, rows, station)

        def shown(term: Term) -> Floats:
            result = "Mz" if term.powers.length else "N"
            values = np.broadcast_to(term.value, utilisations.shape)[worst]
            return values / self._units.factor(term.powers) / self._model.units.size(result)

        finding = WorstPoints(
            name=check.name,
            title=check.title,
            clause=check.clause,
            block=block,
            parts=batch.parts[rows],
            members=batch.members[rows],
            utilisation=utilisations[worst],
            state=state,
            station=batch.stations[station],
            case=batch.cases[state],
            x=_at_a_round_place(batch.x[worst], self._lengths[batch.members[rows]]),
            resistance=None if check.resistance is None else shown(check.resistance),
            reported={key: shown(term) for key, term in check.reported.items()},
        )
        self._findings.append(finding)

    def _result(self, finding: WorstPoints, row: int) -> CheckResult:
        return CheckResult(
            name=finding.name,
            title=finding.title,
            clause=finding.clause,
            utilisation=float(finding.utilisation[row]),
            resistance=None if finding.resistance is None else float(finding.resistance[row]),
            reported={key: float(values[row]) for key, values in finding.reported.items()},
            case=self._model.cases[finding.case[row]].name,
            at=float(finding.x[row]),
            spot=CheckedPoint(
                finding.block, int(finding.state[row]), int(finding.parts[row]), int(finding.station[row])
            ),
        )


def _at_a_round_place(x: Floats, lengths: Floats) -> Floats:
    """A station at a load or an end lies a hair inside its part. This gives six figures of the member's length."""
    scale = 10 ** np.ceil(5 - np.log10(lengths))
    return np.round(x * scale) / scale


def _first_greatest_by(groups: Ints, values: Floats) -> Ints:
    """For each group, the index of the first value that ties with its greatest."""
    greatest = np.zeros(groups.max(initial=0) + 1)
    np.maximum.at(greatest, groups, values)
    tied = np.flatnonzero(values >= greatest[groups] * (1 - TIE))
    _, firsts = np.unique(groups[tied], return_index=True)
    return tied[firsts]
