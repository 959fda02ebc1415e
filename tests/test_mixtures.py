"""Random mixes of all the features, through every command. TRUSSFE_MIXTURES=1000, or 30-31, chooses the seeds."""

import json
import os
from typing import NamedTuple

import numpy as np
import pytest

import trussfe
from tests.support import run
from tests.support.mixtures import mirrored, mixture, split, with_offsets, with_stub, with_tapers

pytestmark = pytest.mark.slow

SEEDS = range(*map(int, os.environ.get("TRUSSFE_MIXTURES", "7").split("-")))
HARD_SEEDS = [944]  # its free play has no end one way
ACCURACY = 1e-3  # ten times what the manual promises for buckling, vibration and second order


class Verdicts(NamedTuple):
    stands: bool
    uses: dict  # of each limit
    warnings: set  # their codes


def verdicts(tables):
    try:
        results = trussfe.solve(trussfe.load(tables))
    except trussfe.MechanismError:
        return Verdicts(False, {}, set())
    uses = {limit["of"]: limit["ratio"] for limit in results.to_dict()["limits"]}
    return Verdicts(True, uses, {warning.code for warning in results.warnings})


@pytest.mark.parametrize("seed", sorted({*SEEDS, *HARD_SEEDS}))
def test_another_way_to_type_it_changes_no_verdict(seed):
    assert_same_verdicts(mixture(seed), np.random.default_rng(seed))


@pytest.mark.parametrize("seed", SEEDS[1::7])
def test_nor_does_it_with_members_as_they_are_built(seed):
    rng = np.random.default_rng(seed)
    assert_same_verdicts(with_tapers(with_offsets(mixture(seed), rng), rng), rng)


def assert_same_verdicts(tables, rng):
    expected = verdicts(tables)
    variants = {"mirrored": mirrored(tables), "split": split(tables, rng), "with a stub": with_stub(tables, rng)}
    for name, variant in variants.items():
        if variant is not None:
            found = verdicts(variant)
            assert found.stands == expected.stands, name
            assert found.uses == pytest.approx(expected.uses, rel=ACCURACY, abs=1e-6), name
            assert found.warnings == expected.warnings, name


@pytest.mark.parametrize("seed", SEEDS)
def test_the_count_changes_no_mode(seed):
    model = trussfe.load(mixture(seed))
    one, more = (trussfe.modes(model, count) for count in (1, 4))
    assert one.frequencies[0] == pytest.approx(more.frequencies[0], rel=ACCURACY)
    assert one.participation[0] == pytest.approx(more.participation[0], abs=10 * ACCURACY)
    try:
        one, more = (trussfe.buckle(model, count, "ULS1").factors["ULS1"] for count in (1, 3))
    except trussfe.MechanismError:
        assert not verdicts(mixture(seed)).stands
    else:
        assert one == pytest.approx(more[:1], rel=ACCURACY)


def commands(tables, seed):
    """The quick ones, and one of the slow ones."""
    up = "z" if len(next(iter(tables["nodes"].values()))) == 3 else "y"
    beam = next(row for row in tables["members"].values() if "beams" in row["group"])
    quick = [
        "solve",
        "check",
        "explain --case SLS",
        f"influence --path {beam['start']},{beam['end']} --of {next(iter(tables['supports']))}.f{up}",
        "convert -o copy.yaml",
        "convert -o script.py",
        "solve --format vtu -o results.vtu",
    ]
    slow = [
        f"seek --vary Q --until {beam['end']}.u{up}=-5 --case SLS --between 0 50",
        "size",
        "plot --case SLS -o figure.svg",
        "report -o report.txt",
        "solve --format xlsx -o results.xlsx",
        "buckle --case ULS* --format latex",
        "modes --lumped --format html",
    ]
    return [*quick, slow[seed % len(slow)]]


@pytest.mark.parametrize("seed", SEEDS)
def test_every_command_answers_or_refuses_a_feature(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = mixture(seed)
    (tmp_path / "model.json").write_text(json.dumps(tables))
    for command in commands(tables, seed):
        name, *options = command.split()
        done = run(name, "model.json", *options)
        if done.exit_code == 2:
            refusals = "cannot be used with", "cannot represent", "is free to move, so it has no frequencies; leave out"
            assert any(words in done.stderr for words in refusals), (command, done.stderr)
        elif done.exit_code == 3:
            assert "case" in done.stderr and name != "check", (command, done.stderr)
        else:
            assert done.exit_code in (0, 1), (command, done.stderr)
