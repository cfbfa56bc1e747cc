"""Tell users' functions apart, so that a results file never mixes two conjectures."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dis import get_instructions
from functools import partial
from hashlib import sha256
from types import CodeType, FunctionType, MethodType
from typing import Any

from sage.misc.cachefunc import CachedFunction
from sage.rings.integer import Integer


def _names(code: CodeType) -> Iterator[str]:
    """Yield the global names that the code reads."""
    yield from (step.argval for step in get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _cell_contents(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:
            continue


def _describe(value: Any, seen: set[int]) -> Any:
    """Describe what a value does, without addresses, file names or line numbers."""
    if type(value) is int:
        return str(Integer(value))
    if isinstance(value, (str, bytes)):
        return value
    if isinstance(value, (set, frozenset)):
        return sorted(repr(_describe(entry, seen)) for entry in value)
    if isinstance(value, tuple):
        return [_describe(entry, seen) for entry in value]
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _describe(value.co_consts, seen)
    if isinstance(value, type) or type(value).__name__ in ("module", "LazyImport"):
        return getattr(value, "__name__", "")
    parts = _parts(value)
    if parts is None:
        return re.sub(" at 0x[0-9a-f]+", "", repr(value))
    if id(value) in seen:
        return "seen"
    seen.add(id(value))
    return _describe(parts, seen)


def _parts(value: Any) -> tuple[Any, ...] | None:
    """Return what a container or callable is made of, or ``None`` for a plain value."""
    if isinstance(value, (list, dict)):
        return tuple(value.items() if isinstance(value, dict) else value)
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, CachedFunction):
        return (value.f,)
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, FunctionType):
        # The libraries' functions go by name, so that an upgrade changes no fingerprint.
        if (value.__module__ or "").partition(".")[0] in ("sage", "macmahon_sage"):
            return (value.__qualname__,)
        scope = value.__globals__
        used = tuple(scope[name] for name in _names(value.__code__) if name in scope)
        defaults = value.__defaults__, value.__kwdefaults__
        return value.__code__, defaults, tuple(_cell_contents(value)), used
    if callable(value) and repr(value) == object.__repr__(value):
        return type(value).__call__, getattr(value, "__dict__", None)
    return None


def fingerprint(function: Any) -> str:
    """Hash a function's code, and the values and functions that it refers to."""
    return sha256(repr(_describe(function, set())).encode()).hexdigest()[:16]
