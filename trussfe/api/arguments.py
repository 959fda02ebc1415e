"""Checking what a caller passes, and turning names into numbers."""

from collections.abc import Sequence
from dataclasses import replace

from trussfe.errors import ModelError, listed
from trussfe.model import Model


def checked_model(model: Model, second_order: bool | None = None, large_displacement: bool | None = None) -> Model:
    """The model, with any analysis that is chosen, unless it has a cable. Raises if it is no model."""
    if not isinstance(model, Model):
        raise ModelError(f"expected a model, not {type(model).__name__}; make one with trussfe.load(...)")
    if len(model.members.cables) or (second_order is None and large_displacement is None):
        return model
    if second_order and large_displacement:
        raise ModelError("a second-order and a large-displacement analysis are both asked for; choose one")
    if second_order is None and not large_displacement:
        return replace(model, large_displacement=False)
    return replace(model, second_order=bool(second_order), large_displacement=bool(large_displacement))


def as_list(names: str | Sequence[str] | None) -> list[str]:
    """One name, several or none, as a list."""
    if names is None:
        return []
    if isinstance(names, str):
        return [names]
    return [str(name) for name in names]


def standing_cases(model: Model, patterns: Sequence[str]) -> list[int]:
    """The numbers of the cases that fit these names and patterns, or of all if there is none. None may vary."""
    cases = model.cases
    numbers = cases.named(patterns) or list(range(len(cases)))
    varying = cases.varying(numbers)
    if not varying:
        return numbers
    remedy = f"write the {'position that matters' if cases.moving(varying) else 'forces'} as an ordinary load case"
    others = cases.shown(cases.standing())
    if others:
        for_strength = [case for case in others if cases[case].limit_state == "ULS"]
        example = cases[(for_strength or others)[-1]].name
        remedy = f"name another with --case, such as {example}, or {remedy}"
    problem = f"this command needs loads that stay in one place, so it cannot take {cases.described(varying)}"
    raise ModelError(f"{problem}; {remedy}")


def member_numbers(model: Model, names: Sequence[str]) -> list[int]:
    """The numbers of these members, in the model's order."""
    ids = model.members.ids
    for name in names:
        if name not in ids:
            raise ModelError(f"the model has no member '{name}'; it has {listed(ids, 20)}")
    return sorted({ids.index(name) for name in names})


def with_moving_loads_of(model: Model, cases: Sequence[int]) -> Model:
    """The model with only the moving loads that act in these cases, or with all of them if none does."""
    acting = []
    for load in model.varying.moving:
        if any(model.cases[case].varying_factors[load.case] for case in cases):
            acting.append(load)
    if not acting:
        return model
    return replace(model, varying=replace(model.varying, moving=tuple(acting)))
