"""The cards of a deck by name and by id. A card that is neither read nor known to be harmless is refused."""

import re
from collections import Counter
from collections.abc import Iterable

from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.fields import check_spare_fields
from trussfe.reading.formats.programs.nastran.parameters import FOLLOWED, check_model_parameters, check_parameter
from trussfe.reading.formats.programs.nastran.unused import Unused
from trussfe.reading.tables.report import FileError, InputProblem, quoted

_ANY = 10**9
_MOST_SPARE = 4  # definitions of one family that are named: a deck may include a whole library of them
# For each family of cards that share their ids: the cards that are read, and the most fields that each may have.
_FAMILIES = {
    "grid": {"GRID": 8},
    "coordinate system": {"CORD1R": 4, "CORD1C": 4, "CORD1S": 4, "CORD2R": 11, "CORD2C": 11, "CORD2S": 11},
    "element": {"CROD": 4, "CTUBE": 4, "CONROD": 8, "CBAR": 16, "CBEAM": 18},
    "rigid element": {"RBE2": _ANY},
    "mass": {"CONM2": 14, "CMASS1": 6, "CMASS2": 6},
    "property": {"PROD": 6, "PTUBE": 6, "PBAR": 19, "PBEAM": _ANY, "PBARL": _ANY, "PBEAML": _ANY},
    "mass property": {"PMASS": 8},
    "material": {"MAT1": 12},
    "constraint set": {"SPC": 7, "SPC1": _ANY, "SPCADD": _ANY},
    "load set": {"FORCE": 7, "MOMENT": 7, "PLOAD1": 8, "GRAV": 7, "SPCD": 7, "LOAD": _ANY},
    "default": {"GRDSET": 8, "BAROR": 8, "BEAMOR": 8, "PARAM": _ANY},
}
_SETS = ("constraint set", "load set")  # in these families, several cards may have one id
_FAMILY_OF = {name: family for family, names in _FAMILIES.items() for name in names}
# These are refused only where a subcase selects their set.
_OTHER_LOADS = re.compile(r"(FORCE|MOMENT)[12]|PLOAD(|[2-4]|X1|B3)|ACCEL1?|RFORCE1?|SLOAD|DAREA")
# These are sets too. Case control that selects one is refused, and so is a deck that leaves the choice to trussfe.
_OTHER_SETS = re.compile(r"TEMP(D|RB|P1)?|DEFORM|MPC(ADD)?|NSM(L?1?|ADD)|SUPORT1|LSEQ")
_DEFINITIONS = ("property", "mass property", "material", "coordinate system")  # they act only where a card names them
_HARMLESS = re.compile(
    r"P(SHELL|COMPG?|SOLID|SHEAR|BUSH|ELAS|DAMP|VISC|GAP|BEND|BCOMP)|MAT([2-589]|10|[ST]1)"  # no element uses them
    r"|EIG[BCRP]L?|FREQ[1-5]?|TSTEP|[RT]LOAD[12]|DLOAD|TAB(LE[DMS][1-4]|DMP1)|C(DAMP[1-4]|VISC)"  # dynamics
    r"|DESVAR|DV[CMP]REL[12]|DRESP[12]|DCON(STR|ADD)|DOPTPRM|DLINK|DSCREEN|DEQATN|DTABLE"  # optimisation
    r"|[ABCQ]SET1?|OMIT1?|SPOINT|SEQGP|PLOTEL|CBARAO|SET[13]|NLPARM|DEBUG|ECHO(ON|OFF)"  # equations and output
)
_READS = "it reads rods, bars, beams, RBE2 and point masses, so remove this card if the answer does not depend on it"


class Bulk:
    def __init__(self, cards: Iterable[Card], unused: Unused) -> None:
        self.unused = unused
        self.other_sets: dict[str, Card] = {}  # the first card of each set that trussfe cannot apply
        self._named: set[tuple[str, int]] = set()  # the families and ids that cards have referred to
        self._families: dict[str, dict[int, list[Card]]] = {family: {} for family in _FAMILIES}
        self._defaults: dict[str, Card] = {}
        unknown: dict[str, Card] = {}
        counts: Counter[str] = Counter()
        for card in cards:
            if family := _FAMILY_OF.get(card.name):
                self._add(family, card)
            elif _OTHER_LOADS.fullmatch(card.name):
                self._families["load set"].setdefault(card.integer(0), []).append(card)
            elif _OTHER_SETS.fullmatch(card.name):
                self.other_sets.setdefault(str(card), card)
            elif card.name == "MDLPRM":
                check_model_parameters(card, unused)
            elif _HARMLESS.fullmatch(card.name):
                unused.add(card.name, card.place)
            else:
                unknown.setdefault(card.name, card)
                counts[card.name] += 1
        if unknown:
            raise FileError(*(_unknown(card, counts[name]) for name, card in unknown.items()))

    def _add(self, family: str, card: Card) -> None:
        card.require_blank(_FAMILIES[family][card.name])
        check_spare_fields(card, self.unused)
        if card.name == "PARAM":
            check_parameter(card, self.unused)
            if card.text(0) in FOLLOWED:
                self._add_default(card.text(0), card)
        elif family == "default":
            self._add_default(card.name, card)
        elif card.name == "PMASS":
            for part in _mass_properties(card):
                self._add_by_id(family, part)
        else:
            self._add_by_id(family, card)

    def _add_default(self, name: str, card: Card) -> None:
        earlier = self._defaults.setdefault(name, card)
        if earlier.wording() != card.wording():
            raise card.refusal(f"differs from the one at {earlier.place}; keep one")

    def _add_by_id(self, family: str, card: Card) -> None:
        """A card that repeats another word for word is dropped."""
        same_id = self._families[family].setdefault(card.integer(0), [])
        if not same_id or family in _SETS:
            same_id.append(card)
        elif card.name != same_id[0].name or card.wording() != same_id[0].wording():
            raise card.refusal(f"has the id of the {family} at {same_id[0].place}; give each its own id")

    def sets(self, family: str) -> dict[int, list[Card]]:
        """The cards of a family, by id."""
        return self._families[family]

    def all(self, family: str) -> list[Card]:
        """The first card of each id."""
        return [cards[0] for cards in self._families[family].values()]

    def named_by(self, card: Card, id: int, family: str) -> list[Card]:
        """The cards with an id that `card` refers to."""
        if id not in self._families[family]:
            kinds = ", ".join(_FAMILIES[family])
            raise card.refusal(f"names {family} {id}, but no card ({kinds}) has that id; add one, or correct the id")
        self._named.add((family, id))
        return self._families[family][id]

    def name_unused_definitions(self) -> None:
        """Call it when all the other cards have been read."""
        for family in _DEFINITIONS:
            spare = [cards[0] for id, cards in self._families[family].items() if (family, id) not in self._named]
            for card in spare[:_MOST_SPARE]:
                self.unused.add(str(card), card.place)
            if len(spare) > _MOST_SPARE:
                self.unused.add(f"{len(spare) - _MOST_SPARE:,} more {family} cards", spare[_MOST_SPARE].place)

    def default(self, name: str) -> Card | None:
        """GRDSET, BAROR, BEAMOR, or the PARAM of this name."""
        return self._defaults.get(name)

    def with_defaults(self, card: Card, name: str, *groups: list[int]) -> Card:
        """Each group of fields that is blank is taken from the card of defaults."""
        defaults = self.default(name)
        if defaults is None:
            return card
        fields = card.fields + [""] * 8
        for group in groups:
            if not any(fields[field] for field in group):
                for field in group:
                    fields[field] = defaults.text(field)
        return Card(card.name, fields, card.place)


def _mass_properties(card: Card) -> list[Card]:
    """One PMASS defines up to four, each by an id and a mass."""
    starts = [field for field in (0, 2, 4, 6) if card.text(field)]
    return [Card(card.name, card.fields[start : start + 2], card.place) for start in starts] or [card]


def _unknown(card: Card, count: int) -> InputProblem:
    if card.name.startswith(("SOL", "CEND")):
        return InputProblem(card.place, "this is no bulk data; write BEGIN BULK between the case control and the cards")
    more = f" (there are {count:,})" if count > 1 else ""
    return InputProblem(card.place, f"trussfe cannot represent the card {quoted(card.name)}{more}; {_READS}")
