import re

import ezdxf
import numpy as np
import pytest

import trussfe
from tests.reading.common import refusal
from tests.reading.formats.programs.samples import drawing, solved, text_of, written

ROOF = """\
units: {length: m, force: kN}
read: [{file: roof.dxf}]
sections: {light: {member: tie, EA: 100}, heavy: {member: rafters, EA: 1000}}
supports: {x=0: pin, x=8: roller}
loads: [{node: ridge, fy: -12}]
"""


@pytest.fixture
def file(tmp_path):
    return lambda document: written(tmp_path, "roof.dxf", text_of(document))


def lines_of(path):
    model = trussfe.load(path)
    return model.nodes.coordinates[model.members.ends][:, :, : model.dimension].tolist()


def test_units_layers_and_points(file, tmp_path):
    file(drawing())
    case = solved(written(tmp_path, "model.yaml", ROOF))["default"]
    assert [bar["N"] for bar in case["forces"].values()] == pytest.approx([8, -10, -10])
    assert case["displacements"]["N2"]["ux"] == pytest.approx(8 * 8 / 100)


@pytest.mark.parametrize(("code", "unit"), [(0, ""), (1, "in"), (6, "m")])
def test_the_unit_becomes_the_models(file, code, unit):
    model = trussfe.load(file(drawing(code)))
    assert model.nodes.coordinates.max() == 8000
    assert any(f"length in {unit}" in note for note in model.notes) == bool(unit)


def test_rows_know_their_lines_even_without_handles(tmp_path):
    line = "0\nLINE\n8\nbars\n10\n{}\n20\n0\n11\n1\n21\n1\n"
    text = "999\nold\n0\nSECTION\n2\nENTITIES\n" + line.format(0) + line.format(2) + "0\nENDSEC\n0\nEOF\n"
    model = trussfe.load(path := written(tmp_path, "old.txt", text))
    assert [model.members.places[row] for row in (0, 1)] == [f"{path}:8", f"{path}:20"]
    assert "none of its own" in model.notes[0]


def test_binary(file, tmp_path):
    drawing().saveas(tmp_path / "binary.dxf", fmt="bin")
    assert lines_of(tmp_path / "binary.dxf") == lines_of(file(drawing()))


def test_nested_scaled_turned_and_repeated_blocks(file):
    document = ezdxf.new()
    document.blocks.new("bar", base_point=(1, 0)).add_line((1, 0), (2, 1))
    document.blocks.new("pair").add_blockref("bar", (1, 0), {"rotation": 90})
    outer = {"xscale": 2, "yscale": 3, "layer": "web", "column_count": 2, "column_spacing": 5}
    document.modelspace().add_blockref("pair", (10, 0), outer)
    document.layout("Layout1").add_line((0, 0), (1, 1))
    assert lines_of(path := file(document)) == [[[12, 0], [10, 3]], [[17, 0], [15, 3]]]
    assert list(trussfe.load(path).members.groups) == ["web"]


@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
def test_a_polyline_in_a_plane_of_its_own(file, kind):
    document = ezdxf.new()
    plane = {"extrusion": (0, -1, 0), "elevation": 2 if "lw" in kind else (0, 0, 2)}
    getattr(document.modelspace(), kind)([(0, 0), (4, 0), (4, 3)], close=True, dxfattribs=plane)
    document.modelspace().add_polyline3d([(4, -2, 3), (1, 1, 1)])
    corners = [[0, -2, 0], [4, -2, 0], [4, -2, 3]]
    assert lines_of(file(document)) == [corners[:2], corners[1:], corners[::-2], [corners[2], [1, 1, 1]]]


@pytest.mark.parametrize(
    ("gap", "nodes", "warns"), [(0.004, 4, False), (0.05, 5, True), (20, 5, True), (500, 5, False)]
)
def test_ends_that_nearly_meet(file, gap, nodes, warns):
    document = drawing()
    document.modelspace().add_line((4000, 3000 + gap), (4000, 5000))
    model = trussfe.load(file(document))
    assert len(model.nodes.ids) == nodes
    assert any("nearly meet" in warning for warning in model.warnings) == warns


def test_what_is_no_member(file):
    document = drawing()
    space = document.modelspace()
    space.add_line((8000, 0), (0, 0), dxfattribs={"layer": "bottom"})
    space.add_line((7, 7), (7, 7))
    space.add_circle((0, 0), 50)
    space.add_text("Roof")
    document.layers.add("grid").freeze()
    space.add_line((0, -500), (0, 5000), dxfattribs={"layer": "Grid"})
    space.add_arc((0, 0), 1, 0, 90, dxfattribs={"layer": "grid"})
    model = trussfe.load(file(document))
    assert (len(model.nodes.ids), len(model.members.ids)) == (3, 3)
    assert np.array_equal(model.members.groups["bottom"], model.members.groups["tie"])
    assert ["frozen or off" in warning for warning in model.warnings] == [True]


def test_a_layer_whose_name_contains_another(file):
    document = drawing()
    document.modelspace().add_line((0, 0), (0, 3000), dxfattribs={"layer": "wind tie"})
    assert "also includes layer 'wind tie'" in trussfe.load(file(document)).warnings[0]


def test_no_id_hides_a_layer(file):
    document = drawing()
    document.modelspace().add_line((0, 0), (0, 3000), dxfattribs={"layer": "M1"})
    assert "M1" not in trussfe.load(file(document)).members.ids


def test_nothing_is_left_out_without_a_word(file):
    document = drawing()
    space = document.modelspace()
    space.add_line((0, 0), (0, 3000), dxfattribs={"invisible": 1})
    space.add_line((7, 7), (7, 7), dxfattribs={"layer": "dots"})
    space.add_point((1, 1), dxfattribs={"layer": "Defpoints"})
    document.layout("Layout1").add_line((0, 0), (1, 1))
    document.blocks.new("spare").add_line((0, 0), (1, 1))
    model = trussfe.load(file(document))
    [note] = [note for note in model.notes if note.code == "drawing-annotations"]
    for words in (
        "invisible LINE",
        "no length on layer 'dots'",
        "POINT on layer 'Defpoints'",
        "in paper space",
        "BLOCK",
    ):
        assert words in note
    assert not model.warnings

    space.add_line((4000, 0), (4000, 3000), dxfattribs={"layer": "DEFPOINTS"})
    assert "lines on layer 'Defpoints' are left out" in trussfe.load(file(document)).warnings[0]


@pytest.mark.parametrize(
    ("version", "encoding", "name", "form"),
    [
        ("R12", "cp1251", "Конёк", "asc"),
        ("R2000", "cp932", "表棟", "asc"),  # its second byte is a backslash
        ("R2004", "cp1250", "Hřeben棟", "asc"),  # the last letter is written as its number
        ("R2000", "cp1252", "Faîte", "asc"),
        ("R2010", "cp1251", "Конёк", "asc"),  # it is UTF-8, whatever its header says
        ("R2000", "cp1253", "Κορυφή", "bin"),
    ],
)
def test_code_pages(tmp_path, version, encoding, name, form):
    document = ezdxf.new(version)
    document.encoding = encoding
    document.modelspace().add_line((0, 0), (4, 3), dxfattribs={"layer": name})
    document.saveas(tmp_path / "roof.dxf", fmt=form)
    assert list(trussfe.load(tmp_path / "roof.dxf").members.groups) == [name]


def test_a_second_section_of_entities(tmp_path):
    section = "0\nSECTION\n2\nENTITIES\n0\nLINE\n11\n1\n21\n1\n0\nENDSEC\n"
    assert "second ENTITIES section" in refusal(written(tmp_path, "two.dxf", 2 * section + "0\nEOF\n"))


def nested(space, levels=40, copies=2, layer="0"):
    space.doc.blocks.new("level0").add_line((0, 0), (1, 1))
    for level in range(1, levels):
        block = space.doc.blocks.new(f"level{level}")
        for copy in range(copies):
            block.add_blockref(f"level{level - 1}", (copy, 0))
    space.add_blockref(f"level{levels - 1}", (0, 0), {"layer": layer})


@pytest.mark.parametrize(("levels", "copies", "layer", "members"), [(50, 1, "0", 4), (40, 2, "frozen", 3)])
def test_blocks_within_the_limits(file, levels, copies, layer, members):
    document = drawing()
    document.layers.add("frozen").freeze()
    nested(document.modelspace(), levels, copies, layer)
    assert len(trussfe.load(file(document)).members.ids) == members


def looped(space):
    space.doc.blocks.new("loop").add_blockref("loop", (0, 0))
    space.add_blockref("loop", (0, 0))


def vast(space):
    space.doc.blocks.new("dot")
    space.add_blockref("dot", (0, 0)).grid((30000, 30000), (1, 1))


@pytest.mark.parametrize(
    ("add", "words"),
    [
        (lambda space: space.add_arc((0, 0), 1, 0, 90), "ARC is curved"),
        (lambda space: space.add_lwpolyline([(0, 0, 0.5), (1, 1, 0)], format="xyb"), "bulge"),
        (lambda space: space.add_3dface([(0, 0), (1, 0), (1, 1)]), "not this 3DFACE"),
        (lambda space: space.add_polymesh((2, 2)), "POLYLINE mesh"),
        (lambda space: space.add_circle((5, 5), 1), "CIRCLE is not around a node"),
        (lambda space: space.add_point((4000, 0), {"layer": "ridge"}), "no line ends at this POINT, (4000, 0)"),
        (lambda space: space.add_blockref("absent", (0, 0)), "not in this file"),
        (looped, "contains itself"),
        (vast, "more than 2,000,000"),
        (nested, "more than 2,000,000"),
        (lambda space: nested(space, 51, 1), "50 blocks deep"),
        (lambda space: space.add_point((0, 0), {"thickness": 5}), "looks like a line"),
    ],
)
def test_refusals(file, add, words):
    document = drawing()
    add(document.modelspace())
    message = refusal(file(document))
    assert words in message and re.search(r"roof.dxf:\d+: ", message)


def test_dwg(tmp_path):
    (tmp_path / "roof.dwg").write_bytes(b"AC1032" + bytes(50))
    assert "DWG" in refusal(tmp_path / "roof.dwg")
