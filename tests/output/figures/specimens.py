"""Small models with answers in closed form, and ways to run the commands on them."""

import json
from pathlib import Path
from typing import Any

from click.testing import CliRunner, Result
from matplotlib.text import Text

import trussfe
from trussfe.cli.program import program
from trussfe.output.figures import VIEWS
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Subject
from trussfe.output.figures.viewpoint import Angle
from trussfe.output.figures.views import view_rows

EXAMPLES = Path(__file__).parents[3] / "examples"

# Two bars at a slope of 3 in 4, with (40, -60) at the apex: AB carries -25, and BC -75.
TWO_BARS: dict[str, Any] = {
    "nodes": {"A": [0, 0], "B": [4, 3], "C": [8, 0]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
    "supports": {"A": "pin", "C": "pin"},
    "loads": [{"node": "B", "fx": 40, "fy": -60}],
}
OPEN_SQUARE: dict[str, Any] = {
    "nodes": {"A": [0, 0], "B": [4, 0], "C": [4, 4], "D": [0, 4]},
    "members": {"AD": ["A", "D"], "DC": ["D", "C"], "BC": ["B", "C"]},
    "supports": {"A": "pin", "B": "pin"},
    "loads": [{"node": "C", "fx": 10}],
}
MARKUP = '</script><img src=x onerror="window.broken=1"> $x^$ &amp;'


def simple_beam(pieces: int = 1, backwards: bool = False) -> dict[str, Any]:
    """L = 8, w = 3, EI = 1000: wL/2 = 12, wL^2/8 = 24 and 5wL^4/384EI = 0.16."""
    return {
        "type": "beam",
        "defaults": {"EI": 1000},
        "nodes": [[8 * node / pieces] for node in range(pieces + 1)],
        "members": [[node + 1, node + 2][:: -1 if backwards else 1] for node in range(pieces)],
        "supports": {1: "pin", pieces + 1: "roller"},
        "loads": [{"member": member + 1, "wy": -3} for member in range(pieces)],
    }


def cantilever_truss(bays: int) -> dict[str, Any]:
    """Square bays and a unit load at the tip: the top chord at the root, member 2, carries `bays`."""
    bay = [(1, 3), (2, 4), (1, 4), (3, 4)]
    return {
        "nodes": [[node // 2, node % 2] for node in range(2 * bays + 2)],
        "members": [[2 * k + start, 2 * k + end] for k in range(bays) for start, end in bay],
        "supports": {1: "pin", 2: "pin"},
        "loads": [{"node": 2 * bays + 2, "fy": -1}],
    }


def run(command: str, model: Path | dict[str, Any], output: Path, *options: str) -> Result:
    if isinstance(model, dict):
        path = output.parent / "model.json"
        path.write_text(json.dumps(model))
        model = path
    return CliRunner().invoke(program, [command, str(model), "-o", str(output), *options], catch_exceptions=False)


def drawn(tables, name, cases, angle=None):
    """The scene, and the view's rows of canvases."""
    model = trussfe.load(tables)
    scene = Scene(model, angle and Angle(*angle))
    results = None if name == "model" else trussfe.solve(model)
    return scene, view_rows(Subject(scene, results, cases, cases, is_asked=True), name)


def view(tables, name, case=0, angle=None):
    """One canvas, by the name of its view or of its result."""
    owner = next((key for key, declared in VIEWS.items() if name in declared.diagrams), name)
    scene, rows = drawn(tables, owner, [case], angle)
    return scene, next(canvas for (canvas,) in rows if name == owner or name in canvas.title.split())


def labels(canvas, colour=None):
    return sorted(label.text for label in canvas.labels if colour in (None, label.colour))


def strokes(canvas, **like):
    chosen = [pen for pen in canvas.strokes if all(getattr(pen, key) == value for key, value in like.items())]
    return [line for pen in chosen for lines in canvas.strokes[pen] for line in lines]


def words(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


def beam_with_cases(loads: dict[str, float], **more: Any) -> dict[str, Any]:
    """The simple beam with a uniform load w in each case: its moment is -8 w, and its stress 1000 times that."""
    rows = [{"case": case, "member": 1, "wy": w} for case, w in loads.items()]
    return {**simple_beam(), "defaults": {"EI": 1e5, "A": 1, "Wel_z": 1e-3}, "loads": rows, **more}
