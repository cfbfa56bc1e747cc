"""Closed forms with q: Theorems A and B, and their colored extensions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import comb

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ

from ..limits import check_limit
from . import closed_forms
from .closed_forms import Letters, size
from .numerators import divide_by_denominator
from .packing import pack, unpack, width_for
from .rings import Poly, ZZ_q, ZZ_qt


def check_q_cost(letters: Letters, terms: int, carry: bool) -> None:
    """Refuse if the first ``terms`` terms of the weighted series are too large."""
    n = size(letters)
    cost = terms * (terms * n // 2 + 1) * (closed_forms.coefficient_bits(letters) + n + 64)
    # A letter's recurrence runs once per copy, and for each color that matters.
    passes = max(
        (m * (c if carry and m > 1 and c > 2 else min(m, c)) for m, c in letters), default=0
    )
    check_limit("q_formula", cost * (1 + passes // 400), "without q, much larger cases work")


def _barred_counts(colors: int, wanted: Sequence[int], terms: int) -> Iterator[list[Poly]]:
    """For each k, yield the weighted counts of one letter's barred words, by its copies."""
    longest = max(wanted)
    by_copies = [ZZ_q.one()] * (longest + 1)
    choices = [comb(colors - 1, j) for j in range(min(colors - 1, longest) + 1)]
    for k in range(terms):
        if k:
            # One more block: any number of color 0, and each other color at most once.
            for m in range(longest, 0, -1):
                for j in range(1, min(m + 1, len(choices))):
                    term = by_copies[m - j].shift(j * (k - 1))
                    by_copies[m] += term if choices[j] == 1 else choices[j] * term
            for m in range(1, longest + 1):
                by_copies[m] += by_copies[m - 1].shift(k)
        yield [by_copies[m] for m in wanted]


def _carry_numerator(copies: int, colors: int) -> Poly:
    """Return the distribution of (carry_maj, carry_des) on the colorings of one letter."""
    # by_room[r]: colorings whose sum lacks r to a multiple of colors - 1.
    by_room = [ZZ_qt.one()] + [ZZ_qt.zero()] * (colors - 2)
    for position in range(copies):
        descent = ZZ_qt([0, ZZ_q.one().shift(position)])
        without_carry = list(accumulate(reversed(by_room)))[::-1]
        by_room = [a + descent * b for a, b in zip(without_carry, accumulate(by_room), strict=True)]
    return sum(by_room)


def factor_counts(letters: Letters, terms: int, carry: bool) -> dict[tuple[int, int], list[Poly]]:
    """Return the first terms of each letter's weighted series."""
    counts = {}
    barred = defaultdict(list)
    for copies, colors in letters:
        if carry and colors > 2 and copies > 1:
            rows = _carry_numerator(copies, colors).list()
            counts[copies, colors] = divide_by_denominator(rows, range(copies + 1), terms)
        else:
            barred[colors].append(copies)
    for colors, wanted in barred.items():
        columns = zip(*_barred_counts(colors, wanted, terms), strict=True)
        for copies, column in zip(wanted, columns, strict=True):
            counts[copies, colors] = list(column)
    return counts


def factor_count(copies: int, colors: int, k: int) -> Poly:
    """Return one weighted count: the sum of h_j(q) binom(k - j + copies, copies)_q."""
    letter = {(copies, colors): 1}
    if k <= copies:
        check_q_cost(letter, k + 1, carry=True)
        return factor_counts(letter, k + 1, carry=True)[copies, colors][k]
    one = ZZ_q.one()
    binomial, total = one, ZZ_q.zero()
    for i in range(1, copies + 1):
        binomial = (binomial - binomial.shift(k + i)) // (one - one.shift(i))
    for j, row in enumerate(carlitz_numerator(letter, carry=True).list()):
        total += row * binomial
        binomial = (binomial - binomial.shift(k - j)) // (one - one.shift(k - j + copies))
    return total


def _top_q_degree(letters: Letters) -> int:
    """Return the largest major index, for a set with symmetry."""
    n = size(letters)
    copies, colors = next(iter(letters))
    return comb(n, 2) if colors == 2 else n * (n - copies) // 2


def carlitz_numerator(letters: Letters, carry: bool) -> Poly:
    """Return the distribution of (maj, des), or of (carry_maj, carry_des)."""
    n = size(letters)
    terms = closed_forms.terms_needed(letters)
    check_q_cost(letters, terms, carry)
    counts = factor_counts(letters, terms, carry)
    width = width_for(
        closed_forms.number_of_arrangements(letters) * closed_forms.number_of_colorings(letters)
    )
    packed = []
    for k in range(terms):
        factors = [counts[letter][k] ** repeats for letter, repeats in letters.items()]
        packed.append(pack(_balanced_product(factors), width))
    for exponent in range(n + 1):
        shift = ZZ(8 * width * exponent)
        for k in range(terms - 1, 0, -1):
            packed[k] -= packed[k - 1] << shift
    rows = [ZZ_q(unpack(row, width)) for row in packed]
    missing = closed_forms.degree_bound(letters) + 1 - terms
    if missing:
        top = _top_q_degree(letters)
        rows += [row.reverse(top) for row in reversed(rows[:missing])]
    return ZZ_qt(rows)


def _balanced_product(factors: list[Poly]) -> Poly:
    """Multiply the two shortest first, so that FLINT's products are between equals."""
    while len(factors) > 1:
        factors.sort(key=lambda factor: -factor.degree())
        factors.append(factors.pop() * factors.pop())
    return factors[0] if factors else ZZ_q.one()


def q_factorial_product(letters: Letters) -> Poly:
    """Return the product over the letters of (1 - q)(1 - q^2)...(1 - q^copies)."""
    one = ZZ_q.one()
    powers = [
        prod([one - one.shift(i) for i in range(1, copies + 1)], one) ** repeats
        for (copies, _), repeats in letters.items()
    ]
    return _balanced_product(powers)


def q_multinomial(letters: Letters) -> Poly:
    """Return the distribution of inv, and of maj, on words without colors."""
    n = size(letters)
    check_limit("q_formula", 4 * n * n * (closed_forms.coefficient_bits(letters) + n), "use des")
    return q_factorial_product({(n, 1): 1}) // q_factorial_product(letters)
