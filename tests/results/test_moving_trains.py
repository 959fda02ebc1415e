"""Long trains, of which only a few axles are on the path at once."""

import numpy as np
import pytest

from tests.support import solved
from trussfe.analysis.moving.crossing import Crossing

SPAN = 12.0


def bridge(count):
    rng = np.random.default_rng(count)
    train = {"axles": rng.uniform(50, 200, count).tolist(), "spacings": rng.uniform(1.5, 5, count - 1).tolist()}
    return {
        "type": "beam",
        "defaults": {"EI": 1e6},
        "nodes": {"A": 0, "B": SPAN},
        "members": {"AB": ["A", "B"]},
        "supports": {"A": "pin", "B": "pin"},
        "moving": [{"case": "train", "path": ["A", "B"], **train}],
    }


def test_the_greatest_reaction_is_that_of_the_lever_rule():
    tables = bridge(60)
    [train] = tables["moving"]
    behind = np.append(0, np.cumsum(train["spacings"]))
    apart = behind[:, None] - behind  # with each axle on the support in turn, and the train on either side
    reactions = [np.where((x >= 0) & (x <= SPAN), 1 - x / SPAN, 0) @ train["axles"] for x in (apart, -apart)]
    found = solved(tables).varying.table(solved(tables).model.cases.names.index("train"), "reactions")["fy",]
    assert found.max == pytest.approx(np.max(reactions))


def test_only_the_axles_on_the_path_are_added_up():
    [load] = solved(bridge(200)).model.varying.moving
    assert len(Crossing(load, np.array([0, SPAN]))._axles) <= 1 + SPAN / 1.5
