"""A progress line on standard error."""

from __future__ import annotations

import shutil
import sys
from contextvars import ContextVar
from time import monotonic

from .inputs import read_flag

# A sweep's workers set this to false, as the line belongs to their parent.
owns_terminal = ContextVar("owns_terminal", default=True)


def duration_text(seconds: float) -> str:
    """Round a time for people."""
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.0f} s"


def _is_watched() -> bool:
    return bool(sys.stderr and sys.stderr.isatty()) or "ipykernel" in sys.modules


class Progress:
    """Rewrites one line in a terminal or notebook, and adds a line now and then to a log."""

    def __init__(self, enabled: bool, delay: float = 0) -> None:
        self._enabled = read_flag(enabled, "progress")
        self._in_place = _is_watched()
        self._interval = 0.2 if self._in_place else 5.0
        self._due = monotonic() + (delay if self._in_place else 1)
        self._width = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def update(self, text: str) -> None:
        """Show the state of the work, unless it was shown a moment ago."""
        if not self._enabled or monotonic() < self._due:
            return
        self._due = monotonic() + self._interval
        if self._in_place:
            text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        """Make room for other output."""
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0

    def announce(self, text: str) -> None:
        """Print a line that stays."""
        if self._enabled:
            self.clear()
            print(text, file=sys.stderr, flush=True)


def terminal_progress() -> Progress:
    """Return a line that appears only if the work takes long and someone may be watching."""
    return Progress(owns_terminal.get() and _is_watched(), delay=2)
