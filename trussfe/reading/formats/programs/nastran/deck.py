"""Puts a deck together as the tables of a space truss or a space frame."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import named
from trussfe.messages import MessageKind, Place
from trussfe.model import Floats
from trussfe.reading.formats.file import File
from trussfe.reading.formats.programs.nastran.bulk import Bulk
from trussfe.reading.formats.programs.nastran.cards import cards_in, sections
from trussfe.reading.formats.programs.nastran.contents import DeckContents
from trussfe.reading.formats.programs.nastran.control import Control
from trussfe.reading.formats.programs.nastran.grids import BASIC, CD, TRANSLATIONS
from trussfe.reading.formats.programs.nastran.loads import SubcaseLoads
from trussfe.reading.formats.programs.nastran.masses import PointMass
from trussfe.reading.formats.programs.nastran.members import add_members
from trussfe.reading.formats.programs.nastran.supports import GridSupport, add_supports
from trussfe.reading.formats.programs.nastran.unused import Unused
from trussfe.reading.formats.programs.rows import ImportedRows, Row
from trussfe.reading.formats.programs.vertical import add_weights, components, set_gravity
from trussfe.reading.tables.raw import Found
from trussfe.reading.tables.report import Report, refusal

SPREAD_WEIGHT = MessageKind(
    "nastran-beam-weight", "note", "A beam's weight acts all along it, where NASTRAN would lump it at the grids."
)
SPARE_GRIDS = MessageKind("nastran-spare-grids", "note", "Grids that no element reaches are left out.")
BASIC_SYSTEM = MessageKind(
    "nastran-basic-system", "note", "Results are in the basic system, even at a grid that has a system of its own."
)


def read(file: File) -> Iterator[Found]:
    control_lines, bulk_lines = sections(file)
    unused = Unused()
    control = Control(control_lines, unused)
    bulk = Bulk(cards_in(bulk_lines), unused)
    if not bulk.all("element"):
        raise refusal(file.name, "this deck has no rods and no beams; name the deck that has them, or INCLUDE them")
    with np.errstate(all="ignore"):
        rows = _rows_of(file, control, DeckContents(control, bulk, file.report))
    bulk.name_unused_definitions()
    unused.tell(file.report)
    return rows.found()


def _rows_of(file: File, control: Control, deck: DeckContents) -> ImportedRows:
    rows = ImportedRows()
    start = Place(file.name, 1)
    rows.set("type", "frame" if deck.is_frame else "truss", start)
    title = control.common.commands.get("TITLE")
    if title:
        rows.set("title", title.text(0), title.place)
    rows.set("up", "xyz"[deck.up], start)
    gravity = _set_gravity(deck, rows, file.report)
    _add_nodes(deck, rows, file.report)
    add_members(deck, deck.mass_scale * gravity, rows, file.report)
    supports = add_supports(deck, rows, file.report)
    for case in deck.cases:
        count = rows.count("loads")
        _add_forces(deck, case, rows)
        _add_settlements(deck, case, supports, rows)
        _add_weights(deck, case, gravity, rows)
        if rows.count("loads") == count:  # a subcase with no load is still a case
            rows.add("loads", case.place, {"case": case.id, "self_weight": 0})
    for place, row in deck.subcases.combinations():
        rows.add("combinations", place, row)
    return rows


def _set_gravity(deck: DeckContents, rows: ImportedRows, report: Report) -> float:
    """Returns the model's gravity: 0 for a deck that says nothing of mass, whose members then have no known weight."""
    with_mass = [property for property in deck.elements.properties.values() if property.mass]
    if not with_mass:
        return 1.0 if deck.masses.at_nodes or deck.gravities else 0.0
    has_beams = any(member.property and not member.is_rod() for member in deck.members)
    if deck.gravities and has_beams:
        message = "a beam's weight acts all along it; NASTRAN lumps it at the grids, unless PARAM,COUPMASS is set"
        report.add(SPREAD_WEIGHT, deck.gravities[0].place, message)
    if deck.mass_card and deck.mass_scale != 1:  # the deck's masses are weights
        rows.set("gravity", 1 / deck.mass_scale, deck.mass_card.place)
        return 1 / deck.mass_scale
    return set_gravity(rows, deck.gravities, with_mass[0].card.place, report)


def _add_nodes(deck: DeckContents, rows: ImportedRows, report: Report) -> None:
    """A grid that only gives a direction is no node. One that is loaded stays, to be refused."""
    masses = deck.masses.at_nodes
    loaded = {load.grid.id for case in deck.cases for load in case.at_grids if load.vector.any()}
    kept = deck.reached | loaded | masses.keys()
    for node in deck.nodes.values():
        if node.id in kept and node.id not in deck.arm_roots:
            row = rows.add("nodes", node.card.place, {"id": node.id, **components("", node.point)})
            if node.id in masses:
                row["mass"] = _scalar_mass(deck, masses[node.id], rows)
    if deck.masses.rotary:
        card = deck.masses.rotary[0]
        rows.set("missing_mass", f"the rotary inertia of {card}", card.place)

    spare = [node for node in deck.nodes.values() if node.id not in kept]
    if spare:
        grids = named("grid", [node.id for node in spare])
        report.add(SPARE_GRIDS, spare[0].card.place, f"no element reaches {grids}: left out of the analysis")
    turned = [grid for grid in deck.grids.all() if grid.id in kept and grid.card.integer(CD, 0)]
    if turned:
        grids = named("grid", [grid.id for grid in turned])
        message = f"results are in the basic system, and not in the displacement system (CD) of {grids}"
        report.add(BASIC_SYSTEM, turned[0].card.place, message)


def _scalar_mass(deck: DeckContents, mass: PointMass, rows: ImportedRows) -> float:
    """A node's mass is the same in every direction in which it can move. One that is not is recorded as missing."""
    node, matrix, card = mass
    axes = deck.grids.axes(node) if node.card.name == "GRID" else BASIC.axes
    free = TRANSLATIONS - deck.held[node.id]
    directions = axes[sorted(free or TRANSLATIONS)]
    masses = np.diag(directions @ matrix @ directions.T)
    if np.ptp(masses) > 1e-9 * np.abs(masses).max():
        rows.set("missing_mass", f"the mass of {card}, which acts in only some directions", card.place)
    return float(deck.mass_scale * masses.max())


def _add_forces(deck: DeckContents, case: SubcaseLoads, rows: ImportedRows) -> None:
    for card, row in case.rows():
        if row.get("node") in deck.reached or _has_a_size(row):
            rows.add("loads", card.place, {"case": case.id, **row})


def _has_a_size(row: Row) -> bool:
    """Whether any of its numbers is not zero."""
    return any(cell for cell in row.values() if not isinstance(cell, str))


def _add_settlements(
    deck: DeckContents, case: SubcaseLoads, supports: dict[str, GridSupport], rows: ImportedRows
) -> None:
    places: dict[str, Place] = {}
    movements: dict[str, Floats] = {}  # a translation and a rotation, in the basic system
    for (node, component), (value, card) in case.movements.items():
        if node not in supports:
            continue
        if node not in movements:
            places[node] = card.place
            movements[node] = np.zeros((2, 3))
        kind, axis = divmod(component, 3)
        movements[node][kind] += value * deck.grids.axes(deck.nodes[node])[axis]
    for node, movement in movements.items():
        rows.add("loads", places[node], {"case": case.id, "node": node, **supports[node].settlement(movement)})


def _add_weights(deck: DeckContents, case: SubcaseLoads, model_gravity: float, rows: ImportedRows) -> None:
    """Unlike NSM, `mass_per_length` weighs nothing, so its weight is a load."""
    properties = {member.id: member.property for member in deck.members if member.property}
    for gravity in case.gravities:
        masses = ((member, deck.mass_scale * own.density * own.section.A) for member, own in properties.items())
        add_weights(rows, gravity, deck.up, model_gravity, masses)
        for member, own in properties.items():
            if own.section.nonstructural_mass:
                weight = components("w", deck.mass_scale * own.section.nonstructural_mass * gravity.vector)
                rows.add("loads", gravity.place, {"case": case.id, "member": member, **weight})
        for node, mass in deck.masses.at_nodes.items():
            weight = components("f", deck.mass_scale * mass.matrix @ gravity.vector)
            rows.add("loads", gravity.place, {"case": case.id, "node": node, **weight})
