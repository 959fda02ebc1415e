"""The library's calls, which run the analyses and hand what they find to `output`. It may import all but `cli`.

The calls that give numbers are gathered here. `explain`, `plot` and `report` are modules of their own, because they
are slower to import.
"""

from trussfe.api.analyses import (
    analyze_truss,
    buckle,
    check,
    collapse,
    design,
    influence,
    modes,
    seek,
    size,
    solve,
    solve_many,
)

__all__ = [
    "analyze_truss",
    "buckle",
    "check",
    "collapse",
    "design",
    "influence",
    "modes",
    "seek",
    "size",
    "solve",
    "solve_many",
]
