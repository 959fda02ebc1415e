"""Building the report's own tables, which leave out every column that has nothing to say."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from trussfe.model import Bools, Floats, Ints, Model
from trussfe.output.document.blocks import Role, Sheet
from trussfe.results.tables import Column, Names

BLANK = -1


def sheet(
    title: str, subject: Mapping[str, Column], columns: Mapping[str, Column], role: Role = "input"
) -> Iterator[Sheet]:
    """The table, unless it has no rows. `subject` is its first column, which says what each row is about."""
    telling = [(header, column) for header, column in columns.items() if not _is_blank(column)]
    made = Sheet(title, [*subject.items(), *telling], role)
    if made.rows:
        yield made


def picked(choices: Sequence[str], picks: Ints) -> Names:
    """A column of texts, in which a pick may be `BLANK`."""
    return Names([*choices, ""], picks)


def either(is_first: Bools, first: str, second: str) -> Names:
    return Names([first, second], np.where(is_first, 0, 1))


def given(values: Floats) -> Floats:
    """A zero is shown as not given."""
    return np.where(values == 0, np.nan, values)


def in_units(name: str, model: Model, force: int, length: int, ending: str = "") -> str:
    """A heading with its unit, from the powers of the model's force and length."""
    unit = ""
    for label, power in (model.units.label("fx"), force), (model.units.label("x"), length):
        if power == 0:
            continue
        if not label:
            return name
        term = label if abs(power) == 1 else f"{label}^{abs(power)}"
        if power < 0:
            unit = f"{unit or 1}/{term}"
        elif unit:
            unit = f"{unit}*{term}"
        else:
            unit = term
    return f"{name} [{unit}{ending}]" if unit else name


def _is_blank(column: Column) -> bool:
    if isinstance(column, Names):
        has_text = np.array([bool(choice) for choice in column.choices], dtype=bool)
        return not has_text[column.picks].any()
    return bool(np.isnan(column).all())
