"""Solving many variants of a model: in stacks, and one by one where a stack cannot confirm the answer."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from trussfe.analysis.stability.verdict import require_stable
from trussfe.analysis.statics.linear import VISIBLE, solve_system
from trussfe.analysis.statics.missing import refuse_moments_on_hinges, refuse_unknown_weights
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.statics.stacked import solve_stack
from trussfe.errors import AccuracyError, MechanismError, named
from trussfe.messages import Message, MessageKind
from trussfe.model import Model, features
from trussfe.model.features import Capability, FastPath
from trussfe.numerics.null_space import null_space
from trussfe.results.standing import StandingResponse
from trussfe.results.variants import ManyResults, StackedResponse
from trussfe.studies.sizing.sizes import with_members
from trussfe.studies.variants.coordinates import MovedNodes
from trussfe.studies.variants.given import COORDINATES, given_arrays
from trussfe.studies.variants.properties import VariedProperties
from trussfe.system.assembly import System
from trussfe.system.stacked import StackedSystem, stacked_model

MOST_STACKED_COLUMNS = 400  # free ones: with more, a variant is solved sooner on its own
STACK_ENTRIES = 2_000_000  # roughly, in the arrays of one stack

_IN_STACKS = (
    features.BENDING_MEMBERS,
    features.RELEASES,
    features.SEMI_RIGID_ENDS,
    features.SHEAR_DEFORMATION,
    features.SPRING_SUPPORTS,
    features.INCLINED_SUPPORTS,
    features.OFFSETS,
    features.DISTRIBUTED_MOMENTS,
    *features.STANDING_LOADS,
)
STACKS = FastPath(_IN_STACKS)
MANY_VARIANTS = Capability(
    "`solve_many`",
    supports=(
        *_IN_STACKS,
        features.RIGID_MEMBERS,
        features.DIAPHRAGMS,
        features.SPRINGS_BETWEEN_NODES,
        features.TAPERS,
        features.FOUNDATIONS,
    ),
)


class _Variants:
    """Makes the model of any run of variants."""

    def __init__(self, model: Model, arguments: Mapping[str, Any]) -> None:
        arrays = given_arrays(model, arguments)
        self.count = len(next(iter(arrays.values())))
        self._model = model
        points = arrays.pop(COORDINATES, None)
        self._nodes = None if points is None else MovedNodes(model, points)
        if "Iz" in arrays:
            arrays["I"] = arrays.pop("Iz")
        self.properties = VariedProperties(model, arrays)

    @property
    def shapes_differ(self) -> bool:
        return self._nodes is not None

    def model(self, variants: slice) -> Model:
        stacked = stacked_model(self._model, variants.stop - variants.start)
        stacked = with_members(stacked, self.properties.arrays(variants))
        if self._nodes is None:
            return stacked
        return self._nodes.moved(stacked, variants)


@np.errstate(all="ignore")  # a mechanism gives NaN, which is looked for
def solve_variants(model: Model, arguments: Mapping[str, Any]) -> ManyResults:
    """`arguments` has the arrays of `solve_many` by name, and None for those that are not given."""
    MANY_VARIANTS.require(model)
    variants = _Variants(model, arguments)
    results = ManyResults(model, variants.count)
    if not variants.count:
        return results
    results.messages.extend(variants.properties.doubts())
    first = System(variants.model(slice(0, 1)))
    refuse_unknown_weights(first.model)
    refuse_moments_on_hinges(first)
    if not variants.shapes_differ:  # so one look at the geometry serves them all
        try:
            results.messages.extend(require_stable(first))
        except MechanismError:
            return results

    if _can_be_stacked(first, variants.shapes_differ):
        size = _stack_size(first)
        for start in range(0, variants.count, size):
            chosen = slice(start, min(start + size, variants.count))
            system = StackedSystem(variants.model(chosen), first)
            solution, is_confirmed = solve_stack(system, variants.shapes_differ)
            results.put(chosen, StackedResponse(solution, system), is_confirmed)
    _solve_one_by_one(variants, np.flatnonzero(~results.stable).tolist(), results)
    return results


def _can_be_stacked(first: System, shapes_differ: bool) -> bool:
    if not STACKS.covers(first.model) or np.isnan(first.k).any():
        return False
    if shapes_differ and first.model.dimension == 3:  # in space, the directions of its beams decide what is a hinge
        ends_of_beams = first.model.members.ends[first.geometry.beams]
        if first.hinges.undetermined[ends_of_beams].any():
            return False
    return bool(first.free.sum() <= MOST_STACKED_COLUMNS) and _stack_size(first) > 1


def _stack_size(first: System) -> int:
    """How many variants fit in `STACK_ENTRIES`, with the factor, the rows of B, and a few vectors for each case."""
    row_count, column_count = first.B.shape
    of_one = int(first.free.sum()) ** 2 + first.B.values.size
    of_one += 4 * (row_count + column_count) * len(first.model.loads.names)
    return STACK_ENTRIES // of_one


def _solve_one_by_one(variants: _Variants, numbers: Iterable[int], results: ManyResults) -> None:
    """As `solve` does. Each kind of message is given once, in the words of the first variant that has it."""
    known = set(results.messages)
    first_of_kind: dict[MessageKind, Message] = {}
    numbers_of_kind: dict[MessageKind, list[str]] = {}
    for number in numbers:
        chosen = slice(number, number + 1)
        solution = _trusted_solution(System(variants.model(chosen)))
        if solution is None:
            continue
        results.put(chosen, StandingResponse(solution), np.ones(1, dtype=bool))
        for kind, message in {each.kind: each for each in solution.messages if each not in known}.items():
            first_of_kind.setdefault(kind, message)
            numbers_of_kind.setdefault(kind, []).append(str(number))
    for kind, message in first_of_kind.items():
        results.messages.add(kind, f"{named('variant', numbers_of_kind[kind])}: {message.text}", message.place)


def _trusted_solution(system: System) -> Solution | None:
    """None for a mechanism, for a near one that has lost digits, and where no digit is left."""
    if _needs_its_absent_bars(system):
        return None
    try:
        solution = solve_system(system, "eliminate")
    except (MechanismError, AccuracyError):
        return None
    is_nearly_a_mechanism = bool(solution.solver.guarded.warnings)
    if is_nearly_a_mechanism and solution.error.max() > VISIBLE:
        return None
    return solution


def _needs_its_absent_bars(system: System) -> bool:
    """Whether it is a mechanism without the bars that have no area. The guard takes every bar to be there."""
    is_present = system.k != 0
    if is_present.all():
        return False
    B = system.B
    scales = is_present / system.row_sizes
    unit_rows = B.with_values(B.values * scales[:, None, None] / system.lever_arms[: B.width])
    return null_space(unit_rows, system.free).count > 0
