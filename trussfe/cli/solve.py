"""trussfe solve"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import isfinite
from typing import TYPE_CHECKING

import click

from trussfe.api.analyses import is_exact, solve_some_cases, time_limit_if_exact
from trussfe.api.arguments import checked_model
from trussfe.cli import options
from trussfe.cli.destination import Destination, are_one_file, write
from trussfe.cli.junit import JUnitFile
from trussfe.cli.source import ModelSource, named_cases
from trussfe.cli.terminal import ToldMessages, fail_if_unmet
from trussfe.messages import MessageKind, Messages
from trussfe.model import Model
from trussfe.output.export.registry import RESULT_FORMATS
from trussfe.output.files import refuse_inputs
from trussfe.output.formats import Printout
from trussfe.output.pages.solve_data import solve_csv, table_notes
from trussfe.output.pages.solve_page import Extent, solve_page
from trussfe.output.pages.summary_page import RunFindings
from trussfe.results.json_tree import document
from trussfe.results.results import Results
from trussfe.results.tables import TABLES, Selection

if TYPE_CHECKING:
    from trussfe.output.export.gates import Gate
    from trussfe.results.exact.results import ExactResults

# The formats that only `solve` has.
EXPORTS = {name: export for name, export in RESULT_FORMATS.items() if name not in options.PAGE_FORMATS}
EQUATIONS = "equations"  # a table that is given only on its own
UNUSED_TOLERANCE = MessageKind("unused-tolerance", "warning", "`--tolerance` does nothing without `--expect`.")


@click.command(short_help="Displacements, reactions and member forces.")
@options.model
@options.destination((*options.PAGE_FORMATS, *EXPORTS))
@options.cases
@options.method
@options.second_order
@click.option("--exact", is_flag=True, help="Give fractions, roots and the model's symbols, in place of decimals.")
@click.option("--all", "every_table", is_flag=True, help="Every table after the summary, on a terminal too.")
@click.option("--summary", "only_summary", is_flag=True, help="Only the summary, in a pipe or a file too.")
@click.option(
    "--table",
    "tables",
    type=click.Choice([*TABLES, EQUATIONS]),
    metavar="NAME",
    multiple=True,
    help=f"Only this table: {', '.join(TABLES)}, {EQUATIONS}.",
)
@click.option(
    "--stations",
    type=click.IntRange(min=2),
    metavar="N",
    help="Also give results at N points along each bending member, ends included.",
)
@click.option(
    "--answer",
    "answers",
    metavar="RESULT=VALUE",
    multiple=True,
    help="Check your own answer, such as B.uy=-4.17, to the digits typed. Exit 1 if it is wrong.",
)
@click.option(
    "--expect",
    metavar="RESULTS.json",
    callback=options.path_name,
    help="Exit 1 if the results have drifted from this saved run.",
)
@click.option(
    "--tolerance",
    type=click.FloatRange(min=0),
    default=1e-6,
    show_default=True,
    metavar="RATIO",
    help="For --expect: how far a value may move, over the largest value of its kind in its table.",
)
@click.option("--junit", metavar="FILE", callback=options.file_name, help="Write the limits and --expect as JUnit XML.")
def solve(
    source: ModelSource,
    destination: Destination,
    cases: tuple[str, ...],
    method: str,
    second_order: bool | None,
    exact: bool,
    every_table: bool,
    only_summary: bool,
    tables: tuple[str, ...],
    stations: int | None,
    answers: tuple[str, ...],
    expect: str | None,
    tolerance: float,
    junit: str | None,
) -> None:
    """Solve a model, and check its limits.

    A terminal gets a summary of one screen, and the tables too if they fit. A pipe or a file gets both.

    MODEL is a file, several table files, a folder of them, or - for standard input.

    \b
    Examples:
      trussfe solve bridge.yaml
      trussfe solve bridge.yaml --all
      trussfe solve nData.csv eData.csv --method diagonal
      trussfe solve portal.yaml --case storm --stations 11
      trussfe solve portal.yaml --case 'ULS*' --table envelope
      trussfe solve homework.yaml --exact
      trussfe solve homework.yaml --answer AB.N=-25 --answer B.uy=-4.17
      trussfe solve roof/ --table forces --format csv -o forces.csv
      trussfe solve portal.yaml --format xlsx -o results.xlsx
      trussfe solve portal.yaml -o results.html
      trussfe solve bridge.yaml --set span=30 --expect saved.json --junit limits.xml
    """
    named_tables = [*tables, "stations"] if stations else list(tables)
    _refuse_clashes(destination, named_tables, tolerance, junit)
    extent = _extent(destination, every_table, only_summary, named_tables)
    messages = ToldMessages()
    if options.is_given("tolerance") and not expect:
        messages.add(UNUSED_TOLERANCE, "--tolerance does nothing without --expect; it does not widen the limits")

    of_answers: list[Gate] = []
    junit_file = JUnitFile(junit, source)
    with junit_file.recording_errors():
        model = checked_model(source.load(messages, symbolic=True), second_order)
        junit_file.suite = model.title or junit_file.suite
        _refuse_to_overwrite(model, expect, [destination.path, junit])
        chosen = named_cases(model, cases)
        if is_exact(model, exact):
            _refuse_clashes_with_exact(destination, expect)
        with time_limit_if_exact(model, exact):
            results = solve_some_cases(model, method, exact, chosen)
            messages.extend(results.messages)
            selection = Selection.of(results, chosen, named_tables if tables else [], stations or 0)
            gates = _gates(results, expect, tolerance, chosen, messages)
            messages.extend(_output_messages(results, selection, named_tables, destination))
            destination.warn_of_suffix(messages)
            outcome = RunFindings(len(messages.warnings), has_drifted=bool(expect) and not gates[-1].ok)
            printout = _printout(results, selection, bool(tables), extent, outcome)
            if EQUATIONS in tables:
                from trussfe.cli.homework import equations_printout

                printout = equations_printout(results, chosen, messages)
            if answers:
                from trussfe.cli.homework import answer_gates, with_answers

                of_answers = answer_gates(results, chosen, answers)
                gates += of_answers
                printout = with_answers(printout, of_answers, alone=not (named_tables or every_table or only_summary))
            text: Iterable[str | bytes] = _rendered(results, selection, bool(tables), printout, destination, messages)
            if is_exact(model, exact):
                text = list(text)  # writing out exact values takes time too
    junit_file.record(gates)  # first, as the reader of the results may leave early
    write(text, destination.path)
    reasons = [gate.message for gate in gates if not gate.ok]
    if extent == "screen":  # the verdicts on the answers are on this screen already
        reasons = _without_wrong_answers(reasons, of_answers)
    fail_if_unmet(reasons)


def _without_wrong_answers(reasons: list[str], of_answers: list[Gate]) -> list[str]:
    """One line that counts them takes their place."""
    wrong = [gate.message for gate in of_answers if not gate.ok]
    if not wrong:
        return reasons
    return [reason for reason in reasons if reason not in wrong] + [f"wrong answers: {len(wrong)} of {len(of_answers)}"]


def _refuse_clashes(destination: Destination, named_tables: list[str], tolerance: float, junit: str | None) -> None:
    name = destination.format
    export = EXPORTS.get(name)
    if export and export.needs_a_file and destination.path is None:
        raise click.UsageError(f"--format {name} needs the name of a file; add -o results.{name}")
    if export and named_tables and not export.has_tables:
        raise click.UsageError(f"a {name.upper()} file always has the same arrays; leave out --table and --stations")
    if EQUATIONS in named_tables and len(set(named_tables)) > 1:
        raise click.UsageError("--table equations goes on its own; ask for other tables or --stations in another run")
    if EQUATIONS in named_tables and export:
        raise click.UsageError(f"--format {name} has no table of equations; use json or csv")
    if not isfinite(tolerance):
        raise click.BadParameter("it must be a finite number", param_hint="--tolerance")
    if are_one_file(destination.path, junit):
        raise click.UsageError("-o and --junit name the same file")


def _extent(destination: Destination, every_table: bool, only_summary: bool, named_tables: list[str]) -> Extent:
    if only_summary:
        if every_table or named_tables:
            raise click.UsageError("--summary leaves out the tables, so it cannot go with --all, --table or --stations")
        if destination.format in ("json", "csv", *EXPORTS):
            raise click.UsageError(f"--format {destination.format} has no summary; leave out --summary or --format")
        return "summary"
    if destination.is_terminal and destination.is_plain_text and not every_table and not named_tables:
        return "screen"
    return "all"


def _refuse_clashes_with_exact(destination: Destination, expect: str | None) -> None:
    name = destination.format
    why = "an exact answer, which a model gets with --exact or if a symbol has no value"
    if name in EXPORTS and not EXPORTS[name].holds_exact_numbers:
        raise click.BadParameter(f"{name} is for numbers, not for {why}; use json or csv", param_hint="--format")
    if expect:
        raise click.BadParameter(f"it compares numbers, so it cannot go with {why}", param_hint="--expect")


def _refuse_to_overwrite(model: Model, expect: str | None, outputs: list[str | None]) -> None:
    inputs = [*model.sources, expect] if expect else model.sources
    for path in outputs:
        if path:
            refuse_inputs(path, inputs)


def _gates(
    results: Results | ExactResults, expect: str | None, tolerance: float, cases: Sequence[int], messages: Messages
) -> list[Gate]:
    """How each limit and --expect came out. Most runs have neither, and start sooner without these imports."""
    in_numbers = results if isinstance(results, Results) else results.in_numbers
    gates = []
    if in_numbers and in_numbers.limits:
        from trussfe.output.export.gates import limit_gates

        gates += limit_gates(in_numbers)
    if in_numbers and expect:
        from trussfe.api.saved_run import saved_run_gate

        gates.append(saved_run_gate(in_numbers, expect, tolerance, cases, messages))
    return gates


def _output_messages(
    results: Results | ExactResults, selection: Selection, named_tables: list[str], destination: Destination
) -> Messages:
    """What the output lacks."""
    messages = Messages()
    if not isinstance(results, Results) and destination.format in ("json", "csv"):  # a page says it in the cell
        messages.extend(results.gaps(selection))
    if named_tables:
        messages.extend(table_notes(results, selection, named_tables))
    if destination.format in EXPORTS:
        messages.extend(EXPORTS[destination.format].warnings(results.model))
    return messages


def _printout(
    results: Results | ExactResults, selection: Selection, narrowed: bool, extent: Extent, outcome: RunFindings
) -> Printout:
    """`narrowed` if the user named the tables."""
    return Printout(
        page=lambda: solve_page(results, selection, narrowed, extent, outcome),
        json=lambda: document(results, results.limits, selection),
        csv=lambda: solve_csv(results, selection, narrowed),
    )


def _rendered(
    results: Results | ExactResults,
    selection: Selection,
    narrowed: bool,
    printout: Printout,
    destination: Destination,
    messages: Messages,
) -> Iterator[str | bytes]:
    if destination.format in EXPORTS:
        assert isinstance(results, Results)
        yield from EXPORTS[destination.format].write(results, selection, narrowed)
    else:
        yield from destination.rendered(printout, messages)
