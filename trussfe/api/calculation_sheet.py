"""`trussfe.calculation_sheet`"""

from collections.abc import Sequence

from trussfe.api.arguments import as_list
from trussfe.api.page import Page
from trussfe.errors import ModelError
from trussfe.output.document.blocks import Document
from trussfe.output.pages.calculation_sheet import sheets_page
from trussfe.results.steel import SteelDesign


def calculation_sheet(design: SteelDesign, members: str | Sequence[str] = ()) -> Page:
    """The page of `trussfe design --member`, for these members or for all, from what `design` returns."""
    if not isinstance(design, SteelDesign):
        raise ModelError(f"expected a steel design, not {type(design).__name__}; make one with trussfe.design(model)")
    chosen = design.named(as_list(members))
    return Page(design.model, lambda: Document(sheets_page(design, chosen)), design.messages)
