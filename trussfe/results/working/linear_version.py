"""The working is that of a linear analysis, whatever the model asks for."""

from dataclasses import replace

import numpy as np

from trussfe.model import Model
from trussfe.model.features import (
    EARTHQUAKES,
    FOUNDATIONS,
    LARGE_DISPLACEMENT,
    LIFTING_SUPPORTS,
    LINEAR_STATICS,
    MOVING_LOADS,
    ONE_SIDED_BARS,
    SECOND_ORDER,
    SYMBOLS,
    Capability,
)

WORKING = Capability(
    "a worked solution",
    supports=(*LINEAR_STATICS, SYMBOLS, FOUNDATIONS),
    leaves_out={
        ONE_SIDED_BARS: "They carry both tension and compression.",
        LIFTING_SUPPORTS: "They both push and pull.",
        SECOND_ORDER: "The first-order analysis is shown.",
        LARGE_DISPLACEMENT: "The first-order analysis is shown.",
        MOVING_LOADS: "Only the cases that stand still are shown.",
        EARTHQUAKES: "Only the cases that stand still are shown.",
    },
)


def linear_version(model: Model) -> Model:
    """First order, with members and supports that act both ways. The working shows no limits, so it has none."""
    WORKING.require(model)
    members = replace(model.members, only=np.zeros_like(model.members.only))
    supports = replace(model.supports, pushes_only=np.zeros_like(model.supports.pushes_only))
    return replace(model, second_order=False, large_displacement=False, members=members, supports=supports, limits=())
