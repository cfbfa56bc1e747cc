"""
Sage's real root isolation, with every answer certified.

Sage's ``real_roots`` can drop a root, as on the type B Eulerian polynomial of degree 100. It can
also fail an assertion, or overflow the stack, as on the Hermite polynomial of degree 300. So it
runs in a child process, and its intervals only supply sample points. Exact signs at those points
give a lower bound on the number of roots, and the degree, Descartes' rule or PARI's count gives
the upper bound.

Polynomials here lie in ZZ[t] and have no repeated root.
"""

from __future__ import annotations

import warnings
from functools import cache
from itertools import pairwise
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.real_roots import real_roots
from sage.rings.rational_field import QQ

from ..limits import check_limit
from .forking import in_child
from .rings import Poly, QQ_t, ZZ_t, t

# Either one rational root twice, or two rationals with opposite signs of the polynomial.
Interval = tuple[Any, Any]


def pari_count(f: Poly) -> int:
    """Count the real roots exactly."""
    return int(f.__pari__().polsturm())


def descartes_bound(f: Poly) -> int:
    """Bound the number of real roots by the sign changes of f(t) and f(-t)."""
    signs = [(i, c > 0) for i, c in enumerate(f.list()) if c]
    changes = sum((a != b) + ((a != b) != bool((j - i) % 2)) for (i, a), (j, b) in pairwise(signs))
    return changes + (not f[0])


def _root_bound(f: Poly) -> Any:
    return QQ(ZZ(2) ** (max(c.nbits() for c in f.list()) + 1))


@cache
def _prepare_sage() -> None:
    """Let Sage build its modules and coercions here, once, and not again in every child."""
    with warnings.catch_warnings():
        # Sage 9 passes its own integers to the random module.
        warnings.simplefilter("ignore", DeprecationWarning)
        real_roots(ZZ_t.prod(t + i for i in range(1, 41)), strategy="warp")


def _proposed_intervals(f: Poly, seed: int = 1) -> list[Interval]:
    check_limit("roots", f.degree(), "test a smaller polynomial")
    # The warp strategy needs no root bound. It is fastest when the middle roots are near 1.
    a, middle = f.list(), f.degree() // 2
    shift = a[middle].nbits() - a[middle + 1].nbits() if a[middle] and a[middle + 1] else 0
    offset = max(-shift, 0) * f.degree()
    scaled = f.parent()([c << (shift * i + offset) for i, c in enumerate(a)])
    _prepare_sage()
    found = in_child(lambda: real_roots(scaled, skip_squarefree=True, strategy="warp", seed=seed))
    scale = QQ(2) ** shift
    return [(low * scale, high * scale) for (low, high), _ in found or []]


def _sign_changes(f: Poly, points: set[Any]) -> list[Interval]:
    """Return intervals that each hold a root. Roots may be missing."""
    evaluate, bound = QQ_t(f), _root_bound(f)
    signs = [(x, evaluate(x).sign()) for x in sorted(points | {-bound, QQ.zero(), bound})]
    intervals = [(a, b) for (a, left), (b, right) in pairwise(signs) if left * right < 0]
    return sorted(intervals + [(x, x) for x, sign in signs if not sign])


def proven_intervals(f: Poly) -> list[Interval]:
    """Return narrow intervals that each hold a root. Roots may be missing."""
    return _sign_changes(f, {end for ends in _proposed_intervals(f) for end in ends})


def _short_fraction(low: Any, high: Any) -> Any:
    """Return a fraction from low to high with few digits, at which evaluation is cheap."""
    gap = high - low
    scale = QQ(2) ** (gap.denominator().nbits() - gap.numerator().nbits() + 1)
    return (high * scale).floor() / scale


def proven_count(f: Poly, seed: int) -> int:
    """Return a lower bound on the number of real roots. It is nearly always the number."""
    intervals = _proposed_intervals(f, seed)
    points = {_short_fraction(left[1], right[0]) for left, right in pairwise(intervals)}
    if intervals:
        points |= {intervals[0][0], intervals[-1][1]}
    return len(_sign_changes(f, points))


def _pari_intervals(f: Poly, count: int) -> list[Interval]:
    """Isolate with PARI's approximations, made ever finer until they show every root."""
    intervals: list[Interval] = []
    precision = 128
    while len(intervals) < count:
        roots = [x.sage().exact_rational() for x in f.__pari__().polrootsreal(precision=precision)]
        margin = QQ(2) ** (8 - precision)
        intervals = _sign_changes(f, {x * (1 + s * margin) for x in roots for s in (-1, 1)})
        precision *= 2
    return intervals


def halve(f: Poly, interval: Interval) -> Interval:
    """Return the half of an interval that holds the root."""
    low, high = interval
    middle = (low + high) / 2
    sign = f(middle).sign()
    if not sign:
        return middle, middle
    return (middle, high) if sign == f(low).sign() else (low, middle)


def isolating_intervals(f: Poly) -> list[Interval]:
    """Return disjoint closed intervals, one for each real root, in increasing order."""
    if f.degree() < 1:
        return []
    intervals = proven_intervals(f)
    if len(intervals) < descartes_bound(f) and len(intervals) < (count := pari_count(f)):
        intervals = _pari_intervals(f, count)
    evaluate = QQ_t(f)
    for i in range(len(intervals) - 1):
        while intervals[i][1] == intervals[i + 1][0]:
            intervals[i : i + 2] = [halve(evaluate, interval) for interval in intervals[i : i + 2]]
    return intervals
