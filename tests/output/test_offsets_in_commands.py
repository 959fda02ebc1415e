"""Offsets in workings, exports, sizing and searches."""

import base64
import json
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.output.export.test_opensees_script import PYTHON, needs_opensees
from tests.support import assert_close, default_case, run
from tests.support.arms import frame_on_arms

# A post with a sideways arm at its top. The load gives it the moment P e all along.
POST = """type: frame
units: {length: m, force: kN, stress: MPa, displacement: mm}
parameters: {e: 0.5}
nodes: {A: [0, 0], B: [e, 4]}
members: {AB: {start: A, end: B, offset_end: [-e, 0], PROPERTIES}}
supports: {A: fixed}
loads: [{node: B, fy: -40}]
"""


@pytest.fixture
def post(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def post(properties="EA: 2e6, EI: 8000", more=""):
        (tmp_path / "post.yaml").write_text(POST.replace("PROPERTIES", properties) + more)
        return "post.yaml"

    return post


def test_the_working_has_the_arm_and_balances_each_joint(post):
    text = run("explain", post()).stdout
    assert "Arms, in global axes" in text
    sums = [line.split()[1:] for line in text.splitlines() if line.split()[:1] == ["sum"]]
    assert sums == [["0", "0", "0"]] * 2


def test_virtual_work_goes_through_the_arm(post):
    assert "So ux of node B is 20 mm" in run("explain", post(), "--by", "virtual-work", "--of", "B.ux").stdout


@pytest.mark.parametrize("method", ["statics", "force", "slope-deflection", "moment-distribution"])
def test_a_hand_method_refuses_offsets_by_name(post, method):
    done = run("explain", post(), "--by", method)
    assert done.exit_code == 2
    assert "post.yaml:5: " in done.stderr
    assert "cannot work with offsets" in done.stderr


def test_seek_finds_the_length_of_an_arm(post):
    done = run("seek", post(), "--vary", "e", "--until", "A.mz=12", "--between", 0.1, 1)
    assert "--set e=0.3\n" in done.stdout


def test_size_counts_the_moment_on_the_arm(post):
    """N/A + M/W is 204 MPa in an IPE 160, and 154 MPa in an IPE 180."""
    more = "limits: [{of: stress, max: 160}]\nsizing: [{member: AB, from: IPE*}]\n"
    assert "IPE 180" in run("size", post("section: IPE 300, material: S355", more)).stdout


def test_a_vtu_file_has_the_tip_of_the_arm(post):
    assert run("solve", post(), "--format", "vtu", "-o", "post.vtu").exit_code == 0
    arrays = {}
    for array in ElementTree.parse("post.vtu").iter("DataArray"):
        kind = {"Float64": "<f8", "Int64": "<i8", "UInt8": "u1"}[array.get("type")]
        arrays[array.get("Name")] = np.frombuffer(base64.b64decode(array.text)[8:], kind)
    assert_close(arrays["Points"][6:], [0, 4, 0])
    assert arrays["connectivity"].tolist() == [0, 2, 1, 2]
    assert arrays["member number"].tolist() == [1, 0]
    assert_close(arrays["displacement [mm]"][6:], [20, -0.08, 0])


@needs_opensees
def test_opensees_agrees_in_second_order(tmp_path):
    tables = frame_on_arms(1, 3) | {"analysis": "second-order"}
    (tmp_path / "frame.json").write_text(json.dumps(tables))
    assert run("convert", tmp_path / "frame.json", "-o", tmp_path / "frame.py").exit_code == 0
    done = subprocess.run([PYTHON, tmp_path / "frame.py"], capture_output=True, check=True)
    expected = json.loads(done.stdout)["cases"]["default"]["displacements"]
    found = default_case(tables)["displacements"]
    assert list(expected) == list(found)
    assert_close(
        [list(row.values()) for row in found.values()], [list(row.values()) for row in expected.values()], 1e-6
    )
