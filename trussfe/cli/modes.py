"""trussfe modes"""

import click

from trussfe import api
from trussfe.cli import options
from trussfe.cli.destination import Destination
from trussfe.cli.source import ModelSource, note_unused_cases
from trussfe.cli.terminal import ToldMessages
from trussfe.output.formats import Printout
from trussfe.output.pages.modes_page import vibration_csv, vibration_page


@click.command(short_help="Natural frequencies and mode shapes.")
@options.model
@options.destination()
@options.cases
@click.option("--count", type=click.IntRange(min=1), default=6, show_default=True, metavar="N", help="How many modes.")
@click.option("--lumped", is_flag=True, help="Put half of each member's mass at each of its ends.")
@click.option("--loaded", metavar="CASE", help="Vibrate about the equilibrium of this case, with its forces.")
@options.shapes
def modes(
    source: ModelSource,
    destination: Destination,
    cases: tuple[str, ...],
    count: int,
    lumped: bool,
    loaded: str | None,
    shapes: bool,
) -> None:
    """Find the lowest natural frequencies, with their periods, shapes and mass participation.

    The mass comes from the members' weight, the nodes' `mass`, and the loads of the cases named under `masses`. To
    fail CI on a low frequency, add the limit {of: frequency, min: 5} to the model, and run `trussfe solve`.

    \b
    Examples:
      trussfe modes footbridge.yaml
      trussfe modes building.yaml --count 12 --format csv
      trussfe modes frame.yaml --lumped --shapes
      trussfe modes mast.yaml --loaded dead
    """
    messages = ToldMessages()
    model = source.load(messages)
    note_unused_cases(
        model,
        cases,
        "the setting `masses` says which cases count as mass, and --loaded which one stresses the structure",
        messages,
    )
    found = api.modes(model, count, lumped, loaded)
    messages.extend(found.messages)
    printout = Printout(
        page=lambda: vibration_page(found, shapes),
        json=found.document,
        csv=lambda: vibration_csv(found, shapes),
    )
    destination.print(printout, messages, model.sources)
