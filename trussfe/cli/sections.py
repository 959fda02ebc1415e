"""trussfe sections"""

import click

from trussfe.cli import options
from trussfe.cli.destination import Destination
from trussfe.cli.terminal import ToldMessages
from trussfe.model import FORMAT
from trussfe.output.document.csv_table import csv_table
from trussfe.output.formats import Printout
from trussfe.output.pages.sections_page import sections_sheet
from trussfe.studies import section_table


@click.command()
@click.argument("pattern", default="*")
@click.option("--length", metavar="UNIT", default="m", show_default=True, help="The unit of length, such as cm or in.")
@options.destination()
def sections(pattern: str, length: str, destination: Destination) -> None:
    """List the steel sections that a model can name.

    PATTERN is a name, a family (such as IPE, HEB, UB, RHS, UPN, PFC, L, 2L, W, WT, C or HSS), or a pattern in which *
    stands for any text. Put it in quotes. I and Wel_z are about the strong axis.

    \b
    Examples:
      trussfe sections IPE --length cm
      trussfe sections 'W12*' --length in
      trussfe sections 'SHS 100* cold' --length cm
      trussfe sections 'CHS 168.3x8' --format json
    """
    found = section_table.sections(pattern, length)
    unit = length.strip()
    printout = Printout(
        page=lambda: [sections_sheet(found, unit)],
        json=lambda: {"format": FORMAT, "units": {"length": unit}, "sections": found},
        csv=lambda: csv_table(sections_sheet(found, unit, with_empty_columns=True).columns),
    )
    destination.print(printout, ToldMessages())
