import json

import pytest
from click.testing import CliRunner

from trussfe.cli.program import program


@pytest.fixture
def short(tmp_path, monkeypatch):
    """Runs the command, in an empty folder, on a model given as YAML text."""
    monkeypatch.chdir(tmp_path)

    def run(model, *options, code=0):
        (tmp_path / "model.yaml").write_text(model, encoding="utf-8")
        result = CliRunner().invoke(program, ["explain", "model.yaml", *options], catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        return result

    return run


@pytest.fixture
def explain(short):
    """The same, with every matrix."""

    def run(model, *options, code=0):
        return short(model, "--full", *options, code=code)

    return run


@pytest.fixture
def blocks(explain):
    """The first matrix or table of each name."""

    def run(model, *options, code=0):
        found = json.loads(explain(model, "--format", "json", *options, code=code).stdout)["blocks"]
        return {block["name"]: block for block in reversed(found) if "name" in block}

    return run
