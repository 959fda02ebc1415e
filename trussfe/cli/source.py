"""The model that a command is given."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import click

from trussfe.errors import ModelError
from trussfe.messages import MessageKind, Messages
from trussfe.progress import stage

if TYPE_CHECKING:
    from trussfe.model import Model
    from trussfe.reading.building.build import Reading

UNUSED_CASE_OPTION = MessageKind("unused-case-option", "note", "The command accepts `--case`, but it changes nothing.")


class ModelSource(NamedTuple):
    """MODEL..., --type and --set."""

    paths: Sequence[str]
    structure_type: str | None
    parameters: dict[str, str]
    large_displacement: bool | None = None  # None for the model's own choice

    def load(self, messages: Messages, symbolic: bool = False) -> Model:
        """`symbolic` if the command can work with symbols that have no value."""
        from trussfe.reading import load

        stage("reading")
        model = load(*self.paths, type=self.structure_type, parameters=self.parameters)
        if not symbolic:
            model.require_values()
        messages.extend(model.messages)
        return self._with_analysis(model)

    def read(self, messages: Messages) -> Reading:
        """The model with its tables as they were typed, for a command that writes it out again."""
        from trussfe.reading.building.build import read

        stage("reading")
        reading = read(self.paths, self.structure_type, self.parameters)
        messages.extend(reading.model.messages)
        return reading._replace(model=self._with_analysis(reading.model))

    def _with_analysis(self, model: Model) -> Model:
        from trussfe.api.arguments import checked_model

        return checked_model(model, large_displacement=True) if self.large_displacement else model


@contextmanager
def blaming(option: str) -> Iterator[None]:
    """In this block, bad input is the fault of this option."""
    try:
        yield
    except ModelError as error:
        raise click.BadParameter(str(error), param_hint=option) from None


def named_cases(model: Model, patterns: Sequence[str]) -> list[int]:
    """The numbers of the cases of --case; none if it was not given."""
    with blaming("--case"):
        return model.cases.named(patterns)


def cases_that_stand(model: Model, patterns: Sequence[str]) -> list[int]:
    """The numbers of the cases of --case, or of all, for a command that cannot take a moving one."""
    from trussfe.api.arguments import standing_cases

    if not patterns:
        return standing_cases(model, patterns)
    with blaming("--case"):
        return standing_cases(model, patterns)


def note_unused_cases(model: Model, patterns: Sequence[str], why: str, messages: Messages) -> None:
    """Scripts pass the same options to every command, so one that needs no case checks the names, and says so."""
    if named_cases(model, patterns):
        messages.add(UNUSED_CASE_OPTION, f"--case changes nothing here: {why}")
