"""What the tests share: model generators, independent solvers, and a way to run the command."""

import subprocess
import sys
from pathlib import Path

import numpy as np
from click.testing import CliRunner

import trussfe
from trussfe.cli.program import program

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "trussfe"]


def solved(tables, method="eliminate"):
    return trussfe.solve(trussfe.load(tables), method)


def default_case(tables, **options):
    return solved(tables).to_dict(**options)["cases"]["default"]


def checked(tables):
    return trussfe.check(trussfe.load(tables))


def run(*arguments, input=None):
    """The command, in this process. An exception that it lets out fails the test."""
    return CliRunner().invoke(program, list(map(str, arguments)), input=input, catch_exceptions=False)


def run_process(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=60, **options)


def assert_close(found, expected, tolerance=1e-9, scale=0.0):
    """Relative to the largest expected value, or to `scale` if that is larger. NaN equals only NaN."""
    expected = np.asarray(expected, dtype=float)
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.nanmax(np.abs(expected), initial=scale))
