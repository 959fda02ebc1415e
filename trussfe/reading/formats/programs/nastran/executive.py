"""The statements above CEND, of which only SOL is followed."""

import re

from trussfe.messages import Place
from trussfe.reading.formats.programs.nastran.unused import REMOVE_IT, Unused
from trussfe.reading.tables.report import quoted, refusal

STATICS = ("101", "SESTATIC", "SESTATICS", "STATICS", "1", "24")
MODES = ("103", "SEMODES", "MODES", "3")
BUCKLING = ("105", "SEBUCKL", "5")

SOLUTION = re.compile(r"SOL(?![A-Z])[\s=]*([^\s,]+)")
_HARMLESS = re.compile(
    r"(ID|TIME|DIAG|ECHO|ECHOON|ECHOOFF|GEOMCHECK|DOMAINSOLVER|SPARSESOLVER|CHKPNT|APP(?=\s+DISP)"
    r"|ASSIGN|INIT|EXPAND|PROJ|PROJECT|DBCLEAN|DBDIR|DBSETDEL|MEMLIST)(?![A-Z])"  # files and memory
)
# What the statement NASTRAN may set: memory, processors and output, by name or by the number of a system cell.
_HARMLESS_SETTING = re.compile(
    r"BUFFSIZE|BUFFPOOL|PARALLEL|SMP|DMP|REAL|HICORE|SPARSE|MAXLINES|NLINES|OP2NEW|XMSG|TITLEOPT|FILES"
    r"|SYSTEM\((1|9|14|57|107|114|119|126|316|319|442)\)"
)


def solution_of(place: Place, text: str) -> str:
    """The name or the number in a SOL statement; empty for any other statement."""
    solution = SOLUTION.match(text)
    if not solution:
        return ""
    if solution[1] not in (*STATICS, *MODES, *BUCKLING):
        problem = f"trussfe reads linear statics, modes and buckling, but not SOL {solution[1]}"
        raise refusal(place, f"{problem}; if a linear analysis will do, write SOL 101")
    return solution[1]


def check_statement(place: Place, text: str, unused: Unused) -> None:
    """Raises unless the statement is known to change no result."""
    if statement := _HARMLESS.match(text):
        unused.add(statement[1], place)
    elif text.startswith("NASTRAN"):
        for name in re.findall(r"([A-Z][A-Z0-9]*(?:\(\d+\))?)=", re.sub(r"\s", "", text.removeprefix("NASTRAN"))):
            if not _HARMLESS_SETTING.fullmatch(name):
                raise refusal(place, f"trussfe cannot follow {name}, which may change the answer; {REMOVE_IT}")
        unused.add("NASTRAN", place)
    else:
        remedy = f"move it below CEND if it is case control, or {REMOVE_IT}"
        raise refusal(place, f"trussfe cannot follow {quoted(text)}, which may change the analysis; {remedy}")
