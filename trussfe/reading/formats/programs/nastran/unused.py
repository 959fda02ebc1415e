"""What a deck has that changes no result. One note names it all; whatever is not known to be harmless is refused."""

from trussfe.errors import listed
from trussfe.messages import MessageKind, Place
from trussfe.reading.tables.report import Report

NOT_USED = MessageKind(
    "nastran-not-used", "note", "These commands, cards and fields of a deck change no result, and are not used."
)

REMOVE_IT = "remove it if the answer does not depend on it"
_MOST_NAMED = 60


class Unused:
    def __init__(self) -> None:
        self._places: dict[str, Place] = {}

    def add(self, name: str, place: Place) -> None:
        self._places.setdefault(name, place)

    def tell(self, report: Report) -> None:
        if self._places:
            names = listed(list(self._places), _MOST_NAMED)
            first_place = next(iter(self._places.values()))
            report.add(NOT_USED, first_place, f"these change no result, and are not used: {names}")
