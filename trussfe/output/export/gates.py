"""The verdicts that a pipeline waits for, in words and as JUnit XML."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from math import isfinite, isnan
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from trussfe.errors import counted, printable
from trussfe.output.document.numerals import quantity
from trussfe.output.pages.limit_sheets import percent_used

if TYPE_CHECKING:
    from trussfe.model import Limit
    from trussfe.results.limit_check import LimitCheck
    from trussfe.results.results import Results
    from trussfe.studies.saved_run import SavedRunComparison

_SCOPE_WORDS = {"node": "at node", "member": "in member", "between": "between", "case": "in case", "direction": "along"}
_JUNIT_OPENING = '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites'


class Gate(NamedTuple):
    name: str
    ok: bool
    message: str
    is_checked: bool = True  # False if no verdict could be reached; it is then not `ok`


def limit_gates(results: Results) -> list[Gate]:
    """A gate for each limit of the model."""
    model = results.model
    gates = []
    for number, (limit, check) in enumerate(zip(model.limits, results.limits, strict=True), 1):
        message = _limit_message(check, model.units.label(check.of))
        gates.append(Gate(_limit_name(number, limit), check.ok, message, is_checked=not check.not_checked))
    return gates


def _limit_name(number: int, limit: Limit) -> str:
    """From what was typed alone, so that a dashboard sees the same test in every run."""
    scope = [f"{words} {limit.scope[key]}" for key, words in _SCOPE_WORDS.items() if key in limit.scope]
    return " ".join([f"limit {number}: {limit.of}", *scope])


def _limit_message(check: LimitCheck, unit: str) -> str:
    if check.not_checked:
        return f"{check.place}: the limit on {check.of} is not checked, and so is not met: {check.not_checked}"
    bound = quantity(check.bound, unit)
    value = quantity(check.value, unit)
    if not check.ok and value.lstrip("-") == bound.lstrip("-"):  # six digits do not show why it is broken
        bound = f"{check.bound:.14g} {unit}".strip()
        value = f"{check.value:.14g} {unit}".strip()
    verdict = "met" if check.ok else "broken"
    owner = "the structure" if check.subject == "structure" else f"{check.subject} {check.id}"

    message = f"{check.place}: the {_which_limit(check)} of {bound} on {check.of} is {verdict}: {owner} has {value}"
    if check.movement:
        message += f" in a mode that moves {check.movement}"
    if check.span is not None:
        message += f" over the span from {check.span[0]} to {check.span[1]}"
    if check.case is not None:
        message += f" in case {check.case}"
    if check.position:
        message += f" (position: {check.position})"
    if check.ratio is not None:
        verb = "is" if check.min is None else "uses"
        message += f", which {verb} {percent_used(check):.1f}% of it"
    if check.unstable:
        message += f"; but that is no pass, as {check.unstable}"
    return message


def _which_limit(check: LimitCheck) -> str:
    if check.min is None:
        return "limit"
    return "lower limit" if check.bound == check.min else "upper limit"


def drift_gate(drift: SavedRunComparison, source: str, tolerance: float) -> Gate:
    """Whether the results agree with those that were saved in the file `source`."""
    if drift.missing and not drift.beyond:
        lines = [f"{source}: this run does not give all that was saved"]
    elif drift.ok:
        lines = [f"all {counted(drift.compared, 'value')} agree with {source} to {tolerance:g}"]
    else:
        lines = [f"{source}: {drift.beyond:,} of {drift.compared:,} values have drifted by more than {tolerance:g}"]
    lines += [f"  this run lacks {what}" for what in drift.missing[:10]]
    for found in drift.largest:
        line = f"  {found.where}: was {_ten_digits(found.saved)}, is {_ten_digits(found.now)}"
        if isfinite(found.size):
            line += f" ({found.size:.2g} of the largest)"
        lines.append(line)
    return Gate("results match the saved run", drift.ok, "\n".join(lines))


def _ten_digits(value: float) -> str:
    return "unknown" if isnan(value) else f"{value:.10g}"


def holds_no_model(path: str) -> bool:
    """Whether a JUnit file may go there even though the model, and so the list of its files, could not be read."""
    try:
        if not Path(path).is_file():
            return True
        with open(path, "rb") as stream:
            return stream.read(len(_JUNIT_OPENING)) in (b"", _JUNIT_OPENING.encode())
    except OSError:
        return False


def junit_xml(suite: str, gates: list[Gate], parameters: Mapping[str, str]) -> str:
    """Dashboards merge tests of the same name, so the names tell apart runs with different `parameters`."""
    run = ""
    if parameters:
        run = " [" + ", ".join(f"{name}={value}" for name, value in sorted(parameters.items())) + "]"
    suite_name = _xml_text(suite + run)
    failures = [gate for gate in gates if gate.is_checked and not gate.ok]
    errors = [gate for gate in gates if not gate.is_checked]
    counts = f'tests="{len(gates)}" failures="{len(failures)}" errors="{len(errors)}"'

    lines = [f"{_JUNIT_OPENING} {counts}>", f' <testsuite name="{suite_name}" {counts}>']
    for gate in gates:
        name = _xml_text(gate.name + run)
        lines.append(f'  <testcase classname="{suite_name}" name="{name}">{_outcome(gate)}</testcase>')
    lines += [" </testsuite>", "</testsuites>"]
    return "\n".join(lines) + "\n"


def _outcome(gate: Gate) -> str:
    message = _xml_text(gate.message)
    if gate.ok:
        return f"<system-out>{message}</system-out>"
    first_line = message.partition("\n")[0]
    tag = "failure" if gate.is_checked else "error"
    return f'<{tag} message="{first_line}">{message}</{tag}>'


def _xml_text(text: str) -> str:
    return escape("\n".join(map(printable, text.split("\n"))))
