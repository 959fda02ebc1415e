"""The results of a bar. Each is in proportion to its force or to its elongation, so that moving loads can scale it."""

from trussfe.model import Floats
from trussfe.system.assembly import System


def bar_columns(system: System, force: Floats, elongation: Floats) -> dict[str, Floats]:
    """In consistent units, and in the order of `RESULT_KINDS`. The last axis runs over the bars."""
    bars = system.geometry.bars
    return {
        "N": force,
        "stress": force / system.element.least_areas(bars),
        "strain": elongation / system.geometry.flexible_lengths[bars],
        "elongation": elongation,
    }
