"""Sheets with remarks under the names of optional columns and tables. Release 0.1.0 read each of these."""

import pytest

from tests.reading.common import TRUSS, assert_same
from trussfe import ModelError, load

TABLES = {
    "nodes": "id,x,y\nA,0,0\nB,4,0\nC,2,3",
    "members": "id,start,end,E,A\n1,A,B,2e8,.002\n2,B,C,2e8,.002\n3,A,C,2e8,.003",
    "supports": "node,fix\nA,pin\nB,roller",
    "loads": "node,fx,fy\nC,5,-10\nB,1,0",
    "limits": "of,max\nN,100\nux,1",
    "parameters": "id,value\nm_roof,300",
}


def loaded(folder, **changes):
    folder.mkdir(exist_ok=True)
    for name, text in (TABLES | changes).items():
        (folder / f"{name}.csv").write_text(text + "\n")
    return load(folder)


def with_column(table, *cells):
    return {table: "\n".join(map(",".join, zip(TABLES[table].split("\n"), cells, strict=False)))}


@pytest.mark.parametrize(
    "column",
    [
        "nodes mass",
        "members only",
        "members toward",
        "members krz_end",
        "members foundation",
        "members GAy",
        "members gap",
        "members unstressed_length",
        "supports only",
        "supports value",
        "loads magnitude",
        "loads angle",
        "loads value",
        "limits min",
        "limits between",
    ],
)
def test_a_column_of_remarks_is_left_out_with_a_warning(column, tmp_path):
    table, name = column.split()
    model = loaded(tmp_path, **with_column(table, name, "the big one", "see drawing", ""))
    assert_same(model, loaded(tmp_path / "plain"))
    assert [f"{table}.csv:1: the column {name} is left out" in warning for warning in model.warnings] == [True]


def test_a_column_of_parameters_is_read(tmp_path):
    model = loaded(tmp_path, **with_column("nodes", "mass", "", "", "m_roof"))
    assert model.nodes.mass.tolist() == [0, 0, 300] and not model.warnings


@pytest.mark.parametrize(
    ("table", "cells", "message"),
    [
        ("members", ["only", "tensoin", "", ""], "did you mean 'tension'"),
        ("members", ["only", "tension", "north", ""], "'north' is not a kind of force"),
        ("members", ["only", "cable", "", ""], "'cable' is not a kind of force"),
        ("nodes", ["mass", "m_rof", "", ""], "m_roof"),
        ("nodes", ["mass", "20", "heavy", ""], "heavy"),
    ],
)
def test_a_slip_in_what_is_meant_as_input_is_refused(table, cells, message, tmp_path):
    with pytest.raises(ModelError, match=message):
        loaded(tmp_path, **with_column(table, *cells))


def test_the_only_load_is_never_left_out(tmp_path):
    with pytest.raises(ModelError, match="crane"):
        loaded(tmp_path, loads="node,magnitude,angle\nC,crane,steep")


@pytest.mark.parametrize("name", ["moving", "sizing", "diaphragms", "roof_sizing"])
@pytest.mark.parametrize("text", ["what,when\nbox,monday", "member,required,provided\n1,2,3\n2,3,4", "To do"])
def test_a_file_that_only_has_the_name_of_a_table_is_left_unread(name, text, tmp_path):
    model = loaded(tmp_path, **{name: text})
    assert_same(model, loaded(tmp_path / "plain"))
    assert [f"{name}.csv" in warning for warning in model.warnings] == [True]


def test_a_misspelt_table_of_moving_loads_is_refused(tmp_path):
    with pytest.raises(ModelError, match="did you mean 'path'"):
        loaded(tmp_path, moving="pth,axels\nA B,10")


def test_the_end_of_a_taper_is_a_remark_beside_an_area(tmp_path):
    members = "id,start,end,E,section\n1,A,B,2e8,s\n2,B,C,2e8,s\n3,A,C,2e8,s"
    model = loaded(tmp_path, members=members, sections="id,A,h_end\ns,.002,0.3")
    assert model.members.properties["A"].tolist() == [0.002] * 3 and not model.members.end_dimensions
    assert ["the column h_end is left out" in warning for warning in model.warnings] == [True]


def test_a_file_that_describes_the_cases_in_words_gets_no_warning(tmp_path):
    assert not loaded(tmp_path, cases="case,description\ndefault,the crane").warnings


def test_seismic_in_the_name_of_a_file_of_loads(tmp_path):
    model = loaded(tmp_path, loads_seismic="node,fx\nC,3")
    assert_same(model, loaded(tmp_path / "plain", loads_more="node,fx\nC,3"))


def test_b_end_is_the_end_node_where_nothing_else_is():
    members = [{"a_end": start, "b_end": end, "E": E, "A": A} for start, end, E, A in TRUSS["members"]]
    assert_same(load(TRUSS | {"members": members}), load(TRUSS))


def test_a_name_in_a_list_is_no_place():
    nodes = TRUSS["nodes"] | {2: {"x": 4.5, "y": 0, "group": "x > 0"}}
    named = load(TRUSS | {"nodes": nodes, "loads": [{"node": ["x > 0", 1], "fx": 1}]})
    assert_same(named, load(TRUSS | {"loads": [{"node": [2, 1], "fx": 1}]}))


def test_the_length_of_a_member_is_no_remark(tmp_path):
    model = loaded(tmp_path, **with_column("members", "unstressed_length", "L-0.001", "", ""))
    assert model.members.unstressed_length[0] == pytest.approx(3.999)
