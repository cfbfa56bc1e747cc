"""Watch a transfer whose size cannot be known in advance, and show its progress."""

from __future__ import annotations

import resource
import sys
from pathlib import Path
from time import monotonic

from ..limits import check_limit
from ..progress import Progress
from .tallies import SCALE_DOWN

_REMEMBER_LESS = "let the state remember less, or choose a smaller eta"


def _resident_bytes() -> int:
    try:
        return int(Path("/proc/self/statm").read_bytes().split()[1]) * resource.getpagesize()
    except OSError:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else 1024 * peak


class Watch:
    """The limits that only a running transfer can check."""

    def __init__(self, size: int, automata: str, trusted: bool, display: Progress) -> None:
        self._size, self._automata, self.trusted, self._display = size, automata, trusted, display
        self._start = self._looked = monotonic()
        self._bytes_before: int | None = None
        self._position, self._states, self._moves = 0, 1, 0

    def _growth(self) -> str:
        whose = f"the states of {self._automata}" if self._automata else "the states"
        return f"{whose} grew to {self._states} at position {self._position} of {self._size}"

    def _advice(self) -> str:
        return f"{self._growth()}: {_REMEMBER_LESS}"

    def count(self, position: int, states: int) -> None:
        """Note the number of states after a position."""
        self._position, self._states, self._moves = position, states, 0
        if self._automata:
            check_limit("states", states, self._advice())

    def note_move(self) -> None:
        """Count a move toward the next position's states, so as to stop before those are built."""
        self._moves += 1
        if self._automata and not self._moves % 256:
            check_limit("states", self._moves, self._advice())
        self.tick()

    def foresee(self, bits: int, longest: int) -> None:
        """Refuse before the distributions are shifted to these lengths, in all and at most."""
        culprit = f"{self._growth()}, with up to {longest // 8} bytes of counts each"
        remedy = SCALE_DOWN if self._states < 100 else "take fewer statistics or a smaller eta"
        check_limit("memory", max(bits // 8, longest), f"{culprit}: {remedy}")

    def tick(self) -> None:
        """Look at the clock, and now and then at the memory."""
        now = monotonic()
        if now < self._looked + 0.02:
            return
        self._looked = now
        self._display.update(
            f"transfer: position {self._position} of {self._size}, {self._states} states"
        )
        if not self.trusted:
            self._bytes_before = self._bytes_before or _resident_bytes()
            check_limit("memory", _resident_bytes() - self._bytes_before, self._advice())
        if self._automata:
            check_limit("seconds", int(now - self._start) + 1, self._advice())
