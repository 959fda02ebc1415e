"""The rows that give a shape and its dimensions, and the properties that follow from them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from trussfe.catalogue import SHAPES
from trussfe.catalogue.shapes import check_dimensions, shapes_of
from trussfe.messages import MessageKind
from trussfe.model import Bools, Floats, Ints, Shape
from trussfe.model.properties import PROPERTIES, SECTION_PROPERTIES, SHAPE_DIMENSIONS, SHEAR_AREAS
from trussfe.model.sections import UNSYMMETRIC_KINDS
from trussfe.numerics.grouping import groups_alike
from trussfe.reading.building.selectors import taken
from trussfe.reading.tables.cells import decoded, distinct
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import SCREENFUL, Report, advice, quoted
from trussfe.reading.values.numbers import Values

SHAPE_IS_LABEL = MessageKind(
    "shape-is-label", "note", "A shape or a dimension gives no properties, as its row has an area or is incomplete."
)

_KIND_OF = {kind.lower(): kind for kind in SHAPES}
_GAP_WITHOUT_SHAPE = (
    "gap is a dimension of 'shape: double_angle'; for one from the catalogue, put the gap last in its name, as in "
    "'2L 100x100x10x12'; for play in a member, give too_short or too_long in a row of loads"
)


class _TypedShapes(NamedTuple):
    """The different shapes of a table. A group has one kind, and the same dimensions left blank."""

    kinds: list[str]
    codes: Ints  # index `kinds`
    sizes: Floats  # (shapes, `SHAPE_DIMENSIONS`); 0 is a blank, as it often is in a sheet

    def groups(self, numbers: Ints) -> list[Ints]:
        traits = np.column_stack([self.codes[numbers], self.sizes[numbers] != 0])
        return [numbers[group] for group in groups_alike(traits)]

    def of_group(self, numbers: Ints) -> tuple[str, dict[str, Floats]]:
        """Its kind and its dimensions. Raises a `ValueError` that is worded for the user."""
        kind = self.kinds[self.codes[numbers[0]]]
        columns = zip(SHAPE_DIMENSIONS, self.sizes[numbers].T, strict=True)
        dimensions = {name: sizes for name, sizes in columns if sizes[0]}
        if not kind:
            given = " and ".join(dimensions)
            raise ValueError(f"this row gives {given} but no shape; add one, as in 'shape: rectangle'")
        spelling = kind.lower().replace(" ", "_").replace("-", "_")
        if spelling not in _KIND_OF:
            raise ValueError(f"{quoted(kind)} is not a shape; {advice(kind, SHAPES)}")
        return _KIND_OF[spelling], dimensions

    def fault(self, numbers: Ints) -> str:
        """Of one shape of a group. Empty if all are sound."""
        try:
            check_dimensions(*self.of_group(numbers))
        except ValueError as error:
            return str(error)
        return ""


def read_shapes(table: InputTable, shapes: list[Shape], with_shear: bool, values: Values) -> dict[str, Floats]:
    """The properties that each row's shape gives, with NaN in the rows that have none.

    Each different shape is added to `shapes`, and the column `shape` has its number there.
    """
    rows = np.flatnonzero(_is_shaped(table, values))
    if not len(rows):
        return {}
    report = values.report
    shaped = taken(table, rows)
    texts, codes = distinct(shaped.texts("shape"))
    kinds = decoded(texts)
    problems_before = len(report.problems)
    sizes = np.column_stack([np.nan_to_num(values.numbers(shaped, name)) for name in SHAPE_DIMENSIONS])
    if len(report.problems) > problems_before:
        return {}

    _, firsts, alike = np.unique(np.column_stack([codes, sizes]), axis=0, return_index=True, return_inverse=True)
    typed = _TypedShapes(kinds, codes[firsts], sizes[firsts])
    is_sound = _checked(typed, lambda number: shaped.place("shape", int(firsts[number])), report)
    if not is_sound.any():
        return {}

    names = [name for name in SECTION_PROPERTIES if with_shear or name not in SHEAR_AREAS]
    found = {name: np.full(len(firsts), np.nan) for name in [*names, "shape"]}
    made: dict[int, Shape] = {}
    for numbers in typed.groups(np.flatnonzero(is_sound)):
        kind, dimensions = typed.of_group(numbers)
        properties = SHAPES[kind](dimensions).properties()
        for name in names:
            found[name][numbers] = properties[name]
        made.update(zip(numbers.tolist(), shapes_of(kind, dimensions), strict=True))
    found["shape"][is_sound] = len(shapes) + np.arange(len(made))
    shapes.extend(made[number] for number in sorted(made))

    columns = {}
    for name, of_shapes in found.items():
        columns[name] = np.full(table.size, np.nan)
        columns[name][rows] = of_shapes[alike.ravel()]
    return columns


def _checked(typed: _TypedShapes, place_of: Callable[[int], str], report: Report) -> Bools:
    """Whether each shape is sound. Only in a group that has a fault are they looked at one by one."""
    is_sound = np.zeros(len(typed.codes), dtype=bool)
    for numbers in typed.groups(np.arange(len(is_sound))):
        is_sound[numbers] = not typed.fault(numbers)
    for number in np.flatnonzero(~is_sound).tolist():
        fault = typed.fault(np.array([number]))
        is_sound[number] = not fault
        if fault:
            report.error(place_of(number), fault)
            if len(report.problems) > SCREENFUL:
                break
    return is_sound


def _is_shaped(table: InputTable, values: Values) -> Bools:
    """Tables often list a shape or a depth for people to read, beside the properties that count."""
    has_shape = table.given("shape")
    has_size = _any_given(table, SHAPE_DIMENSIONS)
    is_rigid = np.strings.lower(table.texts("EA")) == b"rigid"
    has_area = _any_given(table, ["A", "k"]) | (table.given("EA") & ~is_rigid)
    symmetric_kinds = [kind.encode() for kind in _KIND_OF if kind not in UNSYMMETRIC_KINDS]
    is_other_kind = ~np.isin(np.strings.lower(table.texts("shape")), symmetric_kinds) & _any_given(table, ["I", "EI"])
    is_incomplete = ~(has_shape & has_size)
    if table.kind != "members":  # a section that has nothing else is at fault, and gets its error later
        is_incomplete &= _any_given(table, PROPERTIES)

    if table.kind != "sections":
        values.report.error_rows(table.given("gap") & ~has_shape, table.at("gap"), lambda _: _GAP_WITHOUT_SHAPE)

    is_described = has_shape | has_size
    is_label = is_described & (has_area | is_other_kind | is_incomplete)
    if is_label.any():
        values.report.add(
            SHAPE_IS_LABEL,
            table.places[int(is_label.argmax())],
            "the shape or dimensions here are only a label; they give the properties only in a row that has both,"
            " and no A",
        )
    return is_described & ~is_label


def _any_given(table: InputTable, names: Iterable[str]) -> Bools:
    return np.any([table.given(name) for name in names], axis=0)
