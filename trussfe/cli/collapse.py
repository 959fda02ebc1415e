"""trussfe collapse"""

import click

from trussfe import api
from trussfe.cli import options
from trussfe.cli.destination import Destination
from trussfe.cli.source import ModelSource, cases_that_stand
from trussfe.cli.terminal import ToldMessages
from trussfe.output.formats import Printout


@click.command(short_help="The loads at which yielding makes it a mechanism.")
@options.model
@options.destination()
@options.cases
@options.shapes
def collapse(source: ModelSource, destination: Destination, cases: tuple[str, ...], shapes: bool) -> None:
    """Find the rigid-plastic factor on each case's loads, and the hinges and bars that yield.

    It is for trusses, beams and plane frames. A bending member needs Mp and a bar needs Np, or else a section and a
    yield_stress. No stiffness is needed.

    \b
    Examples:
      trussfe collapse portal.yaml
      trussfe collapse portal.yaml --case 'ULS*'
      trussfe collapse portal.yaml --format json | jq '.cases.ULS.hinges'
    """
    from trussfe.output.pages.plastic_page import plastic_csv, plastic_page  # it brings SciPy, which --help can spare

    messages = ToldMessages()
    model = source.load(messages)
    cases_that_stand(model, cases)  # so that a wrong name is blamed on --case
    found = api.collapse(model, cases)
    messages.extend(found.messages)
    printout = Printout(
        page=lambda: plastic_page(found, shapes),
        json=found.document,
        csv=lambda: plastic_csv(found, shapes),
    )
    destination.print(printout, messages, model.sources)
