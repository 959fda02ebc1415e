"""Case control: the loads and constraints that each subcase selects. A command that is not known is refused."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from trussfe.errors import ModelError
from trussfe.messages import Place
from trussfe.reading.formats.programs.nastran import executive
from trussfe.reading.formats.programs.nastran.cards import Card, Line
from trussfe.reading.formats.programs.nastran.parameters import FOLLOWED, check_parameter
from trussfe.reading.formats.programs.nastran.unused import REMOVE_IT, Unused
from trussfe.reading.tables.report import quoted, refusal

MAX_SUBCASES = 5000

# A name, any options in brackets, and a value. Digits that end the name are the value, as in SUBCASE2.
_COMMAND = re.compile(r"(?i)([A-Z](?:[A-Z0-9]*[A-Z])?)\s*(\(.*\))?\s*[=,]?(.*)")
_FOLLOWED = ("SUBCASE", "SUBCOM", "SUBSEQ", "LOAD", "SPC", "METHOD", "ANALYSIS", "TITLE", "PARAM", "AUTOSPC")
# The commands that change no result, by their first four letters. These have one value, such as ALL:
_REQUESTS = (
    "ACCE BCRE BGRE BOUT CFAI CMET CSTR DISP EDE EKE ELDA ELFO ELSD ELST ELSU ENTH ESE FLUX FORC GLFO GPFO GPKE GPSD"
    " GPST GROU LINE MAXL MEFF MODA MONI MPCF NLST NOUT OFRE OLOA OMOD OTIM OUTP PAGE RESV RIGI SACC SDIS SEAL SHEL"
    " SMET SPCF STRA STRE STRF SVEC SVEL THER VECT VELO WEIG"
)
# These have any text:
_TEXTS = "ECHO LABE MAXM PLOT POST SET SETS SUBT SURF VOLU"
# These are known only after a line such as OUTPUT(PLOT):
_PLOTTING = re.compile(
    r"[XY]\w+|ALLE|AXES|BALL|BLEF|BRIG|CAME|CLEA|CONT|CSCA|CURV|DENS|DIST|FIND|LEFT|LONG|LOWE|MAXI|OCUL|ORIG|ORTH|PAPE"
    r"|PEN|PERS|PROJ|PTIT|RIGH|SCAL|SEPL|SEUP|STER|TALL|TCUR|TLEF|TRIG|UPPE|VANT|VIEW"
)


class _Command(NamedTuple):
    text: str  # the whole of it
    card: Card  # its name, and the items of its value
    options: str  # with their brackets
    value: str  # as it was typed

    def refusal(self) -> ModelError:
        problem = f"trussfe cannot apply {quoted(self.text)}; it follows only LOAD and SPC"
        return refusal(self.card.place, f"{problem}, so correct this line, or {REMOVE_IT}")


@dataclass
class Subcase:
    id: str
    place: Place
    is_combination: bool = False
    commands: dict[str, Card] = field(default_factory=dict)  # by their full names; a parameter by its own


class Control:
    def __init__(self, lines: Sequence[Line], unused: Unused) -> None:
        self.unused = unused
        self.solution = ""
        self.subcases: list[Subcase] = []
        self._is_plotting = False
        words = [text.strip().upper() for _, text in lines]
        end = words.index("CEND") if "CEND" in words else -1
        for place, text in _joined(lines[: max(end, 0)], is_executive=True):
            self._read_statement(place, text.upper())
        place = lines[end][0] if lines else Place("", 0)
        self.common = Subcase("1", place)  # what stands above the first subcase
        for place, text in _joined(lines[end + 1 :], is_executive=False):
            self._read_command(place, text)
        for subcase in self.subcases:
            subcase.commands = self.common.commands | subcase.commands
        if not self.subcases and ("LOAD" in self.common.commands or "SPC" in self.common.commands):
            self.subcases = [self.common]

    def is_static(self, subcase: Subcase) -> bool:
        commands = subcase.commands
        if "ANALYSIS" in commands:
            return commands["ANALYSIS"].text(0).startswith("STAT")
        if self.solution in executive.STATICS:
            return True
        if self.solution in executive.MODES:
            return False
        return "LOAD" in commands or "METHOD" not in commands

    def parameter(self, name: str, in_bulk: Card | None) -> Card | None:
        """The PARAM that holds: that of the case control before that of the bulk data. Raises if subcases differ."""
        subcases = [subcase for subcase in self.subcases if not subcase.is_combination] or [self.common]
        cards = [subcase.commands.get(name, in_bulk) for subcase in subcases]
        if len({card and card.wording() for card in cards}) > 1:
            own = next(card for card in cards if card and card is not in_bulk)
            raise own.refusal("differs among the subcases, but a model has one value; give it once, above them all")
        return cards[0]

    def _read_statement(self, place: Place, text: str) -> None:
        if solution := executive.solution_of(place, text):
            self.solution = solution
        else:
            executive.check_statement(place, text, self.unused)

    def _read_command(self, place: Place, text: str) -> None:
        if executive.SOLUTION.match(text.upper()):  # in a deck that has no CEND
            self._read_statement(place, text.upper())
            return
        command = _parsed(place, text)
        name = _followed_name(command.card.name)
        if name in ("SUBCASE", "SUBCOM"):
            self._begin_subcase(command.card, is_combination=name == "SUBCOM")
        elif name == "PARAM":
            self._read_parameter(command.card)
        elif name == "AUTOSPC":
            self._read_parameter(Card("PARAM", [name, *command.card.fields], place))
        elif name == "TITLE":
            self._current().commands[name] = Card(name, [command.value], place)
        elif name:
            self._check_selection(name, command)
            self._keep(name, command.card)
        elif self._is_harmless(command):
            self.unused.add(command.card.name, place)
            if command.card.name.startswith("OUTP") and command.options:
                self._is_plotting = True
        else:
            raise command.refusal()

    def _current(self) -> Subcase:
        return self.subcases[-1] if self.subcases else self.common

    def _begin_subcase(self, card: Card, is_combination: bool) -> None:
        number = str(card.integer(0))
        if card.filled(1):
            raise card.refusal("has more than its number on its line; give each command a line of its own")
        if len(self.subcases) == MAX_SUBCASES:
            raise card.refusal(f"is beyond the limit of {MAX_SUBCASES:,} subcases; split the deck up")
        if any(other.id == number for other in self.subcases):
            raise card.refusal("is repeated; give each subcase its own number")
        self.subcases.append(Subcase(number, card.place, is_combination))

    def _read_parameter(self, card: Card) -> None:
        check_parameter(card, self.unused)
        if card.text(0) in FOLLOWED:
            self._keep(card.text(0), card)

    def _check_selection(self, name: str, command: _Command) -> None:
        """Raises if a part of the command would have no effect."""
        card = command.card
        subcase = self._current()
        if name == "SUBSEQ":
            if not subcase.is_combination and subcase is not self.common:
                raise card.refusal(f"stands in subcase {subcase.id}, which is no combination; begin that with SUBCOM")
            return
        if "=" in command.value:
            raise refusal(card.place, f"{quoted(command.text)} is more than one command; give each a line of its own")
        if card.filled(1):
            raise refusal(card.place, f"{quoted(command.text)} has more than one value; {_remedy_for_two(name)}")
        if name in ("LOAD", "SPC") and command.options:
            raise command.refusal()
        if name == "ANALYSIS" and not card.text(0).startswith(("STAT", "MODE", "BUCK")):
            raise command.refusal()
        if name == "LOAD" and subcase.is_combination:
            raise card.refusal(f"stands in SUBCOM {subcase.id}, whose loads come from its SUBSEQ; remove it")

    def _keep(self, name: str, card: Card) -> None:
        earlier = self._current().commands.setdefault(name, card)
        if earlier.wording() != card.wording() and name != "METHOD":  # there is one METHOD for a fluid too
            raise card.refusal(f"would replace {earlier} at {earlier.place}; {_remedy_for_two(name)}")

    def _is_harmless(self, command: _Command) -> bool:
        card = command.card
        short_name = card.name[:4]
        if short_name in _REQUESTS.split():
            return not card.filled(1)  # else it is two commands, or a card of bulk data such as FORCE
        if short_name == "SUPE":
            return command.value.upper() in ("ALL", "0")
        if card.name == "STATSUB":
            return self.solution in executive.BUCKLING and "PRE" not in command.options.upper()
        if short_name in _TEXTS.split() or card.name == "LOADNAME":
            return True
        return self._is_plotting and bool(_PLOTTING.fullmatch(short_name))


def _joined(lines: Sequence[Line], is_executive: bool) -> list[Line]:
    """Each statement or command on one line."""
    commands: list[tuple[Place, list[str]]] = []
    for place, text in lines:
        line = text.strip()
        parts = commands[-1][1] if commands else []
        if parts and _continues(parts[-1].upper(), line.upper(), is_executive):
            parts.append(line)
        else:
            commands.append((place, [line]))
    return [(place, " ".join(parts)) for place, parts in commands]


def _continues(above: str, line: str, is_executive: bool) -> bool:
    """Whether a line goes on with the one above. A stray comma must not hide the command after it."""
    if above.startswith(("TITL", "SUBT", "LABE")) or executive.SOLUTION.match(line):
        return False
    if re.match(r"[^A-Z]|(THRU|EXCEPT|BY)\b", line):
        return True
    if not above.endswith(","):
        return False
    is_in_brackets = above.count("(") > above.count(")") or line.count(")") > line.count("(")
    begins_a_command = "=" in line or line.startswith(("SUBC", "LOAD", "SPC", "PARAM"))
    return is_executive or is_in_brackets or not begins_a_command


def _parsed(place: Place, text: str) -> _Command:
    match = _COMMAND.match(text)
    if not match:
        raise refusal(place, f"{quoted(text)} is no command, and continues none; correct it, or put $ before it")
    name, options, value = match.groups("")
    items = re.split(r"\s*,\s*|\s+", value.strip().upper())
    return _Command(text, Card(name.upper(), items, place), options, value.strip())


def _followed_name(name: str) -> str:
    """The full name of a command that is followed, or else empty. NASTRAN lets a name be cut to four letters."""
    for full_name in _FOLLOWED:
        if name in (full_name, f"{full_name}S") or (len(name) >= 4 and full_name.startswith(name)):
            return full_name
    return ""


def _remedy_for_two(name: str) -> str:
    if name == "LOAD":
        return "a subcase has one set of loads, so add the sets up with a LOAD card, or give each its own SUBCASE"
    if name == "SPC":
        return "a subcase has one set of constraints, so add the sets up with an SPCADD card"
    return "keep one"
