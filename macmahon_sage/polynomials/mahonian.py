"""Closed forms for the statistics of the major index's kind, taken alone."""

from __future__ import annotations

from collections.abc import Iterable

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ

from ..limits import Cost
from .closed_forms import Letters, coefficient_bits, size
from .q_closed_forms import carlitz_numerator, q_factorial_product
from .rings import Poly, ZZ_q, ZZ_t


def mahonian_cost(letters: Letters) -> Cost:
    """Estimate the bits of a product of n factors, and the passes for three colors or more."""
    n = size(letters)
    cost = 4 * n * n * (coefficient_bits(letters) + n)
    cost += sum(m**4 * min(m, c) * c.bit_length() // 400 for m, c in letters if c > 2)
    return Cost("q_formula", cost, "use des, which is without q")


def q_multinomial(letters: Letters) -> Poly:
    """Return the distribution of inv, and of maj, on words without colors."""
    return ZZ_t(
        (q_factorial_product({(size(letters), 1): 1}) // q_factorial_product(letters)).list()
    )


def _subset_sums(exponents: Iterable[int]) -> Poly:
    one = ZZ_t.one()
    return prod([one + one.shift(i) for i in exponents], one)


def signed_length(letters: Letters) -> Poly:
    """Return the distribution of length, and of flag_maj, on signed words."""
    return q_multinomial(letters) * _subset_sums(range(1, size(letters) + 1))


def even_signed_length(letters: Letters) -> Poly:
    """Return the distribution of length in type D."""
    return q_multinomial(letters) * _subset_sums(range(1, size(letters)))


def _one_letter(copies: int, colors: int, carry: bool) -> Poly:
    if colors <= 2:
        return _subset_sums(range(copies * (colors - 1)))
    if carry:
        return ZZ_t(sum(carlitz_numerator({(copies, colors): 1}, True).list(), ZZ_q.zero()).list())
    # With any number of bars, the series F(z) by copies has (1 - z) F(z) = (1 + z)^(c - 1) F(qz).
    by_copies = [ZZ_t.one()]
    for m in range(1, copies + 1):
        total = ZZ_t.zero()
        for j in range(min(m, colors - 1), 0, -1):
            total += (by_copies[m - j] * ZZ(colors - 1).binomial(j) - total).shift(m - j)
        by_copies.append(by_copies[-1] + total)
    return by_copies[-1]


def major_index(letters: Letters, carry: bool) -> Poly:
    """Return the distribution of maj or carry_maj: the limit t = 1 splits it by letters."""
    factors = [_one_letter(*kind, carry) ** repeats for kind, repeats in letters.items()]
    return prod(factors, q_multinomial(letters))
