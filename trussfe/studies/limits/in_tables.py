"""The sources of the results that a table shows. A new column of a table needs nothing here."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Floats, Ints, Limit
from trussfe.model.members import BED_COLUMNS
from trussfe.model.units import RESULT_KINDS, results_of
from trussfe.numerics.arrays import norms
from trussfe.numerics.piecewise import Extremes
from trussfe.results.positions import VaryingExtremes
from trussfe.results.response import Response
from trussfe.studies.limits.in_bars import bar_extremes, varying_bar_extremes
from trussfe.studies.limits.source import Source, along_beams, chosen_rows, only


def in_tables(results: Response, limit: Limit) -> Iterator[Source]:
    kind = RESULT_KINDS[limit.of]
    if limit.springs is not None:
        yield _in_springs(results, limit.of, limit.springs)
    elif kind.limit == "members":
        yield from _in_members(results, limit)
    elif "reactions" in kind.tables:
        yield _reactions(results, limit)
    else:
        yield _joint_movements(results, limit)
        if kind.limit == "nodes or members" and limit.nodes is None:
            yield from _in_members(results, limit)


def _in_springs(results: Response, of: str, springs: Ints) -> Source:
    column = results_of(results.model.dofs, "springs").index(of)

    def values(cases: Ints) -> Floats:
        return results.springs[cases[:, None], springs, column]

    def varying(case: int) -> VaryingExtremes:
        return results.varying.table(case, "springs")[of,].take(springs)

    return Source("spring", springs, values, varying=varying)


def _reactions(results: Response, limit: Limit) -> Source:
    nodes = results.model.supports.node
    rows = chosen_rows(nodes, limit.nodes)
    column = results.model.force_names.index(limit.of)

    def values(cases: Ints) -> Floats:
        return results.reactions[cases[:, None], rows, column]

    def varying(case: int) -> VaryingExtremes:
        return results.varying.table(case, "reactions")[limit.of,].take(rows)

    return Source("node", nodes[rows], values, varying=varying)


def _joint_movements(results: Response, limit: Limit) -> Source:
    model = results.model
    if limit.members is None:
        nodes = chosen_rows(np.arange(len(model.nodes.ids)), limit.nodes)
        lengths = None
    else:
        nodes, lengths = _joints_of_bars(results, limit.members)

    def values(cases: Ints) -> Floats:
        if limit.of == "u":
            return norms(results.translations(cases)[:, nodes])
        return results.displacements[cases[:, None], nodes, model.dof_names.index(limit.of)]

    def varying(case: int) -> VaryingExtremes:
        if limit.of == "u":
            each_axis = np.tile(np.eye(3), (len(nodes), 1, 1, 1))
            return results.varying.lengths(case, nodes[:, None], each_axis)
        return results.varying.table(case, "displacements")[limit.of,].take(nodes)

    return Source("node", nodes, values, lengths, varying=varying)


def _joints_of_bars(results: Response, members: Ints) -> tuple[Ints, Floats]:
    """A bar moves most at one of its joints. Returns those, and the length of the shortest bar at each."""
    lengths = results.system.geometry.flexible_lengths
    bars = members[results.model.members.is_bar[members]]
    shortest_first = bars[np.argsort(lengths[bars], kind="stable")]
    nodes, first_ends = np.unique(results.model.members.ends[shortest_first], return_index=True)
    return nodes, lengths[shortest_first[first_ends // 2]]


def _in_members(results: Response, limit: Limit) -> Iterator[Source]:
    tables = RESULT_KINDS[limit.of].tables
    if "forces" in tables:
        yield _in_bars(results, limit)
    if tables == ("forces",):  # only bars have it
        return
    beams = results.system.geometry.beams
    rows = chosen_rows(beams, limit.members)
    bed = RESULT_KINDS[limit.of].bed
    if bed is not None:
        rows = rows[results.model.members.bed_moduli(beams[rows], bed) > 0]
        if not len(rows):
            raise _no_member(limit, f"has {BED_COLUMNS[bed]}", "give the members their bed, or remove the limit")
    if limit.of == "stress":  # a rigid link is no real member, unless it has a section
        members = results.model.members
        is_link = np.isinf(members.EA) & np.isinf(members.EIz) & np.isnan(members.Wz)
        rows = rows[~is_link[beams[rows]]]
    yield along_beams(results, limit.of, rows)


def _in_bars(results: Response, limit: Limit) -> Source:
    geometry = results.system.geometry
    rows = chosen_rows(geometry.bars, limit.members)
    if RESULT_KINDS[limit.of].of_cables:
        rows = rows[np.isin(geometry.bars[rows], results.model.members.cables)]
        if not len(rows):
            raise _no_member(limit, "is a cable", "write `type: cable`, or limit the deflection instead")

    def values(cases: Ints) -> Extremes:
        return only(bar_extremes(results, cases, limit.of), rows)

    def varying(case: int) -> VaryingExtremes:
        return varying_bar_extremes(results, case, limit.of).take(rows)

    bars = geometry.bars[rows]
    return Source("member", bars, values, geometry.flexible_lengths[bars], varying=varying)


def _no_member(limit: Limit, condition: str, remedy: str) -> ModelError:
    """The error for a limit on a result that a member has only under this `condition`, which none meets."""
    whose = "no member" if limit.members is None else "no member that it names"
    return ModelError(f"{limit.place}: this limit is on {limit.of}, but {whose} {condition}; {remedy}")
