"""The formats in which results and models are exported. A new format is one module, and one entry here.

A writer's module is imported only when it is used, so that a small `solve` starts quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from trussfe.messages import Messages

if TYPE_CHECKING:
    from trussfe.model import Model
    from trussfe.reading.building.written import WrittenModel
    from trussfe.results.results import Results
    from trussfe.results.tables import Selection

Chunks = Iterable[str | bytes]  # the content of a file, piece by piece


def _no_warnings(model: Model) -> Messages:
    return Messages()


class ResultFormat(NamedTuple):
    write: Callable[[Results, Selection, bool], Chunks]  # the flag says whether the user named the tables
    warnings: Callable[[Model], Messages] = _no_warnings  # about what the file leaves out
    needs_a_file: bool = False  # it is no use on a terminal
    has_tables: bool = True  # which --table and --stations can choose
    holds_exact_numbers: bool = False


class ModelFormat(NamedTuple):
    write: Callable[[WrittenModel], Chunks]  # of what `model_files.exportable` gives
    suffixes: tuple[str, ...]
    needs_a_file: bool = False


def _results_as_json(results: Results, selection: Selection, narrowed: bool) -> Chunks:
    from trussfe.output.export.json_text import json_text
    from trussfe.results.json_tree import document

    return json_text(document(results, results.limits, selection))


def _results_as_workbook(results: Results, selection: Selection, narrowed: bool) -> Chunks:
    from trussfe.output.export.workbook import results_workbook

    return [results_workbook(results, selection, narrowed)]


def _results_as_vtu(results: Results, selection: Selection, narrowed: bool) -> Chunks:
    from trussfe.output.export.vtu import vtu

    return vtu(results, selection.cases)


def _vtu_warnings(model: Model) -> Messages:
    from trussfe.output.export.vtu import left_out

    return left_out(model)


def _model_as_yaml(written: WrittenModel) -> Chunks:
    from trussfe.output.export.model_files import as_yaml

    return as_yaml(written)


def _model_as_json(written: WrittenModel) -> Chunks:
    from trussfe.output.export.model_files import as_json

    return as_json(written)


def _model_as_csv(written: WrittenModel) -> Chunks:
    from trussfe.output.export.model_tables import as_csv

    return as_csv(written)


def _model_as_workbook(written: WrittenModel) -> Chunks:
    from trussfe.output.export.workbook import model_workbook

    return [model_workbook(written)]


RESULT_FORMATS = {
    "json": ResultFormat(_results_as_json, holds_exact_numbers=True),
    "xlsx": ResultFormat(_results_as_workbook, needs_a_file=True),
    "vtu": ResultFormat(_results_as_vtu, _vtu_warnings, needs_a_file=True, has_tables=False),
}

MODEL_FORMATS = {
    "yaml": ModelFormat(_model_as_yaml, (".yaml", ".yml")),
    "json": ModelFormat(_model_as_json, (".json",)),
    "csv": ModelFormat(_model_as_csv, (".csv",)),
    "xlsx": ModelFormat(_model_as_workbook, (".xlsx",), needs_a_file=True),
}


def model_format_of(suffix: str) -> str | None:
    """The key in `MODEL_FORMATS` for a file whose name ends so, such as `.yml`."""
    for name, model_format in MODEL_FORMATS.items():
        if suffix.lower() in model_format.suffixes:
            return name
    return None
