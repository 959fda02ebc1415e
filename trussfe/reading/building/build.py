"""The one path from sources, through raw tables, to a validated model."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.messages import Messages
from trussfe.model import Model
from trussfe.reading.building.loads.columns import LoadColumns
from trussfe.reading.building.members.properties import MemberProperties
from trussfe.reading.building.prepared import Overrides, Prepared, prepare
from trussfe.reading.building.selectors import Selector
from trussfe.reading.building.settings import (
    Settings,
)
from trussfe.reading.building.steps import check_whole, read_loading, read_model, read_structure
from trussfe.reading.building.symbols import NeedsSamples, first_samples, sampled
from trussfe.reading.sources.gathering import Sources
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable
from trussfe.reading.values.numbers import Values

MOST_KEPT_MEMBERS = 5000  # the raw tables of a larger model are worth freeing


class Reading(NamedTuple):
    """A model, and the same model as it was written, which is what a conversion keeps."""

    model: Model
    tables: dict[str, InputTable]
    settings: Settings
    parameters: dict[str, tuple[str, str]]  # the text and the place of each
    values: Values
    members: Selector
    nodes: Selector
    properties: MemberProperties
    governing: dict[str, Any]  # the properties that the members' rigidities were made from
    loads: LoadColumns
    combinations: InputTable  # the typed rows, and those that were made


def read(sources: Sequence[object], type: str | None, overrides: Overrides) -> Reading:
    """Raises a `ModelError` with every problem that was found. `type` replaces the model's own."""
    if not sources:
        raise ModelError("no model is given; name a file or a folder")
    found = Sources(Report())
    with _worded(found):
        for source in sources:
            found.add(source)
        if found.report.incomplete:
            found.report.raise_problems()
    return _from_raw_tables(found, type, overrides, {})


def reread(
    model: Model, changes: Mapping[str, str] | None = None, samples: Mapping[str, float] | None = None
) -> Reading:
    """The model once more, with other texts for its parameters, and perhaps with samples for its symbols.

    No file is opened again. The model must be small, or have a parameter or a symbol.
    """
    assert model.reread
    return model.reread(changes or {}, samples)


def _from_raw_tables(
    found: Sources,
    type: str | None,
    overrides: Overrides,
    changes: Mapping[str, str],
    samples: Mapping[str, float] | None = None,
) -> Reading:
    """`found` stays as it is, so that the model can be read from it again."""
    overrides = {**overrides, **changes}
    again = partial(_from_raw_tables, found, type, overrides)
    own = copy(found)
    own.report = found.report.copy()
    try:
        with _worded(own):
            reading = _build(own, prepare(own, type, overrides, samples or {}))
    except NeedsSamples as need:
        return sampled(partial(again, {}), first_samples(need.names), need.member_count)
    model = reading.model
    may_vary = model.parameters or model.symbols
    if may_vary or len(model.members.ids) <= MOST_KEPT_MEMBERS:
        return reading._replace(model=replace(model, reread=again, overridden=tuple(overrides)))
    return reading


@contextmanager
def _worded(found: Sources) -> Iterator[None]:
    """Gives every failure of reading the form of a `ModelError` that names its source."""
    # A value that is at fault goes on as NaN, so that the faults after it are found in the same run.
    with np.errstate(all="ignore"):
        try:
            yield
        except Unreadable as error:
            raise ModelError(f"{listed(found.names)}: {error}") from None
        except ModelError as error:
            raise found.explained(error) from None


def _build(found: Sources, prepared: Prepared) -> Reading:
    structure = read_structure(prepared)
    loading = read_loading(prepared, structure)
    model = read_model(found, prepared, structure, loading)
    check_whole(model, found, prepared, structure, loading)
    return Reading(
        model=replace(model, messages=Messages(found.report.messages)),
        tables=prepared.tables,
        settings=prepared.settings,
        parameters=prepared.parameters,
        values=prepared.values,
        members=structure.select_members,
        nodes=structure.select_nodes,
        properties=structure.properties,
        governing=structure.governing,
        loads=loading.columns,
        combinations=loading.combinations.whole,
    )
