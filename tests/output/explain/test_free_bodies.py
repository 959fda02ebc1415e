import numpy as np
import pytest
import yaml

import trussfe
from tests.output.explain.problems import PORTAL, PROPPED, TWO_SPANS
from tests.output.explain.test_working_figures import drawings
from trussfe.output.figures.panels import free_bodies
from trussfe.output.figures.paper.style import REACTION

# By sections, AD carries -15, and A has the reaction 9.
TRUSS = """
units: {length: m, force: kN}
defaults: {EA: 1000}
nodes: {A: [0, 0], B: [4, 0], C: [8, 0], D: [4, 3]}
members: {AB: [A, B], BC: [B, C], AD: [A, D], BD: [B, D], CD: [C, D]}
supports: {A: pin, C: roller}
loads: [{node: B, fy: -18}]
"""


@pytest.fixture
def drawn(monkeypatch):
    """Works a model, and gives the canvas of each free body by its title."""
    canvases = {}

    def keeping(panel):
        def draw(*arguments):
            canvas = panel(*arguments)
            canvases[canvas.title] = canvas
            return canvas

        return draw

    for name in ("member_panel", "part_panel"):
        monkeypatch.setattr(free_bodies, name, keeping(getattr(free_bodies, name)))

    def run(model, **options):
        canvases.clear()
        latex = trussfe.explain(trussfe.load(yaml.safe_load(model)), **options).render("latex")
        assert all(title in latex for title in canvases)
        return canvases

    return run


def texts(canvas):
    return sorted(label.text for label in canvas.labels)


def arrow_heads(canvas):
    """The way in which each arrow of an end force points."""
    (heads,) = [np.concatenate(lines) for pen, lines in canvas.strokes.items() if pen.fill == REACTION]
    corners = heads[:, :3]
    opposite = np.roll(corners, 1, axis=1) - np.roll(corners, 2, axis=1)
    tips = corners[np.arange(len(corners)), np.linalg.norm(opposite, axis=2).argmin(axis=1)]
    ways = tips - corners.mean(axis=1)
    return tips, ways / np.linalg.norm(ways, axis=1)[:, None]


@pytest.mark.parametrize(("exact", "moment"), [(False, "22.2 kN·m"), (True, "111/5 kN·m")])
def test_each_span_has_its_own_load_and_its_end_forces(drawn, exact, moment):
    found = drawn(TWO_SPANS.replace("wy: -10", "wy: -2").replace("fy: -40", "fy: -56"), exact=exact)
    # By three moments, 20 M = -(2 × 6³/4 + 3 × 56 × 4²/8), so M = -22.2.
    assert moment in texts(found["Free body of AB"]) and moment in texts(found["Free body of BC"])
    assert "2 kN/m" in texts(found["Free body of AB"]) and "56 kN" not in texts(found["Free body of AB"])
    assert "56 kN" in texts(found["Free body of BC"]) and "2 kN/m" not in texts(found["Free body of BC"])


def test_symbols_are_labelled_with_formulas(drawn):
    assert texts(drawn(PROPPED)["Free body of AB"]) == ["3wL/8", "5wL/8", "A", "B", "w", "wL²/8"]
    truss = "symbols: [P]" + TRUSS.replace("-18", "-P").replace("units: {length: m, force: kN}", "")
    assert "P/2" in texts(drawn(truss, by="sections", cut=["AB", "AD"])["Free body of the cut part"])


def test_slope_deflection_draws_its_own_end_moments(drawn):
    """Kleinlogel's, for members that do not stretch. The load on joint B is on no member."""
    found = drawn(PORTAL, by="slope-deflection")
    assert {"6.5 kN·m", "38.5 kN·m", "10 kN/m", "B", "C"} <= set(texts(found["Free body of BC"]))
    assert not any("20 kN" in texts(canvas) for canvas in found.values())


@pytest.mark.parametrize(("bar", "force", "outwards"), [("AB", "12 kN", 1), ("AD", "15 kN", -1)])
def test_a_tie_is_pulled_and_a_strut_is_pushed(drawn, bar, force, outwards):
    canvas = drawn(TRUSS)[f"Free body of {bar}"]
    tips, ways = arrow_heads(canvas)
    assert texts(canvas).count(force) == 2
    assert (outwards * np.sum((tips - tips.mean(axis=0)) * ways, axis=1) > 0).all()


def test_the_cut_part_has_only_what_acts_on_it(drawn):
    canvas = drawn(TRUSS, by="sections", cut=["AB", "AD"])["Free body of the cut part"]
    assert texts(canvas) == ["9 kN", "A", "N(AB)", "N(AD)"]
    assert arrow_heads(canvas)[1] == pytest.approx(np.array([[0, 1]]))


def test_a_web_page_keeps_the_figure_of_the_results(short):
    found = drawings(short(TRUSS, "--by", "sections", "--format", "html").stdout)
    assert {"Free body of the cut part", "Bar forces [kN] and reactions"} <= set(found)
