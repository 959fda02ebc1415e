"""The warning that a deflection limit is met only if some joints are real props.

A ridge, the joint of a truss, a soft spring, or a prop that acts in one direction only, ends a span. The run of members
through such joints is a girder. If the limit would be broken over that girder, its verdict rests on those joints.
"""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import named
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Ints, Limit
from trussfe.results.joints import NO_END, SHARP, pairs_of
from trussfe.results.layout import Layout, bent_spans, straight_spans
from trussfe.results.results import Results
from trussfe.results.spans import Spans, members_between
from trussfe.studies.limits.check import fill, where_it_applies
from trussfe.studies.limits.source import along_beams, chosen_rows
from trussfe.studies.limits.tally import Tally

MOST_NAMED = 12  # members, in the limit that the warning suggests

GIRDER_IN_PARTS = MessageKind(
    "girder-in-parts",
    "warning",
    "A deflection limit is met in each part of a girder, but would be broken over its whole span.",
)


def girder_warnings(results: Results) -> Iterator[Message]:
    """At most one for each deflection limit that has no `between`, and is met."""
    limits = results.model.limits
    met = [limit for limit, check in zip(limits, results.limits, strict=True) if check.ok]
    natural = [limit for limit in met if limit.of == "deflection" and limit.between is None]
    if not natural:
        return
    candidates = [(girders, _differs(results, girders)) for girders in _girders(results.layout)]
    for limit in natural:
        rows = chosen_rows(results.system.geometry.beams, limit.members)
        for girders, differs in candidates:
            warning = _warning(results, limit, girders, rows[differs[rows]])
            if warning:
                yield warning
                break


def _girders(layout: Layout) -> Iterator[Spans]:
    """Ways to join the bending members into longer spans: for sagging, and then for each plane of the members."""
    joints = layout.joints
    props = layout.props
    is_cantilever = np.zeros(layout.geometry.member_count, dtype=bool)
    is_cantilever[layout.geometry.beams] = layout.spans.free_ends.any(axis=1)
    is_root = is_cantilever.repeat(2) & props.is_propped
    is_open = props.is_beam & ~props.is_grounded & ~is_root
    partner = np.where(props.is_beam, joints.partners(is_open, SHARP), props.partner)
    yield bent_spans(joints, pairs_of(partner, props.is_column & props.is_propped), props.is_free)

    planes = 2 if joints.model.dimension == 3 else 1
    if planes > 1 or joints.model.supports.springs.any():
        for holds in layout.holds[:planes]:
            is_cut = holds.is_held_without_springs | (holds.partner == NO_END)
            yield straight_spans(joints, pairs_of(holds.partner, is_cut), holds.is_free)


def _differs(results: Results, girders: Spans) -> Bools:
    """By bending member: its girder is longer than its span or has a free tip, and no limit states its span."""
    spans = results.spans
    is_longer = girders.lengths > spans.lengths * (1 + 1e-9)
    is_as_long = girders.lengths >= spans.lengths * (1 - 1e-9)
    gains_tip = girders.free_ends.any(axis=1) & ~spans.free_ends.any(axis=1)
    is_stated = np.zeros(len(results.model.members.ids), dtype=bool)
    has_drift = is_stated.copy()
    for use in results.limit_uses:
        limit = results.model.limits[use.number]
        if limit.of == "deflection" and limit.between is not None:
            is_stated[use.items] = True
        if limit.of == "drift" and use.subject == "member":
            has_drift[use.items] = True
    is_covered = is_stated[girders.members] & ~gains_tip
    is_covered |= has_drift[girders.members] & gains_tip
    return (is_longer | (is_as_long & gains_tip)) & ~is_covered


def _warning(results: Results, limit: Limit, girders: Spans, rows: Ints) -> Message | None:
    """If the limit would be broken over the girders of these bending members."""
    if not len(rows):
        return None
    source = along_beams(results, limit.of, rows, girders)._replace(lengths=girders.lengths[rows])
    tally = Tally(limit, source, where_it_applies(results, limit))
    fill(results, [tally])
    if tally.is_met.all():
        return None

    worst = int(tally.rank.argmax())
    row = rows[worst]
    first, last = (results.node_ids[node] for node in girders.nodes[row])
    unit = results.model.units.label(limit.of)
    value = f"{tally.worst.value[worst]:.3g} {unit}".strip()
    bound = f"{tally.bound[worst]:.3g} {unit}".strip()
    if girders.free_ends[row].any():
        text = (
            f"the span from {first} to {last} is a cantilever in one direction, and its tip moves by {value} against "
            f"{bound}; this limit on deflection does not count that, because the tip is propped in the other "
            f"direction; add a limit with `of: drift, between: [{first}, {last}]`"
        )
    else:
        text = (
            f"this limit on deflection is met in each part of the girder from {first} to {last}, but the whole girder "
            f"deflects by {value} against {bound}; {_advice(results, girders, row)}"
        )
    others = len({frozenset(ends) for ends in girders.nodes[rows[~tally.is_met]].tolist()}) - 1
    if others:
        text += f", and likewise for {others:,} more"
    return Message(GIRDER_IN_PARTS, text, limit.place)


def _advice(results: Results, girders: Spans, row: int) -> str:
    model = results.model
    start, end = girders.nodes[row].tolist()
    is_on_girder = (np.sort(girders.nodes, axis=1) == sorted([start, end])).all(axis=1)
    members = girders.members[is_on_girder]
    inner = sorted(set(results.spans.nodes[is_on_girder].ravel().tolist()) - {start, end})
    joints = named("node", [results.node_ids[node] for node in inner], 4)
    between = f"between: [{results.node_ids[start]}, {results.node_ids[end]}]"
    if len(members_between(results.system.geometry, (start, end))):
        limit = f"`{between}`"
    elif len(members) <= MOST_NAMED:
        limit = f"`{between}, member: [{', '.join(model.members.ids[member] for member in members)}]`"
    else:
        limit = f"`{between}`, and its {len(members):,} members under `member`"
    return f"its parts were measured from {joints}. To check the whole girder, add a limit with {limit}"
