"""Workers on this machine. They are forked, so they start at once and inherit any function."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from ...environment import one_normaliz_thread
from ...inputs import Parts
from .jobs import Outcome

Batch = list[Parts]
# A batch with the outcomes of its first cases, or with how its worker died.
Finished = tuple[Batch, list[Outcome] | str]


def usable_cores() -> int:
    """Count the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _exit_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def serve(connection: Connection, answer: Callable[[Any], Any], parent: int) -> None:
    """Answer requests until the parent process closes the connection or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()
    with one_normaliz_thread(), suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            reply = answer(connection.recv())
            # Workers are killed in the end, which would lose what a user's test has printed.
            sys.stdout.flush()
            connection.send(reply)


def death_text(exit_code: int | None) -> str:
    """Say how a worker ended."""
    if exit_code is not None and exit_code < 0:
        return f"the worker died of signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"the worker died with exit status {exit_code}"


class LocalRunner:
    """
    Gives each worker one batch at a time.

    Unlike ``ProcessPoolExecutor``, it knows which batch a dead worker held, and carries on.
    """

    def __init__(self, run: Callable[[Batch], list[Outcome]], workers: int) -> None:
        most = max(256, 4 * usable_cores())
        if workers > most:
            raise ValueError(f"the number of jobs must be at most {most} on this machine")
        self.capacity = workers
        self._run = run
        self._processes: dict[Connection, Any] = {}
        self._busy: dict[Connection, Batch] = {}

    def _start(self) -> Connection:
        context = multiprocessing.get_context("fork")
        ours, theirs = context.Pipe()
        process = context.Process(target=serve, args=(theirs, self._run, os.getpid()))
        process.start()
        self._processes[ours] = process
        theirs.close()
        return ours

    def _stop(self, connection: Connection) -> int | None:
        process = self._processes.pop(connection)
        process.kill()
        process.join()
        connection.close()
        return process.exitcode

    def submit(self, batch: Batch) -> None:
        """Hand a batch to an idle worker."""
        connection = (
            next((c for c in self._processes if c not in self._busy), None) or self._start()
        )
        self._busy[connection] = batch
        # If the worker is dead, collect finds out.
        with suppress(OSError):
            connection.send(batch)

    def collect(self, timeout: float) -> list[Finished]:
        """Return the batches that end within the timeout."""
        ready = wait(list(self._busy), timeout)
        finished: list[Finished] = []
        for connection in [c for c in self._busy if c in ready]:
            batch = self._busy.pop(connection)
            try:
                finished.append((batch, connection.recv()))
            except (EOFError, OSError):
                finished.append((batch, death_text(self._stop(connection))))
        return finished

    def close(self) -> None:
        """End the workers."""
        for connection in list(self._processes):
            self._stop(connection)
