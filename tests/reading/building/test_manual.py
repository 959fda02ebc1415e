"""The manual and the declaration of the columns say the same."""

import re
from pathlib import Path

import trussfe
from trussfe.model.units import LIMITED
from trussfe.reading.tables.columns import FLAGS, TABLES
from trussfe.reading.tables.setting_keys import GROUPS, SETTINGS

DOCS = Path(__file__).parents[3] / "docs"


def listed(page, heading):
    """The names in the first column of the tables of columns or keys under a heading."""
    text = (DOCS / page).read_text(encoding="utf-8").split(f"# {heading}\n")[1].split("\n## ")[0]
    tables = re.findall(r"^\| (?:Column|Key).*\n((?:\|.*\n)+)", text, re.MULTILINE)
    cells = re.findall(r"^\| (`.*?) \|", "".join(tables), re.MULTILINE)
    return set(" ".join(re.findall("`(.*?)`", " ".join(cells))).split())


def words(page):
    return set(" ".join(re.findall("`([^`\n]+)`", (DOCS / page).read_text(encoding="utf-8"))).split())


def test_manual_lists_every_column_and_no_other():
    page = "model-format.md"
    properties = listed(page, "Properties")
    assert properties == set(TABLES["sections"]) - {"id"}
    assert listed(page, "Members") | properties - {"member"} == set(TABLES["members"])
    assert listed(page, "Nodes") | set(FLAGS) == set(TABLES["nodes"])
    for kind in ("supports", "diaphragms"):
        assert listed(page, kind.title()) == set(TABLES[kind]), kind
    for kind in ("loads", "combinations"):
        assert listed("loads.md", kind.title()) == set(TABLES[kind]), kind
    assert listed("buildings.md", "The grid") == set(TABLES["grid"])
    assert listed("combinations.md", "Cases") == set(TABLES["cases"])
    assert listed(page, "Settings") == {*SETTINGS, *GROUPS}
    assert listed("limits.md", "Limits") == set(TABLES["limits"])
    assert words("limits.md") >= set(LIMITED)


def test_example_of_naming_solves(tmp_path):
    path = tmp_path / "portal.yaml"
    path.write_text(re.findall(r"```yaml\n(.*?)```", (DOCS / "naming.md").read_text(encoding="utf-8"), re.DOTALL)[0])
    case = trussfe.solve(trussfe.load(path)).to_dict()["cases"]["SLS wind"]
    totals = [round(sum(reaction[name] for reaction in case["reactions"].values()), 9) for name in ("fx", "fy")]
    assert totals == [-2 * 4, 0.5 * 3 * 12]
