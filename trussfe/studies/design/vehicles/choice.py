"""Which members are checked with a vehicle in place. The others keep their envelope, which is on the safe side."""

import numpy as np

from trussfe.model import Floats, Ints, Model

MOST_SEARCHES = 12  # each is of one member in one case
TIE = 1e-6  # members that are used alike, as in a symmetric structure, are treated alike


def lone_vehicle(model: Model, case: int) -> int | None:
    """The case's row of `Varying.moving`, if the position of that one vehicle fixes every force."""
    if model.cases[case].kind.shakes:
        return None
    factors = model.cases[case].varying_factors
    acting = [number for number, load in enumerate(model.varying.moving) if factors[load.case]]
    if len(acting) != 1:
        return None
    load = model.varying.moving[acting[0]]
    return acting[0] if len(load.axles) and not load.lane else None


def members_to_search(model: Model, cases: list[int], utilisations: Floats, harmless: float) -> dict[int, Ints]:
    """By case: the bending members that its envelope uses most. `utilisations` is (all cases, members).

    A bar needs no search, because only its axial force varies. Nor does a member that some other case uses more,
    or whose utilisation is `harmless`.
    """
    in_other_cases = np.delete(utilisations, cases, axis=0).max(axis=0, initial=0)
    may_govern = (utilisations[cases] > np.maximum(in_other_cases, harmless)) & ~model.members.is_bar
    if not may_govern.any():
        return {}
    least = np.sort(utilisations[cases][may_govern])[-MOST_SEARCHES:][0]
    is_chosen = may_govern & (utilisations[cases] >= least * (1 - TIE))
    return {case: np.flatnonzero(row) for case, row in zip(cases, is_chosen, strict=True) if row.any()}
