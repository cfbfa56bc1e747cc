"""Time one first call in a process of its own, so that every cache is cold."""

from __future__ import annotations

import hashlib
import multiprocessing
import os
import resource
import sys
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from time import perf_counter
from typing import Any


@dataclass(frozen=True)
class Measurement:
    """A call's time, the peak memory of its process, and a hash of its answer."""

    seconds: float
    megabytes: float
    answer: str


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():
        # On Linux, ru_maxrss starts from the parent's peak.
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _run(call: Callable[[], Any], connection: Connection) -> None:
    connection.send("started")
    start = perf_counter()
    answer = call()
    seconds = perf_counter() - start
    peak = _peak_megabytes()
    digest = hashlib.sha256()
    for entry in answer.list() if hasattr(answer, "list") else [answer]:
        digest.update(f"{entry!s};".encode())
    connection.send(Measurement(seconds, peak, digest.hexdigest()))


def measure(call: Callable[[], Any], timeout: float | None = None) -> Measurement | None:
    """Run the call in a new interpreter. Return ``None`` if it times out or crashes."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_run, args=(call, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(timeout) else None
    except EOFError:
        return None
    finally:
        process.kill()
        process.join()


def machine() -> str:
    """Describe what the figures were measured on."""
    from sage.version import version

    return f"Sage {version}, Python {sys.version.split()[0]}, {os.cpu_count()} cores"
