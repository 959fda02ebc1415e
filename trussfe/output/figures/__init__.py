"""Figures of a model and its results. A view is one line of `VIEWS`, and one module in `panels`.

`page` sets the views out as one figure. `panels` draw them from `symbols`, on the canvases of `paper`.
"""

from typing import Literal, NamedTuple

from trussfe.errors import ModelError


class View(NamedTuple):
    module: str  # in `panels`; it is imported only to draw, so that `--help` starts quickly
    needs: Literal["model", "results", "mechanism", "study"] = "results"  # a study is made only for its own view
    by_case: bool = True  # each of its rows has a canvas for each case, and otherwise just one
    diagrams: tuple[str, ...] = ()  # the results that it draws along members


VIEWS = {
    "model": View("model", needs="model"),
    "moving": View("moving", needs="model", by_case=False),
    "forces": View("forces"),
    "axial": View("diagrams", diagrams=("N",)),
    "shear": View("diagrams", diagrams=("Vy", "Vz")),
    "moment": View("diagrams", diagrams=("Mz", "My")),
    "torsion": View("diagrams", diagrams=("T",)),
    "stress": View("diagrams", diagrams=("stress",)),
    "deflected": View("deflected"),
    "envelope": View("envelope", by_case=False),
    "limits": View("limits", by_case=False),
    "buckling": View("modes", needs="study"),
    "vibration": View("modes", needs="study", by_case=False),
    "influence": View("influence", needs="study", by_case=False),
    "mechanism": View("mechanism", needs="mechanism", by_case=False),
}
MOST_MODES = 24  # in one figure
FORMATS = ("svg", "png", "pdf")
MOMENT_SIDES = ("tension-side", "sagging-up")


def is_sagging_up(moments: str) -> bool:
    """From one of `MOMENT_SIDES`."""
    if moments not in MOMENT_SIDES:
        raise ModelError(f"`moments` is '{moments}'; write {' or '.join(MOMENT_SIDES)}")
    return moments == "sagging-up"
