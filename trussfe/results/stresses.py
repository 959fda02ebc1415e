# INTERIM: use system.element.section_at(members, x)
import numpy as np

from trussfe.elements.fibres import StressSection
from trussfe.elements.geometry import Geometry
from trussfe.elements.kinds import element_of
from trussfe.model import Ints, Model


def section_properties(model: Model, member: Ints) -> StressSection:
    return element_of(Geometry(model)).section_at(member, np.zeros(len(member)))
