"""Executive and case control: the kind of analysis, and the loads and constraints that each subcase selects."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from trussfe.messages import Place
from trussfe.reading.formats.programs.nastran.cards import Card, Line
from trussfe.reading.tables.report import quoted, refusal

MAX_SUBCASES = 5000

_STATICS = ("101", "SESTATIC", "SESTATICS", "STATICS", "1", "24")
_MODES = ("103", "SEMODES", "MODES", "3")
_BUCKLING = ("105", "SEBUCKL", "5")
# NASTRAN looks at only four letters of a command.
_USED = ("LOAD", "SPC", "METH", "SUBS", "TITL")
_ONLY_OUTPUT = (
    "ACCE CMET DISP ECHO EDE EKE ELDA ELFO ELST ELSU ESE FORC GPFO GPKE GPSD GPST GROU LABE LINE MAXL MEFF MPCF NOUT"
    " OLOA PAGE PLOT SDIS SEAL SET SPCF STRA STRE STRF SUBT SUPE SURF SVEC VECT VELO VOLU WEIG"
)


@dataclass
class Subcase:
    id: str
    place: Place
    is_combination: bool = False
    commands: dict[str, Card] = field(default_factory=dict)  # by their first four letters


class Control:
    def __init__(self, lines: Sequence[Line]) -> None:
        self.solution = ""
        self.parameters: list[Card] = []
        self.subcases: list[Subcase] = []
        words = [text.strip().upper() for _, text in lines]
        end = words.index("CEND") + 1 if "CEND" in words else 0
        for place, text in lines[:end]:
            self._read_executive(place, text.strip().upper())
        place = lines[end - 1][0] if lines else Place("", 0)
        self.common = Subcase("1", place)  # what stands above the first subcase
        for place, text in lines[end:]:
            if re.match(r"(?i)\s*OUTPUT\s*\(", text):  # all the rest is about plots
                break
            self._read_command(place, text.strip())
        for subcase in self.subcases:
            subcase.commands = self.common.commands | subcase.commands
        if not self.subcases and ("LOAD" in self.common.commands or "SPC" in self.common.commands):
            self.subcases = [self.common]

    def is_static(self, subcase: Subcase) -> bool:
        commands = subcase.commands
        if "ANAL" in commands:
            return commands["ANAL"].text(0).startswith("STAT")
        if self.solution in _STATICS:
            return True
        if self.solution in _MODES:
            return False
        return "LOAD" in commands or "METH" not in commands

    def _read_executive(self, place: Place, text: str) -> None:
        if solution := re.match(r"SOL\s+([^\s,]+)", text):
            if solution[1] not in (*_STATICS, *_MODES, *_BUCKLING):
                problem = f"trussfe reads linear statics, modes and buckling, but not SOL {solution[1]}"
                raise refusal(place, f"{problem}; if a linear analysis will do, write SOL 101")
            self.solution = solution[1]
        elif re.match(r"ALTER\b|RESTART\b|APP\s+HEAT", text):
            raise refusal(place, f"trussfe cannot follow {quoted(text)}, which changes the analysis; remove it")

    def _read_command(self, place: Place, text: str) -> None:
        subcase = self.subcases[-1] if self.subcases else self.common
        match = re.match(r"([A-Za-z][A-Za-z0-9]*)\s*(?:\([^)]*\))?\s*[=,]?(.*)", text)
        if not match:  # a list goes on, and only that of SUBSEQ matters
            sequence = subcase.commands.get("SUBS")
            if sequence and sequence.fields[-1] == "":  # its line ended with a comma
                sequence.fields[-1:] = _items(text)
            return
        name = match[1].upper()
        value = match[2].strip()
        card = Card(name, _items(value.upper()), place)
        if name in ("SUBCASE", "SUBCOM", "SUBC"):
            self._begin_subcase(card)
        elif name == "PARAM":
            self.parameters.append(card)
        elif name == "AUTOSPC":
            self.parameters.append(Card("PARAM", [name, *card.fields], place))
        elif self._changes_the_analysis(card):
            remedy = "it follows only LOAD and SPC, so remove this line if the answer does not depend on it"
            raise refusal(place, f"trussfe cannot apply {quoted(text)}; {remedy}")
        elif name.startswith("TITL"):
            subcase.commands["TITL"] = Card(name, [value], place)
        else:
            subcase.commands[name[:4]] = card

    def _begin_subcase(self, card: Card) -> None:
        number = str(card.integer(0))
        if len(self.subcases) == MAX_SUBCASES:
            raise card.refusal(f"is beyond the limit of {MAX_SUBCASES:,} subcases; split the deck up")
        if any(other.id == number for other in self.subcases):
            raise card.refusal("is repeated; give each subcase its own number")
        self.subcases.append(Subcase(number, card.place, is_combination=card.name == "SUBCOM"))

    def _changes_the_analysis(self, card: Card) -> bool:
        """An unknown command matters if it selects a set, since it is a misspelt LOAD or something like MPC."""
        if card.name.startswith("ANAL"):
            return not card.text(0).startswith(("STAT", "MODE", "BUCK"))
        if card.name == "STATSUB":
            return self.solution not in _BUCKLING
        is_known = card.name[:4] in (*_USED, *_ONLY_OUTPUT.split()) and card.name != "LOADSET"
        return card.is_integer(0) and not is_known


def _items(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text)
