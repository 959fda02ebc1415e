"""Whether tension holds a structure that is a mechanism as it was typed."""

from dataclasses import replace

from trussfe.analysis.stability.cables import CABLE_AS_MECHANISM
from trussfe.analysis.stability.verdict import Stability
from trussfe.analysis.static import analyse
from trussfe.errors import AccuracyError, CollapseError, MechanismError, ModelError
from trussfe.messages import MessageKind, Messages

TENSION_NOT_CHECKED = MessageKind(
    "tension-not-checked", "note", "A mechanism may be held by its tension, but the model cannot be solved to see."
)


def with_prestress_counted(found: Stability) -> Stability:
    """It solves the cases. One that buckles part of the way has been held until then."""
    try:
        analyse(found.system, "eliminate", second_order=False)
    except CollapseError:
        pass
    except MechanismError:
        return found
    except (ModelError, AccuracyError) as error:
        messages = Messages(found.messages)
        messages.add(TENSION_NOT_CHECKED, f"tension may hold this mechanism, but that cannot be checked: {error}")
        return replace(found, messages=messages)
    messages = Messages(message for message in found.messages if message.kind != CABLE_AS_MECHANISM)
    return replace(found, is_prestressed=True, fix=[], messages=messages)
