"""
Make ``Name?`` show a constructor's arguments.

For a class, Sage's help reads the signature of ``Name.__call__``. That is the call of its
instances if they have one, and else ``(*args, **kwds)``.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.misc.sageinspect import sage_getargspec


def _described(call: Callable[..., Any], cls: Any) -> Callable[..., Any]:
    def arguments() -> Any:
        with_self = sage_getargspec(cls.__init__)
        return with_self._replace(args=with_self.args[1:])

    def described(*args: Any, **kwds: Any) -> Any:
        return call(*args, **kwds)

    described._sage_argspec_ = arguments  # type: ignore[attr-defined]
    return described


class instance_call:
    """Wraps ``__call__`` in a class whose instances can be called."""

    def __init__(self, call: Any) -> None:
        self._call = call

    def __get__(self, instance: object, cls: type) -> Callable[..., Any]:
        return _described(self._call, cls) if instance is None else self._call.__get__(instance)


class ShowsConstructor(type):
    """The metaclass of a class whose instances cannot be called."""

    def __getattribute__(cls, name: str) -> Any:
        found = super().__getattribute__(name)
        return _described(found, cls) if name == "__call__" else found
