"""trussfe buckle"""

import click

from trussfe import api
from trussfe.cli import options
from trussfe.cli.destination import Destination
from trussfe.cli.source import ModelSource, cases_that_stand
from trussfe.cli.terminal import ToldMessages
from trussfe.output.formats import Printout
from trussfe.output.pages.modes_page import buckling_csv, buckling_page


@click.command(short_help="The loads at which it buckles, and how.")
@options.model
@options.destination()
@options.cases
@click.option(
    "--count", type=click.IntRange(min=1), default=3, show_default=True, metavar="N", help="Modes for each case."
)
@options.shapes
@options.large_displacement
def buckle(source: ModelSource, destination: Destination, cases: tuple[str, ...], count: int, shapes: bool) -> None:
    """Find the lowest factors on each case's loads at which the structure buckles.

    One member for each column is enough. To fail CI on a low factor, add the limit {of: critical_factor, min: 10} to
    the model, and run `trussfe solve`.

    With large displacements, each case has one factor: that of its first limit point or bifurcation.

    \b
    Examples:
      trussfe buckle portal.yaml
      trussfe buckle portal.yaml --case 'ULS*' --count 1
      trussfe buckle tower.yaml --format json | jq '.cases.storm.modes[0].members'
    """
    messages = ToldMessages()
    model = source.load(messages)
    cases_that_stand(model, cases)  # so that a wrong name is blamed on --case
    found = api.buckle(model, count, cases)
    messages.extend(found.messages)
    printout = Printout(
        page=lambda: buckling_page(found, shapes),
        json=found.document,
        csv=lambda: buckling_csv(found, shapes),
    )
    destination.print(printout, messages, model.sources)
