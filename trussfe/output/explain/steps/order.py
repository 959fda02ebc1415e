# INTERIM: use trussfe.output.explain.order and trussfe.studies.working
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

from trussfe.output.document.blocks import Block
from trussfe.studies import working as study

order = import_module("trussfe.output.explain.order")


class View(NamedTuple):
    method: str
    through_b: bool
    expanded: bool
    whole_k: bool


def worked_solution(typed: Any, working: Any, outcome: Any, steps: Any) -> list[Block]:
    return order.worked_solution(typed, *steps)


def stiffness_method(working: Any, outcome: Any, cases: Sequence[int], view: View) -> Any:
    return study.by_stiffness(working, outcome, cases, view.method), order.StiffnessView(*view[1:])


def method_of_joints(working: Any, results: Any, cases: Sequence[int]) -> Any:
    return study.by_joints(working, results, cases), order.StiffnessView()


def virtual_work(working: Any, results: Any, cases: Sequence[int], target: Any) -> Any:
    return study.by_virtual_work(working, results, cases, target), order.StiffnessView()


def left_out(typed: Any) -> str:
    return "".join(study.linear_only_warnings(typed))
