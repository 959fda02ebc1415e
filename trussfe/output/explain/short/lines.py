"""The lines of a short working, and the names of the end forces in them."""

from collections.abc import Iterable

from trussfe.model import Model
from trussfe.output.document.prose import Prose, say
from trussfe.output.explain.steps.labels import Labels

LINE = 97  # characters that fit in a list on a page of plain text
_IN_A_PLANE = ("F", "V", "V", "T", "M", "M")
_IN_SPACE = ("F", "Vy", "Vz", "T", "My", "Mz")


def packed(parts: Iterable[Prose], subject: str = "", again: str | None = None) -> list[Prose]:
    """As many statements on a line as fit. Each line begins with the `subject`, or a later one with `again`."""
    lines: list[Prose] = []
    for part in parts:
        if lines and len(lines[-1]) + len("; ") + len(part) <= LINE:
            lines[-1] = say("{}; {}", lines[-1], part)
            continue
        start = again if lines and again is not None else subject
        lines.append(say("{}: {}", start, part) if start else part)
    return lines


def force_letter(model: Model, dof: int) -> str:
    return (_IN_SPACE if model.dimension == 3 else _IN_A_PLANE)[dof]


def end_name(labels: Labels, member: int, end: int) -> str:
    """The near node and then the far one, as in `BA`."""
    nodes = labels.ends(member)
    near = nodes[end]
    far = nodes[1 - end]
    return near + far if len(near) == len(far) == 1 else f"{near},{far}"


def at_end(letter: str, labels: Labels, member: int, end: int) -> Prose:
    """Such as `M_BA`, as mathematics without its dollar signs."""
    return say(letter + "_{}", end_name(labels, member, end))
