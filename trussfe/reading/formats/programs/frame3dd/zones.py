"""The rigid zones that node radii give an element. A load on a zone goes to its node, with its moment."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.reading.formats.programs.rows import Row, vector_text
from trussfe.reading.formats.programs.vertical import components


class RigidZones(NamedTuple):
    """Distances are the file's own, from the element's first node. Forces are in the element's axes."""

    member: str
    nodes: tuple[str, str]
    radii: tuple[float, float]
    length: float  # from node to node
    axes: Floats

    def offsets(self) -> Row:
        at_start, at_end = self.radii
        along = self.axes[0]
        return {"offset_start": vector_text(at_start * along), "offset_end": vector_text(-at_end * along)}

    def point_load(self, at: float, force: Floats) -> Row:
        """The row of the load, on the member or on a node."""
        at_start, at_end = self.radii
        if 0 <= at < at_start:
            return self._on_node(0, at, force)
        if self.length - at_end < at <= self.length:
            return self._on_node(1, at, force)
        return {"member": self.member, "axes": "local", "at": at - at_start, **components("f", force)}

    def spread_load(self, span: tuple[float, float], first: Floats, last: Floats) -> Iterator[Row]:
        """The rows of a load that changes linearly over this span: on the member, and on the nodes."""
        at_start, at_end = self.radii
        start = max(span[0], at_start)
        stop = min(span[1], self.length - at_end)
        if start < stop:
            row: Row = {"member": self.member, "axes": "local", "from": start - at_start, "to": stop - at_start}
            at_stop = components("w", _intensity(span, first, last, stop))
            row |= components("w", _intensity(span, first, last, start))
            yield row | {f"{name}_end": value for name, value in at_stop.items()}
        yield from self.on_zones(span, first, last)

    def on_zones(self, span: tuple[float, float], first: Floats, last: Floats) -> Iterator[Row]:
        """As `spread_load`, without the part on the member. Each zone's part is two triangles."""
        at_start, at_end = self.radii
        for end, zone in enumerate([(0, at_start), (self.length - at_end, self.length)]):
            start, stop = np.clip(span, *zone).tolist()
            if start < stop:
                for near, far in (start, stop), (stop, start):
                    force = _intensity(span, first, last, near) * (stop - start) / 2
                    yield self._on_node(end, (2 * near + far) / 3, force)

    def _on_node(self, end: int, at: float, force: Floats) -> Row:
        in_global_axes = force @ self.axes
        moment = np.cross((at - end * self.length) * self.axes[0], in_global_axes)
        return {"node": self.nodes[end], **components("f", in_global_axes), **components("m", moment)}


def _intensity(span: tuple[float, float], first: Floats, last: Floats, at: float) -> Floats:
    start, stop = span
    return first + (last - first) * (at - start) / (stop - start)
