"""Arithmetic on series whose denominators stay in factors 1 - q^a t."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import comb, prod
from operator import add
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..inputs import Parts
from .numerators import (
    Exponent,
    counts_from_numerator,
    divide_by_denominator,
    multiply_by_denominator,
    numerator_from_counts,
    times,
)
from .rings import Poly, Ring, ZZ_t, from_terms


class Factored(NamedTuple):
    """A polynomial in t, over a factor 1 - q^a t for each exponent a."""

    numerator: Poly
    exponents: Sequence[Any]
    # The last dilate on which a guessed denominator was checked; None if it is proved.
    checked: int | None = None

    def terms(self, count: int) -> list[Any]:
        """Return the first coefficients of the power series."""
        if self.numerator.parent() is ZZ_t:
            return counts_from_numerator(self.numerator, len(self.exponents) - 1, count)
        return divide_by_denominator(self.numerator.padded_list(count + 1), self.exponents, count)


def weight_ring(names: Sequence[str], laurent: bool) -> Ring:
    """Return the polynomials, or Laurent polynomials, in these variables."""
    return (LaurentPolynomialRing if laurent else PolynomialRing)(ZZ, list(names))


def as_tuple(exponent: Exponent) -> Parts:
    """Write an exponent as in several variables."""
    return exponent if isinstance(exponent, tuple) else (exponent,)


def as_exponent(values: Sequence[int]) -> Exponent:
    """Invert :func:`as_tuple`."""
    return tuple(values) if len(values) > 1 else values[0]


def plus(a: Exponent, b: Exponent) -> Exponent:
    """Add two exponents. 0 suits any number of variables."""
    return as_exponent(list(map(add, as_tuple(a), as_tuple(b)))) if a and b else a or b


def from_weights(counts: Mapping[Any, int], ring: Ring) -> Poly:
    """Return the polynomial with these coefficients by exponent."""
    if ring.ngens() > 1:
        return ring(dict(counts))
    low = min([0, *counts])
    dense = from_terms({e - low: n for e, n in counts.items()}, ZZ[ring.variable_name()])
    return ring(dense).shift(low) if low else ring(dense)


def term_size(exponents: Iterable[Exponent], k: int, points: int | None = None) -> int:
    """Estimate the room that the k-th term of a series takes, in monomials."""
    columns = list(zip(*map(as_tuple, exponents), strict=True))
    dense = prod(k * (max(column) - min(column)) + 1 for column in columns)
    if len(columns) < 2:
        return dense
    return min(dense, points or comb(k + len(columns[0]), k))


def _over(series: Factored, exponents: Counter[Exponent]) -> Poly:
    missing = list((exponents - Counter(series.exponents)).elements())
    rows = series.numerator.padded_list(series.numerator.degree() + 1 + len(missing))
    return series.numerator.parent()(multiply_by_denominator(rows, missing))


def total(summands: Sequence[Factored]) -> Factored:
    """Add by halves, so that neighbors with similar denominators meet first."""
    if len(summands) == 1:
        return summands[0]
    left, right = total(summands[: len(summands) // 2]), total(summands[len(summands) // 2 :])
    common = Counter(left.exponents) | Counter(right.exponents)
    return Factored(_over(left, common) + _over(right, common), sorted(common.elements()))


def cancelled(series: Factored) -> Factored:
    """Bring a fraction to its lowest terms."""
    rows, kept = series.numerator.list(), []
    for exponent in series.exponents:
        quotient = rows if exponent in kept else divide_by_denominator(rows, [exponent], len(rows))
        if quotient[-1]:
            kept.append(exponent)
        else:
            rows = quotient[:-1]
    return Factored(series.numerator.parent()(rows), kept)


def twisted(series: Factored, exponent: Exponent, ring: Ring) -> Factored:
    """Put q^exponent t for t, with coefficients in ``ring``."""
    rows = [
        times(ring(row), as_exponent([j * e for e in as_tuple(exponent)]))
        for j, row in enumerate(series.numerator.list())
    ]
    return Factored(ring["t"](rows), [plus(a, exponent) for a in series.exponents])


def hadamard_exponents(left: Iterable[Exponent], right: Iterable[Exponent]) -> list[Exponent]:
    """Return a denominator for the Hadamard product."""
    orders: dict[Exponent, int] = {}
    others = Counter(right)
    for a, m in Counter(left).items():
        for b, n in others.items():
            orders[plus(a, b)] = max(orders.get(plus(a, b), 0), m + n - 1)
    return list(Counter(orders).elements())


def hadamard(left: Factored, right: Factored) -> Factored:
    """Multiply two series term by term."""
    exponents = hadamard_exponents(left.exponents, right.exponents)
    # An improper fraction disturbs its first few terms, which lengthens the numerator.
    excess = max(0, *(s.numerator.degree() + 1 - len(s.exponents) for s in (left, right)))
    terms = len(exponents) + excess
    ring = (left.numerator[0] * right.numerator[0]).parent()
    counts = [a * b for a, b in zip(left.terms(terms), right.terms(terms), strict=True)]
    if ring is ZZ:
        return Factored(numerator_from_counts(counts, len(exponents) - 1), exponents)
    return Factored(ring["t"](multiply_by_denominator(counts, exponents)), exponents)
