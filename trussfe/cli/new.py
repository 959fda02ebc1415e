"""trussfe new"""

import os

import click

from trussfe.cli import options
from trussfe.cli.destination import is_file, suffix_of, write
from trussfe.errors import ModelError
from trussfe.reading.tables.report import quoted
from trussfe.starters import KINDS, STANDARD_KINDS, starter


@click.command()
@click.argument("names", metavar="KIND | --from FILES...", nargs=-1)
@click.option("--from", "from_files", is_flag=True, help="Draft a model that reads these files, whatever their layout.")
@click.option(
    "--set",
    "parameters",
    metavar="NAME=VALUE",
    multiple=True,
    callback=options.assignments,
    help="Choose a size, as span=24.",
)
@options.output_file
def new(names: tuple[str, ...], from_files: bool, parameters: dict[str, str], output: str | None) -> None:
    """Write a commented model to start from.

    KIND is truss, space-truss, beam, frame, space-frame, footbridge, or bar for bars and springs in a line. It can
    also be a standard structure of any size: pratt, howe, warren, fink, space-grid or building.

    With --from, the model is a draft that reads your own files. It shows their first rows, and says CHOOSE where you
    must name a table or a column. An existing file is never overwritten.

    \b
    Examples:
      trussfe new truss -o model.yaml
      trussfe new frame | trussfe solve -
      trussfe new pratt --set bays=8 --set span=24
      trussfe new --from joints.txt bars.txt -o model.yaml
    """
    path = output if output and is_file(output) else ""
    if os.path.lexists(path):
        raise ModelError(f"{path}: this file exists already; choose another name, or delete it first")
    if suffix_of(path) not in ("", ".yaml", ".yml", ".txt"):
        remedy = f"end its name in .yaml, and then run: trussfe convert model.yaml -o {path}"
        raise ModelError(f"{path}: a new model is a YAML file; {remedy}")
    text = _draft(names, parameters, path) if from_files else starter(_kind(names), parameters)
    write([text], output)


def _kind(names: tuple[str, ...]) -> str:
    kinds = [*KINDS, *STANDARD_KINDS]
    if len(names) == 1 and names[0].lower() in kinds:
        return names[0].lower()
    if names and all(map(os.path.exists, names)):
        raise click.UsageError("to draft a model from files, put --from before them")
    if len(names) == 1:
        raise click.UsageError(f"there is no kind {quoted(names[0])}; use one of {', '.join(kinds)}")
    raise click.UsageError(f"name one KIND, or files after --from; the kinds are {', '.join(kinds)}")


def _draft(paths: tuple[str, ...], parameters: dict[str, str], output: str) -> str:
    from trussfe.reading.draft import draft

    if not paths or "-" in paths:
        raise click.UsageError("--from needs the names of files or folders, since the draft refers to them")
    if parameters:
        raise click.UsageError("--set chooses the sizes of a KIND, so it cannot be used with --from")
    return draft(paths, os.path.dirname(output))
