"""What `trussfe.size` returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from trussfe.messages import HasMessages, Messages
from trussfe.model import FORMAT, Ints, Model
from trussfe.results.results import Results


class SizeReason(NamedTuple):
    """What keeps a size from being lighter."""

    # `limit`; `min` for the least area or the lightest section; `collapse`; `none` if nothing was found; or `unknown`
    # if the search was stopped
    by: str
    limit: int | None = None  # indexes `Model.limits`
    subject: str = ""  # as in `LimitCheck`
    id: str = ""
    case: str | None = None


class Chosen(NamedTuple):
    """One size."""

    label: str
    members: Ints
    section: str | None  # None where only the area was chosen
    area: float  # in the model's unit of area
    weight: float
    governing: SizeReason


@dataclass(eq=False)
class Design(HasMessages):
    """Only what docs/python.md names is public. Where nothing passes, `model` is the nearest to passing."""

    model: Model
    results: Results | None  # of a fresh solve; None if no sizes could carry the loads
    weight_before: float | None
    weight: float | None = None
    chosen: list[Chosen] = field(default_factory=list)
    reason: str = ""  # why nothing passes
    messages: Messages = field(default_factory=Messages)  # of this run, without the model's
    is_final: bool = True  # False if the search was stopped, and this is the best so far

    @property
    def found(self) -> bool:
        return bool(self.chosen)

    @property
    def sizes(self) -> dict[str, dict[str, Any]]:
        """By member: its `section`, or its area `A`."""
        ids = self.model.members.ids
        size_of = {member: size for size in self.chosen for member in size.members.tolist()}
        return {ids[member]: _size(size_of[member]) for member in sorted(size_of)}

    def __repr__(self) -> str:
        if self.weight is None:
            return "<Design: none passes>"
        return f"<Design: weight {self.weight:.6g}>"

    def to_dict(self) -> dict[str, Any]:
        """What `trussfe size --format json` prints."""
        model = self.model
        units = dict(model.units.labels)
        if model.sizing.area_label:
            units["area"] = model.sizing.area_label
        return {
            "format": FORMAT,
            "title": model.title,
            "units": units,
            "found": self.found,
            "weight": self.weight,
            "weight_before": self.weight_before,
            "sizes": self.sizes,
            "groups": [self._group(size) for size in self.chosen],
            "limits": [check.to_dict() for check in self.results.limits] if self.results else [],
            **Messages([*model.messages, *self.messages]).to_dict(),
        }

    def _group(self, size: Chosen) -> dict[str, Any]:
        reason = size.governing
        governing: dict[str, Any] = {"by": reason.by}
        if reason.limit is not None:
            governing |= {"limit": reason.limit, "of": self.model.limits[reason.limit].of, "case": reason.case}
        if reason.id:
            governing[reason.subject] = reason.id
        members = [self.model.members.ids[member] for member in size.members]
        return {"name": size.label, "members": members, **_size(size), "weight": size.weight, "governed": governing}


def _size(size: Chosen) -> dict[str, Any]:
    return {"A": size.area} if size.section is None else {"section": size.section}
