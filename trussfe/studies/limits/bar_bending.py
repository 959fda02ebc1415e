"""What a limit on stress says of the bending of bars: what it has counted, and what it has left out."""

from collections.abc import Iterator

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Ints, Limit
from trussfe.results.limit_check import LimitCheck, LimitUse
from trussfe.results.results import Results
from trussfe.studies.limits.check import cases_of
from trussfe.studies.limits.in_bars import factors_of
from trussfe.studies.limits.source import chosen_rows

ROD_SLENDERNESS = 1000  # length over radius of gyration: beyond it a bar hangs like a cable, and hardly bends
SECONDARY = 1.1  # of a bound: trusses are designed without such bending as adds no more than a tenth
_AS_BEAMS = "make them bending members with pinned ends"

BAR_BENDING = MessageKind(
    "bar-bending", "note", "The stress that governs a limit includes the bending of a bar under loads across it."
)
BAR_BENDING_UNKNOWN = MessageKind(
    "bar-bending-unknown", "warning", "A limit on stress cannot count the bending of a bar that has no section modulus."
)
OWN_WEIGHT_LEFT_OUT = MessageKind(
    "own-weight-left-out", "note", "A limit on stress would just be broken if a bar's bending under its weight counted."
)
OWN_WEIGHT_BENDS = MessageKind(
    "own-weight-bends", "warning", "A limit on stress leaves out a bar's bending under its weight, which is large."
)
MOVING_THROUGH_JOINTS = MessageKind(
    "moving-through-joints", "note", "A limit on stress takes the moving loads on bars to act at their joints."
)


def bar_bending_messages(results: Results) -> Iterator[Message]:
    model = results.model
    for use in results.limit_uses:
        limit = model.limits[use.number]
        check = results.limits[use.number]
        if limit.of != "stress" or not model.members.is_bar[use.items].any():
            continue
        is_covered = np.isin(results.system.geometry.bars, use.items)
        if results.bar_loads.exist:
            is_bent = results.bar_loads.bent(factors_of(results, cases_of(results, limit))) & is_covered
            yield from _under_typed_loads(results, limit, check, is_bent)
            if check.ok and model.loads.self_weight.any():
                yield from _under_own_weight(results, limit, use)
        if check.ok:
            yield from _under_moving_loads(results, limit, use)


def unknown_bending(results: Results, limit: Limit) -> str:
    """Why a limit cannot see the bending of some bars that it covers. Empty if it can."""
    model = results.model
    if limit.of != "stress" or not model.members.is_bar.any() or not results.bar_loads.exist:
        return ""
    bars = results.system.geometry.bars
    is_bent = results.bar_loads.bent(factors_of(results, cases_of(results, limit)))
    if not is_bent.any():
        return ""
    lacking = bars[(is_bent & np.isnan(results.bar_loads.moduli)).any(axis=0)]
    lacking = lacking[chosen_rows(lacking, limit.members)]
    if not len(lacking):
        return ""
    modulus = "Wel_z and Wel_y" if model.dimension == 3 else "Wel_z"
    remedy = f"give a `section`, a `shape` or {modulus}"
    if any(np.isin(lacking, row.members).any() for row in model.sizing.rows if not row.sections):
        remedy += ", and under `sizing` choose `from` sections"
    return (
        f"it leaves out the bending of {named_rows('bar', model.members.ids, lacking, 4)} under loads between the "
        f"pins, so the true stress may be far higher; {remedy}. If those loads reach the joints through other beams, "
        "put them on the nodes"
    )


def _under_typed_loads(results: Results, limit: Limit, check: LimitCheck, is_bent: Bools) -> Iterator[Message]:
    """`is_bent` is (2, bars)."""
    if not is_bent.any():
        return
    ids = results.model.members.ids
    bars = results.system.geometry.bars
    is_unknown = np.isnan(results.bar_loads.moduli)
    reason = unknown_bending(results, limit)
    if reason:
        yield Message(BAR_BENDING_UNKNOWN, f"this limit is broken even though {reason}", check.place)
    if ids.index(check.id) in bars[(is_bent & ~is_unknown).any(axis=0)]:
        text = (
            f"this limit counts the bending of bar {check.id} between its pins, which the table of bars does not "
            "show; if its loads reach the joints through other beams, put them on the nodes"
        )
        yield Message(BAR_BENDING, text, check.place)


def _under_own_weight(results: Results, limit: Limit, use: LimitUse) -> Iterator[Message]:
    """Each bar is looked at in the case that governs it."""
    model = results.model
    rows = np.flatnonzero(model.members.is_bar[use.items] & (model.members.only[use.items] <= 0))
    bars = use.items[rows]
    stresses = use.value[rows]
    weight_factors = factors_of(results, list(range(len(model.cases)))) @ model.loads.self_weight
    bending = np.abs(weight_factors[use.case[rows]]) * _stresses_from_weight(results, bars, stresses)
    totals = stresses + np.copysign(bending, stresses)
    bounds = np.where(np.isnan(use.min[rows]) | (totals > 0), use.max[rows], -use.min[rows])
    with np.errstate(all="ignore"):
        uses = np.where((bounds > 0) & (bending > 0), np.abs(totals) / bounds, 0.0)
    if not (uses > 1).any():
        return
    worst = int(uses.argmax())
    total = model.units.with_label(f"{abs(totals[worst]):.3g}", "stress")
    names = named_rows("bar", model.members.ids, bars[uses > 1], 4)
    text = (
        f"this limit leaves out the bending of bars under their own weight, which would break it in {names}, with "
        f"{total} in {model.members.ids[bars[worst]]}; to count that bending, {_AS_BEAMS}"
    )
    yield Message(OWN_WEIGHT_BENDS if uses[worst] > SECONDARY else OWN_WEIGHT_LEFT_OUT, text, limit.place)


def _stresses_from_weight(results: Results, bars: Ints, axial_stresses: Floats) -> Floats:
    """In the middle of each of these members, in the unit that is shown. Zero for a rod, or without a modulus."""
    model = results.model
    geometry = results.system.geometry
    element = results.system.element
    lengths = geometry.flexible_lengths[bars]
    section = element.section_at(bars, lengths / 2)
    if np.isnan(section.Wz).all():
        return np.zeros(len(bars))
    across = np.abs(geometry.axes(bars)[:, 1:, model.up].T) * element.mean_weights()[bars]
    euler_loads = element.euler_loads(bars)
    size = model.units.size("stress")

    # Tension straightens a bar: its moment falls by 2 (1 - sech u) / u^2.
    tension = (axial_stresses * size * model.members.A[bars]).clip(min=0)
    u = (np.pi / 2 * np.sqrt(np.nan_to_num(tension / euler_loads))).clip(1e-3, 500)
    moments = across * lengths**2 / 8 * 2 * (1 - 1 / np.cosh(u)) / u**2
    about_z, about_y = np.nan_to_num(moments / [section.Wz, section.Wy])
    stresses = np.where(section.is_round, np.hypot(about_z, about_y), about_z + about_y)
    is_rod = np.pi**2 * model.members.EA[bars] / np.fmax(*euler_loads) > ROD_SLENDERNESS**2
    return np.where(is_rod, 0.0, stresses / size)


def _under_moving_loads(results: Results, limit: Limit, use: LimitUse) -> Iterator[Message]:
    model = results.model
    cases = model.cases.varying(cases_of(results, limit))
    if not cases:
        return
    acts = np.any([model.cases[case].varying_factors != 0 for case in cases], axis=0)
    on_paths = np.concatenate(
        [load.path.members for load in model.varying.moving if acts[load.case]] or [use.items[:0]]
    )
    bars = use.items[model.members.is_bar[use.items] & np.isin(use.items, on_paths)]
    if len(bars):
        text = (
            f"this limit takes the moving loads to reach {named_rows('bar', model.members.ids, bars, 4)} through the "
            f"joints, as under a deck; if the loads run on the bars themselves, {_AS_BEAMS}"
        )
        yield Message(MOVING_THROUGH_JOINTS, text, limit.place)
