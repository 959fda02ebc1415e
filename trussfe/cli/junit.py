"""The file of `solve --junit`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from trussfe.cli.destination import write
from trussfe.cli.source import ModelSource
from trussfe.errors import AccuracyError, MechanismError, ModelError

if TYPE_CHECKING:
    from trussfe.output.export.gates import Gate


class JUnitFile:
    """It does nothing if it has no path."""

    def __init__(self, path: str | None, source: ModelSource) -> None:
        self.path = path
        self.suite = source.paths[0]  # until the model's title is known
        self._parameters = source.parameters

    @contextmanager
    def recording_errors(self) -> Iterator[None]:
        """An error is written too, or a dashboard would go on showing the last run that passed."""
        try:
            yield
        except (ModelError, MechanismError, AccuracyError, MemoryError, click.BadParameter) as error:
            self.record([], error)
            raise

    def record(self, gates: Sequence[Gate], error: Exception | None = None) -> None:
        if self.path is None:
            return
        from trussfe.output.export.gates import Gate, holds_no_model, junit_xml

        # These may come while the model is read, before the path has been checked against its files.
        if isinstance(error, ModelError | MemoryError) and not holds_no_model(self.path):
            return
        solved = Gate("the model is solved", error is None, str(error or ""))
        write([junit_xml(self.suite, [solved, *gates], self._parameters)], self.path)
