"""Proved signs of a polynomial, and the roots that they enclose."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, TypeAlias

from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from ..polynomials.rings import Poly, QQ_t

Rational: TypeAlias = Any
Ball: TypeAlias = Any
# Either one rational root twice, or two rationals at which the polynomial has opposite signs.
Interval = tuple[Rational, Rational]

_balls = cache(RealBallField)
# After so many values at one precision, half of it gets another try.
_RETRY = 12


class Signs:
    """Evaluates one polynomial in ball arithmetic, at a precision that follows the need."""

    def __init__(self, f: Poly) -> None:
        self.f = f
        self._precision, self._successes = 64, 0
        self._known: dict[Rational, int] = {}

    def ball(self, x: Rational) -> Ball:
        """Enclose f(x) in a ball that is exactly 0, or else does not hold 0."""
        while True:
            field = _balls(self._precision)
            value = self.f(field(x))
            if not value.contains_zero():
                break
            # No precision settles a root that is not dyadic.
            if not self.f.leading_coefficient() % x.denominator() and not QQ_t(self.f)(x):
                return field.zero()
            self._precision, self._successes = 2 * self._precision, 0
        self._successes += 1
        if self._successes == _RETRY and self._precision > 64:
            self._precision, self._successes = self._precision // 2, 0
        return value

    def at(self, x: Rational) -> int:
        """Return the sign of f(x)."""
        sign = self._known.get(x)
        if sign is None:
            sign = self._known[x] = self.ball(x).mid().sign()
        return sign

    def changes(self, points: Iterable[Rational]) -> list[Interval]:
        """Return the intervals between these points, 0 and a bound that must hold a root."""
        bound = QQ(2) ** (max(c.nbits() for c in self.f.list()) + 1)
        return sign_changes([(x, self.at(x)) for x in sorted({*points, -bound, QQ.zero(), bound})])


def sign_changes(signs: Sequence[tuple[Rational, int]]) -> list[Interval]:
    """Return the intervals that must hold a root, from the signs at rising points."""
    intervals = [(a, b) for (a, left), (b, right) in pairwise(signs) if left * right < 0]
    exact = [(x, x) for x, sign in signs if not sign]
    return sorted(intervals + exact) if exact else intervals


def _exponent(x: Rational) -> int:
    return x.numerator().nbits() - x.denominator().nbits()


class Root:
    """The one root of a polynomial in an interval."""

    def __init__(self, signs: Signs, interval: Interval, multiplicity: int = 1) -> None:
        self._signs, self.multiplicity = signs, multiplicity
        self.low, self.high = interval

    def halve(self) -> None:
        """Narrow the interval; by its exponents while those lie far apart."""
        low, high = self.low, self.high
        if low == high:
            return
        middle = (low + high) / 2
        if low.sign() == high.sign() and abs(_exponent(low) - _exponent(high)) > 4:
            middle = low.sign() * QQ(2) ** ((_exponent(low) + _exponent(high)) // 2)
        sign = self._signs.at(middle)
        if not sign:
            self.low = self.high = middle
        elif sign == self._signs.at(low):
            self.low = middle
        else:
            self.high = middle


def separated(roots: Iterable[Root]) -> list[Root]:
    """Sort distinct roots, and narrow their intervals until no two meet."""
    ordered = list(roots)
    while True:
        ordered.sort(key=lambda root: root.low)
        touched = False
        for left, right in pairwise(ordered):
            if left.high >= right.low:
                touched = True
                (left if left.high - left.low > right.high - right.low else right).halve()
        if not touched:
            return ordered
