"""
Workers of a ``concurrent.futures`` executor or of Dask.

Those run tasks in threads, where Sage cannot be imported and PARI crashes. So a task is a small
relay that needs only the standard library. It passes the batch to a helper process, which
each thread keeps for its later tasks. A case that crashes takes down only that helper.
"""

from __future__ import annotations

import os
import pickle
import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import lru_cache
from multiprocessing.connection import Connection
from time import monotonic
from typing import Any

from ...environment import optional_module
from ...inputs import Parts, shorten
from .jobs import Job
from .local import Batch, Finished, death_text, serve, usable_cores
from .results import SweepError

_ATTEMPTS = 3


def _make_relay() -> Callable[[bytes, Batch], Any]:
    # Being nested, the function is pickled as code, not as a name in this package.
    def relay(job: bytes, batch: Any) -> Any:
        import multiprocessing
        import subprocess
        import threading

        state = vars(threading.current_thread())
        if "macmahon_helper" not in state:
            ours, theirs = multiprocessing.Pipe()
            start = "from macmahon_sage.experiments.sweeps.remote import helper; helper()"
            process = subprocess.Popen(
                [sys.executable, "-c", start, str(theirs.fileno()), str(os.getpid())],
                pass_fds=[theirs.fileno()],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
            theirs.close()
            try:
                ours.recv()
            except EOFError:
                process.wait()
                raise RuntimeError("a worker cannot import macmahon_sage and Sage") from None
            state["macmahon_helper"] = process, ours
        process, connection = state["macmahon_helper"]
        try:
            connection.send((job, batch))
            answer = connection.recv()
        except (EOFError, OSError):
            del state["macmahon_helper"]
            return process.wait()
        if isinstance(answer, str):
            raise RuntimeError(answer)
        return answer

    return relay


class _Relay:
    """Callable here, and unpickled elsewhere as the bare relay function."""

    __name__ = "sweep_batch"

    def __init__(self, dumps: Callable[[Any], bytes]) -> None:
        self._function = _make_relay()
        self._pickled = dumps(self._function)

    def __call__(self, job: bytes, batch: Batch) -> Any:
        return self._function(job, batch)

    def __reduce__(self) -> Any:
        return pickle.loads, (self._pickled,)


def helper() -> None:
    """Serve one thread's relay."""
    load = lru_cache(maxsize=1)(pickle.loads)

    def answer(request: tuple[bytes, Batch]) -> Any:
        try:
            job = load(request[0])
        except Exception as error:
            return f"a worker cannot load the test: {type(error).__name__}: {error}"
        return job.run(request[1])

    connection = Connection(int(sys.argv[1]))
    connection.send("ready")
    serve(connection, answer, int(sys.argv[2]))


def connect(address: str) -> Any:
    """Return a client of the Dask scheduler at this address."""
    distributed = optional_module("distributed", 'run `pip install ".[dask]"` in the checkout')
    try:
        return distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise SweepError(f"cannot reach a Dask scheduler at {shorten(address)}: {error}") from error


class ExecutorRunner:
    """Keeps a few batches in flight on an executor, which stays open afterwards."""

    def __init__(
        self, job: Job, executor: Any, jobs: int | None, on_death: Callable[[str], None]
    ) -> None:
        self._client = executor if hasattr(executor, "get_executor") else None
        self._executor = executor.get_executor(pure=False) if self._client else executor
        if not hasattr(self._executor, "submit"):
            raise TypeError(f"expected an executor or a Dask client, not {shorten(executor)}")
        dumps = optional_module("cloudpickle", "run `pip install cloudpickle`").dumps
        try:
            self._job = dumps(job)
        except Exception as error:
            raise SweepError(f"the test cannot be sent to other workers: {error}") from error
        self._relay = _Relay(dumps)
        self._jobs = jobs
        self._on_death = on_death
        self._futures: dict[Future[Any], Batch] = {}
        self._failures: Counter[Parts] = Counter()
        self._workers: set[str] = set()
        self._next_look = 0.0
        self.capacity = jobs or 2 * getattr(executor, "_max_workers", usable_cores())
        self._look_at_cluster()

    def _look_at_cluster(self) -> None:
        """Follow workers that come and go; Dask reruns a lost batch without telling."""
        if self._client is None:
            return
        self._next_look = monotonic() + 1
        try:
            threads = self._client.nthreads()
        except Exception as error:
            raise SweepError(f"lost the Dask scheduler: {error}; run again to resume") from error
        for address in sorted(self._workers - set(threads)):
            self._on_death(f"the worker at {address} is gone")
        self._workers = set(threads)
        self.capacity = self._jobs or 2 * max(sum(threads.values()), 1)

    def submit(self, batch: Batch) -> None:
        """Start a batch."""
        try:
            self._futures[self._executor.submit(self._relay, self._job, batch)] = batch
        except Exception as error:
            raise SweepError(f"the executor takes no work: {error}; run again to resume") from error

    def collect(self, timeout: float) -> list[Finished]:
        """Return the batches that end within the timeout."""
        finished: list[Finished] = []
        for future in wait(self._futures, timeout, FIRST_COMPLETED).done:
            batch = self._futures.pop(future)
            error = "the task was cancelled" if future.cancelled() else future.exception()
            if error is None:
                answer = future.result()
                finished.append((batch, death_text(answer) if isinstance(answer, int) else answer))
                continue
            # This is the executor's failure, not a case's, so nothing is recorded.
            self._failures[batch[0]] += 1
            if self._failures[batch[0]] == _ATTEMPTS:
                raise SweepError(f"the workers keep failing: {error}")
            self._on_death(f"a worker failed: {error}")
            self.submit(batch)
        if monotonic() > self._next_look or not self._futures:
            self._look_at_cluster()
        return finished

    def close(self) -> None:
        """Withdraw the batches that have not started."""
        for future in self._futures:
            future.cancel()
