"""The part of a model that is drawn alone, such as one floor."""

from typing import NamedTuple

from trussfe.model import Bools


class Cutout(NamedTuple):
    place: str  # as it was typed
    nodes: Bools
    members: Bools  # those with both ends among the nodes

    @property
    def caption(self) -> str:
        return f"Only what lies within {self.place} is drawn; the largest values in a figure are those of that part."
