"""trussfe new"""

import os

import click

from trussfe.cli.common import output_option, write
from trussfe.errors import ModelError
from trussfe.starters import KINDS, starter


@click.command()
@click.argument("kind", metavar="KIND", type=click.Choice(KINDS, case_sensitive=False))
@output_option
def new(kind: str, output: str | None) -> None:
    """Write a commented, solvable model to start from.

    KIND is truss, space-truss, beam, frame, space-frame, or bar for bars and springs in a line. An existing file is
    never overwritten.

    \b
    Examples:
      trussfe new truss -o model.yaml
      trussfe new frame | trussfe solve -
    """
    if output not in (None, "-"):
        if os.path.lexists(output):
            raise ModelError(f"{output}: this file exists already; choose another name, or delete it first")
        if os.path.splitext(output)[1].lower() not in ("", ".yaml", ".yml", ".txt"):
            remedy = f"end its name in .yaml, or run: trussfe new {kind} | trussfe convert - -o {output}"
            raise ModelError(f"{output}: a starter is a YAML file; {remedy}")
    write([starter(kind)], output)
