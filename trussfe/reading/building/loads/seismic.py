"""The earthquakes: the table `seismic`."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Floats, Model
from trussfe.model.varying import Earthquake, Varying
from trussfe.reading.building.geometry import InputGeometry, axis_of
from trussfe.reading.building.ids import check_names, require
from trussfe.reading.building.loads.listed import converted_items
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.reading.values.lists import list_items
from trussfe.reading.values.numbers import Values

USUAL_DAMPING = 0.05
MOST_DAMPING = 0.5  # codes stop at 0.3; more is a percentage
RULES = ("CQC", "SRSS")
STRONGEST = 4.0  # in g: the plateaus of the codes' spectra stay below this
OFF_EARTH = 0.1  # 10 is a usual rounding of g; a gravity that is further off is in other units
_EXAMPLE = "write pairs of period and acceleration in g, as in 'spectrum: [[0, 0.2], [0.5, 0.5], [2, 0.1]]'"

STRONG_SPECTRUM = MessageKind(
    "strong-spectrum", "warning", "A spectrum is stronger than any code's, so it is probably not in g."
)


def with_earthquakes(varying: Varying, table: InputTable, geometry: InputGeometry, values: Values) -> Varying:
    """Without their combinations. Rows of the same case shake along different axes at once."""
    report = values.report
    require(table, "direction", report, "add the axis along which the ground shakes, as in 'direction: x'")
    require(table, "spectrum", report, _EXAMPLE)
    if "case" in table.names:
        require(table, "case", report, "name its case, as the other rows do")
    check_names(table, "case", report)
    names = [table.text("case", row) or "seismic" for row in range(table.size)]
    cases = list(dict.fromkeys([*varying.cases, *names]))
    axes, axis_codes = values.words(table, "direction", partial(axis_of, geometry=geometry), -1)
    rules, rule_codes = values.words(table, "rule", _rule, RULES[0])
    dampings = _dampings(table, values)
    mode_counts = _mode_counts(table, values)

    earthquakes: list[Earthquake] = []
    for row, name in enumerate(names):
        periods, accelerations = _spectrum(table, row, values)
        earthquake = Earthquake(
            case=cases.index(name),
            axis=axes[axis_codes[row]],
            periods=periods,
            accelerations=accelerations,
            damping=float(dampings[row]),
            rule=rules[rule_codes[row]],
            mode_count=mode_counts[row],
            place=table.places[row],
        )
        if name in varying.cases:
            report.error(earthquake.place, f"{quoted(name)} is both a seismic case and a moving case; rename one")
        if any((other.case, other.axis) == (earthquake.case, earthquake.axis) for other in earthquakes):
            remedy = "write its whole spectrum in one row, or give this row another case"
            report.error(earthquake.place, f"case {quoted(name)} already shakes in this direction; {remedy}")
        earthquakes.append(earthquake)
    return replace(varying, earthquakes=tuple(earthquakes), cases=cases)


def check_gravity(model: Model, values: Values) -> None:
    """A spectrum is in g, so every result of an earthquake is in proportion to the model's gravity."""
    place = model.varying.earthquakes[0].place
    standard = values.units.standard_gravity()
    if np.isnan(model.gravity):
        values.report.error(
            place,
            "a spectrum is in g, and this model has no units to tell the size of g; add `units`, or `gravity: 9.81` "
            "if lengths are in metres (386.1 if in inches)",
        )
    elif abs(model.gravity / standard - 1) > OFF_EARTH:
        values.report.error(
            place,
            f"a spectrum is in g, but the model's gravity is {model.gravity:g}, and g is {standard:g} in its units; "
            "remove `gravity`",
        )


def _rule(text: str) -> str:
    if text.upper() not in RULES:
        raise Unreadable(f"{quoted(text)} is no rule for combining modes; write CQC or SRSS")
    return text.upper()


def _dampings(table: InputTable, values: Values) -> Floats:
    dampings = values.numbers(table, "damping")
    values.report.error_rows(
        (dampings <= 0) | (dampings >= MOST_DAMPING),
        table.at("damping"),
        f"damping is a share of the critical damping, between 0 and {MOST_DAMPING}; write 0.05 for 5%",
    )
    return np.where(np.isnan(dampings), USUAL_DAMPING, dampings)


def _mode_counts(table: InputTable, values: Values) -> list[int | None]:
    counts = values.numbers(table, "modes")
    values.report.error_rows(
        (counts < 1) | (counts % 1 > 0),
        table.at("modes"),
        "modes is how many of the lowest modes to use; write a whole number, or leave it out for 90% of the mass",
    )
    return [int(count) if count >= 1 else None for count in counts.tolist()]


def _spectrum(table: InputTable, row: int, values: Values) -> tuple[Floats, Floats]:
    """The periods, and the accelerations in g."""
    text = table.text("spectrum", row)
    if "[" in text:  # a cell that is typed as in YAML
        text = re.sub(r"[\[\],]", " ", text)
    items = list_items(re.sub(r"(?<=[\d)]) ?g\b", "", text).replace(";", " "))  # an acceleration may have its g
    if not items:
        return np.zeros(0), np.zeros(0)
    place = table.place("spectrum", row)
    if len(items) % 2:
        values.report.error(place, f"the spectrum has an odd number of values; {_EXAMPLE}")
        return np.zeros(0), np.zeros(0)
    periods = converted_items(table, "spectrum", row, items[::2], "time", values)
    accelerations = converted_items(table, "spectrum", row, items[1::2], "number", values)
    if (periods < 0).any() or (np.diff(periods) <= 0).any():
        values.report.error(place, f"the spectrum's periods must rise, from 0 or more; {_EXAMPLE}")
    elif (accelerations < 0).any():
        values.report.error(place, "an earthquake acts both ways by itself; write its accelerations as positive")
    elif accelerations.max() > STRONGEST and values.units.of_results().labels:
        doubt = f"the spectrum reaches {accelerations.max():g} g; if its values are in m/s^2, divide them by 9.81"
        values.report.add(STRONG_SPECTRUM, place, doubt)
    return periods, accelerations
