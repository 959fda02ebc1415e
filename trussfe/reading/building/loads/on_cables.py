"""Loads that act otherwise on a cable than on a straight member."""

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Members
from trussfe.reading.building.loads.columns import LoadColumns

PROJECTED_ON_CABLE = MessageKind(
    "projected-on-cable", "note", "A projected load on a cable is spread evenly along the cable itself."
)


def check_cable_loads(columns: LoadColumns, members: Members) -> None:
    on_cable = np.isin(columns.member, members.cables)
    projected = np.flatnonzero(on_cable & columns.projected)
    if len(projected):
        columns.report.add(
            PROJECTED_ON_CABLE,
            columns.table.place("axes", int(projected[0])),
            "this load has its projected total, but is spread evenly along the cable, which hangs as a catenary; for "
            "the parabola of a level deck, put nodes on the cable and load those",
        )
