"""Prints the tables of docs/performance.md."""

import sys
import tempfile
import time
import traceback
from pathlib import Path

import click

from benchmarks.alone import buildings, cases, guards, others, questions, scaling, stages
from benchmarks.beside_peers import beyond, linear, loop, small, stock
from benchmarks.measure import Bench
from benchmarks.scripts import scripts
from benchmarks.targets import ROWS, targets

USUAL = (
    targets,
    linear,
    stages,
    beyond,
    loop,
    small,
    buildings,
    guards,
    cases,
    questions,
    others,
    scripts,
    scaling,
)
PARTS = {part.__name__: part for part in (*USUAL, stock)}


def print_table(rows):
    """In Markdown, each row as soon as it is measured."""
    for number, row in enumerate(rows):
        click.echo(f"| {' | '.join(map(str, row))} |")
        if number == 0:
            click.echo("|---" * len(row) + "|")


@click.command(epilog="\b\n" + "\n".join(f"{name:10} {part.__doc__}" for name, part in PARTS.items()))
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)), metavar="[PART]...")
@click.option("--peers", default=".venv-peers/bin/python", help="The Python that has the peers installed.")
@click.option(
    "--earlier",
    type=click.Path(exists=True, path_type=Path),
    help="For `loop`: another checkout of trussfe, or a Python that has another release installed.",
)
@click.option(
    "--row",
    "rows",
    multiple=True,
    type=click.Choice(list(ROWS)),
    help="Only these rows of `targets`, and no other part unless it is named. Repeat it for several.",
)
@click.option("--rounds", default=3, type=click.IntRange(1), show_default=True, help="Short commands get more.")
@click.option("--quick", is_flag=True, help="Tiny models and one round, to test the benchmark itself.")
def main(parts, peers, earlier, rows, rounds, quick):
    """Run the named parts, or all but `stock`, which is slow.

    A time is the median of interleaved runs, with the least and the greatest in brackets. The exit code is 1 if a
    run fails or two programs' answers differ.
    """
    if rows and "targets" not in parts:
        parts = ("targets", *parts)
    failed = False
    for part in [PARTS[name] for name in parts] or USUAL:
        started = time.perf_counter()
        click.echo(f"\n{part.__doc__}\n")
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(Path(scratch), peers, earlier, 1 if quick else rounds, quick, rows)
            try:
                print_table(part(bench))
            except Exception:  # the other parts are still worth having
                bench.problems.append(traceback.format_exc())
        for line in *bench.problems, f"`{part.__name__}` took {time.perf_counter() - started:.0f} s":
            click.echo(f"\n{line}", err=True)
        failed |= bool(bench.problems)
    sys.exit(failed)


main()
