"""The command line: the only place that prints or exits."""

from trussfe.cli.program import main

__all__ = ["main"]
