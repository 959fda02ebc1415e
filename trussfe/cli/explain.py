"""trussfe explain"""

from pathlib import Path

import click

from trussfe.api.analyses import is_exact, time_limit_if_exact
from trussfe.api.arguments import member_numbers
from trussfe.api.explain import SENSES, WorkingRequest, cut_bars, matrices, too_big, work_through
from trussfe.api.methods import METHOD_NAMES, PLASTIC_METHOD, misplaced_option, takes_option
from trussfe.cli import options
from trussfe.cli.destination import Destination, are_one_file, suffix_of, write
from trussfe.cli.plot import moments_option
from trussfe.cli.source import ModelSource, blaming, cases_that_stand
from trussfe.cli.terminal import ToldMessages
from trussfe.errors import ModelError, listed
from trussfe.messages import MessageKind, Messages
from trussfe.model import Model
from trussfe.output import files
from trussfe.output.document.pdf import pdf_of, require_pdflatex
from trussfe.output.explain.formats import as_data
from trussfe.output.explain.outline import WorkingView
from trussfe.output.figures import is_sagging_up
from trussfe.output.formats import Printout
from trussfe.progress import stage

OPTIONS_OF_SOME_METHODS = {
    "of": "--of",
    "end_moments": "--end-moments",
    "cut": "--cut",
    "redundants": "--redundant",
    "members": "--member",
    "method": "--method",
    "expanded": "--expanded",
    "compatibility": "--compatibility",
}
WORKING_TOO_BIG = MessageKind(
    "working-too-big", "note", "`explain --matrices` writes the files, but the model is too big for a working."
)
MATRICES_WRITTEN = MessageKind("matrices-written", "note", "It names the files that `explain --matrices` has written.")
NO_STIFFNESS_MATRIX = MessageKind("no-stiffness-matrix", "note", "There is no K.mtx, as the model lacks stiffnesses.")
RIGID_ROWS = MessageKind("rigid-rows", "note", "K.mtx has no stiffness for rigid members or diaphragms.")


@click.command(short_help="The worked solution, step by step.")
@options.model
@options.destination((*options.PAGE_FORMATS, "text"), by_suffix=("markdown", "html", "latex"))
@options.cases
@click.option(
    "--by",
    type=click.Choice(METHOD_NAMES, case_sensitive=False),
    default="stiffness",
    show_default=True,
    help="The method. One that does not suit the structure says which would.",
)
@click.option("--of", metavar="RESULT", help="The movement to find, such as B.uy or AB.dy@2.5.")
@click.option("--cut", metavar="M1,M2,M3", multiple=True, help="The bars to cut, for --by sections.")
@click.option(
    "--redundant",
    "redundants",
    metavar="RESULT",
    multiple=True,
    help="A force to release, such as B.fy, AB.N or AB.Mz@L, for --by force. You may repeat it.",
)
@click.option("--full", is_flag=True, help="Show every matrix of the stiffness method, not only the unknowns.")
@click.option(
    "--end-moments",
    type=click.Choice(SENSES, case_sensitive=False),
    default=SENSES[0],
    show_default=True,
    help="The sense in which an end moment is positive.",
)
@moments_option
@options.method
@click.option("--exact", is_flag=True, help="Work in fractions, roots and the model's symbols, in place of decimals.")
@click.option("--member", "members", metavar="ID", multiple=True, help="Only the steps of this member.")
@click.option("--expanded", is_flag=True, help="Also map each member's matrix, and expand it to the size of K.")
@click.option("--compatibility", is_flag=True, help="Work through B, the equilibrium equations and K = Bt k B.")
@click.option(
    "--matrices",
    "folder",
    metavar="FOLDER",
    callback=options.path_name,
    help="Also write K, B and f as Matrix Market files, with their labels.",
)
def explain(
    source: ModelSource,
    destination: Destination,
    cases: tuple[str, ...],
    by: str,
    of: str | None,
    cut: tuple[str, ...],
    redundants: tuple[str, ...],
    full: bool,
    end_moments: str,
    moments: str,
    method: str,
    exact: bool,
    members: tuple[str, ...],
    expanded: bool,
    compatibility: bool,
    folder: str | None,
) -> None:
    """Work through a structure step by step, to compare with a hand calculation.

    The formats table and text are both plain text; html and latex have figures. -o FILE.pdf needs pdflatex.
    The stiffness method works a mechanism up to its singular matrix and null vectors, and exits 3.

    \b
    Examples:
      trussfe explain two-bars.yaml
      trussfe explain two-bars.yaml --full
      trussfe explain two-bars.yaml --method diagonal -o handout.tex
      trussfe explain homework.yaml --exact
      trussfe explain portal.yaml --case wind --member BC
      trussfe explain bridge.yaml --by joints
      trussfe explain bridge.yaml --by sections --cut BC,BG,FG
      trussfe explain beam.yaml --by statics
      trussfe explain beam.yaml --by force --redundant B.fy
      trussfe explain beam.yaml --by slope-deflection --end-moments clockwise
      trussfe explain portal.yaml --by moment-distribution
      trussfe explain portal.yaml --by collapse
      trussfe explain two-bars.yaml --by virtual-work --of B.uy
      trussfe explain bridge.yaml --compatibility --format markdown
      trussfe explain roof/ --matrices roof-matrices
    """
    _refuse_clashes(by, of, expanded and compatibility)
    messages = ToldMessages()
    model = source.load(messages, symbolic=True)
    chosen_cases = cases_that_stand(model, cases)
    with blaming("--member"):
        chosen_members = member_numbers(model, members)
    with blaming("--cut"):
        bars = cut_bars(model, cut)
    if folder and is_exact(model, exact):
        raise click.UsageError("--matrices writes numbers, so it needs a value for every symbol, and no --exact")
    destination.refuse_inputs(model.sources)
    is_pdf = destination.is_default_format and suffix_of(destination.path) == ".pdf"
    if is_pdf:
        require_pdflatex(str(destination.path))
    is_for_programs = destination.format in ("json", "csv")
    view = WorkingView(
        is_full=full or is_for_programs or compatibility or expanded or options.is_given("method"),
        through_b=compatibility,
        expanded=expanded,
        whole_k=is_for_programs,
        clockwise=end_moments == "clockwise",
        sagging_up=is_sagging_up(moments),
    )
    request = WorkingRequest(
        chosen_cases,
        chosen_members,
        by,
        of,
        exact,
        method,
        view,
        source.paths[0],
        shows_failure=not is_for_programs,
        cut=bars,
        redundants=redundants,
    )

    problem = too_big(model, request)
    if problem and not folder:
        raise ModelError(f"{request.source}: {problem}; {_way_out(request)}")
    if problem and destination.path:
        raise ModelError(f"{request.source}: {problem}; leave out -o")
    if folder:
        _write_matrices(model, chosen_cases, Path(folder), destination, messages)
    if problem:
        messages.add(WORKING_TOO_BIG, f"{problem}, so it is neither solved nor checked; {_way_out(request)}")
        return

    with time_limit_if_exact(model, exact):
        explanation = work_through(model, request, messages)
        printout = Printout(
            page=explanation.page,
            json=lambda: as_data.working_data(explanation.blocks, messages),
            csv=lambda: as_data.as_csv(explanation.blocks),
        )
        if is_pdf:
            destination = destination._replace(format="latex", is_default_format=False)
        destination.warn_of_suffix(messages)
        text = list(destination.rendered(printout, messages))  # writing out exact values takes time too
    write([pdf_of("".join(text))] if is_pdf else text, destination.path)
    if explanation.failure:
        raise explanation.failure


def _refuse_clashes(by: str, of: str | None, both_views: bool) -> None:
    if by == "virtual-work" and of is None:
        raise click.UsageError("--by virtual-work needs the movement to find; add it, as in --of B.uy")
    for parameter, option in OPTIONS_OF_SOME_METHODS.items():
        if options.is_given(parameter) and not takes_option(by, parameter):
            raise click.UsageError(misplaced_option(parameter, option, f"--by {by}"))
    if both_views:
        raise click.UsageError(
            "--expanded expands the members' matrices, which --compatibility does not use; leave one out"
        )


def _way_out(request: WorkingRequest) -> str:
    """What to do about a working that is too big."""
    if request.by != "stiffness":
        return f"use trussfe {'collapse' if request.by == PLASTIC_METHOD else 'solve'} for the results"
    advice = "use --member ID for one member, or --matrices FOLDER for K, B and f"
    return f"leave out --expanded, and {advice}" if request.view.expanded else advice


def _write_matrices(model: Model, cases: list[int], folder: Path, destination: Destination, messages: Messages) -> None:
    _refuse_unsafe_folder(model, folder, destination)
    system, contents = matrices(model, cases, messages)
    stage("writing")
    files.write_together(folder, contents)
    messages.add(MATRICES_WRITTEN, f"wrote {listed(list(contents))} in {folder}")
    if "K.mtx" not in contents:
        (folder / "K.mtx").unlink(missing_ok=True)  # an earlier run's would pass for this model's
        messages.add(NO_STIFFNESS_MATRIX, "there is no K.mtx, as the model lacks stiffnesses")
    elif len(system.rigid):
        messages.add(RIGID_ROWS, "K has no stiffness for rigid members or diaphragms; their rows of B are constraints")


def _refuse_unsafe_folder(model: Model, folder: Path, destination: Destination) -> None:
    from trussfe.output.explain.formats.matrix_market import FILES

    for name in FILES:
        files.refuse_inputs(folder / name, model.sources)
        if are_one_file(destination.path, str(folder / name)):
            raise click.UsageError(f"-o and --matrices both name {destination.path}")
    tables = [Path(path) for path in model.sources if suffix_of(path) == ".csv"]
    if any(table.resolve().parent == folder.resolve() for table in tables):
        raise ModelError(
            f"{folder}: the model's tables are here, so the labels would be read as more of them; choose another folder"
        )
