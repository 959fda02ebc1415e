"""Tapered members in a script: how their sections change, and their weights as loads."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trussfe.elements.element import Stretches
from trussfe.errors import ModelError
from trussfe.model.rigidities import DIRECT_RIGIDITIES
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System

_PROPERTY_OF = {rigidity.name: rigidity.of_section for rigidity in DIRECT_RIGIDITIES}


def add_tapers(system: System, rows: dict[Any, dict[str, Any]]) -> None:
    """To the rows of the members. A panel is its start, its end, and a polynomial for each rigidity."""
    members = system.model.members
    bars = np.flatnonzero(members.is_tapered & members.is_bar)
    if len(bars):
        raise ModelError(
            f"{members.places[bars[0]]}: an OpenSeesPy script cannot be used with tapered bars; make "
            f"{members.ids[bars[0]]} a bending member with pinned ends"
        )
    pieces = Pieces(system.geometry.flexible_lengths, *system.element.cuts())
    stretches = Stretches(pieces.member, pieces.start, pieces.length)
    ones = np.ones((1, len(pieces.member)))
    softness = {key: system.element.softened(name, stretches, ones) for key, name in _PROPERTY_OF.items()}
    for piece in np.flatnonzero(members.is_tapered[pieces.member]).tolist():
        row = rows[members.ids[pieces.member[piece]]]
        polynomials = {key: terms[:, piece].tolist() for key, terms in softness.items() if key in row}
        row.setdefault("panels", []).append((float(pieces.start[piece]), float(pieces.end[piece]), polynomials))
        row["weight"] = 0.0


def weight_rows(system: System) -> Iterator[dict[str, Any]]:
    """As distributed loads."""
    model = system.model
    members, shares, weights = system.element.weight_ramps(np.flatnonzero(model.members.is_tapered))
    spans = (system.geometry.flexible_lengths[members, None] * shares).tolist()
    for case in np.flatnonzero(model.loads.self_weight).tolist():
        intensities = (0.0 - model.loads.self_weight[case] * weights[:, :, None] * np.eye(3)[model.up]).tolist()
        for member, (start, end), (first, last) in zip(members.tolist(), spans, intensities, strict=True):
            owner = {"case": model.loads.cases[case], "kind": "distributed", "member": model.members.ids[member]}
            yield owner | {"from": start, "to": end, "first": first, "last": last, "axes": "global"}
