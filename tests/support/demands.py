"""The demand on one point of a member whose lengths and moments are given, as in a worked example."""

import numpy as np

from trussfe.catalogue import checked_shape, find_section, shape_properties
from trussfe.codes.checks import Check, Omission
from trussfe.codes.demand import (
    CrossSection,
    Demand,
    FlexuralBuckling,
    InternalForces,
    LateralBuckling,
    MomentDiagram,
    Steel,
)
from trussfe.codes.registry import STEEL_CODES, steel_code
from trussfe.model.sections import Section


def numbers(record):
    return type(record)(*(np.asarray(field) if isinstance(field, bool | int | float) else field for field in record))


def straight(moment, ratio=1.0):
    """From this moment at one end to `ratio` times it at the other."""
    values = moment * np.linspace(1, ratio, 5)
    return numbers(MomentDiagram(*values, float(moment), False, False, True, False))


def parabolic(moment):
    """Of a simple span under an even load."""
    values = moment * np.array([0, 0.75, 1, 0.75, 0])
    return numbers(MomentDiagram(*values, float(moment), True, False, True, False))


def typed_section(kind, metres_per_unit, **sizes):
    shape = checked_shape(kind, {name: size * metres_per_unit for name, size in sizes.items()})
    return Section("typed", shape_properties(shape), shape)


def cross_section(section, metres_per_unit, net_area=np.nan):
    """`section` is a name in the catalogue, or a `Section` in metres."""
    section = (find_section(section) if isinstance(section, str) else section).scaled(1 / metres_per_unit)
    dimensions = {name: np.asarray(size) for name, size in section.shape.dimensions.items()}
    properties = {name: np.asarray(value) for name, value in section.properties.items()}
    return CrossSection(section.shape.kind, section.shape.finish, dimensions, properties, np.asarray(net_area))


def point_demand(section, steel, N=0.0, V=0.0, major=None, minor=None, lengths=(0, 0, 0), critical_moment=np.inf):
    """At the peak of both moment diagrams. `lengths` are for buckling about each axis, and for twisting."""
    major = major or straight(0)
    minor = minor or straight(0)
    major_length, minor_length, torsional_length = np.array(lengths, dtype=float)
    moment = np.abs(major.peak)
    factor = critical_moment / moment if moment else np.inf
    lateral = LateralBuckling(torsional_length, torsional_length, major, moment, factor, factor, True, np.nan)
    return Demand(
        section=section,
        steel=numbers(Steel(*steel)),
        forces=numbers(InternalForces(float(N), float(V), 0.0, major.peak, minor.peak, 0.0)),
        greatest_compression=np.asarray(max(-N, 0.0)),
        major=FlexuralBuckling(major_length, major),
        minor=FlexuralBuckling(minor_length, minor),
        lateral=numbers(lateral),
        span_length=np.asarray(max(lengths), dtype=float),
        is_bar=np.asarray(False),
        bowing_level=np.asarray(0.0),
    )


def findings(code, demand, **options):
    """The checks that apply, by title, and the reasons for what is not checked."""
    defaults = {name: option.default for name, option in STEEL_CODES[code].options.items()}
    with np.errstate(all="ignore"):
        found = [each for each in steel_code(code, defaults | options).checks(demand) if each.applies]
    checks = {each.title: each for each in found if isinstance(each, Check)}
    return checks, [each.reason for each in found if isinstance(each, Omission)]
