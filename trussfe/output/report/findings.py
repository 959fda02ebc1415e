"""What a report is given to present."""

from typing import NamedTuple

from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import MechanismError
from trussfe.messages import Messages
from trussfe.results.modes import Buckling, Vibration
from trussfe.results.results import Results
from trussfe.studies.summary.summary import Summary


class Modes(NamedTuple):
    """Each is None if it does not matter, or the reason if it cannot be found."""

    buckling: Buckling | str | None = None
    vibration: Vibration | str | None = None
    buckling_omits: int = 0  # so many cases

    @property
    def messages(self) -> Messages:
        found = [each for each in (self.buckling, self.vibration) if isinstance(each, Buckling | Vibration)]
        return Messages(message for each in found for message in each.messages)


class Findings(NamedTuple):
    stability: Stability
    results: Results | None
    failure: MechanismError | None  # why there are no results
    modes: Modes
    messages: Messages  # the model's too
    cases: list[int]  # those that the user chose, if any
    cases_by_name: list[int]  # those of them that were not chosen by a pattern, and so are always shown in full
    summary: Summary | None  # None with no results
    parameter_values: dict[str, str]
