"""The page of `trussfe design`, and its CSV."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.errors import counted, listed, named
from trussfe.model import Model
from trussfe.output.document.blocks import Block, Columns, Listing, Paragraph, Sheet, Verdict, good_or_bad, names
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.prose import capitalised
from trussfe.output.pages.layouts import labelled
from trussfe.output.pages.sentences import page_opening
from trussfe.results.steel import MemberDesign, SteelDesign

LEAST_FAILING = 1.001
SCOPE = "Connections, fire and fatigue are outside these checks."


class GroupLine(NamedTuple):
    """Members that share a group and a section, and the worst of them."""

    group: str
    section: str
    members: list[str]
    worst: str


def steel_page(design: SteelDesign) -> Iterator[Block]:
    model = design.model
    cases = [model.cases[case].name for case in design.cases]
    yield from page_opening(model, [f"Steel design to {design.code}, in {named('case', cases, 3)}."])
    yield steel_verdict(design)
    if not design.members:
        return
    yield groups_sheet(design)
    yield from unchecked_blocks(design)
    yield from assumption_blocks(design)
    yield Paragraph([f"For a member's calculation sheet, add --member {group_lines(design)[0].worst}."], "quiet")


def steel_verdict(design: SteelDesign) -> Verdict:
    problems = steel_problems(design)
    if problems:
        return Verdict(" ".join(f"{capitalised(problem)}." for problem in problems), "bad")
    greatest = max((member.utilisation for member in design.members.values()), default=0.0)
    return Verdict(f"Every steel member passes. The greatest utilisation is {shown_utilisation(greatest):g}.", "good")


def steel_problems(design: SteelDesign) -> list[str]:
    """What makes the design fail, in a line or two."""
    members = design.members
    failing = sorted((name for name in members if members[name].utilisation > 1), key=lambda name: _rank(members[name]))
    unchecked = [name for name, member in members.items() if member.not_checked]
    problems = []
    if failing:
        greatest = shown_utilisation(members[failing[0]].utilisation)
        verb = "fails, with a utilisation of" if len(failing) == 1 else "fail, with a utilisation of up to"
        problems.append(f"{named('member', failing, 4)} {verb} {greatest:g}")
    if unchecked:
        problems.append(f"{named('member', unchecked, 4)} could not be checked in full")
    return problems


def shown_utilisation(utilisation: float) -> float:
    """Rounding never makes a member that fails look as if it passed."""
    rounded = round(utilisation, 3)
    return max(rounded, LEAST_FAILING) if utilisation > 1 else rounded


def group_lines(design: SteelDesign) -> list[GroupLine]:
    """Worst first. A member that is in several groups counts in the smallest, and one in none with its section."""
    model = design.model
    group_of = [""] * len(model.members.ids)
    for group, members in sorted(model.members.groups.items(), key=lambda item: -len(item[1])):
        for member in members.tolist():
            group_of[member] = group
    sharing: dict[tuple[str, str], list[str]] = {}
    for member, name in enumerate(model.members.ids):
        if name in design.members:
            sharing.setdefault((group_of[member], section_label(model, member)), []).append(name)
    lines = []
    for (group, section), ids in sharing.items():
        lines.append(GroupLine(group, section, ids, min(ids, key=lambda name: _rank(design.members[name]))))
    return sorted(lines, key=lambda line: _rank(design.members[line.worst]))


def section_label(model: Model, member: int) -> str:
    members = model.members
    taper = ", tapered" if members.is_tapered[member] else ""
    if members.section[member] >= 0:
        return members.sections[members.section[member]].name + taper
    if members.shape[member] < 0:
        return ""
    shape = members.shapes[members.shape[member]]
    sizes = " x ".join(f"{size:g}" for size in shape.dimensions.values())
    return f"{shape.kind} {sizes} {model.units.labels['length']}{taper}"


def groups_sheet(design: SteelDesign) -> Sheet:
    lines = group_lines(design)
    worst = [design.members[line.worst] for line in lines]
    governing = [member.governing for member in worst]
    columns: Columns = [
        ("group", names([line.group or _members_label(line.members) for line in lines])),
        ("section", names([line.section for line in lines])),
        ("utilisation", np.array([_utilisation(member) for member in worst])),
        ("check", names([f"{check.title.lower()} ({check.clause})" if check else "" for check in governing])),
        ("member", names([line.worst for line in lines])),
        ("case", names([check.case if check else "" for check in governing])),
        ("", names([member.verdict for member in worst])),
    ]
    return Sheet("Utilisation", columns, statuses=good_or_bad(np.array([member.ok for member in worst], dtype=bool)))


def unchecked_blocks(design: SteelDesign) -> Iterator[Block]:
    members_with: dict[str, list[str]] = {}
    for name, member in design.members.items():
        for reason in member.not_checked:
            members_with.setdefault(reason, []).append(name)
    if members_with:
        yield Listing([f"{listed(ids, 6)}: {reason}." for reason, ids in members_with.items()], "Not checked:")


def assumption_blocks(design: SteelDesign) -> Iterator[Block]:
    yield Listing([SCOPE, *design.assumptions], "What these checks assume:")


def steel_csv(design: SteelDesign, members: Sequence[str]) -> Iterator[str]:
    """A row for each check of each of these members, and one for each thing that is not checked."""
    rows = [(name, kind, check) for name in members for kind, check in design.members[name].checks.items()]
    gaps = [(name, reason) for name in members for reason in design.members[name].not_checked]
    checks = [check for _, _, check in rows]
    no_texts = [""] * len(gaps)
    no_numbers = [np.nan] * len(gaps)
    units = design.model.units
    resistance_units = [resistance_unit(design.model, kind) for _, kind, _ in rows]
    columns: Columns = [
        ("member", names([name for name, _, _ in rows] + [name for name, _ in gaps])),
        ("check", names([kind for _, kind, _ in rows] + no_texts)),
        ("utilisation", np.array([check.utilisation for check in checks] + no_numbers)),
        ("resistance", np.array([*(check.resistance for check in checks), *no_numbers], dtype=float)),
        ("unit", names(resistance_units + no_texts)),
        ("clause", names([check.clause for check in checks] + no_texts)),
        ("case", names([check.case for check in checks] + no_texts)),
        (labelled("at", "x", units), np.array([check.at for check in checks] + no_numbers)),
        ("not_checked", names([""] * len(rows) + [reason for _, reason in gaps])),
    ]
    if design.model.varying.moving:
        columns.append(("position", names([check.position or "" for check in checks] + no_texts)))
    return csv_table(columns)


def resistance_unit(model: Model, check_name: str) -> str:
    if check_name == "combined":
        return ""
    return model.units.label("Mz" if check_name.startswith("bending") else "N")


def _rank(member: MemberDesign) -> tuple[bool, bool, float]:
    """Those that fail come first, then those that are not checked."""
    return member.utilisation <= 1, member.ok, -round(member.utilisation, 9)


def _utilisation(member: MemberDesign) -> float:
    return np.nan if member.not_checked and not member.checks else shown_utilisation(member.utilisation)


def _members_label(ids: list[str]) -> str:
    return " ".join(ids) if len(ids) <= 2 else counted(len(ids), "member")
