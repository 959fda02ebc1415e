"""trussfe plot"""

import click

from trussfe.api.arguments import checked_model
from trussfe.cli import options
from trussfe.cli.destination import suffix_of, write
from trussfe.cli.source import ModelSource, named_cases
from trussfe.cli.terminal import ToldMessages
from trussfe.messages import MessageKind
from trussfe.output.figures import FORMATS, MOMENT_SIDES, VIEWS, is_sagging_up
from trussfe.output.files import refuse_inputs

MOST_LETTERS_NAMED = 10
MISSING_LETTERS = MessageKind("missing-letters", "warning", "No installed font has some letters of the figure.")


moments_option = click.option(
    "--moments",
    type=click.Choice(MOMENT_SIDES, case_sensitive=False),
    default=MOMENT_SIDES[0],
    show_default=True,
    help="The side on which a figure draws bending moments.",
)
within_option = click.option(
    "--within", metavar="PLACE", help="Draw only this floor or elevation, square on, as in z=L1 or 'y=0 x<=12'."
)


@click.command(short_help="Draw the model, its results, or how it moves.")
@options.model
@click.option(
    "-o", "--output", metavar="FILE", required=True, callback=options.file_name, help="The figure: .svg, .png or .pdf."
)
@options.cases
@options.second_order
@click.option(
    "--view",
    "views",
    type=click.Choice(list(VIEWS), case_sensitive=False),
    metavar="NAME",
    multiple=True,
    help=f"Only this view: {', '.join(VIEWS)}.",
)
@click.option("--local-axes", is_flag=True, help="Draw each member's axes on the model.")
@click.option(
    "--angle",
    type=(float, float),
    metavar="TURN TILT",
    help="The viewpoint of a space model, in degrees: 0 0 is the front, 0 90 the plan.",
)
@click.option(
    "--count", type=int, metavar="N", help="How many modes to draw: by default 3 of buckling, or 6 of vibration."
)
@click.option("--of", metavar="RESULT", help="Draw the influence line of this result, such as B.fy or AB.Mz@2.5.")
@click.option("--path", metavar="A,B,C", help="For --of: the nodes that the load passes; else the model's moving path.")
@moments_option
@within_option
def plot(
    source: ModelSource,
    output: str,
    cases: tuple[str, ...],
    second_order: bool | None,
    views: tuple[str, ...],
    local_axes: bool,
    angle: tuple[float, float] | None,
    count: int | None,
    of: str | None,
    path: str | None,
    moments: str,
    within: str | None,
) -> None:
    """Draw a model with its loads, forces, diagrams, deflected shape, envelope and use of the limits.

    For a mechanism, it draws how it moves and the suggested fix instead. The views buckling, collapse and vibration
    are drawn only if you ask for them. --view and --case may be repeated.
    If a symbol has no value, the labels are formulas.

    \b
    Examples:
      trussfe plot bridge.yaml -o bridge.svg
      trussfe plot portal.yaml --case storm --view moment --view deflected -o storm.pdf
      trussfe plot portal.yaml --case 'ULS*' --view envelope --view limits -o design.svg
      trussfe plot portal.yaml --view buckling --view vibration --count 2 -o modes.svg
      trussfe plot beam.yaml --path A,B,C --of AB.Mz@2.5 -o influence.svg
      trussfe plot tower.yaml --view model --local-axes --angle 60 15 -o tower.png
      trussfe plot office.yaml --within z=L1 --view envelope -o floor.svg
    """
    file_format = suffix_of(output).removeprefix(".")
    if file_format not in FORMATS:
        raise click.BadParameter(f"'{output}' does not end in .svg, .png or .pdf", param_hint="-o")
    messages = ToldMessages()
    model = checked_model(source.load(messages, symbolic=True), second_order)
    refuse_inputs(output, model.sources)
    named_cases(model, cases)

    from trussfe.api.plot import PlotRequest, draw
    from trussfe.output.figures.paper import painting

    request = PlotRequest(views, cases, local_axes, angle, count, path, of, is_sagging_up(moments), within)
    figure, remarks = draw(model, request)
    messages.extend(remarks)
    missing = [] if file_format == "svg" else painting.missing_letters(figure)  # an SVG uses its reader's fonts
    if missing:
        letters = " ".join(missing[:MOST_LETTERS_NAMED])
        messages.add(MISSING_LETTERS, f"no installed font has {letters}; install one that has, or write SVG")
    write([painting.rendered(figure, file_format)], output, model.sources)
