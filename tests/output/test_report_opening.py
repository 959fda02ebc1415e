"""What makes a report fit to be signed."""

from tests.cli.test_summary import COLUMN, rows, summary
from tests.support import run

JOB = """
units: {length: m, force: kN}
parameters: {bay: 6 m, pressure: 0.5 kN/m^2, w: pressure * bay}
project: {job: "<b>Shed", revision: C}
"""


def report(model, *options):
    return run("report", "-", "--format", "text", *options, input=model).stdout


def test_it_opens_with_the_project_and_the_summary_of_solve():
    text = report(COLUMN + JOB)
    *of_solve, _ = summary(COLUMN + JOB).splitlines()
    assert "\njob: <b>Shed\nrevision: C\n\n" + "\n".join(of_solve) in text
    assert text.index("Worst reactions") < text.index("Input: the structure") < text.index("determinate")


def test_parameters_show_their_values():
    parameters = {row["name"]: row for row in rows(report(COLUMN + JOB), "Parameters")}
    assert parameters["w"] == {"name": "w", "value": "3 kN/m", "written as": "pressure * bay"}
    assert parameters["bay"]["written as"] == ""


def test_the_limit_states_have_an_envelope_each():
    """The foot's moment is 4 x 3 in service, and 1.5 times that for strength."""
    text = report(COLUMN)
    for_strength, in_service = text.split("\nULS envelope of ULS G and ULS W\n")[1].split("\nSLS envelope of SLS\n")
    for part, moment in (for_strength, "18"), (in_service, "12"):
        assert [row["max"] for row in rows(part, "Reactions") if row["result"] == "mz"] == [moment]


def test_a_crowded_space_frame_shows_only_what_governs(monkeypatch):
    monkeypatch.setattr("trussfe.output.report.results.FEW_MEMBERS_IN_SPACE", 0)
    in_space = COLUMN.replace("[0, 0], B: [0, 4]", "[0, 0, 0], B: [0, 0, 4]").replace("fy", "fz")
    text = report(in_space.replace("EI: 1e6", "EIy: 1e6, EIz: 1e6, GJ: 1e6"))
    assert text.count("\nEnd forces") == 2 and text.count("Bending moment M") == 1


def test_moments_can_be_drawn_on_the_other_side():
    assert "tension side" in report(COLUMN) and "tension side" not in report(COLUMN, "--moments", "sagging-up")
