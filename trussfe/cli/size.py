"""trussfe size"""

import click

from trussfe import api
from trussfe.cli import options
from trussfe.cli.convert import SCRIPT, model_format, write_model
from trussfe.cli.destination import Destination, are_one_file
from trussfe.cli.interrupts import is_terminating
from trussfe.cli.source import ModelSource, note_unused_cases
from trussfe.cli.terminal import ToldMessages, fail_if_unmet, tell
from trussfe.messages import MessageKind
from trussfe.output.export.gates import limit_gates
from trussfe.output.export.sized_model import sized_model
from trussfe.output.files import refuse_inputs, refuse_read_only
from trussfe.output.formats import Printout
from trussfe.output.pages.design_page import design_csv, design_page
from trussfe.reading.building.build import Reading
from trussfe.studies.sizing.design import Design
from trussfe.studies.sizing.lightest import SearchStopped

NOT_SAVED = MessageKind("not-saved", "note", "The file of `size --save` is not written, because no sizes pass.")


@click.command(short_help="The lightest areas or sections that meet the limits.")
@options.model
@options.destination()
@options.cases
@click.option(
    "--save",
    metavar="FILE",
    callback=options.path_name,
    help="Write the sized model to a .yaml, .json, .csv or .xlsx file, or to a folder.",
)
@options.second_order
def size(
    source: ModelSource, destination: Destination, cases: tuple[str, ...], save: str | None, second_order: bool | None
) -> None:
    """Find the lightest areas or sections that meet all the model's limits.

    The model's `sizing` table says what may change. The exit code is 1 if no sizes pass. Ctrl-C stops the
    search, and prints the best sizes so far.

    \b
      sizing:
        - {member: rafters, from: IPE*}             one section for them all
        - {member: braces, min: 2, each: true}      an area for each bar

    \b
    Examples:
      trussfe size frame.yaml
      trussfe size frame.yaml --save sized.yaml
      trussfe size truss.yaml --set span=18 --format json
    """
    if save == "-" or are_one_file(save, destination.path):
        raise click.BadParameter("the sized model needs a file of its own; name one", param_hint="--save")
    if model_format(save, None, "--save") == SCRIPT:
        raise click.BadParameter("a script is not a model; save a .yaml file, and convert that", param_hint="--save")
    messages = ToldMessages()
    reading = source.read(messages)
    model = reading.model
    note_unused_cases(model, cases, "the sizes must meet every limit in all of its cases", messages)
    for path in destination.path, save:  # before the long search
        if path:
            refuse_inputs(path, model.sources)
            refuse_read_only(path)

    try:
        design = api.size(model, second_order)
    except SearchStopped as stopped:
        if not is_terminating():
            tell("\nchecking the best sizes so far; press Ctrl-C again to stop at once")
            _present(stopped.best_so_far(), reading, destination, save, messages)
        raise
    _present(design, reading, destination, save, messages)
    if not design.found:
        gates = limit_gates(design.results) if design.results else []
        fail_if_unmet([design.reason, *(gate.message for gate in gates if not gate.ok)])


def _present(
    design: Design, reading: Reading, destination: Destination, save: str | None, messages: ToldMessages
) -> None:
    """Print the design, and save it if it passes."""
    model = reading.model
    messages.extend(design.messages)
    if save and not design.found:
        messages.add(NOT_SAVED, f"{save} is not written")
    printout = Printout(page=lambda: design_page(design), json=design.to_dict, csv=lambda: design_csv(design))
    try:  # each is worth having, even if the other cannot be written
        destination.print(printout, messages, model.sources)
    finally:
        if save and design.found:
            write_model(sized_model(reading, design), save, model_format(save, None, "--save"), model.sources)
