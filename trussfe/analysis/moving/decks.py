"""Chooses the deck for a path."""

from typing import cast

from trussfe.analysis.moving.deck import Deck
from trussfe.analysis.moving.direct import has_curved_effects
from trussfe.analysis.moving.gauges import Readings
from trussfe.analysis.statics.solution import Solution
from trussfe.model.moving import Path, Track
from trussfe.system.assembly import System


def readings_of(system: System) -> Readings:
    if has_curved_effects(system.model):
        from trussfe.analysis.moving.divided import DividedReadings

        return DividedReadings(system)
    return Readings(system)


def deck_of(readings: Readings, path: Path, even: Solution) -> Deck:
    """The arguments are those of `Deck`."""
    if has_curved_effects(readings.model):
        from trussfe.analysis.moving.divided import DividedReadings

        return cast(DividedReadings, readings).deck(path)
    if isinstance(path, Track):
        from trussfe.analysis.moving.track_deck import TrackDeck

        return TrackDeck(readings, path, even)
    return Deck(readings, path, even)
