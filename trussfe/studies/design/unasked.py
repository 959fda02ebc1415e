"""The design that a report or a figure shows without being asked for it."""

from collections.abc import Sequence

from trussfe.errors import ModelError
from trussfe.messages import MessageKind, Messages
from trussfe.results.results import Results
from trussfe.results.steel import SteelDesign
from trussfe.studies.design.study import steel_design

STEEL_NOT_DESIGNED = MessageKind(
    "steel-not-designed", "warning", "A report or a figure leaves out the steel design, which refuses the model."
)


def design_if_possible(results: Results, cases: Sequence[int], messages: Messages) -> SteelDesign | None:
    """A refusal costs the page only its design. That, or what the design has to say, joins `messages`."""
    try:
        design = steel_design(results, cases)
    except ModelError as error:
        messages.add(STEEL_NOT_DESIGNED, f"the steel is not checked: {error}")
        return None
    messages.extend(design.messages)
    return design
