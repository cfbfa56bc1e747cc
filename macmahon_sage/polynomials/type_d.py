"""The descent polynomials of type D. docs/type-d.md derives the formula for multisets."""

from __future__ import annotations

from ..inputs import read_integer
from ..limits import Cost, check_limit
from .closed_forms import NO_FASTER, Letters, coefficient_bits, descent_numerator, size
from .numerators import binomials, multiply_columns, numerator_from_counts
from .rings import Poly, ZZ_t, t


def type_d_eulerian_polynomial(n: int) -> Poly:
    r"""
    Return the descent polynomial of the Coxeter group `D_n`.

    It is `B_n(t) - n 2^{n-1} t A_{n-1}(t)`, with the descent polynomials of the signed
    permutations of `n` letters and the permutations of `n - 1`. `D_0` and `D_1` are trivial.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: type_d_eulerian_polynomial(4)
        t^4 + 44*t^3 + 102*t^2 + 44*t + 1
        sage: type_d_eulerian_polynomial(3) == CrossPolytopeProduct([1, 2]).h_star_polynomial()
        True
    """
    n = read_integer(n, "n", 0)
    check_limit("size", n, "choose a smaller n")
    if n < 2:
        return ZZ_t.one()
    signed = descent_numerator({(1, 2): n}, carry=False)
    return signed - n * 2 ** (n - 1) * t * descent_numerator({(1, 1): n - 1}, carry=False)


def even_signed_cost(letters: Letters) -> Cost:
    """Estimate the bits that the series' terms take."""
    n = size(letters)
    return Cost("formula", 2 * n * (coefficient_bits(letters) + 2 * n), NO_FASTER)


def even_signed_descents(letters: Letters) -> Poly:
    """Return the distribution of des on the signed words with an even number of signs."""
    even_signed_cost(letters).check()
    n = size(letters)
    if n < 2:
        return ZZ_t.one()
    # products[s - 1] multiplies, over the letters, the multisets of their size on s elements.
    columns = [(binomials(m, 2 * n + 1), repeats) for (m, _), repeats in letters.items()]
    products = multiply_columns(columns, 2 * n + 1)
    counts, surplus = [products[0]], 0
    for k in range(1, n + 1):
        # With one copy fewer, a letter's factor is m / (2k + m - 1) times as large.
        even = products[2 * k - 1]
        surplus += sum(
            even * (m * repeats) // (2 * k + m - 1) for (m, _), repeats in letters.items()
        )
        counts.append(products[2 * k] - surplus)
    return numerator_from_counts(counts, n)
