"""The internal actions and the elastic line of each bending member, as polynomials in the distance from its start."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from trussfe.model import QUANTITY_OF, Floats, Model, features
from trussfe.model.arrays import is_unknown
from trussfe.numerics.piecewise import Pieces, shifted
from trussfe.results.diagrams import diagram_names
from trussfe.results.lines import line_maker
from trussfe.results.results import Results

if TYPE_CHECKING:
    from trussfe.results.exact.results import ExactResults

ROUND_OFF = 1e-11  # of the largest term of a polynomial


def _not_polynomials(model: Model) -> str:
    return (
        f"in a {model.analysis} analysis the diagrams are not polynomials, so there is no table of equations; "
        "use --table stations"
    )


EQUATIONS = features.Capability(
    "the table of equations",
    supports=(
        *features.LINEAR_STATICS,
        features.ONE_SIDED_BARS,
        features.LIFTING_SUPPORTS,
        features.SYMBOLS,
        features.FOUNDATIONS,
    ),
    leaves_out={
        features.MOVING_LOADS: "A moving case has no equations, and a note says so.",
        features.EARTHQUAKES: "A seismic case has no equations, and a note says so.",
    },
    refusals={
        features.SECOND_ORDER: _not_polynomials,
        features.LARGE_DISPLACEMENT: _not_polynomials,
    },
)


class PieceEquations(NamedTuple):
    """Between two places where a load starts, ends or stands. The numbers are floats or exact."""

    start: Any
    end: Any
    coefficients: dict[str, list[Any]]  # by result, from the constant upwards; in the unit that it is shown in


def equations(results: Results | ExactResults, case: int) -> dict[str, list[PieceEquations]]:
    """By bending member, in one standing case. A result that is not known is left out."""
    found: dict[str, list[PieceEquations]] = {member: [] for member in results.beam_ids}
    if not results.beam_ids or not results.carried[case]:
        return found
    if isinstance(results, Results):
        pieces, polynomials = _in_floats(results, case)
    else:
        pieces, polynomials = _exactly(results, case)
    for piece, beam in enumerate(pieces.member.tolist()):
        coefficients = {name: _trimmed(polynomial[:, piece].tolist()) for name, polynomial in polynomials.items()}
        known = {name: terms for name, terms in coefficients.items() if not any(map(is_unknown, terms))}
        found[results.beam_ids[beam]].append(PieceEquations(pieces.start[piece], pieces.end[piece], known))
    return found


def _in_floats(results: Results, case: int) -> tuple[Pieces, dict[str, Floats]]:
    lines = line_maker(results.solution, results.start_forces)(range(case, case + 1))
    pieces = lines.pieces
    polynomials = {}
    for name in diagram_names(results.model):
        polynomial = _in_distance(lines.polynomial(name), pieces)
        sizes = np.abs(polynomial) * pieces.end ** np.arange(len(polynomial))[:, None]
        floor = ROUND_OFF * sizes.max(axis=0) + results.floors[QUANTITY_OF[name]][case]
        polynomials[name] = np.where(sizes <= floor, 0.0, polynomial) / results.model.units.size(name)
    return pieces, polynomials


def _exactly(results: ExactResults, case: int) -> tuple[Pieces, dict[str, Floats]]:
    response = results.response
    response.table("end_forces", case)  # that verifies what the lines start from
    lines = response.diagrams(case).lines
    polynomials = {}
    for name in _known_names(response.floats):
        polynomial = response.field.array(lines.polynomial(name))
        polynomials[name] = _in_distance(polynomial, lines.pieces) / response.model.units.size(name)
    return lines.pieces, polynomials


def _known_names(results: Results) -> Iterator[str]:
    for name in diagram_names(results.model):
        if not (results.solution.by_statics and QUANTITY_OF[name] == "displacement"):
            yield name


def _in_distance(polynomial: Floats, pieces: Pieces) -> Floats:
    """From the share of the way along each piece to the distance from the start of its member."""
    return shifted(polynomial, -pieces.start / pieces.length, 1 / pieces.length)


def _trimmed(terms: list[Any]) -> list[Any]:
    """Without the zeros at its end, but with at least one term."""
    while len(terms) > 1 and terms[-1] == 0:
        terms.pop()
    return terms
