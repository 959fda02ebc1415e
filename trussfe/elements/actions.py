"""The six internal actions of a member, and its two planes of bending."""

from typing import NamedTuple


class Action(NamedTuple):
    name: str  # as results call it
    dof: int  # the local degree of freedom that it works on
    rigidity: str  # what resists it, as `Members` calls it


AXIAL_FORCE = Action("N", 0, "EA")
SHEAR_Y = Action("Vy", 1, "GAy")
SHEAR_Z = Action("Vz", 2, "GAz")
TORQUE = Action("T", 3, "GJ")
MOMENT_Y = Action("My", 4, "EIy")
MOMENT_Z = Action("Mz", 5, "EIz")
ACTIONS = (AXIAL_FORCE, SHEAR_Y, SHEAR_Z, TORQUE, MOMENT_Y, MOMENT_Z)  # by local degree of freedom


class Plane(NamedTuple):
    """A plane in which a member bends."""

    number: int  # its place in `PLANES`, and its column of `SelfStrains.gradient`
    across: str  # the local axis that the member deflects along
    about: str  # the local axis that it bends about
    shear: Action
    moment: Action
    slope: int  # of the deflected line, for a unit of rotation
    spring_column: int  # of `Members.end_springs`

    @property
    def translation(self) -> int:
        """The local degree of freedom of the deflection."""
        return self.shear.dof

    @property
    def rotation(self) -> int:
        """The local degree of freedom of the section's rotation."""
        return self.moment.dof

    @property
    def normal(self) -> int:
        """The number of the local axis that it bends about."""
        return "xyz".index(self.about)


XY_PLANE = Plane(0, across="y", about="z", shear=SHEAR_Y, moment=MOMENT_Z, slope=1, spring_column=1)
XZ_PLANE = Plane(1, across="z", about="y", shear=SHEAR_Z, moment=MOMENT_Y, slope=-1, spring_column=0)
PLANES = (XY_PLANE, XZ_PLANE)
