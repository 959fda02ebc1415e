"""The sizes to choose, and the model that a choice of them makes."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.elements.kinds import element_of
from trussfe.errors import ModelError, named
from trussfe.model import DistributedLoads, Floats, Ints, Loads, Members, Model, Section
from trussfe.model.loads import joined_rows
from trussfe.model.members import SHORT_NAMES
from trussfe.model.properties import SECTION_MODULI, SECTION_PROPERTIES, STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.model.rigidities import (
    AXIAL,
    BENDING_Y,
    BENDING_Z,
    DIRECT_RIGIDITIES,
    SHEAR_RIGIDITIES,
    TORSION,
    finite_size,
    rigidities,
)
from trussfe.model.sizing import SizingRow
from trussfe.model.strengths import with_grade_strengths

MOST_SIZES = 2000  # the sensitivities are a full matrix
WIDEST_RANGE = 1e15  # of an area with no `max`, over its `min`

_OF_SECTIONS = (*SECTION_PROPERTIES, *(rigidity.direct for rigidity in (*DIRECT_RIGIDITIES, *SHEAR_RIGIDITIES)))


class Size(NamedTuple):
    """One thing to choose, for members that share it."""

    label: str
    members: Ints
    row: SizingRow
    sections: list[str]  # from the lightest; empty for an area
    first: int  # the row of the lightest in `Sizes.table`


class Sizes:
    """A choice is an array with a number for each size: its area, or the place of its section among `sections`."""

    def __init__(self, model: Model) -> None:
        _require_properties(model)
        members = model.members
        self.model = model
        self.lengths = Geometry(model).flexible_lengths
        self.all, self._sections, self._mean_areas = _list_sizes(model, self.lengths)
        self.table = {name: _column(self._sections, name) for name in _OF_SECTIONS}
        self._firsts = np.array([size.first for size in self.all])

        self.is_area = np.array([not size.sections for size in self.all])
        self.least = np.where(self.is_area, [size.row.min for size in self.all], 0)
        greatest_area = np.fmin([size.row.max for size in self.all], WIDEST_RANGE * self.least)
        self.most = np.where(self.is_area, greatest_area, [len(size.sections) - 1 for size in self.all])

        self.of_member = np.full(len(members.ids), -1)
        for number, size in enumerate(self.all):
            self.of_member[size.members] = number
        self.sized = np.flatnonzero(self.of_member >= 0)
        self.weight_per_area = np.bincount(self.of_member[self.sized], (members.unit_weight * self.lengths)[self.sized])

        # The shapes of the sections to choose from follow the model's own.
        self._shapes = list(members.shapes)
        self._shape_of_row = np.full(len(self._sections), -1)
        for row, section in enumerate(self._sections):
            if section.shape:
                self._shape_of_row[row] = len(self._shapes)
                self._shapes.append(section.shape)

    def __len__(self) -> int:
        return len(self.all)

    def areas(self, choices: Floats) -> Floats:
        """Of one choice, or of one in each row. That of tapered members is their mean."""
        return self._looked_up(self._mean_areas, choices)

    def areas_at_starts(self, choice: Floats) -> Floats:
        """Those of the sections themselves."""
        return self._looked_up(self.table["A"], choice)

    def _looked_up(self, of_sections: Floats, choices: Floats) -> Floats:
        is_section = ~self.is_area
        areas = choices.copy()
        areas[..., is_section] = of_sections[self._firsts[is_section] + choices[..., is_section].astype(int)]
        return areas

    def weight(self, choice: Floats) -> float:
        """Of the sized members alone."""
        return float(self.areas(choice) @ self.weight_per_area)

    def section_areas(self, number: int) -> Floats:
        size = self.all[number]
        return self._mean_areas[size.first : size.first + len(size.sections)]

    def properties(self, number: int, options: Floats) -> dict[str, Floats]:
        """Those of the first member of a size, with each of these areas or sections, by their names in `Members`."""
        size = self.all[number]
        member = size.members[:1].repeat(len(options))
        if size.sections:
            return self._of_sections(member, size.first + options.astype(int))
        return self._of_areas(member, options)

    def model_with(self, choice: Floats) -> Model:
        """The model in which the members have the areas and the sections of this choice."""
        has_area = self.is_area[self.of_member[self.sized]]
        bars = self.sized[has_area]
        others = self.sized[~has_area]
        arrays: dict[str, Floats] = {}
        if len(bars):
            self._put(arrays, bars, self._of_areas(bars, choice[self.of_member[bars]]))
        if len(others):
            numbers = self.of_member[others]
            rows = self._firsts[numbers] + choice[numbers].astype(int)
            self._put(arrays, others, self._of_sections(others, rows) | {"shape": self._shape_of_row[rows]})
        members = replace(self.model.members.with_arrays(arrays), shapes=self._shapes)
        if len(others):
            members = with_grade_strengths(members)
        return _with(self.model, members)

    def named_model(self, choice: Floats) -> Model:
        """As `model_with`, and its members name their sections. To read it again would lose the sizes."""
        model = self.model_with(choice)
        sections = {section.name: section for section in model.members.sections}
        numbers = np.array(model.members.section)
        for size, value in zip(self.all, choice.tolist(), strict=True):
            if size.sections:
                name = size.sections[int(value)]
                sections[name] = size.row.sections[name]
                numbers[size.members] = list(sections).index(name)
        members = replace(model.members, section=numbers, sections=list(sections.values()))
        return replace(model, members=members, reread=None)

    def _put(self, arrays: dict[str, Floats], members: Ints, found: dict[str, Floats]) -> None:
        """Puts what was found for these members into copies of the model's arrays."""
        for name, values in found.items():
            if name not in arrays:
                arrays[name] = np.array(self.model.members.array(name))
            arrays[name][members] = values

    def _of_areas(self, bars: Ints, areas: Floats) -> dict[str, Floats]:
        is_rigid = np.isinf(self.model.members.EA[bars])
        found = self._rigidities(bars, {"A": areas, AXIAL.direct: np.where(is_rigid, np.inf, np.nan)})
        unknown = np.full(len(bars), np.nan)  # the old section's moduli say nothing of the new area
        moduli = {SHORT_NAMES.get(name, name): unknown for name in SECTION_MODULI}
        return {"A": areas, "EA": found["EA"], "weight": found["weight"], **moduli}

    def _of_sections(self, members: Ints, rows: Ints) -> dict[str, Floats]:
        """Of these members, each with a row of `table`. What is rigid stays so."""
        section = {name: column[rows] for name, column in self.table.items()}
        for rigidity in DIRECT_RIGIDITIES:
            is_rigid = np.isinf(self.model.members.array(rigidity.name)[members])
            section[rigidity.direct][is_rigid] = np.inf
        found = {SHORT_NAMES.get(name, name): finite_size(section[name]) for name in SECTION_PROPERTIES}
        for shear in SHEAR_RIGIDITIES:
            is_rigid = np.isinf(self.model.members.properties[shear.of_section][members])
            section[shear.of_section][is_rigid] = np.inf
            section[shear.direct][is_rigid] = np.inf
            found[shear.of_section] = section[shear.of_section]
        for name, values in self._rigidities(members, section).items():
            found[name] = values if np.ndim(values) else np.full(len(members), values)
        return found

    def _rigidities(self, members: Ints, section: Mapping[str, Floats]) -> dict[str, Floats]:
        """Of these members, with their own materials."""
        own = self.model.members
        material = {"E": own.E[members], "G": own.G[members], "unit_weight": own.unit_weight[members]}
        return rigidities({**material, **section}, self.lengths[members], own.is_bar[members], self.model.dimension)


def with_members(model: Model, arrays: dict[str, Floats]) -> Model:
    """With these arrays of `Members` in place of its own."""
    return _with(model, model.members.with_arrays(arrays))


def _with(model: Model, members: Members) -> Model:
    return replace(model, members=members, loads=_with_sway_of_weights(model, members))


def _with_sway_of_weights(model: Model, members: Members) -> Loads:
    """The model's loads, with the sway of the weight that these members have gained."""
    loads = model.loads
    parts = [loads.distributed]
    for case, per_weight in loads.sway_of_weight():
        changed = np.flatnonzero(np.nan_to_num(members.weight) != np.nan_to_num(model.members.weight))
        for sign, version in (1, members), (-1, model.members):
            element = element_of(Geometry(replace(model, members=version)))
            loaded, shares, weights = element.weight_ramps(changed)
            span = element.geometry.flexible_lengths[loaded, None] * shares
            intensity = sign * np.nan_to_num(weights)[:, :, None] * per_weight
            parts.append(DistributedLoads.in_global_axes(np.full(len(loaded), case), loaded, span, intensity))
    if len(parts) == 1:
        return loads
    return replace(loads, distributed=joined_rows(*parts))


def _list_sizes(model: Model, lengths: Floats) -> tuple[list[Size], list[Section], Floats]:
    """Every size, the sections that they choose from, and the mean area that each of those gives its members."""
    members = model.members
    sizes: list[Size] = []
    sections: list[Section] = []
    areas: list[float] = []

    def listed(row: SizingRow, area_of: Mapping[str, float]) -> tuple[list[str], int]:
        """From the lightest. Of equally heavy ones, the stiffest comes first."""
        names = sorted(area_of, key=lambda name: (area_of[name], -row.sections[name].properties.get("I", 0.0), name))
        sections.extend(row.sections[name] for name in names)
        areas.extend(area_of[name] for name in names)
        return names, len(sections) - len(names)

    for row in model.sizing.rows:
        of_prismatic = listed(row, {name: section.properties["A"] for name, section in row.sections.items()})
        sharing = (
            {members.ids[member]: np.array([member]) for member in row.members}
            if row.each
            else {row.label: row.members}
        )
        for label, own in sharing.items():
            names, first = of_prismatic
            if members.is_tapered[own].any():
                from trussfe.studies.sizing.tapers import mean_areas

                names, first = listed(row, mean_areas(row, members, own, lengths))
            sizes.append(Size(label, own, row, names, first))
    if len(sizes) > MOST_SIZES:
        raise ModelError(
            f"{sizes[-1].row.place}: the model has {len(sizes):,} sizes to choose, and at most "
            f"{MOST_SIZES:,} can be searched; let groups of members share a size, in place of 'each: true'"
        )
    return sizes, sections, np.array(areas)


def _column(sections: list[Section], name: str) -> Floats:
    return np.array([section.properties.get(name, np.nan) for section in sections])


def _require_properties(model: Model) -> None:
    source = model.sources[0] if model.sources else model.members.places[0]
    if not model.sizing.rows:
        raise ModelError(
            f"{source}: the model has no sizing table, so nothing may change; add one, with a row such as "
            "{member: '*', from: IPE*} for sections, or {member: '*', min: 0.1, each: true} for the areas of bars"
        )
    if not model.limits:
        raise ModelError(
            f"{source}: the model has no limits, so any size would do; add some, such as {{of: stress, max: 235}}"
        )
    problems = []
    for row in model.sizing.rows:
        gaps = [*_material_gaps(model, row), *_section_gaps(model, row)]
        if gaps:
            problems.append(f"{row.place}: {gaps[0]}")
    if problems:
        raise ModelError(*problems)


def _material_gaps(model: Model, row: SizingRow) -> Iterator[str]:
    """What the materials of the row's members lack."""
    members = model.members
    own = row.members
    sections = [section.properties for section in row.sections.values()]
    all_give_EI = bool(sections) and all("EI" in section for section in sections)
    needs_E = model.type != "beam" or not all_give_EI
    twists = (model.dimension == 3) & ~np.isinf(members.GJ[own])
    shears = any(np.isfinite(section.get("Asy", np.nan)) for section in sections)
    needs_G = ~members.is_bar[own] & (twists | shears)
    lacking = {
        "a unit_weight above zero": ~(members.unit_weight[own] > 0),
        "E": np.isnan(members.E[own]) & needs_E,
        "G or nu": np.isnan(members.G[own]) & needs_G,
    }
    for what, lacks in lacking.items():
        if lacks.any():
            names = named("member", [members.ids[member] for member in own[lacks]])
            yield f"sizing needs {what} for {names}; give a `material`, or add it to the defaults"


def _section_gaps(model: Model, row: SizingRow) -> Iterator[str]:
    """What the sections to choose from lack."""
    needs = _needed_properties(model, row)
    for name, section in row.sections.items():
        for column, instead in needs.items():
            is_given = column in section.properties or instead in section.properties
            if not is_given or np.isinf(section.properties.get(column, 0)):
                yield f"section '{name}' has no {column}, which these members need; give it that, or a shape"


def _needed_properties(model: Model, row: SizingRow) -> dict[str, str]:
    """Those that a section must have, each with the column that would do instead, if there is one."""
    needs = {"A": ""}
    bending = row.members[~model.members.is_bar[row.members]]
    if not len(bending):
        return needs
    stress_limits = [limit for limit in model.limits if limit.of == "stress"]
    is_stressed = any(limit.members is None or np.isin(bending, limit.members).any() for limit in stress_limits)
    needs[BENDING_Z.of_section] = BENDING_Z.direct
    if is_stressed:
        needs[STRESS_MODULUS_Z] = ""
    if model.dimension == 3:
        needs[BENDING_Y.of_section] = BENDING_Y.direct
        if not np.isinf(model.members.GJ[row.members]).all():
            needs[TORSION.of_section] = TORSION.direct
        if is_stressed:
            needs[STRESS_MODULUS_Y] = ""
    return needs
