"""One result, named in a few characters: `B.uy`, `A.fy`, `AB.N`, `AB.stress`, `AB.Mz@L/2` or `AB.Mz.min`."""

import math
import re
from typing import Literal, NamedTuple

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.model import Model
from trussfe.model.units import RESULT_KINDS, results_of
from trussfe.numerics.arrays import norms
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.unit_system import UnitSystem
from trussfe.results.response import Response

_FORMS = "write it as in B.uy, A.fy, AB.N, AB.stress, AB.Mz@2.5 or AB.Mz.min"
# What follows the id. An id may itself have dots, so every dot is tried.
_ENDING = re.compile(r"\.(?=([A-Za-z_]+)(?:@(.*)|\.(min|max))?$)", re.DOTALL)
# The results of a bending member that may be named with no place and no side.
_USUALLY_CONSTANT = ("N", "T")
_WANTED_AT_WORST = ("stress", "deflection")


class _BadName(Exception):
    """Says what is wrong with a name, and what to do."""


class _Parts(NamedTuple):
    """One way to split the text of a name."""

    owner: str  # the id of a node or a member
    result: str
    at: str | None
    side: str


class ResultName(NamedTuple):
    """It is of one model: read the name again for a model with other parameters."""

    text: str  # as it was typed, after its option, for messages
    subject: Literal["node", "member", "spring"]
    item: int  # indexes the model's nodes, members or springs
    result: str  # a key of `RESULT_KINDS`
    at: float | None = None  # from a member's start, in the model's length
    side: str = ""  # min or max, for an extreme along a member

    def value(self, results: Response, case: int) -> float:
        """In the unit that the result is shown in. Raises if it has none."""
        finders = {"node": self._of_node, "member": self._of_member, "spring": self._of_spring}
        value = finders[self.subject](results, case)
        if math.isnan(value):
            why = self._why_no_value(results, case)
            raise ModelError(f"{self.text}: this has no value in case {results.cases[case]}; {why}")
        return value

    def _of_node(self, results: Response, case: int) -> float:
        model = results.model
        if self.result in model.force_names:
            support = model.supports.node.tolist().index(self.item)
            return float(results.reactions[case, support, model.force_names.index(self.result)])
        moved = results.displacements[case, self.item]
        if self.result == "u":
            return float(norms(moved[: results.system.translations]))
        return float(moved[model.dof_names.index(self.result)])

    def _of_spring(self, results: Response, case: int) -> float:
        return float(results.springs[case, self.item, results_of(results.model.dofs, "springs").index(self.result)])

    def _of_member(self, results: Response, case: int) -> float:
        geometry = results.system.geometry
        if results.model.members.is_bar[self.item]:
            return float(results.bar_results(case)[self.result][geometry.bars.searchsorted(self.item)])
        least, greatest = self._range_in_beam(results, case)
        if self.side == "min":
            return least
        if self.side == "max":
            return greatest
        if self.result in _USUALLY_CONSTANT:
            round_off = 1e-9 * max(-least, greatest) + results.uncertainty(case, self.result)
            if greatest - least > round_off:
                name = f"{results.model.members.ids[self.item]}.{self.result}"
                raise ModelError(f"{self.text}: {_varies(name)}")
        return least if -least > greatest else greatest

    def _range_in_beam(self, results: Response, case: int) -> tuple[float, float]:
        """The least and the greatest value: along the member, or within the section at the name's place."""
        beam = results.system.geometry.beam_number[self.item]
        if self.at is None:
            extremes = results.extremes(case, self.result)
            return float(extremes.min[beam]), float(extremes.max[beam])
        diagrams = results.diagrams(case)
        beams = np.array([beam])
        places = np.array([self.at])
        if self.result == "stress":
            least, greatest = diagrams.stresses(beams, places)
            return float(least[0]), float(greatest[0])
        value = float(diagrams.values(self.result, beams, places)[0])
        return value, value

    def _why_no_value(self, results: Response, case: int) -> str:
        quantity = RESULT_KINDS[self.result].quantity
        if not results.carried[case]:
            return "the structure cannot carry that case alone, so choose a combination"
        if self.subject == "node" and quantity == "rotation" and not results.solution.by_statics:
            return "the node is a hinge, where each member turns by its own amount; name one, as in AB.rz@0"
        if quantity == "stress":
            return "give the member A, and a bending member also a `section`, a `shape` or Wel_z"
        return "it depends on stiffness, so give every member E, A and I"


def result_name(model: Model, text: str, option: str) -> ResultName:
    """Read a name. `option` is where it was typed, such as `--of`, and begins each message."""
    typed = f"{option} {text}"
    splits = _splits(text)
    if not splits:
        raise ModelError(f"{typed}: this does not name a result; {_FORMS}")
    problems = []
    for parts in reversed(splits):  # the longest id first
        if parts.owner in model.nodes.ids or parts.owner in model.members.ids or _is_spring(model, parts):
            try:
                return _resolved(model, parts, typed)
            except _BadName as problem:
                problems.append(str(problem))
    first_problem = problems[0] if problems else _no_such_owner(model, splits[0])
    raise ModelError(f"{typed}: {first_problem}")


def _splits(text: str) -> list[_Parts]:
    splits = []
    for dot in _ENDING.finditer(text.rstrip()):
        result, at, side = dot.groups()
        splits.append(_Parts(text[: dot.start()].strip(), result, at, side or ""))
    return splits


def _no_such_owner(model: Model, parts: _Parts) -> str:
    subject = "node" if _suits_a_node(parts) else "member"
    ids = model.nodes.ids if subject == "node" else model.members.ids
    remedy = advice(parts.owner, ids, f"it has {listed(ids)}")
    return f"the model has no {subject} {quoted(parts.owner)}; {remedy}"


def _suits_a_node(parts: _Parts) -> bool:
    """A node and a member may have the same id, so the result decides."""
    if parts.at is not None or parts.side or parts.result not in RESULT_KINDS:
        return False
    return str(RESULT_KINDS[parts.result].limit).startswith("nodes")


def _is_spring(model: Model, parts: _Parts) -> bool:
    """A node of the same id wins, as its results have the same names."""
    return model.springs is not None and parts.owner in model.springs.ids and parts.owner not in model.nodes.ids


def _resolved(model: Model, parts: _Parts, typed: str) -> ResultName:
    owner = parts.owner
    if model.springs and _is_spring(model, parts):
        if parts.at is not None or parts.side:
            raise _BadName(f"{owner} is a spring, and nothing varies along it; write {owner}.{parts.result}")
        _require(parts.result, results_of(model.dofs, "springs"), f"spring {owner}")
        return ResultName(typed, "spring", model.springs.ids.index(owner), parts.result)
    is_node = owner not in model.members.ids or (owner in model.nodes.ids and _suits_a_node(parts))
    if is_node:
        node = model.nodes.ids.index(owner)
        _check_on_node(model, parts, node)
        return ResultName(typed, "node", node, parts.result)

    member = model.members.ids.index(owner)
    at = None if parts.at is None else _distance(model, member, parts.at)
    if model.members.is_bar[member]:
        _require(parts.result, results_of(model.dofs, "forces", cables=member in model.members.cables), f"bar {owner}")
    else:
        _check_on_beam(model, parts)
    return ResultName(typed, "member", member, parts.result, at, parts.side)


def _require(result: str, known: list[str], owner: str) -> None:
    if result in known:
        return
    recased = [name for name in known if name.lower() == result.lower()]
    remedy = f"did you mean '{recased[0]}'?" if recased else f"it has {listed(known, 20)}"
    raise _BadName(f"{owner} has no result {quoted(result)}; {remedy}")


def _check_on_node(model: Model, parts: _Parts, node: int) -> None:
    owner = parts.owner
    if parts.at is not None or parts.side:
        raise _BadName(
            f"{owner} is a node, and only a member's results vary along it; write {owner}.uy, or name a member"
        )
    _require(parts.result, [*model.dof_names, "u", *model.force_names], f"node {owner}, in a {model.kind},")
    if node not in model.joined_nodes:
        raise _BadName(f"no member reaches node {owner}, so it has no results; name another node")
    if parts.result in model.force_names and node not in model.supports.node:
        supported = [model.nodes.ids[row] for row in model.supports.node.tolist()]
        raise _BadName(f"node {owner} has no support, so it has no reaction; the supports are at {listed(supported)}")


def _check_on_beam(model: Model, parts: _Parts) -> None:
    result = parts.result
    translations = [name for name in model.dof_names if name.startswith("u")]
    at_points = [*results_of(model.dofs, "stations", model.members.bed_directions), *translations, "stress"]
    with_extremes = [*results_of(model.dofs, "extremes", model.members.bed_directions), *translations, "u"]
    known = at_points + [name for name in with_extremes if name not in at_points]
    _require(result, known, f"member {parts.owner}, in a {model.kind},")

    name = f"{parts.owner}.{result}"
    if parts.at is not None:
        if result not in at_points:
            raise _BadName(f"{result} is only known by its extremes; write {name}.max")
    elif result not in with_extremes:
        raise _BadName(f"{result} is only known at a point; give its distance from the start, as in {name}@0")
    elif not parts.side and result not in (*_USUALLY_CONSTANT, *_WANTED_AT_WORST):
        raise _BadName(_varies(name))


def _varies(name: str) -> str:
    return f"this varies along the member; write {name}.min, {name}.max, or a distance from its start, as in {name}@0"


def member_length(model: Model, member: int) -> float:
    """Between its arms."""
    start, end = model.nodes.coordinates[model.members.ends[member]]
    if model.members.offsets is not None:
        start, end = [start, end] + model.members.offsets[member]
    return float(norms(end - start))


def _distance(model: Model, member: int, text: str) -> float:
    """What follows the @, in the model's length. It is arithmetic, in which L is the member's length."""
    length = member_length(model, member)
    owner = model.members.ids[member]
    unit = f" {model.units.labels['length']}" if "length" in model.units.labels else ""
    try:
        number = arithmetic_of(model).number(text, "@", "length", 1.0, np.array([length]))
    except Unreadable as error:
        raise _BadName(f"after the @ comes a distance along member {owner}, but {error}") from None
    distance = float(np.ravel(number)[0])
    # A length that was copied from the output has only six figures.
    if not 0 <= distance <= length * (1 + 5e-6):
        raise _BadName(
            f"{quoted(text)} is not on member {owner}; after the @, give a distance from 0 to its length, "
            f"{length:.6g}{unit}"
        )
    return min(distance, length)


def arithmetic_of(model: Model) -> Values:
    """The model's units and parameters, for arithmetic."""
    units = UnitSystem()
    for quantity in ("length", "force"):
        if quantity in model.units.labels:
            units.declare(quantity, model.units.labels[quantity])
    return Values(units, {name: (text, "") for name, text in model.parameters.items()}, Report())
