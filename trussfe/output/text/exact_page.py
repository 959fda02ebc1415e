# INTERIM: use solve_page and solve_csv
from collections.abc import Iterator
from typing import Any

from trussfe.output.document.blocks import Block
from trussfe.output.text.solve_data import solve_csv
from trussfe.output.text.solve_page import solve_page
from trussfe.results.exact.results import ExactResults


def exact_page(response: Any, checked: Any, selection: Any, narrowed: bool, markdown: bool) -> Iterator[Block]:
    return solve_page(_results(response, checked), selection, narrowed, False)


def exact_csv(response: Any, checked: Any, selection: Any, narrowed: bool) -> Iterator[str]:
    return solve_csv(_results(response, checked), selection, narrowed)


def _results(response: Any, checked: Any) -> ExactResults:
    return ExactResults(response, checked, [], [])
