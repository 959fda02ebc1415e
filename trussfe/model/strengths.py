"""The strengths that a member has from the grade of its steel."""

from dataclasses import replace

import numpy as np

from trussfe.model.members import Members
from trussfe.model.properties import STRENGTHS

_ROUND_OFF = 1e-9  # so that a plate of 40 mm is not over 40 mm in any unit


def with_grade_strengths(members: Members) -> Members:
    """Wherever none is typed. They go by the thickness of the shape, and a member with no shape counts as thin."""
    graded = [row for row, material in enumerate(members.materials) if material.strengths]
    if not graded:
        return members
    typed = members.typed_strengths or {name: members.properties[name] for name in STRENGTHS}
    thicknesses = np.array([*(shape.thickness for shape in members.shapes), 0.0])[members.shape]  # the last is for -1
    found = {name: np.array(values) for name, values in typed.items()}
    for row in graded:
        for strengths in members.materials[row].strengths:
            applies = (members.material == row) & (thicknesses <= strengths.thickness * (1 + _ROUND_OFF))
            for name, values in found.items():
                values[applies & np.isnan(values)] = getattr(strengths, name)
    for name, values in found.items():
        if (values == values[:1]).all():  # what all the members share is stored once
            found[name] = np.broadcast_to(values[:1].copy(), values.shape)
    return replace(members, properties={**members.properties, **found}, typed_strengths=typed)
