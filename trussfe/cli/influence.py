"""trussfe influence"""

import click

from trussfe import api
from trussfe.api.arguments import with_moving_loads_of
from trussfe.cli import options
from trussfe.cli.destination import Destination
from trussfe.cli.source import ModelSource, named_cases, note_unused_cases
from trussfe.cli.terminal import ToldMessages
from trussfe.output.document.csv_table import csv_table
from trussfe.output.formats import Printout
from trussfe.output.pages.influence_page import influence_page, line_sheet


@click.command(short_help="How one result varies as a load travels.")
@options.model
@options.destination()
@options.cases
@click.option("--path", metavar="A,B,C", help="The nodes that the load passes, in order; else the model's moving path.")
@click.option("--of", metavar="RESULT", required=True, help="The result, such as B.uy, A.fy, AB.N or AB.Mz@2.5.")
def influence(source: ModelSource, destination: Destination, cases: tuple[str, ...], path: str | None, of: str) -> None:
    """Find the influence line of a result: its value for each place of a unit downward load along a path.

    The model's own loads play no part. For the extremes under a vehicle or a lane load, add a `moving` table to the
    model, and run `trussfe solve`.

    \b
    Examples:
      trussfe influence beam.yaml --path A,B,C --of AB.Mz@2.5
      trussfe influence beam.yaml --path A,B,C --of B.fy --format csv
      trussfe influence bridge.yaml --of t1b2.N
    """
    messages = ToldMessages()
    model = source.load(messages)
    if path is None:
        model = with_moving_loads_of(model, named_cases(model, cases))  # so that the path is theirs
    else:
        note_unused_cases(model, cases, "an influence line is for a unit load along --path", messages)
    found = api.influence(model, path, of)
    messages.extend(found.messages)
    printout = Printout(
        page=lambda: influence_page(found),
        json=found.to_dict,
        csv=lambda: csv_table(line_sheet(found).columns),
    )
    destination.print(printout, messages, model.sources)
