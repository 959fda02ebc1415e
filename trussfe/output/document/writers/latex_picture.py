"""A sketch as a LaTeX picture. Its lines are PDF operators, so it needs no other file and no drawing package."""

from trussfe.model import Floats
from trussfe.output.document.blocks import Lettering, Sketch, Stroke
from trussfe.output.document.writers.latex_text import unbroken

MOST_WIDTH = 470.0  # points
MOST_HEIGHT = 330.0
SCALE = 0.8  # two small figures then fit on a page, with text between them


def picture(sketch: Sketch) -> str:
    scale = min(SCALE, MOST_WIDTH / sketch.width, MOST_HEIGHT / sketch.height)
    operators = "\n".join(_stroke(stroke) for stroke in sketch.strokes)
    lines = [
        rf"\scalebox{{{scale:.3f}}}{{\setlength{{\unitlength}}{{1bp}}%",
        rf"\begin{{picture}}({sketch.width:.1f},{sketch.height:.1f})",
        f"\\put(0,0){{\\pdfliteral{{q 1 j\n{operators}\nQ}}}}",
        *map(_lettering, sketch.letterings),
        r"\end{picture}}",
    ]
    return "\n".join(lines)


def key(colour: str) -> str:
    """A patch of the colour, for a caption."""
    return rf"\textcolor[rgb]{{{','.join(_rgb(colour))}}}{{\rule{{1.2em}}{{1ex}}}}"


def _rgb(colour: str) -> list[str]:
    return [f"{share / 255:.3f}" for share in bytes.fromhex(colour[1:7])]


def _stroke(stroke: Stroke) -> str:
    dashes = f"0 J [{3 * stroke.width:.2f} {2 * stroke.width:.2f}] 0 d" if stroke.is_dashed else "1 J [] 0 d"
    operators = [f"{stroke.width:.2f} w {dashes}"]
    if stroke.colour:
        operators.append(f"{' '.join(_rgb(stroke.colour))} RG")
    if stroke.fill:
        operators.append(f"{' '.join(_rgb(stroke.fill))} rg")
    operators += map(_path, stroke.lines)
    if not stroke.fill:
        operators.append("S")
    else:
        operators.append("b" if stroke.colour else "f")
    return "\n".join(operators)


def _path(points: Floats) -> str:
    first, *rest = (f"{x:.2f} {y:.2f}" for x, y in points.tolist())
    return " ".join([f"{first} m", *(f"{point} l" for point in rest)])


def _lettering(lettering: Lettering) -> str:
    x, y = lettering.centre
    font = rf"\sffamily\fontsize{{{lettering.size:.1f}}}{{{lettering.size:.1f}}}\selectfont"
    if lettering.is_bold:
        font += r"\bfseries"
    text = rf"{font}\color[rgb]{{{','.join(_rgb(lettering.colour))}}}{unbroken(lettering.text)}"
    return rf"\put({x:.2f},{y:.2f}){{\rotatebox{{{lettering.angle:.1f}}}{{\makebox(0,0){{{text}}}}}}}"
