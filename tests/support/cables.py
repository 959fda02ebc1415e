"""Models of cables, and the textbook's elastic catenary."""

import numpy as np

EA = 30_000.0


def span(end, length, weight=0.05, parts=1, loads=(), stiffness=EA, **more):
    """A cable from the origin, typed as `parts` equal members in a straight line. Its nodes are 0 to `parts`."""
    cable = {"type": "cable", "EA": stiffness, "A": 1, "unit_weight": weight, "alpha": 1e-5}
    return {
        "defaults": cable | {"unstressed_length": length / parts},
        "nodes": {node: (np.array(end) * node / parts).tolist() for node in range(parts + 1)},
        "members": {f"m{part}": [part, part + 1] for part in range(parts)},
        "supports": {0: "pin", parts: "pin"},
        "loads": [{"self_weight": 1}, *loads],
        "gravity": 1,
        **more,
    }


def catenary_point(H, V, s, weight=0.05, heat=0.0):
    """x and y at the unstressed length s from a support that pulls back by H, and up by V."""
    rest = V - weight * s
    x = H * s / EA + (1 + heat) * H / weight * (np.arcsinh(V / H) - np.arcsinh(rest / H))
    drop = (V + rest) * s / (2 * EA) + (1 + heat) * (np.hypot(H, V) - np.hypot(H, rest)) / weight
    return np.array([x, -drop])
