"""Pass between the first terms of a series and its numerator."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from math import lgamma, log
from operator import mul
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ

from ..limits import check_limit
from .rings import Poly, QQ_t, SageInteger, ZZ_t

# The power of q, or of each of several variables.
Exponent = int | tuple[int, ...]
_ONE_MINUS_T = ZZ_t([1, -1])


def binomials(dimension: int, terms: int) -> list[SageInteger]:
    """Return binom(k + dimension, dimension) for k < ``terms``."""
    values = [ZZ.one()]
    for k in range(1, terms):
        values.append(values[-1] * (k + dimension) // k)
    return values[:terms]


def numerator_from_counts(counts: Sequence[Any], dimension: int) -> Poly:
    """Multiply a series by (1 - t)^(dimension + 1), as far as ``counts`` gives it."""
    terms = len(counts)
    if dimension > 4 * terms:
        denominator = ZZ_t([(-1) ** j * ZZ(dimension + 1).binomial(j) for j in range(terms)])
    else:
        denominator = (_ONE_MINUS_T ** (dimension + 1)).truncate(terms)
    return ZZ_t(counts)._mul_trunc_(denominator, max(terms, 1))


def counts_from_numerator(numerator: Poly, dimension: int, terms: int) -> list[SageInteger]:
    """Expand numerator / (1 - t)^(dimension + 1)."""
    expansion = numerator._mul_trunc_(ZZ_t(binomials(dimension, terms)), max(terms, 1))
    return expansion.padded_list(terms)


def count_from_numerator(numerator: Poly, dimension: int, k: int) -> SageInteger:
    """Return the k-th term of numerator / (1 - t)^(dimension + 1)."""
    terms = enumerate(numerator.list()[: k + 1])
    return sum((h * ZZ(k - j + dimension).binomial(dimension) for j, h in terms), ZZ.zero())


def multiply_columns(
    factors: Iterable[tuple[Sequence[SageInteger], int]], terms: int
) -> list[SageInteger]:
    """Multiply sequences term by term, each raised to its number of repeats."""
    columns = deque(
        list(counts) if repeats == 1 else list(map(pow, counts, [ZZ(repeats)] * terms))
        for counts, repeats in factors
    )
    # A queue pairs the columns off in a balanced tree.
    while len(columns) > 1:
        columns.append(list(map(mul, columns.popleft(), columns.popleft())))
    return columns[0] if columns else [ZZ.one()] * terms


def hadamard_numerator(parts: Sequence[tuple[Poly, int, int]]) -> Poly:
    """Join series, each given as (numerator, dimension, repeats), term by term."""
    if len(parts) == 1 and parts[0][2] == 1:
        return parts[0][0]
    dimension = sum(d * repeats for _, d, repeats in parts)
    # Each factor's zeros at negative integers are zeros of the product too.
    terms = dimension + 1 - max((d - h.degree() for h, d, _ in parts), default=0)
    bits = lgamma(dimension + 1) - sum(n * (lgamma(d + 1) - log(int(h(1)))) for h, d, n in parts)
    check_limit("formula", terms * int(bits / log(2) + 2 * dimension), "choose a smaller product")
    columns = [(counts_from_numerator(h, d, terms), repeats) for h, d, repeats in parts]
    return numerator_from_counts(multiply_columns(columns, terms), dimension)


def counting_polynomial(numerator: Poly, d: int) -> Poly:
    """Sum h_j binom(t + d - j, d), by halves so that the products are balanced."""

    def rising(low: int, high: int) -> Poly:
        return prod([ZZ_t([i, 1]) for i in range(low, high)], ZZ_t.one())

    def part(low: int, high: int) -> Poly:
        # The terms low <= j <= high, without the linear factors that they all share.
        if low == high:
            return ZZ_t(numerator[low])
        middle = (low + high) // 2
        left = part(low, middle) * rising(d + 1 - high, d + 1 - middle)
        return left + part(middle + 1, high) * rising(-middle, 1 - low)

    s = numerator.degree()
    return QQ_t(part(0, s) * rising(1, d + 1 - s)) / ZZ(d).factorial()


def times(row: Poly, exponent: Exponent) -> Poly:
    """Multiply by a monomial."""
    if isinstance(exponent, tuple):
        return row * row.parent()({exponent: 1})
    return row.shift(exponent) if exponent else row


def multiply_by_denominator(rows: Sequence[Poly], exponents: Iterable[Exponent]) -> list[Poly]:
    """Multiply the first terms of a series by each 1 - q^a t."""
    rows = list(rows)
    for exponent in exponents:
        for k in range(len(rows) - 1, 0, -1):
            rows[k] -= times(rows[k - 1], exponent)
    return rows


def divide_by_denominator(
    rows: Sequence[Poly], exponents: Iterable[Exponent], terms: int
) -> list[Poly]:
    """Divide a polynomial, given by one row or more, by each 1 - q^a t."""
    rows = list(rows[:terms]) + [rows[0].parent().zero()] * (terms - len(rows))
    for exponent in exponents:
        for k in range(1, terms):
            rows[k] += times(rows[k - 1], exponent)
    return rows
