"""The two ways to say how tight a bar or a cable is: its `unstressed_length` and its `pretension`."""

import numpy as np

from trussfe.model.arrays import Floats
from trussfe.model.members import Members
from trussfe.model.structure import Model


def relies_on_tension(model: Model) -> bool:
    """Whether it has a cable or a prestress."""
    return model.members.is_cable is not None or model.members.pretension is not None


def unstressed_lengths(members: Members, lengths: Floats) -> Floats:
    """By member, given their `lengths` as typed. A straight one of length l has the force EA (l - L₀) / L₀."""
    if members.pretension is None or members.unstressed_length is None:
        return lengths
    from_force = np.where(np.isnan(members.pretension), lengths, lengths / (1 + members.pretension / members.EA))
    return np.where(np.isnan(members.unstressed_length), from_force, members.unstressed_length)


def material_lengths(members: Members, lengths: Floats) -> Floats:
    """Likewise, the lengths that weigh: a cable's unstressed one, and the typed one of any other member."""
    if members.is_cable is None:
        return lengths
    return np.where(members.is_cable, unstressed_lengths(members, lengths), lengths)


def pretensions(members: Members, lengths: Floats) -> Floats:
    """Likewise: the force of each if it were straight and weightless between its nodes, and could take compression."""
    if members.pretension is None or members.unstressed_length is None:
        return np.zeros(len(lengths))
    from_length = members.EA * (lengths - members.unstressed_length) / members.unstressed_length
    return np.nan_to_num(np.where(np.isnan(members.pretension), from_length, members.pretension))
