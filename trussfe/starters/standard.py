"""Standard trusses and frames of any size. Each is a template, and a function that gives its nodes and members."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from string import Template
from textwrap import indent
from typing import NamedTuple

from trussfe.starters import layouts
from trussfe.starters.building import building
from trussfe.starters.choices import count, measure, require_known


class _Count(NamedTuple):
    default: int
    allowed: range


class _Measure(NamedTuple):
    default: str
    unit: str  # of a bare number


class _Standard(NamedTuple):
    template: str
    layout: Callable[..., layouts.StarterLayout | dict[str, str]]  # from the counts; or texts for the template
    counts: dict[str, _Count]
    measures: dict[str, _Measure]
    description: str = ""


def _girder(layout: Callable[[int], layouts.StarterLayout], description: str) -> _Standard:
    counts = {"bays": _Count(8, range(2, 1001))}
    measures = {"span": _Measure("24 m", "m"), "depth": _Measure("span/8", "m"), "load": _Measure("10 kN/m", "kN/m")}
    return _Standard("girder", layout, counts, measures, description)


_STANDARDS = {
    "pratt": _girder(layouts.pratt, "its diagonals pull and its posts push"),
    "howe": _girder(layouts.howe, "its diagonals push and its posts pull"),
    "warren": _girder(layouts.warren, "its diagonals push and pull in turn"),
    "fink": _Standard(
        "fink",
        layouts.fink,
        {"bays": _Count(4, range(4, 101, 2))},
        {"span": _Measure("12 m", "m"), "rise": _Measure("span/4", "m"), "load": _Measure("3 kN/m", "kN/m")},
    ),
    "space-grid": _Standard(
        "space-grid",
        layouts.space_grid,
        {"bays": _Count(6, range(2, 501))},
        {"span": _Measure("18 m", "m"), "depth": _Measure("span/12", "m"), "load": _Measure("1 kN/m^2", "kN/m^2")},
    ),
    "building": _Standard(
        "building",
        building,
        {"bays": _Count(3, range(1, 51)), "bays_y": _Count(2, range(1, 51)), "storeys": _Count(5, range(1, 101))},
        {
            "span": _Measure("6 m", "m"),
            "height": _Measure("3.5 m", "m"),
            "load": _Measure("3 kN/m^2", "kN/m^2"),
            "wind": _Measure("10 kN", "kN"),
        },
    ),
}


def standard_structure(kind: str, given: Mapping[str, str]) -> str:
    """The text of the model, with the `given` values in place of its defaults."""
    standard = _STANDARDS[kind]
    given = {"storeys" if name == "stories" else name: value for name, value in given.items()}
    require_known(kind, given, [*standard.counts, *standard.measures])
    counts = {}
    for name, (default_count, allowed) in standard.counts.items():
        counts[name] = count(name, given[name], allowed) if name in given else default_count
    measures = {}
    for name, (default, unit) in standard.measures.items():
        measures[name] = measure(name, given[name], unit) if name in given else default

    layout = standard.layout(**counts)
    texts = layout if isinstance(layout, dict) else _tables(layout)
    template = Path(__file__).parent / "templates" / f"{standard.template}.yaml"
    text = Template(template.read_text(encoding="utf-8")).substitute(
        {**counts, **measures, **texts}, kind=kind, Kind=kind.title(), description=standard.description
    )
    return _with_limits_in_comments(text) if given else text


def _tables(layout: layouts.StarterLayout) -> dict[str, str]:
    axes = "xyz"[: len(layout.nodes[0].coordinates)]
    nodes = [(node.id, *node.coordinates, node.group) for node in layout.nodes]
    return {
        "nodes": _aligned([("id", *axes, "group"), *nodes]),
        "members": _aligned([layouts.MemberRow._fields, *layout.members]),
    }


def _with_limits_in_comments(text: str) -> str:
    """A template's sections are known to meet its limits, which come last, only at its own sizes and loads."""
    model, heading, rows = text.partition("\nlimits:\n")
    if not heading:
        return text
    advice = "# Remove the # signs to check limits. A broken one makes the exit code 1."
    return "\n".join([model, advice, "# limits:", indent(rows, "# ")])


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    """As CSV, indented for a literal block of YAML."""
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        line = "".join(f"{cell},".ljust(width) for cell, width in zip(row, widths, strict=True))
        lines.append("  " + line.rstrip(", "))
    return "\n".join(lines)
