"""trussfe check"""

import sys
from dataclasses import replace

import click

from trussfe import api
from trussfe.analysis.stability.verdict import Stability
from trussfe.cli import options
from trussfe.cli.destination import Destination
from trussfe.cli.source import ModelSource, named_cases
from trussfe.cli.terminal import MECHANISM, ToldMessages, fail_if_unmet
from trussfe.errors import named
from trussfe.messages import MessageKind
from trussfe.output.document.csv_table import csv_table
from trussfe.output.formats import Printout
from trussfe.output.pages.check_page import check_page, check_sheet

TEXT_WIDTH = 100
SAMPLE_VALUES = MessageKind("sample-values", "note", "`check` puts sample values in place of symbols that have none.")


@click.command(short_help="Whether it stands, what moves, and how to fix it.")
@options.model
@options.destination()
@options.cases
@click.option("--self-stress", is_flag=True, help="List the self-stress states of a stable model.")
@click.option(
    "--require",
    "requirements",
    type=click.Choice(["determinate", "redundant"]),
    multiple=True,
    help="Exit 1 unless it is statically determinate, or has no critical member.",
)
def check(
    source: ModelSource,
    destination: Destination,
    cases: tuple[str, ...],
    self_stress: bool,
    requirements: tuple[str, ...],
) -> None:
    """Give Maxwell's count, and the true count of mechanisms and self-stress states.

    Only the geometry and the supports are needed. A mechanism is described, with a fix, and exits 3.

    \b
    Examples:
      trussfe check bridge.yaml
      trussfe check bridge.yaml --require redundant
      trussfe check tower.yaml --format json | jq .fix
    """
    messages = ToldMessages()
    model = source.load(messages, symbolic=True)
    if model.unvalued:
        messages.add(SAMPLE_VALUES, f"the model is checked at the sample values {model.sample_values}")
    named_cases(model, cases)
    found = api.check(model)
    if cases:
        found = _driven_only_by(found, cases)
    messages.extend(found.messages)
    printout = Printout(
        page=lambda: check_page(found, self_stress, TEXT_WIDTH if destination.is_plain_text else None),
        json=lambda: found.to_dict(self_stress),
        csv=lambda: csv_table(check_sheet(found, self_stress).columns),
        has_own_warnings=True,
    )
    destination.print(printout, messages, model.sources)
    if not found.stands:
        sys.exit(MECHANISM)
    fail_if_unmet(_unmet(found, requirements))


def _driven_only_by(found: Stability, cases: tuple[str, ...]) -> Stability:
    """The same diagnosis, in which each mechanism names only these cases among those that move it."""
    modes = [mode._replace(driven_by=[case for case in mode.driven_by if case in cases]) for mode in found.modes]
    return replace(found, modes=modes)


def _unmet(found: Stability, requirements: tuple[str, ...]) -> list[str]:
    unmet = []
    if "determinate" in requirements and found.self_stresses:
        unmet.append(f"--require determinate is not met: it is indeterminate to degree {found.self_stresses}")
    if "redundant" in requirements and found.critical_members:
        unmet.append(f"--require redundant is not met: it cannot spare {named('member', found.critical_members)}")
    return unmet
