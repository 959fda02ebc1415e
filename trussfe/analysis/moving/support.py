"""What moving loads and influence lines can be used with.

Both add up the effects of loads. Both also take a load's effect on its own member for a cubic in the load's place,
which it is for a prismatic member. One that tapers or lies on a bed is divided, and its parts take more terms.
"""

from trussfe.errors import named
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
    Capability,
)

_NOT_LINEAR = (ONE_SIDED_BARS, LIFTING_SUPPORTS, SECOND_ORDER, LARGE_DISPLACEMENT)


def _needs_linearity(what: str, model: Model) -> str:
    cause = "bars or supports that have `only`" if model.analysis == "first-order" else f"a {model.analysis} analysis"
    return (
        f"{what} cannot be used with {cause}, because the effects of loads then do not add up; use a linear "
        "model, or write the positions that matter as ordinary load cases"
    )


def _refuse_moving_cases(model: Model) -> str:
    varying = model.varying
    names = [varying.cases[case] for case in varying.moving_cases]
    return _needs_linearity(f"{varying.moving[0].place}: the moving {named('case', names)}", model)


def _refuse_influence_line(model: Model) -> str:
    return _needs_linearity("an influence line", model)


MOVING_CASES = Capability(
    "moving loads",
    supports=(*LINEAR_STATICS, MOVING_LOADS, EARTHQUAKES, FOUNDATIONS),
    refusals=dict.fromkeys(_NOT_LINEAR, _refuse_moving_cases),
)
INFLUENCE_LINES = Capability(
    "an influence line",
    supports=(*LINEAR_STATICS, MOVING_LOADS, EARTHQUAKES, FOUNDATIONS),
    refusals=dict.fromkeys(_NOT_LINEAR, _refuse_influence_line),
)
