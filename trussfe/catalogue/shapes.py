"""The kinds of shape, and the properties of a cross-section from its dimensions."""

from collections.abc import Iterator, Mapping

import numpy as np

from trussfe.catalogue import symmetric
from trussfe.catalogue.formulas import Number, SectionConstants, ShapeFormulas
from trussfe.errors import listed
from trussfe.model import Floats
from trussfe.model.sections import UNSYMMETRIC_KINDS, Shape

_SYMMETRIC: dict[str, type[ShapeFormulas]] = {
    "rectangle": symmetric.RectangleFormulas,
    "circle": symmetric.CircleFormulas,
    "tube": symmetric.TubeFormulas,
    "box": symmetric.BoxFormulas,
    "I": symmetric.ISectionFormulas,
}
_KINDS = (*_SYMMETRIC, *UNSYMMETRIC_KINDS)


class _FormulasByKind(Mapping[str, type[ShapeFormulas]]):
    """Loads those of the unsymmetric shapes only for a model that has one."""

    def __getitem__(self, kind: str) -> type[ShapeFormulas]:
        if kind in _SYMMETRIC:
            return _SYMMETRIC[kind]
        from trussfe.catalogue.unsymmetric import UNSYMMETRIC

        return UNSYMMETRIC[kind]

    def __iter__(self) -> Iterator[str]:
        return iter(_KINDS)

    def __len__(self) -> int:
        return len(_KINDS)


SHAPES = _FormulasByKind()


def section_constants(kind: str, dimensions: Mapping[str, Number]) -> SectionConstants:
    """From the dimensions alone, which may be arrays. A member's typed or published properties may differ."""
    return SHAPES[kind](dimensions).constants()


def shape_of(kind: str, dimensions: Mapping[str, float], finish: str = "") -> Shape:
    """For dimensions that are known to be sound."""
    return Shape(kind, dimensions, finish, float(SHAPES[kind](dimensions).principal_angle()))


def shapes_of(kind: str, dimensions: Mapping[str, Floats]) -> list[Shape]:
    """As `shape_of`, for arrays."""
    rows = np.column_stack(list(dimensions.values())).tolist()
    angles = np.broadcast_to(SHAPES[kind](dimensions).principal_angle(), len(rows)).tolist()
    return [
        Shape(kind, dict(zip(dimensions, row, strict=True)), principal_angle=angle)
        for row, angle in zip(rows, angles, strict=True)
    ]


def shape_properties(shape: Shape) -> dict[str, float]:
    """Each of `SECTION_PROPERTIES`, in the unit of the shape's dimensions."""
    properties = SHAPES[shape.kind](shape.dimensions).properties()
    return {name: float(value) for name, value in properties.items()}


def checked_shape(kind: str, dimensions: Mapping[str, float]) -> Shape:
    """Raises as `check_dimensions` does."""
    check_dimensions(kind, dimensions)
    return shape_of(kind, dimensions)


def check_dimensions(kind: str, dimensions: Mapping[str, Number]) -> None:
    """Raises a `ValueError`, worded for the user, unless they describe such a shape; or many, if they are arrays."""
    formulas = SHAPES[kind]
    missing = [name for name in formulas.required if name not in dimensions]
    if missing:
        raise ValueError(f"the shape {kind} needs {listed(formulas.required)}; add {listed(missing)}")
    allowed = formulas.required + formulas.optional
    surplus = [name for name in dimensions if name not in allowed]
    if surplus:
        raise ValueError(f"the shape {kind} has only {listed(allowed)}; remove {listed(surplus)}")
    for name, sizes in dimensions.items():
        is_left_out = (name in formulas.optional) & (sizes == 0)
        is_sound = is_left_out | ((sizes >= 1e-20) & (sizes <= 1e20))
        if not np.all(is_sound):
            size = np.ravel(sizes)[np.argmin(is_sound)]
            raise ValueError(f"{name} is {size:g}, but must be positive, and between 1e-20 and 1e20; correct it")
    faults = formulas(dimensions).faults()
    if faults:
        raise ValueError(f"{faults[0]}; check the dimensions and their units")
