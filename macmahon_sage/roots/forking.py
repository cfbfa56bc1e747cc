"""Run a call that may crash, without losing the user's session."""

from __future__ import annotations

import os
import pickle
import resource
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_STACK_BYTES = 8 << 20


def _bound_stack() -> None:
    """Under `ulimit -s unlimited`, an endless recursion would take all memory before it crashed."""
    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    if soft == resource.RLIM_INFINITY or soft > _STACK_BYTES:
        resource.setrlimit(resource.RLIMIT_STACK, (_STACK_BYTES, hard))


def in_child(call: Callable[[], Any]) -> Any:
    """Return the result of a call in a forked process, or ``None`` if it raises or crashes."""
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb") as sink, warnings.catch_warnings():
        # Python warns of forks beside threads; this child takes no lock that they could hold.
        warnings.simplefilter("ignore")
        child = os.fork()
        if not child:
            try:
                # A crash is expected here: no backtrace, debugger or core file.
                for crash in (signal.SIGSEGV, signal.SIGBUS):
                    signal.signal(crash, signal.SIG_DFL)
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                _bound_stack()
                pickle.dump(call(), sink)
                sink.flush()
            finally:
                os._exit(0)
        try:
            sink.close()
            return pickle.load(source)
        except (EOFError, pickle.UnpicklingError):
            return None
        finally:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
