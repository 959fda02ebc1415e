"""What the foundations get: the totals of each case, and the worst forces on any one support."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.analysis.statics.solution import with_combinations
from trussfe.model import Floats
from trussfe.numerics.arrays import without_round_off
from trussfe.results.envelope import Envelope, EnvelopeSide, larger_side
from trussfe.results.peaks import first_greatest
from trussfe.results.results import Results
from trussfe.results.standing import StandingResponse
from trussfe.results.tables import numbers
from trussfe.studies.summary.together import acting_together

if TYPE_CHECKING:
    from trussfe.results.exact.response import ExactResponse

MOST_DOWN = "most down"
UPLIFT = "uplift"
ROUND_OFF = 1e-11  # of the sum of the sizes of what is added up


class Totals(NamedTuple):
    """The arrays are (cases, forces), in global axes. Those of an exact answer hold exact values."""

    cases: list[int]
    forces: list[str]
    loads: Floats
    reactions: Floats  # with the push of the beds; NaN for a case that is not carried


class SupportForce(NamedTuple):
    what: str
    governs: str  # the reaction that is at its worst
    node: str
    case: str
    position: str  # of the vehicles, if any
    values: dict[str, float]  # the reactions, by name; NaN where they are not known


def totals(results: Results, cases: list[int]) -> Totals:
    """Of these standing cases. The loads are added up from the model, and not from the solution."""
    system = results.system
    count = system.translations
    forces = results.model.force_names[:count]
    unit = results.model.units.size("fx")
    at_joints = system.in_global_axes(system.f).reshape(*system.shape, -1)[:, :count]
    factors = results.solution.factors(np.array(cases, dtype=int))
    loads = (at_joints.sum(axis=0) @ factors).T / unit
    load_sizes = np.abs(at_joints).sum(axis=(0, 1)) @ np.abs(factors) / unit
    if len(results.model.members.cables):
        loads += _beyond_straight_cables(results, factors)[:, :count] / unit

    at_supports = np.nan_to_num(results.reactions[cases][..., :count])
    if system.beds:
        from trussfe.results.bearing import bed_pushes, loads_on_beds

        axes = results.model.dofs[:count]
        on_beds = loads_on_beds(results, np.array(cases, dtype=int))[:, axes] / unit
        loads += on_beds
        load_sizes += np.abs(on_beds).sum(axis=1)
        pushes = bed_pushes(results, np.array(cases, dtype=int))[:, None, axes] / unit
        at_supports = np.concatenate([at_supports, pushes], axis=1)
    errors = np.array([results.uncertainty(case, "fx") for case in cases]) * at_supports.shape[1]
    floors = errors + ROUND_OFF * (load_sizes + np.abs(at_supports).sum(axis=(1, 2)))
    reactions = without_round_off(at_supports.sum(axis=1), floors[:, None])
    reactions[~results.carried[cases]] = np.nan
    return Totals(cases, forces, without_round_off(loads, ROUND_OFF * load_sizes[:, None]), reactions)


def _beyond_straight_cables(results: Results, factors: Floats) -> Floats:
    """(cases, 3): the loads on the cables, less those that the system has for them as straight bars."""
    from trussfe.elements.cable.loading import CableLoading

    loading = CableLoading(results.system.geometry)
    shares = results.system.bar_shares
    rows = np.isin(shares.member, loading.members)
    as_bars = factors[shares.case[rows]].T @ shares.forces[rows].sum(axis=1)
    as_cables = [loading.catenaries(of_case).total_load.sum(axis=0) for of_case in factors.T]
    return np.reshape(as_cables, (-1, 3)) - as_bars


def exact_totals(response: ExactResponse, cases: list[int]) -> Totals:
    system = response.system
    count = system.translations
    forces = response.model.force_names[:count]
    at_joints = system.in_global_axes(system.f).reshape(*system.shape, -1)[:, :count]
    loads = with_combinations(system, at_joints.sum(axis=0)).T[cases] / response.model.units.size("fx")
    is_reached = system.geometry.reached[response.model.supports.node]
    reactions = np.empty(loads.shape, dtype=object)
    for row, case in enumerate(cases):
        table = response.table("reactions", case)
        reactions[row] = [numbers(table, (force,))[is_reached].sum() for force in forces]
    return Totals(cases, forces, response.field.array(loads), response.field.array(reactions))


def worst_support_forces(results: Results, cases: Sequence[int]) -> list[SupportForce]:
    """The greatest downward force on a support, the greatest uplift, and the greatest horizontal force."""
    model = results.model
    envelopes = _envelopes(results, cases)
    upward = f"f{'xyz'[model.up]}"
    rows = []
    if upward in envelopes:
        vertical = envelopes.pop(upward)
        is_inclined = (model.supports.axes != np.eye(3)).any(axis=(1, 2))
        holds = results.system.supported[model.supports.node, model.force_names.index(upward)] | is_inclined
        pushes = np.where(holds, vertical.greatest.value, np.nan)
        pulls = np.where(holds, -vertical.least.value, np.nan)
        if (pushes > 0).any():
            rows.append(_worst(results, MOST_DOWN, upward, vertical.greatest, pushes))
        if (pulls > 0).any():
            rows.append(_worst(results, UPLIFT, upward, vertical.least, pulls))
        elif (pushes > 0).any():
            rows.append(_worst(results, "least down", upward, vertical.least, pulls))
    sides = {force: larger_side(envelope.least, envelope.greatest) for force, envelope in envelopes.items()}
    sizes = {force: np.nan_to_num(np.abs(side.value)) for force, side in sides.items()}
    if any(size.any() for size in sizes.values()):
        force = max(sizes, key=lambda name: sizes[name].max())
        rows.append(_worst(results, f"most {force}", force, sides[force], sizes[force]))
    distinct: list[SupportForce] = []
    for row in rows:
        if all(row.values != earlier.values for earlier in distinct):
            distinct.append(row)
    return distinct


def _envelopes(results: Results, cases: Sequence[int]) -> dict[str, Envelope]:
    """Of each of the reactions that is a force."""
    model = results.model
    standing = np.array(model.cases.standing(cases), dtype=int)
    envelopes = {force: Envelope() for force in model.force_names[: results.system.translations]}
    for column, (force, envelope) in enumerate(envelopes.items()):
        if len(standing):
            envelope.include(standing, results.reactions[standing, :, column])
        for case in model.cases.varying(cases):
            envelope.include_varying(case, results.varying.table(case, "reactions")[force,])
    return envelopes


def _worst(results: Results, what: str, force: str, side: EnvelopeSide, ranks: Floats) -> SupportForce:
    model = results.model
    support = first_greatest(np.nan_to_num(ranks, nan=-np.inf))
    read = partial(_reactions_at, support)
    together = acting_together(results, side, support, read, model.force_names.index(force))
    return SupportForce(
        what=what,
        governs=force,
        node=results.support_ids[support],
        case=model.cases[int(side.case[support])].name,
        position=side.position(model, support) or "",
        values=dict(zip(model.force_names, together.tolist(), strict=True)),
    )


def _reactions_at(support: int, response: StandingResponse, case: int) -> Floats:
    return response.reactions[case, support][None]
