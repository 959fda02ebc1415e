"""The warning that a deflection limit needs `between`: the beams that a girder carries cut it into short spans.

As in `results.spans`, the ends of the bending members are numbered 2 m for the start of row m, and 2 m + 1 for its end.
A pair is two such ends that meet in line at a joint.
"""

from collections.abc import Sequence

import numpy as np

from trussfe.errors import named
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.results.limit_check import LimitUse
from trussfe.results.response import Response
from trussfe.results.spans import IN_LINE, pairs_in_line, spans_through, unsupported

STEEP = 0.7  # the sine of a slope above which a member is a column or a strut

GIRDER_IN_PARTS = MessageKind(
    "girder-in-parts",
    "warning",
    "A deflection limit measures the parts of a girder one by one, not its whole span.",
)


def girder_warnings(results: Response, uses: Sequence[LimitUse]) -> list[Message]:
    """One for each deflection limit without `between` that measures a girder in parts."""
    limits = results.model.limits
    deflections = [use for use in uses if limits[use.number].of == "deflection"]
    natural = [use for use in deflections if limits[use.number].between is None]
    if not natural:
        return []
    has_stated_span = np.zeros(len(results.model.members.ids), dtype=bool)
    for use in deflections:
        if limits[use.number].between is not None:
            has_stated_span[use.items] = True
    pairs = _level_pairs(results)
    is_between_spans = results.spans.nodes.ravel()[pairs[:, 0]] == _joints(results, pairs)
    within_spans = pairs[~is_between_spans]
    between_spans = pairs[is_between_spans]
    warnings = []
    for use in natural:
        sagging = between_spans[_sag_under_others(results, use, between_spans, has_stated_span)]
        if len(sagging):
            girders = spans_through(results.system.geometry, np.concatenate([within_spans, sagging]))
            warnings.append(_warning(results, use, sagging, girders.nodes[sagging[:, 0] // 2]))
    return warnings


def _level_pairs(results: Response) -> Ints:
    """Those that are not steep, at joints that neither a support nor a column holds up."""
    geometry = results.system.geometry
    can_sag = (unsupported(geometry) | _braced_sideways(results)) & ~_on_columns(results)
    pairs = pairs_in_line(geometry, can_sag)
    slopes = geometry.directions[geometry.beams[pairs[:, 0] // 2], results.model.up]
    return pairs[np.abs(slopes) < STEEP]


def _joints(results: Response, pairs: Ints) -> Ints:
    """The node at which each pair meets."""
    return results.model.members.ends[results.system.geometry.beams].ravel()[pairs[:, 0]]


def _braced_sideways(results: Response) -> Bools:
    """The nodes whose support cannot carry any weight."""
    supports = results.model.supports
    acts = supports.held | (supports.springs != 0)
    points_up = np.abs(supports.axes[:, :, results.model.up]) > IN_LINE
    carries_weight = (acts[:, :3] & points_up).any(axis=1)
    return _marked_nodes(results, supports.node[acts.any(axis=1) & ~carries_weight])


def _on_columns(results: Response) -> Bools:
    """The nodes at the top of a steep member."""
    start, end = results.model.members.ends.T
    rise = results.system.geometry.directions[:, results.model.up]
    return _marked_nodes(results, np.concatenate([end[rise > STEEP], start[rise < -STEEP]]))


def _marked_nodes(results: Response, nodes: Ints) -> Bools:
    is_marked = np.zeros(len(results.node_ids), dtype=bool)
    is_marked[nodes] = True
    return is_marked


def _sag_under_others(results: Response, use: LimitUse, pairs: Ints, has_stated_span: Bools) -> Bools:
    """The joints between two spans that move further than the spans deflect, and that nothing else is propping."""
    deflections = np.full(len(has_stated_span), -1.0)  # negative where this limit need not warn
    deflections[use.items] = np.where(has_stated_span[use.items], -1, use.value)
    cases = np.zeros(len(has_stated_span), dtype=int)
    cases[use.items] = use.case

    members = results.system.geometry.beams[pairs // 2]
    governing = members[np.arange(len(pairs)), deflections[members].argmax(axis=1)]
    deflection = deflections[governing]
    offset = _offsets(results, pairs, cases[governing])
    is_pushed_that_way = offset * _upward_forces(results, pairs, cases[governing]) > 0
    is_carried = is_pushed_that_way | _braced_sideways(results)[_joints(results, pairs)]
    return (deflection >= 0) & is_carried & (np.abs(offset) > deflection)


def _offsets(results: Response, pairs: Ints, cases: Ints) -> Floats:
    """How far each pair's joint moves up from the line between the far ends of its two spans, in its own case."""
    model = results.model
    joint = _joints(results, pairs)[:, None]
    other_ends = pairs ^ 1
    far = results.spans.nodes.ravel()[other_ends]
    heights = _of_every_case(results, "displacements")[:, :, model.dofs.index(model.up)]
    above_far_ends = heights[cases[:, None], joint] - heights[cases[:, None], far]
    arms = norms(model.nodes.coordinates[far] - model.nodes.coordinates[joint])
    return (above_far_ends * arms[:, ::-1]).sum(axis=1) / arms.sum(axis=1)


def _upward_forces(results: Response, pairs: Ints, cases: Ints) -> Floats:
    """What each pair's joint puts on its two members together, in its own case."""
    model = results.model
    count = results.system.translations
    beams, ends = np.divmod(pairs, 2)
    upward = results.system.geometry.beam_axes[:, model.dofs[:count], model.up][beams]
    local_forces = _of_every_case(results, "end_forces")[cases[:, None], beams, ends, :count]
    return (local_forces * upward).sum(axis=(1, 2))


def _of_every_case(results: Response, array: str) -> Floats:
    """An array of `Response`, with the moving cases too. Their loads are spread evenly: only the shape matters here."""
    model = results.model
    standing = getattr(results, array)
    if not model.moving.loads:
        return standing
    evenly_loaded = [getattr(Response(even), array)[0] for even in results.moving.evenly_loaded]
    states = np.concatenate([standing[: len(model.loads.cases)], evenly_loaded])
    of_loads = [load.case for load in model.moving.loads]
    factors = [np.append(case.factors, case.moving_factors[of_loads]) for case in model.cases if case.moves]
    return np.concatenate([standing, np.tensordot(factors, states, 1)])


def _warning(results: Response, use: LimitUse, pairs: Ints, girders: Ints) -> Message:
    """`girders` has the two end nodes of each pair's girder. The first is named, and the others are counted."""
    first, last = (results.node_ids[node] for node in girders[0])
    either_way = np.sort(girders, axis=1)
    is_on_first = (either_way == either_way[0]).all(axis=1)
    joints = [results.node_ids[node] for node in _joints(results, pairs)[is_on_first]]
    text = (
        f"the members from {first} to {last} seem to be one girder, but this limit measures the deflection of each "
        f"part alone, because other members or supports join it at {named('node', joints, 4)}; to check the whole "
        f"girder, add a limit with `between: [{first}, {last}]`"
    )
    others = len(np.unique(either_way, axis=0)) - 1
    if others:
        text += f", and likewise for {others:,} more"
    return Message(GIRDER_IN_PARTS, text, results.model.limits[use.number].place)
