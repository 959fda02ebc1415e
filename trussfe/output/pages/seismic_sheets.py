"""What the pages show of the earthquakes: their periods, the mass that they capture, and their base shears."""

import numpy as np

from trussfe.analysis.seismic.modal import ExcitedModes
from trussfe.model import Floats
from trussfe.output.document.blocks import Columns, Sheet, names
from trussfe.output.pages.layouts import labelled
from trussfe.results.results import Results


def earthquakes_sheet(results: Results) -> Sheet:
    """A row for each earthquake."""
    every = results.varying.seismic.modes
    columns: Columns = [
        ("case", names([_case(results, modes) for modes in every])),
        ("along", names(["xyz"[modes.earthquake.axis] for modes in every])),
        ("rule", names([modes.earthquake.rule for modes in every])),
        ("modes", names([str(modes.mode_count) for modes in every])),
        ("main period [s]", np.array([modes.periods[modes.shares.argmax()] for modes in every])),
        ("mass [%]", np.array([round(100 * modes.captured, 1) for modes in every])),
        _base_shears(results, np.array([modes.base_shear for modes in every])),
    ]
    return Sheet("Earthquakes, which act with either sign (--table seismic lists the modes)", columns)


def mode_sheets(results: Results) -> list[Sheet]:
    """One for each earthquake, without the modes that it does not excite."""
    sheets = []
    for modes in results.varying.seismic.modes:
        rows = np.flatnonzero(modes.shares)
        numbers = _mode_numbers(modes)
        columns: Columns = [
            ("mode", names([*(numbers[row] for row in rows), f"all, by {modes.earthquake.rule}"])),
            ("period [s]", np.append(modes.periods[rows], np.nan)),
            ("acceleration [g]", np.append(modes.accelerations[rows], np.nan)),
            ("mass [%]", (100 * np.append(modes.shares[rows], modes.captured)).round(1)),
            _base_shears(results, np.append(modes.base_shears[rows], modes.base_shear)),
        ]
        sheets.append(
            Sheet(f"Modes of seismic case {_case(results, modes)}, along {'xyz'[modes.earthquake.axis]}", columns)
        )
    return sheets


def mode_columns(results: Results) -> list[Columns]:
    """For a spreadsheet, in a part for each earthquake. Its last row is the mode `all`."""
    parts = []
    for modes in results.varying.seismic.modes if results.model.varying.earthquakes else []:
        count = len(modes.periods) + 1
        columns: Columns = [
            ("case", names([_case(results, modes)], count)),
            ("direction", names(["xyz"[modes.earthquake.axis]], count)),
            ("mode", names([*_mode_numbers(modes), "all"])),
            ("period [s]", np.append(modes.periods, np.nan)),
            ("acceleration [g]", np.append(modes.accelerations, np.nan)),
            ("participation", np.append(modes.shares, modes.captured)),
            _base_shears(results, np.append(modes.base_shears, modes.base_shear), "base_shear"),
        ]
        parts.append(columns)
    return parts


def _case(results: Results, modes: ExcitedModes) -> str:
    return results.model.varying.cases[modes.earthquake.case]


def _mode_numbers(modes: ExcitedModes) -> list[str]:
    """Such as `1 to 2`, for the modes that share a period."""
    return [f"{own[0] + 1} to {own[-1] + 1}" if len(own) > 1 else str(own[0] + 1) for own in modes.numbers]


def _base_shears(results: Results, values: Floats, header: str = "base shear") -> tuple[str, Floats]:
    units = results.model.units
    return labelled(header, "fx", units), values / units.size("fx")
