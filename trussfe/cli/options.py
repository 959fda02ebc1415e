"""The options that several commands take."""

import os
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import click
from click.core import ParameterSource

from trussfe.cli.destination import STANDARD_OUTPUT, Destination
from trussfe.cli.source import ModelSource

Command = Callable[..., None]
PAGE_FORMATS = ("table", "json", "csv", "markdown", "html", "latex")


def path_name(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    """An unset shell variable must not turn an option off unseen."""
    if path == "":
        raise click.BadParameter("the name is empty")
    return path


def file_name(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    if path and path != STANDARD_OUTPUT and is_folder(path):
        raise click.BadParameter(f"'{path}' is a folder; name a file")
    return path_name(context, option, path)


def is_folder(path: str) -> bool:
    return path.endswith(("/", os.sep)) or os.path.isdir(path)


def assignments(context: click.Context, option: click.Parameter, texts: Sequence[str]) -> dict[str, str]:
    values = {}
    for text in texts:
        name, _, value = text.partition("=")
        if not name.strip() or not value.strip():
            raise click.BadParameter(f"'{text}' is not NAME=VALUE; write it as in --set span=12")
        values[name.strip()] = value.strip()
    return values


def is_given(parameter: str) -> bool:
    return click.get_current_context().get_parameter_source(parameter) is not ParameterSource.DEFAULT


structure_type = click.option(
    "--type",
    "structure_type",
    type=click.Choice(["truss", "beam", "frame"], case_sensitive=False),
    help="The kind of structure, in place of the model's own.",
)


def model(command: Command) -> Command:
    """MODEL..., --type and --set. The command gets them as `source`."""

    @click.argument("paths", metavar="MODEL...", nargs=-1, required=True)
    @structure_type
    @click.option(
        "--set", "parameters", metavar="NAME=VALUE", multiple=True, callback=assignments, help="Override a parameter."
    )
    @wraps(command)
    def with_source(paths: Sequence[str], structure_type: str | None, parameters: dict[str, str], **rest: Any) -> None:
        command(source=ModelSource(paths, structure_type, parameters), **rest)

    return with_source


def destination(
    formats: Sequence[str] = PAGE_FORMATS, by_suffix: Sequence[str] = ("html", "latex")
) -> Callable[[Command], Command]:
    """--format and -o. The command gets them as `destination`.

    The first of the `formats` is the default, unless the name of the file chooses one of those in `by_suffix`.
    """

    def decorate(command: Command) -> Command:
        @click.option(
            "--format",
            "format_name",
            type=click.Choice(formats, case_sensitive=False),
            default=formats[0],
            show_default=True,
            help=f"Output format. Without it, the name of the file can choose {', '.join(by_suffix)}.",
        )
        @output_file
        @wraps(command)
        def with_destination(format_name: str, output: str | None, **rest: Any) -> None:
            chosen = format_name if is_given("format_name") else _format_of_file(output, by_suffix)
            command(destination=Destination(output, chosen or format_name, chosen is None, formats), **rest)

        return with_destination

    return decorate


def _format_of_file(path: str | None, among: Sequence[str]) -> str | None:
    from trussfe.output.document.formats import format_of_file

    found = format_of_file(path or "")
    return found.name if found and found.name in among else None


output_file = click.option(
    "-o", "--output", metavar="FILE", callback=file_name, help="Write to FILE, not to standard output."
)
cases = click.option(
    "--case",
    "cases",
    metavar="NAME",
    multiple=True,
    help="Only this case or combination, or those that fit a pattern such as 'ULS*'.",
)
method = click.option(
    "--method",
    type=click.Choice(["eliminate", "diagonal"]),
    default="eliminate",
    show_default=True,
    help="Strike out the restrained rows and columns, or put 1 on their diagonal.",
)
second_order_flag = click.option(
    "--second-order",
    is_flag=True,
    default=None,  # the model's own choice
    help="Find equilibrium on the deflected shape (P-Delta and P-delta).",
)
large_displacement_flag = click.option(
    "--large-displacement",
    is_flag=True,
    default=None,
    help="Find equilibrium in the true deformed shape, however far it moves or turns.",
)
shapes = click.option("--shapes", is_flag=True, help="Print the joints' movements in each mode. JSON always has them.")


def large_displacement(command: Command) -> Command:
    """--large-displacement, which becomes a part of the command's `source`."""

    @large_displacement_flag
    @wraps(command)
    def with_analysis(source: ModelSource, large_displacement: bool | None, **others: Any) -> None:
        if large_displacement and others.get("second_order"):
            raise click.UsageError("--second-order and --large-displacement are two analyses; choose one")
        command(source=source._replace(large_displacement=large_displacement), **others)

    return with_analysis


def second_order(command: Command) -> Command:
    """--second-order, and beside it --large-displacement."""
    return second_order_flag(large_displacement(command))
