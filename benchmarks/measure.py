"""Time one first call in an interpreter of its own, so that every cache is cold."""

from __future__ import annotations

import hashlib
import json
import os
import resource
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

ROOT = Path(__file__).parent.parent
_IMPORTS = """
from macmahon_sage import *
from baselines import *
from sage.combinat.combinat import eulerian_polynomial
from sage.libs.pari import pari
A, B, C = MultisetPermutations, SignedMultisetPermutations, ColoredMultisetPermutations
"""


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


def _run(setup: str, call: str, timeout: str) -> None:
    names: dict[str, Any] = {}
    exec(_IMPORTS + setup, names)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(int(timeout))
    start = perf_counter()
    answer = eval(call, names)
    seconds = perf_counter() - start
    signal.alarm(0)
    peak, digest = _peak_megabytes(), hashlib.sha256()
    for entry in answer.list() if hasattr(answer, "list") else [answer]:
        digest.update(f"{entry!s};".encode())
    print(json.dumps([seconds, peak, digest.hexdigest()]))


def measure(setup: str, call: str, timeout: int, package: Path = ROOT) -> Measurement | None:
    """Time a call on the package in a folder. Return ``None`` if it times out or fails."""
    done = subprocess.run(
        [sys.executable, __file__, setup, call, str(timeout)],
        cwd=package,
        # Sage's root isolation crashes on some of the polynomials.
        env=os.environ | {"PYTHONPATH": str(package), "CYSIGNALS_CRASH_LOGS": ""},
        capture_output=True,
    )
    return None if done.returncode else Measurement(*json.loads(done.stdout.splitlines()[-1]))


if __name__ == "__main__":
    _run(*sys.argv[1:])
