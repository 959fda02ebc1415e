"""Comparing results with a run that was saved, for `solve --expect`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from trussfe.errors import ModelError
from trussfe.messages import MessageKind, Messages
from trussfe.output.export.gates import Gate, drift_gate
from trussfe.results.results import Results
from trussfe.studies.saved_run import compare_with_saved_run

MOST_UNSAVED = 10

NOT_IN_SAVED_RUN = MessageKind(
    "not-in-saved-run", "warning", "The file of `--expect` lacks some results, so they are not compared."
)
AGREES_WITH_SAVED_RUN = MessageKind("agrees-with-saved-run", "note", "The results agree with the file of `--expect`.")


def saved_run_gate(results: Results, path: str, tolerance: float, cases: Sequence[int], messages: Messages) -> Gate:
    """Whether the results of these cases, or of all, agree with the JSON that an earlier run saved at `path`."""
    names = [results.model.cases[case].name for case in cases]
    drift = compare_with_saved_run(results, _saved_run(path), path, tolerance, names)
    gate = drift_gate(drift, path, tolerance)
    for what in drift.unsaved[:MOST_UNSAVED]:
        messages.add(NOT_IN_SAVED_RUN, f"{path} does not contain {what}, so that is not compared")
    if gate.ok:
        messages.add(AGREES_WITH_SAVED_RUN, gate.message)
    return gate


def _saved_run(path: str) -> Any:
    try:
        return json.loads(Path(path).read_bytes())  # it detects the UTF-16 that PowerShell's > writes
    except OSError as error:
        raise ModelError(f"{path}: cannot be read: {error.strerror}; check the path") from None
    except (ValueError, RecursionError) as error:
        line = error.lineno if isinstance(error, json.JSONDecodeError) else 1
        raise ModelError(f"{path}:{line}: this is not JSON; save a run with --format json") from None
