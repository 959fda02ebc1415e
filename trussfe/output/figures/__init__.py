"""Figures of a model and its results. A view is one line of `VIEWS`, and one module in `panels`.

`page` sets the views out as one figure. `panels` draw them from `symbols`, on the canvases of `paper`.
"""

from typing import Literal, NamedTuple

from trussfe.errors import ModelError
from trussfe.messages import MessageKind


class View(NamedTuple):
    module: str  # in `panels`; it is imported only to draw, so that `--help` starts quickly
    needs: Literal["model", "results", "mechanism", "study"] = "results"  # a study is made only for its own view
    by_case: bool = True  # each of its rows has a canvas for each case, and otherwise just one
    diagrams: tuple[str, ...] = ()  # the results that it draws along members
    takes_symbols: bool = False  # it can be labelled with formulas
    is_in_scene: bool = True  # it sees the model from where the other views do


VIEWS = {
    "model": View("model", needs="model", takes_symbols=True),
    "tributary": View("tributary", needs="model", by_case=False, is_in_scene=False),
    "moving": View("moving", needs="model", by_case=False),
    "forces": View("forces", takes_symbols=True),
    "axial": View("diagrams", diagrams=("N",), takes_symbols=True),
    "shear": View("diagrams", diagrams=("Vy", "Vz"), takes_symbols=True),
    "moment": View("diagrams", diagrams=("Mz", "My"), takes_symbols=True),
    "torsion": View("diagrams", diagrams=("T",), takes_symbols=True),
    "bearing": View("diagrams", diagrams=("bearing", "bearing_z", "bearing_x")),
    "stress": View("diagrams", diagrams=("stress",)),
    "deflected": View("deflected"),
    "path": View("load_path"),
    "envelope": View("envelope", by_case=False),
    "limits": View("limits", by_case=False),
    "utilisation": View("utilisation", needs="study", by_case=False),
    "buckling": View("modes", needs="study"),
    "collapse": View("plastic", needs="study"),
    "vibration": View("modes", needs="study", by_case=False),
    "influence": View("influence", needs="study", by_case=False),
    "mechanism": View("mechanism", needs="mechanism", by_case=False),
}
EXACT_VIEWS = [name for name, view in VIEWS.items() if view.takes_symbols]
MOST_MODES = 24  # in one figure
FORMATS = ("svg", "png", "pdf")
MOMENT_SIDES = ("tension-side", "sagging-up")
ONLY_MODEL_DRAWN = MessageKind(
    "only-model-drawn", "warning", "The figure shows no results, because the model cannot be solved."
)


def is_sagging_up(moments: str) -> bool:
    """From one of `MOMENT_SIDES`."""
    if moments not in MOMENT_SIDES:
        raise ModelError(f"`moments` is '{moments}'; write {' or '.join(MOMENT_SIDES)}")
    return moments == "sagging-up"
