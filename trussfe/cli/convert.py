"""trussfe convert"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from trussfe.cli import options
from trussfe.cli.destination import is_file, suffix_of, write
from trussfe.cli.source import ModelSource
from trussfe.cli.terminal import ToldMessages
from trussfe.output.export.registry import MODEL_FORMATS, model_format_of

if TYPE_CHECKING:
    from trussfe.reading.building.written import WrittenModel

# What can be written besides the formats of the registry.
FOLDER = "folder"
SCRIPT = "py"


@click.command()
@options.model
@click.option(
    "-o", "--output", metavar="FILE", help="A .yaml, .json, .csv, .xlsx or .py file, or a folder for CSV tables."
)
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["yaml", "json", "csv"], case_sensitive=False),
    help="For standard output, where the default is yaml.",
)
@click.option("--expand", is_flag=True, help="Write each load on a surface as the loads that it puts on the members.")
def convert(source: ModelSource, output: str | None, format_name: str | None, expand: bool) -> None:
    """Write a model in another format.

    Parameters, materials, sections and units are kept; comments are not. A .py file is an OpenSeesPy script that
    solves the model, for a second opinion.

    \b
    Examples:
      trussfe convert nData.csv eData.csv -o model.yaml
      trussfe convert bridge.xlsx -o bridge.json
      trussfe convert model.yaml -o check.py      an OpenSeesPy script
      trussfe convert model.yaml -o tables/       a CSV file for each table
      trussfe convert model.yaml --set span=18    to standard output
    """
    format_name = model_format(output, format_name)
    reading = source.read(ToldMessages())
    if format_name == SCRIPT:
        from trussfe.output.export.opensees.script import OPENSEES_SCRIPT, script_text
        from trussfe.studies.solvable import solvable_system

        write(script_text(solvable_system(reading.model, OPENSEES_SCRIPT)), output, reading.model.sources)
    else:
        from trussfe.output.export.model_files import exportable

        written = exportable(reading)
        if expand:
            from trussfe.output.export.expanded_loads import with_expanded_loads

            written = with_expanded_loads(written, reading.model)
        write_model(written, output, format_name, reading.model.sources)


def model_format(path: str | None, chosen: str | None, option: str = "-o") -> str:
    """The format in which to write a model, from the name of its file and from the format that is `chosen`, if any."""
    if path is None or not is_file(path):
        return chosen or "yaml"
    by_name = _format_by_name(path)
    if by_name == FOLDER:
        if chosen in (None, "csv"):
            return FOLDER
        if chosen and not options.is_folder(path):  # a name with no suffix can be a file too
            return chosen
    elif by_name is None:
        if chosen:
            return chosen
    elif chosen in (None, by_name):
        return by_name
    problem = f"'{path}' does not name {chosen or 'a format that can be written'}"
    endings = ".yaml, .json, .csv, .xlsx or .py, or in / for a folder"
    raise click.BadParameter(f"{problem}; end it in {endings}", param_hint=option)


def _format_by_name(path: str) -> str | None:
    suffix = suffix_of(path)
    if options.is_folder(path) or not suffix:
        return FOLDER
    return SCRIPT if suffix == ".py" else model_format_of(suffix)


def write_model(written: WrittenModel, path: str | None, format_name: str, inputs: Sequence[str]) -> None:
    if path and format_name == FOLDER:
        from trussfe.output.export.model_tables import write_folder

        write_folder(written, path, inputs)
    else:
        write(MODEL_FORMATS[format_name].write(written), path, inputs)
