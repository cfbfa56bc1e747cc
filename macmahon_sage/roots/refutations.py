"""Quick proofs that some root is not real."""

from __future__ import annotations

from itertools import pairwise

from ..polynomials.rings import Poly, ZZ_t

# Root squaring doubles the coefficients' length; it stops at this many bits in all.
_SQUARING_BITS = 2 * 10**6


def descartes_bounds(f: Poly) -> tuple[int, int]:
    """Bound the numbers of negative and of positive roots, by the coefficients' sign changes."""
    steps = list(pairwise((i, c > 0) for i, c in enumerate(f.list()) if c))
    negative = sum((a != b) != bool((j - i) % 2) for (i, a), (j, b) in steps)
    return negative, sum(a != b for (_, a), (_, b) in steps)


def descartes_bound(f: Poly) -> int:
    """Bound the number of real roots."""
    return sum(descartes_bounds(f)) + (not f[0])


def coefficients_refute(f: Poly) -> bool:
    """Apply Descartes' rule, and Newton's inequalities for real-rooted polynomials."""
    a, d = f.list(), f.degree()
    return descartes_bound(f) < d or any(
        a[i] ** 2 * (i * (d - i)) < a[i - 1] * a[i + 1] * ((i + 1) * (d - i + 1))
        for i in range(1, d)
    )


def squaring_refutes(f: Poly) -> bool:
    """Square the roots again and again: a nonreal pair soon breaks the signs' alternation."""
    f = f.shift(-f.valuation())
    for _ in range(12):
        a = f.list()
        if sum(c.nbits() for c in a) > _SQUARING_BITS:
            break
        f = ZZ_t(a[::2]) ** 2 - (ZZ_t(a[1::2]) ** 2).shift(1)
        if any(x.sign() * y.sign() >= 0 for x, y in pairwise(f.list())):
            return True
    return False
