"""A second thread changes no number, loses no error, and is gone when the call returns."""

import threading

import numpy as np
import pytest

import trussfe
from benchmarks.workloads import building, roof, with_loose_joints
from tests.support import solved
from trussfe.numerics import threads
from trussfe.numerics.ldlt import Ordering
from trussfe.numerics.threads import meanwhile


@pytest.fixture
def started(monkeypatch):
    """Gives all work a thread, however small it is, and lists the threads."""
    found, start = [], threading.Thread.start
    monkeypatch.setattr(threads, "LEAST_SIZE", 0)
    monkeypatch.setattr(threads.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(threading.Thread, "start", lambda self: (found.append(self), start(self)))
    yield found
    assert not any(thread.is_alive() for thread in found)


def with_a_repeated_member(tables):
    members = {key: np.append(column, column[0]) for key, column in tables["members"].items()}
    members["id"][-1] = len(members["id"])
    return tables | {"members": members}


@pytest.mark.parametrize("method", ["eliminate", "diagonal"])
@pytest.mark.parametrize("tables", [roof(6), building(3, 4)], ids=["roof", "building"])
def test_the_same_results_and_messages(tables, method, back_end, started, monkeypatch):
    tables = with_a_repeated_member(tables)
    threaded, count = solved(tables, method), len(started)
    monkeypatch.setattr(threads, "LEAST_SIZE", np.inf)
    alone = solved(tables, method)
    assert len(started) == count > 0
    assert threaded.to_dict() == alone.to_dict()
    assert threaded.notes == alone.notes and "repeated members" in threaded.notes[0]


@pytest.mark.parametrize("method", ["eliminate", "diagonal"])
def test_k_is_ordered_once_and_before_it_has_values(method, started, monkeypatch):
    ordered, order = [], Ordering.__init__
    monkeypatch.setenv("TRUSSFE_BACKEND", "rslab")
    monkeypatch.setattr(Ordering, "__init__", lambda self, matrix: (ordered.append(matrix), order(self, matrix))[1])
    solved(roof(6), method)
    assert [bool((matrix.data == 1).all()) for matrix in ordered] == [True]


def test_a_mechanism_is_still_refused(back_end, started):
    with pytest.raises(trussfe.MechanismError, match="node 60 "):
        solved(with_loose_joints(roof(6), [60]))


def test_the_thread_keeps_the_error_state_of_numpy():
    with np.errstate(over="ignore"), meanwhile(np.geterr) as state:
        assert state()["over"] == "ignore"


def test_an_error_in_the_thread_comes_back():
    with meanwhile(lambda: 1 / 0) as outcome, pytest.raises(ZeroDivisionError):
        outcome()


def test_the_work_is_done_even_if_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with meanwhile(threading.current_thread) as worker:
        assert worker() is threading.current_thread()
