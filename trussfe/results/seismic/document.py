"""The earthquakes as the JSON has them."""

from typing import Any

from trussfe.analysis.seismic.modal import ExcitedModes
from trussfe.model import Model


def earthquake_tree(model: Model, modes: ExcitedModes) -> dict[str, Any]:
    earthquake = modes.earthquake
    force_unit = model.units.size("fx")
    by_period = [
        {
            "numbers": (numbers + 1).tolist(),
            "period": float(modes.periods[row]),
            "acceleration": float(modes.accelerations[row]),
            "participation": float(modes.shares[row]),
            "base_shear": float(modes.base_shears[row] / force_unit),
        }
        for row, numbers in enumerate(modes.numbers)
    ]
    return {
        "case": model.varying.cases[earthquake.case],
        "direction": "xyz"[earthquake.axis],
        "rule": earthquake.rule,
        "damping": earthquake.damping,
        "participation": modes.captured,
        "base_shear": modes.base_shear / force_unit,
        "modes": by_period,
    }
