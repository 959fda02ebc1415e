"""How the members' rigidities and weights follow the properties of the variants."""

from collections.abc import Iterator, Mapping

import numpy as np

from trussfe.errors import ModelError
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Model
from trussfe.model.properties import PROPERTIES
from trussfe.model.rigidities import (
    AXIAL,
    BENDING_Y,
    BENDING_Z,
    RIGIDITIES,
    SHEAR_Y,
    SHEAR_Z,
    TORSION,
    WEIGHT,
    Rigidity,
    shear_modulus,
)
from trussfe.reading import reread

UNLIKE = 500  # times the model's own value: the least slip of units is a factor of 1,000, less some scatter

VARIANTS_IN_OTHER_UNITS = MessageKind(
    "variants-in-other-units", "warning", "Every variant is far from the model's own value, so the unit may be wrong."
)


class VariedProperties:
    """`given` has (variants, members) arrays by the names of their columns, in the units that the model types them in.

    Raises `ModelError` for a value that is impossible, or that would be ignored.
    """

    def __init__(self, model: Model, given: Mapping[str, Floats]) -> None:
        self._model = model
        self._given = given
        self._acts = _acting(model)
        self._follows = {rigidity: self._is_product(rigidity) for rigidity in RIGIDITIES}
        self._G_follows_E = _has_G_from_nu(model) if "E" in given else np.False_
        self._takes = {name: self._members_that_take(name) for name in given}
        for name in given:
            self._refuse_ignored(name)
            self._refuse_impossible(name)

    def arrays(self, variants: slice) -> dict[str, Floats]:
        """Those of `Members` that change, for these variants one after another."""
        members = self._model.members
        changed = {}
        for name, values in self._given.items():
            changed[name] = np.where(self._takes[name], values[variants] * self._unit(name), members.properties[name])
        if self._G_follows_E.any():
            from_nu = shear_modulus({"E": changed["E"], "nu": members.properties["nu"]})
            is_derived = self._G_follows_E & ~self._takes.get("G", np.False_)
            changed["G"] = np.where(is_derived, from_nu, changed.get("G", members.G))

        properties = {**members.properties, **changed}
        for rigidity in RIGIDITIES:
            if rigidity.of_material in changed or rigidity.of_section in changed:
                product = properties[rigidity.of_material] * properties[rigidity.of_section]
                changed[rigidity.name] = np.where(self._follows[rigidity], product, members.array(rigidity.name))
        return {name: values.ravel() for name, values in changed.items()}

    def doubts(self) -> Iterator[Message]:
        """Of each array that seems to be in another unit. An own value of 1 stands for any, so it tells nothing."""
        if not self._model.units.labels:
            return
        for name, values in self._given.items():
            own = self._model.members.properties[name] / self._unit(name)
            is_known = self._takes[name] & np.isfinite(own) & ~np.isclose(own, 1)
            if not is_known.any():
                continue
            are_large = (values.min(axis=0) > UNLIKE * own)[is_known].all()
            are_small = (values.max(axis=0) < own / UNLIKE)[is_known].all()
            if are_large or are_small:
                member = int(is_known.argmax())
                yield Message(
                    VARIANTS_IN_OTHER_UNITS,
                    f"{name} is far from the model's own in every variant: member {self._model.members.ids[member]} "
                    f"has {values[0, member]:g} in variant 0, but {own[member]:g} in the model's units; give the "
                    "variants in those units",
                )

    def _unit(self, name: str) -> float:
        return self._model.units.typed_sizes.get(PROPERTIES[name].quantity.name, 1.0)

    def _is_product(self, rigidity: Rigidity) -> Bools:
        """Whether each member has it from its material and its section, or does not have it yet."""
        members = self._model.members
        own = members.array(rigidity.name)
        product = members.properties[rigidity.of_material] * members.properties[rigidity.of_section]
        return np.isnan(own) | (np.isfinite(own) & np.isclose(own, product, rtol=1e-12, atol=0))

    def _rigidities_from(self, name: str) -> list[Rigidity]:
        return [each for each in RIGIDITIES if each is not WEIGHT and name in (each.of_material, each.of_section)]

    def _members_that_take(self, name: str) -> Bools:
        members = self._model.members
        takes = np.zeros(len(members.ids), dtype=bool)
        for rigidity in self._rigidities_from(name):
            takes |= self._acts[rigidity] & self._follows[rigidity]
        if name == "E":
            takes |= self._G_follows_E & self._members_that_take("G")
        if name == WEIGHT.of_section and self._model.loads.self_weight.any():
            does_not_stretch = ~self._acts[AXIAL] | np.isinf(members.EA)
            takes |= does_not_stretch & self._follows[WEIGHT]
        if PROPERTIES[name].role == "section":
            takes &= ~members.is_tapered
        return takes

    def _refuse_ignored(self, name: str) -> None:
        """A member whose stiffness comes from elsewhere must be given NaN, or its own value."""
        members = self._model.members
        values = self._given[name]
        for rigidity in self._rigidities_from(name):
            for member in np.flatnonzero(self._acts[rigidity] & ~self._takes[name]).tolist():
                own = members.properties[name][member] / self._unit(name)
                column = values[:, member]
                if not (np.isnan(column) | np.isclose(column, own, rtol=1e-12, atol=0)).all():
                    raise ModelError(self._why_ignored(name, rigidity, member))
        if not self._takes[name].any():
            raise ModelError(f"no member of this {self._model.kind} gets a stiffness from {name}; leave {name} out")

    def _why_ignored(self, name: str, rigidity: Rigidity, member: int) -> str:
        members = self._model.members
        remedy = f"give it {rigidity.of_material} and {rigidity.of_section} in the model in place of that"
        if members.is_tapered[member] and PROPERTIES[name].role == "section":
            cause = "it is tapered"
            remedy = "give it one section in the model"
        elif np.isinf(members.array(rigidity.name)[member]):
            cause = f"its {rigidity.direct} is rigid"
        else:
            cause = f"its {rigidity.direct} is given directly"
        return (
            f"{members.places[member]}: {name} cannot change member {members.ids[member]}, as {cause}; {remedy}, or "
            f"put NaN in its column of {name} to keep it as it is"
        )

    def _refuse_impossible(self, name: str) -> None:
        """A bar may have an area of zero, which takes it away."""
        members = self._model.members
        values = self._given[name]
        may_be_zero = members.is_bar & (name == "A")

        def is_possible(numbers: Floats) -> Bools:
            return ~self._takes[name] | (np.isfinite(numbers) & ((numbers > 0) | (may_be_zero & (numbers == 0))))

        if is_possible(values.min(axis=0, initial=1)).all() and is_possible(values.max(axis=0, initial=1)).all():
            return
        variant, member = np.argwhere(~is_possible(values))[0]
        least = "of zero or more" if may_be_zero[member] else "above zero"
        raise ModelError(
            f"{name}: member {members.ids[member]} has {values[variant, member]:g} in variant {variant}; give a "
            f"finite number {least}"
        )


def _acting(model: Model) -> dict[Rigidity, Bools]:
    """For each rigidity, the members in which it has a part to play."""
    members = model.members
    bends = ~members.is_bar
    bends_in_space = bends & (model.dimension == 3)
    return {
        AXIAL: np.full(len(bends), model.type != "beam"),
        BENDING_Z: bends,
        BENDING_Y: bends_in_space,
        TORSION: bends_in_space,
        SHEAR_Y: bends & (members.GAy != np.inf),
        SHEAR_Z: bends_in_space & (members.GAz != np.inf),
    }


def _has_G_from_nu(model: Model) -> Bools:
    members = model.members
    has_nu = ~np.isnan(members.properties["nu"])
    if not has_nu.any():
        return has_nu
    if model.reread:
        return has_nu & np.isnan(reread(model).governing.get("G", np.nan))
    from_nu = shear_modulus({"E": members.E, "nu": members.properties["nu"]})
    return has_nu & (np.isnan(members.G) | (from_nu == members.G))
