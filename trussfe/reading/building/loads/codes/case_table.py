"""The table `cases`: what kind of load each case is."""

import numpy as np

from trussfe.errors import named
from trussfe.model.varying import Varying
from trussfe.reading.building.flags import read_flags
from trussfe.reading.building.ids import Ids, require
from trussfe.reading.building.loads.codes.rules import LoadCase
from trussfe.reading.building.selectors import Selector
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.columns import LOAD_KINDS
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values

PSI_COLUMNS = ("psi0", "psi1", "psi2")
_EXCLUSIVE_KINDS = ("snow", "wind", "seismic")
_NOT_EXCLUSIVE = ("false", "no", "none")
_OTHER_WORDS = {"permanent": "dead", "imposed": "live", "earthquake": "seismic", "thermal": "temperature"}


def read_case_table(table: InputTable, standing: list[str], varying: Varying, values: Values) -> list[LoadCase]:
    """The cases that it describes, in its order. Then come the spectra that it leaves out, which are seismic."""
    report = values.report
    require(table, "case", report)
    require(table, "kind", report, f"add one of {', '.join(LOAD_KINDS)}")
    kinds, kind_codes = values.words(table, "kind", _kind, "")
    is_reversible = read_flags(table, "reversible", "if the case also acts with the opposite sign", values)
    psi = {name: values.numbers(table, name) for name in PSI_COLUMNS}
    for name, numbers in psi.items():
        report.error_rows((numbers < 0) | (numbers > 1), table.at(name), f"{name} must be from 0 to 1; correct it")

    ids = Ids("load case", from_texts(standing + varying.cases))
    spectra = [varying.cases[number] for number in varying.seismic_cases]
    cases: dict[str, LoadCase] = {}
    for row, number in zip(*Selector(ids).matches(table, "case", report), strict=True):
        if number < 0:
            continue
        name = ids.names[number]
        kind = kinds[kind_codes[row]]
        if name in cases:
            report.error(table.places[row], f"case {quoted(name)} is in an earlier row too; describe it once")
        cases[name] = LoadCase(
            name=name,
            kind=kind,
            exclusive=_exclusive_word(table.text("exclusive", row), kind),
            is_reversible=bool(is_reversible[row]) and name not in spectra,  # a spectrum has both signs already
            psi={column: float(numbers[row]) for column, numbers in psi.items() if not np.isnan(numbers[row])},
        )
        fault = _fault(cases[name], is_spectrum=name in spectra, varies=name in varying.cases)
        if fault:
            report.error(table.places[row], fault)
    for name in spectra:
        cases.setdefault(name, LoadCase(name, "seismic", "seismic", is_reversible=False, psi={}))
    return list(cases.values())


def _exclusive_word(text: str, kind: str) -> str:
    """Two cases that both say `false` must not be kept apart by that word."""
    if text.lower() in _NOT_EXCLUSIVE:
        return ""
    return text or (kind if kind in _EXCLUSIVE_KINDS else "")


def _kind(text: str) -> str:
    word = text.lower()
    if word in _OTHER_WORDS:
        raise Unreadable(f"a case cannot be {quoted(text)}; write {_OTHER_WORDS[word]}")
    if word not in LOAD_KINDS:
        raise Unreadable(f"a case cannot be {quoted(text)}; {advice(text, LOAD_KINDS)}")
    return word


def _fault(case: LoadCase, is_spectrum: bool, varies: bool) -> str:
    if is_spectrum and case.kind not in ("seismic", ""):
        return f"case {quoted(case.name)} is a response spectrum; write 'kind: seismic'"
    if case.kind == "dead" and varies:
        return f"case {quoted(case.name)} moves, so it cannot be dead; write traffic or live"
    if case.kind == "dead" and (case.exclusive or case.is_reversible):
        return "dead cases always act, and act together; remove exclusive and reversible, or choose another kind"
    if case.kind in ("dead", "seismic") and case.psi:
        return f"a {case.kind} case has no psi factors; remove them"
    return ""


def require_kinds(cases: list[LoadCase], names: list[str], user: str, place: str, report: Report) -> None:
    """Refuses those of `names` that are not described. `user` is what needs their kinds, and is at `place`."""
    described = {case.name for case in cases}
    missing = [name for name in names if name not in described]
    if missing:
        report.error(
            place,
            f"{user} needs the kind of every case, but there is none for {named('case', missing)}; "
            f"under cases, write '{missing[0]}: {{kind: KIND}}' with one of {', '.join(LOAD_KINDS)}",
        )
