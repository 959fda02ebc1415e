"""The `trussfe` command: finds the subcommand, and turns errors into messages and exit codes."""

import io
import os
import sys
from contextlib import ExitStack
from importlib import import_module
from typing import Any

import click

from trussfe.cli.interrupts import stopping_at_signals
from trussfe.cli.terminal import BAD_INPUT, INTERRUPTED, MECHANISM, PIPE_CLOSED, UNTRUSTWORTHY, fail
from trussfe.errors import AccuracyError, MechanismError, ModelError
from trussfe.progress import listening, stage
from trussfe.version import __version__

COMMANDS = [
    "solve",
    "check",
    "buckle",
    "collapse",
    "modes",
    "design",
    "compare",
    "explain",
    "seek",
    "size",
    "influence",
    "plot",
    "report",
    "convert",
    "new",
    "sections",
]


def _abandon_stdout() -> None:
    """Python flushes standard output as it exits, and would report the failure a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class Program(click.Group):
    """Imports only the subcommand that is called, to start quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return getattr(import_module(f"trussfe.cli.{cmd_name}"), cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ModelError as error:
            fail(str(error), BAD_INPUT)
        except MechanismError as error:
            fail(str(error), MECHANISM)
        except AccuracyError as error:
            fail(str(error), UNTRUSTWORTHY)
        except MemoryError as error:
            fail(f"the model does not fit in memory. {error}".strip(), UNTRUSTWORTHY)
        except KeyboardInterrupt:
            fail("\ninterrupted", INTERRUPTED)
        except BrokenPipeError:
            _abandon_stdout()
            sys.exit(PIPE_CLOSED)
        except OSError as error:
            _abandon_stdout()
            fail(f"{error.filename or 'standard output'}: {error.strerror}", BAD_INPUT)
        finally:
            stage("")


@click.group(cls=Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="trussfe", message="%(prog)s %(version)s")
def program() -> None:
    """Static, buckling and vibration analysis of trusses, beams and frames.

    \b
    Examples:
      trussfe new truss -o model.yaml     start from a commented model
      trussfe solve model.yaml            displacements, reactions and forces
      trussfe check model.yaml            does it stand, and if not, why not?
      trussfe solve nData.csv eData.csv --format json

    \b
    Exit codes:
      0  done                  3  the structure is a mechanism
      1  a limit is not met    4  no trustworthy digits, or not enough memory
      2  bad call or input
    """


def run() -> None:
    # The dense work is small, and idle BLAS threads would spin against those of the sparse factorisation.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in "stdout", "stderr":
        if getattr(sys, name) is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    if isinstance(sys.stdout.buffer, io.RawIOBase):  # under `python -u`, where a short write would go unnoticed
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(sys.stdout.buffer), sys.stdout.encoding)
    with stopping_at_signals(), ExitStack() as status:
        if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            from trussfe.cli.status import StatusLine

            status.enter_context(listening(StatusLine()))
        program(prog_name="trussfe")
