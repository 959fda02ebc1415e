"""What an eigenproblem needs before it is solved, and what is said of its accuracy afterwards."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.errors import AccuracyError, ModelError, counted
from trussfe.messages import Message, MessageKind
from trussfe.system.assembly import System

MOST_MODES = 500
# These two are relative errors.
DOUBTFUL = 1e-4
UNTRUSTWORTHY = 0.1

DOUBTFUL_MODES = MessageKind(
    "doubtful-modes", "warning", "Only a few digits of the buckling factors or the frequencies can be trusted."
)


def require_count(count: int) -> None:
    if not 1 <= count <= MOST_MODES:
        raise ModelError(f"{count:,} modes cannot be found; ask for 1 to {MOST_MODES}")


def require_stiffness(system: System, purpose: str) -> None:
    """Raises unless each row of B has a stiffness, and so has each bending member, even between two releases."""
    members = system.model.members
    lacks_EI = np.isnan(members.EIz)
    if system.model.dimension == 3:
        lacks_EI |= np.isnan(members.EIy)
    is_lacking = lacks_EI & ~members.is_bar
    is_lacking[system.deformations.member[np.isnan(system.k[: system.member_rows])]] = True
    lacking = np.flatnonzero(is_lacking).tolist()
    if lacking:
        raise ModelError(
            f"{members.places[lacking[0]]}: {purpose} needs every stiffness, and one is missing for "
            f"{named_rows('member', members.ids, lacking)}; give a section and a material, or E, A and I"
        )


def accuracy_warnings(errors: list[float], what: str) -> list[Message]:
    """A warning if a relative error of `what`, such as `the factors`, is large. Raises if no digit is left."""
    error = np.nan_to_num(errors, nan=np.inf).max(initial=0)
    if error <= DOUBTFUL:
        return []
    advice = "look for members that are far stiffer or more slender than the rest, or ask for fewer modes"
    if error > UNTRUSTWORTHY:
        raise AccuracyError(f"no digit of {what} can be trusted; {advice}")
    digits = counted(int(-np.log10(error)), "significant digit")
    return [Message(DOUBTFUL_MODES, f"only about {digits} of {what} can be trusted; {advice}")]
