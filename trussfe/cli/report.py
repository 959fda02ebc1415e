"""trussfe report"""

import click

from trussfe.api.arguments import checked_model
from trussfe.cli import options
from trussfe.cli.destination import Destination, suffix_of, write
from trussfe.cli.plot import moments_option, within_option
from trussfe.cli.source import ModelSource, named_cases
from trussfe.cli.terminal import ToldMessages, fail_if_unmet
from trussfe.output.document.formats import format_named
from trussfe.output.figures import is_sagging_up
from trussfe.progress import stage

FORMATS = ("html", "text", "markdown", "latex")


@click.command(short_help="One page with the input, the verdict and the results.")
@options.model
@options.destination(FORMATS, by_suffix=FORMATS)
@options.cases
@options.second_order
@click.option("--buckling", is_flag=True, help="Add the critical factors, even if they are high.")
@click.option("--vibration", is_flag=True, help="Add the frequencies, even if the model gives no masses.")
@moments_option
@within_option
def report(
    source: ModelSource,
    destination: Destination,
    cases: tuple[str, ...],
    second_order: bool | None,
    buckling: bool,
    vibration: bool,
    moments: str,
    within: str | None,
) -> None:
    """Write a report with the whole input, the envelope, the limits and the governing cases.

    As HTML, it is one file that works offline. Text and LaTeX have the captions of the figures, but no pictures.
    Buckling and vibration are added where they matter, such as where the model has a limit on them.
    The page is written for a broken limit too (exit 1), and for a mechanism or a collapse, with the reason (exit 3).

    \b
    Examples:
      trussfe report bridge.yaml -o bridge.html
      trussfe report portal.yaml --case 'ULS*' -o portal.html
      trussfe report portal.yaml -o portal.md
    """
    if destination.path is None and destination.format == "html":
        raise click.UsageError("a web page needs the name of a file; add -o report.html, or choose another --format")
    if destination.is_default_format and suffix_of(destination.path):
        raise click.BadParameter(f"'{destination.path}' does not end in .html, .txt, .md or .tex", param_hint="-o")
    messages = ToldMessages()
    model = checked_model(source.load(messages), second_order)
    destination.refuse_inputs(model.sources)
    named_cases(model, cases)

    from trussfe.api.report import find_all
    from trussfe.api.within import cutout_within
    from trussfe.output.export.gates import limit_gates
    from trussfe.output.report.page import report_document

    cutout = cutout_within(model, within)
    findings = find_all(model, cases, buckling, vibration, messages)
    stage("drawing")
    document = report_document(findings, is_sagging_up(moments), cutout)._replace(bold_headings=destination.allows_bold)
    write(format_named(destination.format).write(document), destination.path, model.sources)
    if findings.failure:
        raise findings.failure
    if findings.results:
        fail_if_unmet([gate.message for gate in limit_gates(findings.results) if not gate.ok])
