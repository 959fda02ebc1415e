"""Whole-process time and peak memory. POSIX only."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from math import nan
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import workloads

HERE = Path(__file__).parent
TRUSSFE = str(Path(sys.executable).with_name("trussfe"))
TIME_LIMIT = 300
# Short commands vary the most, so they get more rounds, while these take under this many seconds in all.
EXTRA_SECONDS, MOST_ROUNDS = 8, 15

# A child inherits its parent's peak memory, so it is started from a small process and not from this one.
_LAUNCHER = """
import os, subprocess, sys, time
started = time.perf_counter()
child = subprocess.Popen(sys.argv[2:])
_, status, usage = os.wait4(child.pid, 0)
kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
with open(sys.argv[1], "w") as record:
    print(time.perf_counter() - started, kilobytes * 1024e-9, os.waitstatus_to_exitcode(status), file=record)
"""
_STAGED = """
import json, time
marks = [("starting", time.perf_counter())]
from trussfe.cli import main
from trussfe.progress import listening
try:
    with listening(lambda name, _: name and marks.append((name, time.perf_counter()))):
        main()
finally:
    stages = {}
    for (name, start), (_, end) in zip(marks, [*marks[1:], ("", time.perf_counter())]):
        stages[name] = stages.get(name, 0) + end - start
    print(json.dumps(stages))
"""


class Command(NamedTuple):
    words: list
    environment: dict | None = None
    exit_code: int = 0
    answer: Path | None = None  # where it leaves its results
    inner_time: Callable[[], float] | None = None  # gives the seconds, if they are not those of the whole process


@dataclass
class Runs:
    """The runs of one command. It is not run again once it has failed."""

    seconds: list = field(default_factory=list)
    outputs: list = field(default_factory=list)
    gigabytes: float = 0
    failure: str = ""

    @property
    def median(self):
        return nan if self.failure else median(self.seconds)

    def time(self, unit="s"):
        """The median, with the least and the greatest in brackets."""
        if self.failure:
            return self.failure
        middle, least, greatest = (
            three_figures(seconds / {"s": 1, "ms": 1e-3}[unit])
            for seconds in (self.median, min(self.seconds), max(self.seconds))
        )
        return f"{middle} {unit}" + f" ({least} to {greatest})" * (len(self.seconds) > 1)

    def __str__(self):
        return self.failure or f"{self.time()}, {self.gigabytes:.2f} GB"

    def over(self, other):
        return "" if self.failure or other.failure else three_figures(self.median / other.median)

    def stage(self, name):
        """The median seconds in one stage of a `staged` command, or NaN if it reported no such stage."""
        return median([json.loads(text).get(name, nan) for text in self.outputs] or [nan])


@dataclass
class Bench:
    """The options of one benchmark, a folder for its files, and what has gone wrong so far."""

    scratch: Path
    peers: str
    earlier: Path | None
    rounds: int
    quick: bool
    rows: tuple = ()  # of the part `targets`; all if none is named
    problems: list = field(default_factory=list)

    def size(self, full, quick):
        return quick if self.quick else full

    def named_tables(self, workload):
        size = self.size(workload.full, workload.quick)
        return workload.name.format(*size), workload.make(*size)

    def folder(self, tables, name="model"):
        shutil.rmtree(self.scratch / name, ignore_errors=True)
        workloads.write_csv(tables, self.scratch / name)
        return self.scratch / name

    def arrays(self, tables, name="model"):
        workloads.write_arrays(tables, self.scratch / f"{name}.npz")
        return self.scratch / f"{name}.npz"

    def trussfe(self, *arguments, exit_code=0, suffix=""):
        answer = self.scratch / f"answer{suffix}"
        return Command([TRUSSFE, *arguments, "-o", answer], exit_code=exit_code, answer=answer)

    def staged(self, *arguments):
        command = self.trussfe(*arguments)
        return command._replace(words=[sys.executable, "-c", _STAGED, *command.words[1:]])

    def script(self, name, task, model, environment=None, python=None):
        """A task of one of the scripts in peers/."""
        answer = Path(tempfile.mkdtemp(dir=self.scratch), "answer.npz")
        words = [python or self.peers, HERE / f"peers/{name}.py", task, model, answer]
        return Command(words, environment, answer=answer)

    def interleaved(self, *commands, rounds=None):
        """Run the commands in turn, round after round, so that a slow spell of the machine affects them all."""
        everything = [Runs() for _ in commands]
        for done in range(max(rounds or self.rounds, 1 if self.quick else MOST_ROUNDS)):
            if done >= (rounds or self.rounds) and sum(sum(runs.seconds) for runs in everything) > EXTRA_SECONDS:
                break
            for command, runs in zip(commands, everything, strict=True):
                if not runs.failure:
                    self.run(command, runs)
        return everything

    def run(self, command, runs):
        if command.answer:  # or this run would pay for deleting the last one's file
            command.answer.unlink(missing_ok=True)
        try:
            seconds, gigabytes, code, output, errors = _launch(command)
        except subprocess.TimeoutExpired:
            runs.failure = f"over {TIME_LIMIT} s"
            return
        if code != command.exit_code:
            runs.failure = "failed"
            self.problems.append(f"{' '.join(map(str, command.words))} exited {code:.0f}:\n{errors[-1000:]}")
            return
        runs.seconds.append(command.inner_time() if command.inner_time else seconds)
        runs.outputs.append(output)
        runs.gigabytes = max(runs.gigabytes, gigabytes)


def three_figures(value):
    return f"{value:#.3g}" if value < 99.95 else f"{value:.0f}"


def _launch(command):
    with tempfile.NamedTemporaryFile("r") as record:
        launcher = subprocess.Popen(
            [sys.executable, "-S", "-c", _LAUNCHER, record.name, *map(str, command.words)],
            env=os.environ | (command.environment or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        try:
            output, errors = launcher.communicate(timeout=TIME_LIMIT)
        finally:
            if launcher.poll() is None:
                os.killpg(launcher.pid, 9)
        return *map(float, record.read().split() or [0, 0, 1]), output, errors
