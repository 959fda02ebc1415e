"""The weight of the members, in all and by section."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.elements.kinds import element_of
from trussfe.model import Floats, Ints


class Weights(NamedTuple):
    """The rows are the sections in use, and last, under an empty name, any members that have none."""

    sections: list[str]
    members: Ints  # how many
    lengths: Floats  # the flexible ones, or a cable's unstressed one
    weights: Floats  # NaN if that of any of its members is unknown

    @property
    def total(self) -> float:
        return float(self.weights.sum())


def weights_of(geometry: Geometry) -> Weights:
    members = geometry.model.members
    names = [*members.section_names, ""]
    rows = np.where(members.section < 0, len(names) - 1, members.section)
    member_lengths = geometry.flexible_lengths
    if len(members.cables):
        from trussfe.model.prestress import material_lengths

        member_lengths = material_lengths(members, member_lengths)
    member_weights = member_lengths * element_of(geometry).mean_weights()
    counts = np.bincount(rows, minlength=len(names))
    lengths = np.bincount(rows, member_lengths, len(names))
    weights = np.bincount(rows, member_weights, len(names))
    used = np.flatnonzero(counts)
    return Weights([names[row] for row in used], counts[used], lengths[used], weights[used])
