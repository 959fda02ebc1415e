"""trussfe design"""

import click

from trussfe import api
from trussfe.cli import options
from trussfe.cli.destination import Destination
from trussfe.cli.source import ModelSource
from trussfe.cli.terminal import ToldMessages, fail_if_unmet
from trussfe.output.formats import Printout
from trussfe.output.pages.calculation_sheet import sheets_page
from trussfe.output.pages.steel_page import steel_csv, steel_page, steel_problems


@click.command(short_help="Check the steel members to EN 1993-1-1 or AISC 360.")
@options.model
@options.destination()
@options.cases
@click.option("--member", "members", metavar="ID", multiple=True, help="Print this member's calculation sheet.")
@options.second_order
def design(
    source: ModelSource,
    destination: Destination,
    cases: tuple[str, ...],
    members: tuple[str, ...],
    second_order: bool | None,
) -> None:
    """Check every member to the model's `steel_code`, in its ULS combinations.

    The exit code is 1 if a utilisation is over 1, or if a member could not be checked.

    \b
    Examples:
      trussfe design portal.yaml
      trussfe design portal.yaml --member AB -o column.html
      trussfe design portal.yaml --format json | jq '.members.AB.utilisation'
    """
    messages = ToldMessages()
    model = source.load(messages)
    found = api.design(model, cases, second_order)
    messages.extend(found.messages)
    chosen = found.named(members)
    printout = Printout(
        page=lambda: sheets_page(found, chosen) if members else steel_page(found),
        json=lambda: found.document(chosen),
        csv=lambda: steel_csv(found, chosen),
    )
    destination.print(printout, messages, model.sources)
    fail_if_unmet(steel_problems(found))
