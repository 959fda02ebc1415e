"""What plot, report and convert make of loads on surfaces."""

import json
import re

import pytest

import trussfe
from tests.output.figures.specimens import labels, view
from tests.reading.building.test_surfaces import ELL, RECTANGLE, building, floor, ring
from tests.support import run
from trussfe.output.figures.paper.style import LOAD

pytestmark = pytest.mark.usefixtures("no_buckling_guard")


def test_the_figure_gives_each_carrier_its_area_and_the_total():
    _, canvas = view(floor(ring(RECTANGLE), spanning="both", wz=-2), "tributary")
    assert labels(canvas, LOAD) == ["4", "4", "8", "8"]
    assert "Case default, along z: 24 × −2 = −48; the carriers take −48." in canvas.notes


def test_floors_that_are_alike_are_drawn_once():
    _, canvas = view(building({"surface": "z>0", "wz": -2, "spanning": "y"}), "tributary")
    assert labels(canvas, LOAD) == ["10", "10", "15", "15"]
    assert "This is for z = 4 and 7." in canvas.notes


def test_the_report_has_the_areas_and_each_total_beside_area_times_pressure(tmp_path):
    source = floor(ring(RECTANGLE), spanning="y", case="G")
    source["loads"].append({"case": "G", "surface": "N0 N1 N2", "wz": -2, "spanning": "y"})
    (tmp_path / "floor.json").write_text(json.dumps(source))
    text = run("report", tmp_path / "floor.json", "--format", "markdown").stdout
    assert re.search(r"\| G +\| +-48 \| +-48 \|", text)
    assert re.search(r"\| M2 +\| +12 \|", text)


@pytest.mark.parametrize("target", ["out.yaml", "out.csv"])
@pytest.mark.parametrize("options", [[], ["--expand"]])
def test_a_converted_model_gives_the_same_results(tmp_path, target, options):
    source = floor(ring(ELL), surface=ELL, spanning="both", case="G")
    source["units"] = {"length": "m", "force": "kN", "moment": "N*m"}
    source["members"]["M0"]["offset_start"] = [0.5, 0, 0]
    source["loads"].append({"case": "Q", "node": "N0", "fz": -1})
    (tmp_path / "floor.json").write_text(json.dumps(source))
    assert run("convert", tmp_path / "floor.json", "-o", tmp_path / target, *options).exit_code == 0
    assert ("spanning" in (tmp_path / target).read_text()) == (not options)
    converted = trussfe.solve(trussfe.load(tmp_path / target))
    assert converted.reactions == pytest.approx(trussfe.solve(trussfe.load(source)).reactions, abs=1e-6)
