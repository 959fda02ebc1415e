"""trussfe seek"""

import click

from trussfe import api
from trussfe.cli import options
from trussfe.cli.destination import Destination
from trussfe.cli.source import ModelSource
from trussfe.cli.terminal import NOT_MET, ToldMessages, fail
from trussfe.messages import MessageKind
from trussfe.output.formats import Printout
from trussfe.output.pages.answer_page import answer_csv, answer_page

CASE_OF_LIMITS = MessageKind(
    "case-of-limits", "warning", "`--case` does nothing with `--until limits`, since each limit names its own cases."
)


@click.command(short_help="The value of a parameter that gives a wanted result.")
@options.model
@click.option("--vary", metavar="NAME", multiple=True, required=True, help="A parameter to find. You may repeat it.")
@click.option(
    "--until",
    metavar="RESULT=VALUE",
    multiple=True,
    required=True,
    help="A target, such as B.uy=-5, or `limits` for the worst limit just met. Give one for each --vary.",
)
@click.option(
    "--between",
    metavar="LOW HIGH",
    nargs=2,
    multiple=True,
    help="Look only in this range. Give it once for all the parameters, or once for each.",
)
@click.option("--case", "cases", metavar="NAME", multiple=True, help="The case or combination that the results are of.")
@options.second_order
@click.option("--exact", is_flag=True, help="Give the answer as a formula, where there is one.")
@options.destination()
def seek(
    source: ModelSource,
    destination: Destination,
    cases: tuple[str, ...],
    vary: tuple[str, ...],
    until: tuple[str, ...],
    between: tuple[tuple[str, str], ...],
    second_order: bool | None,
    exact: bool,
) -> None:
    """Find the values of parameters that give wanted results. Exit 1 if none is found.

    A result is named as in B.uy, A.fy (a reaction), AB.N, AB.stress, AB.Mz@L/2 or AB.Mz.min. Results have signs, so a
    downward movement is negative.

    \b
    Examples:
      trussfe seek truss.yaml --vary A --until 'C.uy=-5 mm'
      trussfe seek beam.yaml --vary w --until limits
      trussfe seek beam.yaml --vary a --until BC.Mz.max=-BC.Mz.min --between 0 3
      trussfe seek stays.yaml --vary e1 --vary e2 --until B.uy=0 --until C.uy=0 --case dead
    """
    if len(set(cases)) > 1:
        raise click.BadParameter("the results are taken from one case; name only one", param_hint="--case")
    case = cases[0] if cases else None
    messages = ToldMessages()
    model = source.load(messages, symbolic=True)
    destination.refuse_inputs(model.sources)
    if cases and all(target.lower() == "limits" for target in until):
        messages.add(CASE_OF_LIMITS, "--case does nothing here: each limit is checked in all of its own cases")
    answer = api.seek(model, vary, until, between, case, second_order, exact)
    messages.extend(answer.messages)
    printout = Printout(page=lambda: answer_page(answer), json=answer.to_dict, csv=lambda: answer_csv(answer))
    destination.print(printout, messages, model.sources)
    if not answer.found:
        fail(answer.reason, NOT_MET)
