"""The structure as it was read, in tables: patterns, defaults and arithmetic are all worked out."""

from collections.abc import Iterator, Mapping

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import DOFS, Bools, Bound, Floats, Ints, Limit, Model
from trussfe.model.members import BED_COLUMNS
from trussfe.model.steel import FLANGES
from trussfe.numerics.arrays import norms, without_round_off
from trussfe.output.document.blocks import Sheet, names
from trussfe.output.document.numerals import quantity
from trussfe.output.figures.scene import is_rotation
from trussfe.output.pages.layouts import labelled
from trussfe.output.report.columns import BLANK, either, given, in_units, picked, sheet
from trussfe.output.report.property_sheets import property_sets, section_and_material_sheets, taper_sheets
from trussfe.results.tables import Column, Names


def settings(model: Model) -> list[str]:
    """A sentence for each setting that changes the analysis."""
    loads = model.loads
    lines = []
    if model.shear_deformation:
        lines.append("Shear deformation is included, with shear areas from the shapes.")
    has_masses = model.has_added_masses
    if has_masses and not np.isnan(model.gravity):
        length = model.units.label("x")
        lines.append(f"Gravity: {quantity(model.gravity, f'{length}/s^2' if length else '')}.")
    shares = [f"{share:g} {case}" for case, share in zip(loads.cases, loads.mass_factors, strict=True) if share]
    if shares:
        lines.append(f"Loads that are also masses: {' + '.join(shares)}.")
    return lines


def structure_sheets(model: Model, parameter_values: Mapping[str, str]) -> Iterator[Sheet]:
    set_of_member, set_sheets = property_sets(model)
    yield from _parameters(model, parameter_values)
    yield from _nodes(model)
    yield from _supports(model)
    yield from _members(model, set_of_member)
    yield from _member_ends(model)
    yield from _springs(model)
    yield from _offsets(model)
    yield from taper_sheets(model)
    yield from section_and_material_sheets(model)
    yield from set_sheets
    yield from _diaphragms(model)
    yield from _lateral_restraints(model)


def limit_sheets(model: Model) -> Iterator[Sheet]:
    limits = model.limits
    columns: dict[str, Column] = {
        "of": names([labelled(limit.of, limit.of, model.units) for limit in limits]),
        "min": names([_bound_text(model, limit.of, limit.min) for limit in limits]),
        "max": names([_bound_text(model, limit.of, limit.max) for limit in limits]),
        "applies to": names([_scope_text(limit) for limit in limits]),
    }
    title = "Limits that are set"
    if any(bound is not None and bound.per_length for limit in limits for bound in (limit.min, limit.max)):
        title += " (L is the length of the member or span)"
    return sheet(title, {"limit": names([str(number + 1) for number in range(len(limits))])}, columns)


def _parameters(model: Model, values: Mapping[str, str]) -> Iterator[Sheet]:
    """What was typed stands beside a value only if it differs."""
    shown = {name: values.get(name, typed) for name, typed in model.parameters.items()}
    written = ["" if typed == shown[name] else typed for name, typed in model.parameters.items()]
    columns = {"value": names(list(shown.values())), "written as": names(written)}
    return sheet("Parameters", {"name": names(list(shown))}, columns)


def _bound_text(model: Model, of: str, bound: Bound | None) -> str:
    """Such as `20`, `L/250` or `5 + L/400`."""
    if bound is None:
        return ""
    if not bound.per_length:
        return quantity(bound.constant)
    share = bound.per_length * model.units.size(of)  # in consistent units, as it was typed
    term = f"L/{quantity(1 / abs(share))}" if abs(share) < 1 else f"{quantity(abs(share))}*L"
    if bound.constant:
        return f"{quantity(bound.constant)} {'-' if share < 0 else '+'} {term}"
    return f"-{term}" if share < 0 else term


def _scope_text(limit: Limit) -> str:
    return "; ".join(f"{key} {value}" for key, value in limit.scope.items()) or "everything"


def _nodes(model: Model) -> Iterator[Sheet]:
    nodes = model.nodes
    columns: dict[str, Column] = {}
    for axis, name in enumerate("xyz"[: model.dimension]):
        columns[labelled(name, "x", model.units)] = nodes.coordinates[:, axis]
    force = model.units.label("fx")
    length = model.units.label("x")
    columns[f"mass [{force}*s^2/{length}]" if force and length else "mass"] = given(nodes.mass)
    columns[f"mass_moment [{force}*s^2*{length}]" if force and length else "mass_moment"] = given(nodes.mass_moment)
    columns["group"] = _groups(nodes.groups, len(nodes.ids))
    return sheet("Nodes", {"node": names(nodes.ids)}, columns)


def _supports(model: Model) -> Iterator[Sheet]:
    supports = model.supports
    columns: dict[str, Column] = {"restrains": _freedoms(model, supports.held)}
    for dof in model.dofs:
        columns[_spring_header(model, dof)] = given(supports.springs[:, dof])
    is_inclined = (supports.axes != np.eye(3)).any(axis=(1, 2))
    for axis, name in enumerate("xyz" if model.dimension == 3 else "xy"):
        columns[f"its {name} axis"] = _directions(model, np.where(is_inclined[:, None], supports.axes[:, axis], 0))
    columns["only"] = either(supports.pushes_only, "compression", "")
    return sheet("Supports", {"node": picked(model.nodes.ids, supports.node)}, columns)


def _spring_header(model: Model, dof: int) -> str:
    name = f"k{DOFS[dof].removeprefix('u')}"
    if is_rotation(dof):
        return in_units(name, model, force=1, length=1, ending="/rad")
    return in_units(name, model, force=1, length=-1)


def _members(model: Model, set_of_member: Names) -> Iterator[Sheet]:
    members = model.members
    nodes = model.nodes
    start, end = members.ends.T
    columns: dict[str, Column] = {
        "start": picked(nodes.ids, start),
        "end": picked(nodes.ids, end),
        labelled("length", "x", model.units): Geometry(model).flexible_lengths,
        "type": _member_types(model),
        "section": picked(members.section_names, members.section),
        "material": picked(members.material_names, members.material),
        "properties": set_of_member,
        "roll [deg]": given(np.degrees(members.roll)),
        "y toward": _directions(model, members.toward),
        _mass_per_length_header(model): given(members.mass_per_length),
        **_foundations(model),
        "group": _groups(members.groups, len(members.ids)),
    }
    return sheet("Members", {"member": names(members.ids)}, columns)


def _foundations(model: Model) -> dict[str, Column]:
    every_member = np.arange(len(model.members.ids))
    columns: dict[str, Column] = {}
    for direction in model.members.bed_directions:
        header = in_units(BED_COLUMNS[direction], model, force=1, length=-2)
        columns[header] = given(model.members.bed_moduli(every_member, direction))
    return columns


def _mass_per_length_header(model: Model) -> str:
    force = model.units.label("N")
    length = model.units.label("x")
    return f"mass_per_length [{force}*s^2/{length}^2]" if force and length else "mass_per_length"


def _member_types(model: Model) -> Names:
    """Blank for a bending member, and in a truss of ordinary bars."""
    members = model.members
    needs_saying = model.type != "truss" or members.only.any()
    types = {
        "cable": np.isin(np.arange(len(members.ids)), members.cables),
        "bar, tension only": members.only > 0,
        "bar, compression only": members.only < 0,
        "bar": members.is_bar & needs_saying,
    }
    return picked(list(types), np.select(list(types.values()), range(len(types)), BLANK))


def _member_ends(model: Model) -> Iterator[Sheet]:
    members = model.members
    is_sprung = ~np.isinf(members.end_springs)
    member, end = np.nonzero(members.releases.any(axis=2) | is_sprung.any(axis=2))
    columns: dict[str, Column] = {
        "at node": picked(model.nodes.ids, members.ends[member, end]),
        "released": _freedoms(model, members.releases[member, end]),
    }
    springs = np.where(is_sprung, members.end_springs, np.nan)[member, end]
    for column, name in enumerate(("ry", "rz")):
        columns[_spring_header(model, DOFS.index(name))] = springs[:, column]
    return sheet("Released and semi-rigid ends", {"member": picked(members.ids, member)}, columns)


def _offsets(model: Model) -> Iterator[Sheet]:
    members = model.members
    if members.offsets is None:
        return iter(())
    member, end = np.nonzero(members.offsets.any(axis=2))
    columns: dict[str, Column] = {"at node": picked(model.nodes.ids, members.ends[member, end])}
    for axis, name in enumerate("xyz"[: model.dimension]):
        columns[labelled(name, "x", model.units)] = members.offsets[member, end, axis]
    title = "Offsets: rigid arms from the nodes, in global axes"
    return sheet(title, {"member": picked(members.ids, member)}, columns)


def _springs(model: Model) -> Iterator[Sheet]:
    springs = model.springs
    if springs is None:
        return
    start, end = springs.ends.T
    columns: dict[str, Column] = {"start": picked(model.nodes.ids, start), "end": picked(model.nodes.ids, end)}
    for dof in model.dofs:
        columns[_spring_header(model, dof)] = given(springs.stiffness[:, dof])
    title = "Springs between nodes, in global axes"
    if np.isinf(springs.stiffness).any():
        title += " (inf is rigid)"
    yield from sheet(title, {"spring": names(springs.ids)}, columns)


def _diaphragms(model: Model) -> Iterator[Sheet]:
    diaphragms = model.diaphragms
    lists = []
    for index in range(len(diaphragms.names)):
        nodes = diaphragms.node[diaphragms.diaphragm == index]
        lists.append(" ".join(model.nodes.ids[node] for node in nodes.tolist()))
    return sheet("Diaphragms", {"diaphragm": names(diaphragms.names)}, {"nodes": names(lists)})


def _lateral_restraints(model: Model) -> Iterator[Sheet]:
    table = model.steel.restraints
    if table is None:
        return
    unit = model.units.label("x")
    places = []
    for entry, node in enumerate(table.node.tolist()):
        if node >= 0:
            places.append(f"at node {model.nodes.ids[node]}")
        elif not np.isnan(table.at[entry]):
            places.append(f"at {quantity(table.at[entry], unit)}")
        elif np.isnan(table.spacing[entry]):
            places.append("all along")
        else:
            share = table.spacing_per_length[entry]
            terms = [f"{share:.4g} of the span"] if share > 1e-9 else []
            if table.spacing[entry] > 1e-9:
                terms.append(quantity(table.spacing[entry], unit))
            places.append(f"every {' + '.join(terms)}")
    members = names([model.members.ids[member] for member in table.member.tolist()])
    flanges = names([FLANGES[flange] for flange in table.flange.tolist()])
    yield from sheet("Lateral restraints", {"member": members}, {"flange held": flanges, "where": names(places)})


def _groups(groups: Mapping[str, Ints], count: int) -> Names:
    texts = np.full(count, "", dtype=object)
    for name, rows in groups.items():
        texts[rows] += f", {name}"
    return names([text.removeprefix(", ") for text in texts])


def _freedoms(model: Model, marked: Bools) -> Names:
    """Such as `ux uy`, for each row of six."""
    patterns, picks = np.unique(marked, axis=0, return_inverse=True)
    choices = [" ".join(DOFS[dof] for dof in model.dofs if pattern[dof]) for pattern in patterns]
    return Names(choices, picks.ravel())


def _directions(model: Model, vectors: Floats) -> Names:
    """Unit vectors as text; blank where a vector is zero."""
    rows = np.flatnonzero(vectors.any(axis=1))
    directions = without_round_off(vectors[rows] / norms(vectors[rows])[:, None], 1e-12)
    components = directions[:, : max(model.dimension, 2)].tolist()
    picks = np.full(len(vectors), BLANK)
    picks[rows] = np.arange(len(rows))
    return picked([f"({', '.join(map(quantity, direction))})" for direction in components], picks)
