"""The notes of an analysis that a steel design makes needless."""

from trussfe.analysis.critical.guard import NEAR_CRITICAL_LOAD
from trussfe.analysis.critical.out_of_plane import OUT_OF_PLANE
from trussfe.analysis.critical.restraints import RESTRAINTS_LEFT_OUT
from trussfe.messages import Message, Messages

# The checks count sway, bowing and buckling out of the plane, so such a note would tell of a risk that is allowed for.
COVERED = (NEAR_CRITICAL_LOAD, OUT_OF_PLANE, RESTRAINTS_LEFT_OUT)


def not_covered(messages: Messages) -> list[Message]:
    return [message for message in messages if message.kind not in COVERED]
