"""The argument `within` of `plot` and `report`."""

import numpy as np

from trussfe.errors import ModelError, printable
from trussfe.model import Bools, Model
from trussfe.output.figures.cutout import Cutout
from trussfe.reading.building.places import PlaceFinder, leading_locations, place_words
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.studies.result_names import arithmetic_of

_EXAMPLES = "name a floor or an elevation, as in z=3.5, z=L1 or 'y=0 x<=6'"


def cutout_within(model: Model, place: str | None) -> Cutout | None:
    """What lies in the place, or in any of a list of places. None stands for the whole model."""
    if place is None:
        return None
    if not isinstance(place, str):
        raise ModelError(f"`within` must be a text; {_EXAMPLES}")
    try:
        found = [_nodes_in(model, text) for text in place.split(", ")]
    except Unreadable as error:
        raise ModelError(printable(f"--within {quoted(place)}: {error}")) from None
    members = np.any([nodes[model.members.ends].all(axis=1) for nodes in found], axis=0)
    if not members.any():
        raise ModelError(printable(f"--within {quoted(place)}: no member has both its ends there; {_EXAMPLES}"))
    return Cutout(" ".join(place.split()), np.any(found, axis=0), members)


def _nodes_in(model: Model, text: str) -> Bools:
    words = place_words(text)
    locations, word_count = leading_locations(words, is_name=lambda word: False)
    if word_count < len(words):
        raise Unreadable(f"{quoted(words[word_count])} is no place; {_EXAMPLES}")
    coordinates = model.nodes.coordinates[:, : model.dimension]
    finder = PlaceFinder(model.grid, float(np.ptp(coordinates, axis=0).max()), arithmetic_of(model))
    return np.any([finder.holds(location, coordinates, model.kind) for location in locations], axis=0)
