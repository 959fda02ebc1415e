"""Chooses the deck for a path."""

from trussfe.analysis.moving.deck import Deck
from trussfe.analysis.moving.gauges import Readings
from trussfe.analysis.statics.solution import Solution
from trussfe.model.moving import Path, Track


def deck_of(readings: Readings, path: Path, even: Solution) -> Deck:
    """The arguments are those of `Deck`."""
    if isinstance(path, Track):
        from trussfe.analysis.moving.track_deck import TrackDeck

        return TrackDeck(readings, path, even)
    return Deck(readings, path, even)
