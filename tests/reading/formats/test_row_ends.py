"""What follows a row's last cell is left out, and nothing that belongs to a cell goes with it."""

import pytest

from tests.reading.common import TRUSS, assert_same, saved
from trussfe import load, solve

STRUCTURE = {
    "nodes": {1: [0, 0], 2: [4, 0], 3: [4, 3]},
    "members": [[1, 2, 200, 5], [2, 3, 200, 5], [1, 3, 200, 5]],
    "supports": {1: "pin", 2: "roller"},
}
WINDS = ("wind 100 % left", "wind 100 % right")


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " | "])
@pytest.mark.parametrize("names", [WINDS, ("50 % left", "50 % right")])
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_percent_sign_in_the_name_of_a_case(tmp_path, delimiter, names, order):
    rows = [("node", "fx", "case"), ("3", "40", names[0]), ("3", "-40", names[1])]
    text = "".join(delimiter.join(row[index] for index in order) + "\n" for row in rows)
    model = load(STRUCTURE, *saved(tmp_path, loads_csv=text))
    cases = solve(model).to_dict()["cases"]
    # At joint 3 the diagonal carries 40 * 5/4.
    assert [cases[name]["forces"]["3"]["N"] for name in names] == pytest.approx([50, -50])
    assert not model.warnings


def test_percent_sign_in_a_combination_beside_comments(tmp_path):
    text = f"node,fx,case\n3,40,{WINDS[0]}\n3,-40,{WINDS[1]} at 2 # gusts\n\n"
    text += f"id,case,factor\n50 % storm,{WINDS[0]},0.5 % half of it\n"
    loads = load(STRUCTURE, *saved(tmp_path, tables_csv=text)).loads
    assert list(loads.names) == [WINDS[0], f"{WINDS[1]} at 2", "50 % storm"]


def test_percent_sign_where_no_header_names_the_cases(tmp_path):
    def read(quote):
        (path,) = saved(tmp_path, a_csv=f"3,40,{quote}{WINDS[0]}{quote}\n3,-40,{quote}{WINDS[1]}{quote}\n")
        return load(STRUCTURE | {"read": [{"file": path, "table": "loads", "columns": ["node", "fx", "case"]}]})

    assert "a.csv:1: this case is read as 'wind 100'" in read("").warnings[0]
    quoted = read('"')  # as the warning advises
    assert tuple(quoted.loads.names) == WINDS and not quoted.warnings


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " ", "  \t"])
@pytest.mark.parametrize("ending", [" # top, left; new", "   % 2 # 3", " % 50 %", ";", " ;", "; % steel"])
def test_end_of_a_row(tmp_path, delimiter, ending):
    rows = [delimiter.join(map(str, row)) + ending for row in TRUSS["members"]]
    text = "\n".join([delimiter.join("ijEA"), "-------", *rows])
    others = {name: table for name, table in TRUSS.items() if name != "members"}
    assert_same(load(others, *saved(tmp_path, members_csv=text)), load(TRUSS))


def test_spaces_in_quotes_stay_as_typed(tmp_path):
    text = 'node  fx [kN]\tcase\n3  40  "wind (left)"\n3 -40\t"wind(left)"\n'
    assert list(load(STRUCTURE, *saved(tmp_path, loads_txt=text)).loads.names) == ["wind (left)", "wind(left)"]
