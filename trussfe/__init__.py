"""Static, buckling and vibration analysis of trusses, beams and frames. `__all__` is the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

from trussfe.errors import AccuracyError, MechanismError, ModelError
from trussfe.version import __version__ as __version__

__all__ = [
    "AccuracyError",
    "Answer",
    "Buckling",
    "Comparison",
    "Design",
    "Influence",
    "ManyResults",
    "MechanismError",
    "Model",
    "ModelError",
    "Page",
    "PlasticCollapse",
    "Results",
    "Stability",
    "SteelDesign",
    "Vibration",
    "analyze_truss",
    "buckle",
    "calculation_sheet",
    "check",
    "collapse",
    "compare",
    "design",
    "explain",
    "influence",
    "load",
    "modes",
    "plot",
    "report",
    "sections",
    "seek",
    "size",
    "solve",
    "solve_many",
]

if TYPE_CHECKING:
    from trussfe.analysis.stability.verdict import Stability
    from trussfe.api import (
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
    from trussfe.api.calculation_sheet import calculation_sheet
    from trussfe.api.compare import Comparison, compare
    from trussfe.api.explain import explain
    from trussfe.api.page import Page
    from trussfe.api.plot import plot
    from trussfe.api.report import report
    from trussfe.model import Model
    from trussfe.reading import load
    from trussfe.results.influence import Influence
    from trussfe.results.modes import Buckling, Vibration
    from trussfe.results.plastic import PlasticCollapse
    from trussfe.results.results import Results
    from trussfe.results.steel import SteelDesign
    from trussfe.results.variants import ManyResults
    from trussfe.studies.inverse.answer import Answer
    from trussfe.studies.section_table import sections
    from trussfe.studies.sizing.design import Design
else:
    # Each name is imported on first use, so that the command loads only what it runs.
    _HOMES = {
        "Answer": "studies.inverse.answer",
        "Buckling": "results.modes",
        "Comparison": "api.compare",
        "Design": "studies.sizing.design",
        "Influence": "results.influence",
        "ManyResults": "results.variants",
        "Model": "model",
        "Page": "api.page",
        "PlasticCollapse": "results.plastic",
        "Results": "results.results",
        "Stability": "analysis.stability.verdict",
        "SteelDesign": "results.steel",
        "Vibration": "results.modes",
        "analyze_truss": "api",
        "buckle": "api",
        "calculation_sheet": "api.calculation_sheet",
        "check": "api",
        "collapse": "api",
        "compare": "api.compare",
        "design": "api",
        "explain": "api.explain",
        "influence": "api",
        "load": "reading",
        "modes": "api",
        "plot": "api.plot",
        "report": "api.report",
        "sections": "studies.section_table",
        "seek": "api",
        "size": "api",
        "solve": "api",
        "solve_many": "api",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'trussfe' has no attribute '{name}'")
        globals()[name] = getattr(import_module(f"trussfe.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return [*__all__, "__version__"]
