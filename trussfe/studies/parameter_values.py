"""What each of a model's parameters comes to."""

from trussfe.errors import ModelError
from trussfe.model import Model
from trussfe.studies.inverse.unknowns import read_unknowns


def parameter_values(model: Model) -> dict[str, str]:
    """Such as `3.6 kN/m` for `0.6 kN/m^2 * bay`. There are none if any has a unit that cannot be written."""
    if not model.parameters:
        return {}
    try:
        found = read_unknowns(model, list(model.parameters), ranges=())
    except ModelError:
        return {}
    return {parameter.name: f"{parameter.start:.6g} {parameter.unit}".strip() for parameter in found}
