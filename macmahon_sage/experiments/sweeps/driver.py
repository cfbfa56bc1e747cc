r"""
Stream the partitions to the workers, and their outcomes to the results file.

EXAMPLES::

    sage: from macmahon_sage import *
    sage: sweep("B", "real-rooted", 12, progress=False)
    Sweep of real-rooted on descent, type B, n = 1..12
    All 271 cases hold.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import Any

from ...inputs import Parts, parts_text, read_integer
from ..families import partitions, read_family, read_sizes
from ..progress import Progress, duration_text
from .jobs import Outcome, read_job
from .local import Batch, LocalRunner, usable_cores
from .remote import ExecutorRunner, connect
from .results import ResultsFile
from .summary import SweepSummary

_LARGEST_BATCH = 500
_ANNOUNCED = 100


class _Run:
    """One run's queue of cases, and its reports."""

    def __init__(self, summary: SweepSummary, file: ResultsFile | None, display: Progress) -> None:
        self._summary, self._file, self._display = summary, file, display
        self._fresh: Iterator[Parts] = (
            eta
            for n in summary._sizes
            for eta in partitions(n)
            if file is None or eta not in file.done
        )
        self._returned: deque[Parts] = deque()
        # The cases of a dead worker run one by one, to find out whether one of them killed it.
        self._suspects: deque[Parts] = deque()
        self._died_alone: set[Parts] = set()
        self._batch_size = 1
        self._history = deque([(monotonic(), summary.checked)], maxlen=200)
        self._announced = 0

    def _next_batch(self) -> Batch:
        if self._suspects:
            return [self._suspects.popleft()]
        batch = [
            self._returned.popleft() for _ in range(min(self._batch_size, len(self._returned)))
        ]
        return batch or list(islice(self._fresh, self._batch_size))

    def note_death(self, how: str) -> None:
        """Report a worker that died."""
        self._summary.worker_deaths += 1
        self._announce(how)

    def _announce(self, text: str) -> None:
        self._announced += 1
        if self._announced <= _ANNOUNCED:
            self._display.announce(text)
        elif self._announced == _ANNOUNCED + 1:
            self._display.announce("further findings are only counted, and stored with the results")

    def _take(self, batch: Batch, outcomes: list[Outcome] | str) -> None:
        if isinstance(outcomes, str):
            self.note_death(outcomes)
            if len(batch) > 1 or batch[0] not in self._died_alone:
                self._died_alone.update(batch if len(batch) == 1 else ())
                self._suspects.extend(batch)
                return
            outcomes = [outcomes]
        self._returned.extend(batch[len(outcomes) :])
        in_time = len(outcomes) == len(batch)
        self._batch_size = min(len(outcomes) * (2 if in_time else 1), _LARGEST_BATCH)
        cases = list(zip(batch, outcomes, strict=False))
        if self._file:
            self._file.append(cases)
        for eta, outcome in cases:
            self._summary._record(eta, outcome)
            if outcome is False:
                self._announce(f"counterexample: eta = {parts_text(eta)}")
            elif outcome is not True:
                self._announce(f"error at eta = {parts_text(eta)}: {outcome}")

    def _show_progress(self) -> None:
        summary, now = self._summary, monotonic()
        if now > self._history[-1][0] + 0.1:
            self._history.append((now, summary.checked))
        # The recent rate, since larger cases come later.
        then, before = self._history[0]
        left = "unknown time"
        if summary.checked > before:
            rate = (now - then) / (summary.checked - before)
            left = duration_text((summary.total - summary.checked) * rate)
        self._display.update(
            f"{summary.checked} of {summary.total} cases, {summary.failing} fail, about {left} left"
        )

    def drive(self, runner: LocalRunner | ExecutorRunner, stop_at_first: bool) -> None:
        """Keep the workers busy until all cases are done."""
        in_flight = 0
        while not (stop_at_first and self._summary.failing):
            while in_flight < runner.capacity and (batch := self._next_batch()):
                runner.submit(batch)
                in_flight += 1
            if not in_flight:
                return
            for finished in runner.collect(timeout=0.5):
                in_flight -= 1
                self._take(*finished)
            self._show_progress()


def sweep(
    family: str,
    test: Any,
    max_size: int,
    *,
    min_size: int = 1,
    colors: int | None = None,
    on: str | None = None,
    results: str | os.PathLike[str] | None = None,
    name: str | None = None,
    stop_at_first: bool = False,
    retry_errors: bool = False,
    jobs: int | None = None,
    executor: Any = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> SweepSummary:
    r"""
    Test a property on every partition of every `n` from ``min_size`` to ``max_size``.

    INPUT:

    - ``family`` -- ``"A"``, ``"B"``, or ``"colored"`` with a number of ``colors``
    - ``test`` -- ``"real-rooted"``, ``"unimodal"``, ``"log-concave"``, ``"gamma-positive"``,
      ``"palindromic"``, ``"agreement"``, or a function that returns true or false
    - ``on`` -- what the test gets: the polynomial ``"descent"`` (default) or ``"h-star"``; for
      a function also ``"words"``, ``"polytope"`` or ``"eta"``
    - ``results`` -- a JSON Lines file to write to, and to resume from
    - ``name`` -- identifies your function in that file, in place of a hash of its code
    - ``stop_at_first`` -- stop at the first counterexample found
    - ``retry_errors`` -- run the file's undecided cases again
    - ``jobs`` -- the number of workers, by default one per core; with an executor, the number
      of batches in flight
    - ``executor`` -- a ``concurrent.futures`` executor or a Dask client
    - ``scheduler`` -- the address of a Dask scheduler
    - ``progress`` -- report progress and counterexamples on standard error

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: sweep("colored", "agreement", 4, colors=3, progress=False)
        Sweep of agreement on words, colored (c = 3), n = 1..4
        Of 11 cases, 8 hold, 3 fail.
        Counterexamples: (3), (1, 3), (4)
        sage: bool(sweep("B", lambda d: d[1] >= d.degree(), 10, progress=False))
        True
    """
    job, identity = read_job(read_family(family, colors), test, on, name)
    summary = SweepSummary(identity, read_sizes(min_size, max_size))
    if jobs is not None:
        jobs = read_integer(jobs, "the number of jobs", 1)
    if executor is not None and scheduler is not None:
        raise ValueError("give an executor or a scheduler, not both")
    with ExitStack() as stack:
        if scheduler is not None:
            executor = stack.enter_context(closing(connect(scheduler)))
        file = None
        if results is not None:
            file = stack.enter_context(ResultsFile(Path(results).expanduser(), identity))
            if retry_errors:
                file.drop_errors()
            for eta, outcome in file.resume():
                if sum(eta) in summary._sizes:
                    summary._record(eta, outcome)
            summary.resumed = summary.checked
        run = _Run(summary, file, stack.enter_context(Progress(progress)))
        runner: LocalRunner | ExecutorRunner
        if executor is None:
            runner = LocalRunner(job.run, jobs or usable_cores())
        else:
            runner = ExecutorRunner(job, executor, jobs, run.note_death)
        stack.callback(runner.close)
        run.drive(runner, stop_at_first)
    return summary._finish()
