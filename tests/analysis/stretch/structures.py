"""Shallow structures whose behaviour under large displacements is known."""

import numpy as np

UNITS = {"length": "m", "force": "kN"}
EA = 2e5


def two_bars(load, rise=0.25, **settings):
    """With a span of 10. A negative rise makes a cable."""
    return {
        "units": UNITS,
        "defaults": {"EA": EA},
        "nodes": {"A": [0, 0], "B": [5, rise], "C": [10, 0]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"node": "B", "fy": -load}],
    } | settings


def peak_load(rise=0.25, bars=2):
    """The greatest of P(z) = n EA (1 - L/L0) z/L, with L = sqrt(25 + z^2)."""
    height = np.linspace(0, rise, 2001)
    length = np.hypot(5, height)
    return float((bars * EA * (1 - length / length[-1]) * height / length).max())


def star_dome(load):
    """The dome of 24 bars by Hangai and Kawamata, with EA = 1e6. Its crown snaps through at P = 3.156e-4 EA."""
    nodes = {"top": [0, 0, 8.216]}
    members = []
    for number in range(6):
        angle = number * np.pi / 3
        nodes[f"r{number}"] = [25 * np.cos(angle), 25 * np.sin(angle), 6.216]
        nodes[f"s{number}"] = [50 * np.cos(angle + np.pi / 6), 50 * np.sin(angle + np.pi / 6), 0]
        following = f"r{(number + 1) % 6}"
        members += [["top", f"r{number}"], [f"r{number}", following], [f"r{number}", f"s{number}"]]
        members.append([following, f"s{number}"])
    supports = {f"s{number}": "pin" for number in range(6)}
    loads = [{"node": "top", "fz": -load}]
    return {"defaults": {"EA": 1e6}, "nodes": nodes, "members": members, "supports": supports, "loads": loads}


def line_of_beams(points, support, loads, section, **settings):
    """Nodes 0, 1, 2 and so on, with members m0, m1 and so on between them."""
    return {
        "type": "frame",
        "defaults": section,
        "nodes": {str(number): [float(x) for x in point] for number, point in enumerate(points)},
        "members": {f"m{number}": [str(number), str(number + 1)] for number in range(len(points) - 1)},
        "supports": {"0": support, str(len(points) - 1): support},
        "loads": loads,
    } | settings


def toggle(load, pieces=1):
    """The clamped toggle frame of Williams, in inches and pounds. It snaps through at 33.9 lb."""
    shares = np.linspace(-1, 1, 2 * pieces + 1)
    points = np.column_stack([12.943 * shares, 0.386 * (1 - np.abs(shares))])
    return line_of_beams(points, "fixed", [{"node": str(pieces), "fy": -load}], {"EA": 1.885e6, "EI": 9270})


def strip(load=0.4, pieces=1, support="pin", **settings):
    """A flat bar of 100 by 20 mm, with a span of 3 m."""
    points = [[x, 0] for x in np.linspace(0, 3, pieces + 1)]
    loads = [{"member": f"m{number}", "wy": -load} for number in range(pieces)]
    section = {"E": "200 GPa", "shape": "rectangle", "b": 0.1, "h": 0.02}
    return line_of_beams(points, support, loads, section, units=UNITS) | settings
