"""trussfe compare"""

import json
from pathlib import Path

import click

from trussfe.api.compare import SavedRun, compare_sides
from trussfe.cli import options
from trussfe.cli.destination import STANDARD_OUTPUT, Destination, suffix_of
from trussfe.cli.source import ModelSource
from trussfe.cli.terminal import ToldMessages
from trussfe.messages import Messages
from trussfe.model import Model
from trussfe.output.formats import Printout
from trussfe.output.pages.compare_page import compare_csv, compare_page
from trussfe.studies.comparison.snapshot import is_saved_run


@click.command(short_help="What a change does: two models or saved runs, side by side.")
@click.argument("old", callback=options.path_name)
@click.argument("new", callback=options.path_name)
@options.structure_type
@click.option(
    "--set",
    "parameters",
    metavar="NAME=VALUE",
    multiple=True,
    callback=options.assignments,
    help="Override a parameter, in NEW only.",
)
@options.destination(by_suffix=("html", "latex", "markdown"))
@options.cases
@options.second_order_flag
@options.large_displacement_flag
@click.option("--all", "every_row", is_flag=True, help="Every row, and not only those that fit on one screen.")
def compare(
    old: str,
    new: str,
    structure_type: str | None,
    parameters: dict[str, str],
    destination: Destination,
    cases: tuple[str, ...],
    second_order: bool | None,
    large_displacement: bool | None,
    every_row: bool,
) -> None:
    """Show what changed in the input, the limits, the largest results, the reactions and the weight.

    OLD and NEW are each a model, in a file or a folder, or a .json file that `trussfe solve` wrote. One model may be
    -, for standard input. It exits 0 whatever has changed.

    \b
    Examples:
      trussfe compare old.yaml new.yaml
      trussfe compare portal.yaml portal.yaml --set span=18
      trussfe compare saved.json portal.yaml -o changes.md
      git show main:portal.yaml | trussfe compare - portal.yaml --format markdown
    """
    if old == new == STANDARD_OUTPUT:
        raise click.UsageError("only one of OLD and NEW can be standard input")
    before = _read(ModelSource([old], structure_type, {}))
    after = _read(ModelSource([new], structure_type, parameters))
    if parameters and isinstance(after, SavedRun):
        raise click.BadParameter("it applies to NEW, which is a saved run; give a model as NEW", param_hint="--set")
    inputs = [*_files(before), *_files(after)]
    destination.refuse_inputs(inputs)
    messages = ToldMessages()
    found = compare_sides(before, after, cases, messages, second_order, large_displacement).differences
    printout = Printout(
        page=lambda: compare_page(found, every_row), json=found.document, csv=lambda: compare_csv(found)
    )
    destination.print(printout, messages, inputs)


def _read(source: ModelSource) -> Model | SavedRun:
    [path] = source.paths
    if suffix_of(path) == ".json":
        try:
            tree = json.loads(Path(path).read_bytes())
        except (OSError, ValueError, RecursionError):
            tree = None  # the reader of models says what is wrong
        if is_saved_run(tree):
            return SavedRun(tree, path)
    return source.load(Messages())


def _files(side: Model | SavedRun) -> tuple[str, ...]:
    return (side.source,) if isinstance(side, SavedRun) else side.sources
