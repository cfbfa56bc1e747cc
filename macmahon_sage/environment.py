"""Start whichever Sage is installed, and find its optional parts."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def start_sage() -> str:
    """Import Sage's top module, which must precede any other, and return its name."""
    if find_spec("sage") is not None:
        # passagemath has no sage.all, and upstream Sage no usable substitute for it.
        for name in ("sage.all", "sage.all__sagemath_polyhedra"):
            if find_spec(name) is not None:
                import_module(name)
                return name
    raise ImportError(
        "macmahon_sage needs Sage: use Sage's Python, "
        'or run `pip install ".[passagemath]"` in the checkout'
    )


@cache
def has_normaliz() -> bool:
    """Tell whether Sage can use Normaliz."""
    return find_spec("PyNormaliz") is not None


def use_one_normaliz_thread() -> None:
    """Make Normaliz safe in a forked process, where OpenMP's threads are gone."""
    if has_normaliz():
        import_module("PyNormaliz").NmzSetNumberOfNormalizThreads(1)


def optional_module(name: str, remedy: str) -> ModuleType:
    """Import a module that only some features need."""
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs the module {name}: {remedy}") from error
