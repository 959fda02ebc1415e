"""Sections, materials, and the rigidities that are analysed, in tables."""

from collections.abc import Iterator, Mapping

import numpy as np

from trussfe.model import Floats, Model, rigidities
from trussfe.model.properties import MODULUS, PROPERTIES, SHAPE_DIMENSIONS, STRESS, STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.output.document.blocks import Sheet, names
from trussfe.output.pages.layouts import labelled
from trussfe.output.report.columns import BLANK, in_units, picked, sheet
from trussfe.results.tables import Column, Names

# The dimension of every column that these tables can have.
QUANTITIES = {
    **{name: declared.quantity for name, declared in (PROPERTIES | SHAPE_DIMENSIONS).items()},
    **{rigidity.name: rigidity.quantity for rigidity in rigidities.RIGIDITIES},
    "GAsy": rigidities.SHEAR_Y.quantity,
    "GAsz": rigidities.SHEAR_Z.quantity,
}


def section_and_material_sheets(model: Model) -> Iterator[Sheet]:
    sections = {section.name: section.stated_values for section in model.members.sections}
    materials = {material.name: material.properties for material in model.members.materials}
    yield from _named_rows(model, "Sections", "section", sections)
    yield from _named_rows(model, "Materials", "material", materials)


def taper_sheets(model: Model) -> Iterator[Sheet]:
    """A row for each end of each tapered member."""
    members = model.members
    if not members.end_dimensions:
        return
    from trussfe.catalogue.tapers import sections_at

    rows = np.flatnonzero(members.is_tapered).repeat(2)
    end = np.arange(len(rows)) % 2
    found = sections_at(members, rows, end.astype(float))
    shown = ["A", "I", STRESS_MODULUS_Z]
    if model.dimension == 3:
        shown += ["Iy", STRESS_MODULUS_Y, "J"]
    values = {name: found.dimensions[name] for name in SHAPE_DIMENSIONS if name in found.dimensions}
    values |= {name: found.properties[name] for name in shown}
    columns: dict[str, Column] = {"at node": picked(model.nodes.ids, members.ends[rows, end])}
    columns |= dict(_column(model, name, column) for name, column in values.items())
    yield from sheet("Tapered members: the section at each end", {"member": picked(members.ids, rows)}, columns)


def property_sets(model: Model) -> tuple[Names, list[Sheet]]:
    """Each member's set, and the table of sets: what is analysed, whether it came from a section or from the member."""
    known = {name: column for name, column in _analysed(model).items() if not np.isnan(column).all()}
    if not known:
        return picked([], np.full(len(model.members.ids), BLANK)), []
    table = np.column_stack(list(known.values()))
    # Each row as one string of bytes, which is much quicker to sort. NaN has many spellings, so it is replaced.
    rows = np.ascontiguousarray(np.where(np.isnan(table), -1.0, table)).view(f"V{table[0].nbytes}").ravel()
    _, first_members, set_of_member = np.unique(rows, return_index=True, return_inverse=True)
    order = np.argsort(first_members)
    labels = [f"P{number + 1}" for number in range(len(order))]
    columns = dict(_column(model, name, values[first_members[order]]) for name, values in known.items())
    title = "Properties, as analysed"
    if np.isinf(table).any():
        title += " (inf is rigid)"
    if model.members.end_dimensions:
        title += ", at the start of a tapered member"
    sheets = list(sheet(title, {"properties": names(labels)}, columns))
    return Names(labels, np.argsort(order)[set_of_member]), sheets


def _analysed(model: Model) -> dict[str, Floats]:
    """For each member. What plays no part in it is NaN."""
    members = model.members
    values = {"A": members.A}
    if "ux" in model.dof_names:
        values["EA"] = members.EA
    values["EIz"] = members.EIz
    values["GAsy"] = np.where(members.is_bar | np.isinf(members.GAy), np.nan, members.GAy)
    values[STRESS_MODULUS_Z] = members.Wz
    if model.dimension == 3:
        values["EIy"] = members.EIy
        values["GJ"] = np.where(members.is_bar, np.nan, members.GJ)
        values[STRESS_MODULUS_Y] = members.Wy
        values["GAsz"] = np.where(members.is_bar | np.isinf(members.GAz), np.nan, members.GAz)
    values["weight"] = members.weight
    return values


def _named_rows(model: Model, title: str, kind: str, rows: Mapping[str, Mapping[str, float]]) -> Iterator[Sheet]:
    keys = dict.fromkeys(key for row in rows.values() for key in row)
    columns = dict(_column(model, key, np.array([row.get(key, np.nan) for row in rows.values()])) for key in keys)
    return sheet(title, {kind: names(list(rows))}, columns)


def _column(model: Model, name: str, values: Floats) -> tuple[str, Column]:
    """Its header, and its values in the unit that the header names."""
    quantity = QUANTITIES[name]
    if quantity in (MODULUS, STRESS):
        return labelled(name, "stress", model.units), values / model.units.size("stress")
    if label := model.units.section_labels.get(quantity.name):
        return f"{name} [{label}]", values / model.units.typed_sizes[quantity.name]
    return in_units(name, model, quantity.force, quantity.length), values
