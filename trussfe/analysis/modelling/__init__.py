"""Warnings of a model that can be solved, but is probably not the structure that its author meant."""

from trussfe.analysis.modelling.connections import connection_warnings, repeated_members
from trussfe.analysis.modelling.orientation import orientation_warnings
from trussfe.elements.geometry import Geometry
from trussfe.messages import Message

__all__ = ["modelling_warnings", "repeated_members"]


def modelling_warnings(geometry: Geometry, is_mechanism: bool = False) -> list[Message]:
    """At most one of each kind: it describes the first finding, and names the others."""
    messages = connection_warnings(geometry, is_mechanism) + orientation_warnings(geometry)
    if geometry.model.members.has_unsymmetric_shapes:
        from trussfe.analysis.modelling.unsymmetric import unsymmetric_section_messages

        messages += unsymmetric_section_messages(geometry.model)
    return messages
