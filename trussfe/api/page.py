"""What `trussfe.explain`, `trussfe.report` and `trussfe.calculation_sheet` return."""

from collections.abc import Callable

from trussfe.api.analyses import time_limit_if_exact
from trussfe.errors import ModelError, listed
from trussfe.messages import HasMessages, Messages
from trussfe.model import Model
from trussfe.output.document.blocks import Document
from trussfe.output.document.formats import FORMATS, format_named


class Page(HasMessages):
    """A document that can be written in any format for people. Only what docs/python.md names is public."""

    def __init__(self, model: Model, document: Callable[[], Document], messages: Messages, exact: bool = False) -> None:
        self.model = model
        self.document = document  # a function, since the blocks of a document can be read only once
        self.messages = messages
        self._exact = exact

    def render(self, format: str = "text") -> str:
        """The whole page as `text`, `markdown`, `html` or `latex`."""
        names = [known.name for known in FORMATS]
        if format not in names:
            raise ModelError(f"there is no format '{format}'; the formats are {listed(names)}")
        with time_limit_if_exact(self.model, self._exact):
            return "".join(format_named(format).write(self.document()))

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Page: {self.model.title or self.model.kind}>"
