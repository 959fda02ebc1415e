"""What a code is told about the points that it checks.

The points of one `Demand` share a kind of shape and a grade. Every number is one value for all of them, or an array
with a value for each. All are in the code's working units. `major` is about local z and `minor` about local y; for an
angle they are its principal axes.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats


def exact_enough(values: Floats | float) -> Floats:
    """Without the round-off of a change of units, which could tip a ratio such as h/b = 2 over its limit."""
    return np.round(values, 8)


class CrossSection(NamedTuple):
    """In a tapered member, it is the section at each point."""

    kind: str  # as `Shape.kind`
    finish: str  # as `Shape.finish`
    dimensions: Mapping[str, Floats]
    properties: Mapping[str, Floats]  # by column name, as the model has them: typed ones win over the shape's
    net_area: Floats  # NaN if the model gives none


class Steel(NamedTuple):
    grade: str  # empty if the model gives the strengths itself
    E: Floats
    G: Floats
    yield_stress: Floats
    tensile_strength: Floats  # NaN if unknown


class InternalForces(NamedTuple):
    """Those that act together at a point. A shear goes with the bending of the same name."""

    N: Floats  # tension is positive
    V_major: Floats
    V_minor: Floats
    M_major: Floats  # positive if it compresses the section's side of +y, which is a tee's flange
    M_minor: Floats  # positive if it compresses the side of +z
    T: Floats


class MomentDiagram(NamedTuple):
    """One moment over the segment that a point lies in, between the two places that hold it. Signs are the point's."""

    start: Floats
    quarter: Floats
    middle: Floats
    three_quarters: Floats
    end: Floats
    peak: Floats  # the one of greatest size, with its sign
    has_spread_load: Bools
    has_point_load: Bools
    is_held: Bools  # false if an end can sway or is free
    is_envelope: Bools  # the moments do not act together, so their shape earns no credit


class FlexuralBuckling(NamedTuple):
    """About one axis."""

    length: Floats  # the buckling length for this point's section; 0 if it is held all along
    moments: MomentDiagram  # about that axis, between the places that hold the member in that plane


class LateralBuckling(NamedTuple):
    """Of the span that a point lies in. A factor is infinite where the span cannot buckle in that way."""

    unbraced_length: Floats  # between holds of the compressed flange, or against twisting; 0 if it is held all along
    torsional_length: Floats  # the buckling length for twisting under compression; 0 if it cannot twist
    moments: MomentDiagram  # the major moment over the unbraced length
    greatest_moment: Floats  # the size of the major moment, anywhere in the span
    moment_factor: Floats  # the span buckles elastically at this factor on its moments alone
    load_factor: Floats  # and at this one on its moments and its axial forces together
    is_uniform: Bools  # the whole span has one section
    greatest_usage: Floats  # of `SteelCode.section_usage`, anywhere in the span; NaN if the span is uniform


class Demand(NamedTuple):
    section: CrossSection
    steel: Steel
    forces: InternalForces
    greatest_compression: Floats  # as a positive number, anywhere between the point's holds
    major: FlexuralBuckling
    minor: FlexuralBuckling
    lateral: LateralBuckling
    span_length: Floats
    is_bar: Bools  # it is pinned at both ends
    # The moments include what the axial force adds as the member bends between its ends, as it is under this many
    # times the loads. It is 0 if they do not include it.
    bowing_level: Floats
