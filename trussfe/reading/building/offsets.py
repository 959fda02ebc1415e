"""Offsets: the rigid arms from the nodes to the members' ends."""

from functools import partial

import numpy as np

from trussfe.errors import counted
from trussfe.model import Bools, Floats, kind_name
from trussfe.numerics.arrays import norms
from trussfe.reading.building.ids import Ids
from trussfe.reading.tables.cells import as_text, decoded, distinct, from_texts
from trussfe.reading.tables.columns import OFFSETS
from trussfe.reading.tables.raw import InputTable, RawColumn
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.reading.values.lists import list_items
from trussfe.reading.values.numbers import Values, plain_numbers

# Of the distance between the nodes. Arms that leave less meet each other, but for the rounding of their lengths.
LEAST_SHARE = 1e-6

_NO_ARM = ["0", "0", "0"]


def lengths_between_arms(chords: Floats, offsets: Floats | None) -> Floats:
    """`chords` run from node to node."""
    if offsets is None:
        return norms(chords)
    return norms(chords + (offsets[:, 1] - offsets[:, 0]))


class OffsetReader:
    """For a model of this `type` and `dimension`."""

    def __init__(self, members: InputTable, defaults: InputTable, type: str, dimension: int, values: Values) -> None:
        self._members = members
        self._defaults = defaults
        self._type = type
        self._dimension = dimension
        self._values = values

    def offsets(self, chords: Floats, ids: Ids) -> Floats | None:
        """As `Members.offsets`. `chords` run from node to node. An arm that is at fault is NaN."""
        offsets = np.stack([self._of_one_end(name) for name in OFFSETS], axis=1)
        self._refuse_overlaps(offsets, chords, ids)
        return offsets if offsets.any() else None

    def _of_one_end(self, name: str) -> Floats:
        """(members, 3). A member's own offset wins over the default."""
        own = self._in_table(self._members, name)
        offsets = np.where(self._members.given(name)[:, None], own, self._in_table(self._defaults, name))
        if self._type == "truss":
            problem = "the joints of a truss cannot turn, so they can carry no arm; use 'type: frame' and 'type: bar'"
            self._refuse(name, norms(offsets) > 0, problem)
        elif self._type == "beam":
            problem = "a beam lies along x, and so do its arms; use 'type: frame' for an arm along y"
            self._refuse(name, np.abs(offsets[:, 1]) > 0, problem)
        return offsets

    def _in_table(self, table: InputTable, name: str) -> Floats:
        """(rows, 3), with zeros where there is no cell."""
        parts = []
        for part in table.parts:
            if name in part.fields:
                parts.append(self._in_field(part.fields[name], name))
            else:
                parts.append(np.zeros((len(part.lines), 3)))
        return np.concatenate(parts)

    def _in_field(self, field: RawColumn, name: str) -> Floats:
        """Each different cell is read once, and a fault in it is reported at its first row."""
        texts, codes = distinct(as_text(field.cells))
        _, first_rows = np.unique(codes, return_index=True)
        items = []
        for text, row in zip(decoded(texts), first_rows.tolist(), strict=True):
            try:
                items += self._components(text)
            except Unreadable as error:
                self._values.report.error(field.lines[row], f"{name}: {error}")
                items += ["", "", ""]
        one_for_each = field.take(first_rows.repeat(3))._replace(cells=from_texts(items))
        return self._values.converted(one_for_each, name, "length").reshape(-1, 3)[codes]

    def _components(self, text: str) -> list[str]:
        """The texts of x, y and z."""
        items = list_items(text)
        if items in ([], ["0"]):
            return _NO_ARM
        counts = (1, 2) if self._type == "beam" else (self._dimension,)
        if len(items) not in counts and self._type != "truss":
            form = ", ".join("xyz"[: max(self._dimension, 2)])
            raise Unreadable(
                f"{quoted(text)} has {counted(len(items), 'component')}, but this is a "
                f"{kind_name(self._type, self._dimension)}; write the arm as [{form}], in global axes"
            )
        if " " in items[-1] and "," not in text:
            self._require_own_units(text, items)
        return (items + _NO_ARM)[:3]

    def _require_own_units(self, text: str, items: list[str]) -> None:
        """In `300 150 mm`, the unit may or may not be meant for both numbers."""
        earlier = from_texts(items[:-1] or ["0"])
        has_bare_number = (np.abs(plain_numbers(earlier, np.ones(len(earlier), bool))) > 0).any()
        if has_bare_number and self._values.has_unit(items[-1]):
            raise Unreadable(f"in {quoted(text)}, only the last number has a unit; give each number its own")

    def _refuse_overlaps(self, offsets: Floats, chords: Floats, ids: Ids) -> None:
        """The member between its arms must run the same way as the line between its nodes."""
        squares = np.einsum("mi,mi->m", chords, chords)
        taken = np.einsum("mi,mi->m", offsets[:, 0] - offsets[:, 1], chords)
        overlaps = (taken > (1 - LEAST_SHARE) * squares) & (squares > 0)

        def problem(member: int) -> str:
            length = np.sqrt(squares[member])
            return (
                f"the arms of member {quoted(ids.names[member])} overlap: they take {taken[member] / length:.6g} of "
                f"the {length:.6g} between its nodes, so no member is left; shorten them, and check their units"
            )

        self._values.report.error_rows(overlaps, self._members.at(), problem)
        offsets[overlaps] = np.nan

    def _refuse(self, name: str, wrong: Bools, problem: str) -> None:
        self._values.report.error_rows(wrong, partial(self._place, name), f"{name}: {problem}")

    def _place(self, name: str, member: int) -> str:
        if self._members.text(name, member):
            return self._members.place(name, member)
        return self._defaults.place(name, 0)
