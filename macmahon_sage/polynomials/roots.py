r"""
Exact statements about real roots.

Each function takes a nonzero Sage polynomial, or its coefficients from the lowest.

EXAMPLES:

Roots a hair off the real line are told from real ones::

    sage: from macmahon_sage import *
    sage: t = polygen(QQ, "t")
    sage: is_real_rooted((t + 1)^2 + 1/10^100), is_real_rooted((t + 1)^2 - 1/10^100)
    (False, True)
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..inputs import shorten
from .algebraic import integral_multiple
from .isolation import (
    Interval,
    descartes_bound,
    halve,
    isolating_intervals,
    pari_count,
    proven_count,
    proven_intervals,
)
from .reading import read_polynomial, read_real
from .rings import Poly, QQ_t, ZZ_t
from .shape import gamma_polynomial

# Up to this degree PARI counts roots faster than Sage isolates them; past it, if the largest
# root is at most about 2^_PARI_SPREAD times the smallest.
_PARI_DEGREE = 50
_PARI_SPREAD = 20
# Root squaring doubles the coefficients' length; it stops at this many bits in all.
_SQUARING_BITS = 10**7
_DIP_STEPS = 400


def _radical(p: Poly) -> Poly:
    return p // p.gcd(p.derivative())


def _obeys_newton(f: Poly) -> bool:
    """Test Newton's inequalities, which every real-rooted polynomial satisfies."""
    a, d = f.list(), f.degree()
    return all(
        a[i] ** 2 * (i * (d - i)) >= a[i - 1] * a[i + 1] * ((i + 1) * (d - i + 1))
        for i in range(1, d)
    )


def _squaring_refutes(f: Poly) -> bool:
    """Square the roots again and again: a nonreal pair soon breaks the signs' alternation."""
    for _ in range(12):
        a = f.list()
        if sum(c.nbits() for c in a) > _SQUARING_BITS:
            break
        f = ZZ_t(a[::2]) ** 2 - (ZZ_t(a[1::2]) ** 2).shift(1)
        if any(x.sign() * y.sign() >= 0 for x, y in pairwise(f.list())):
            return True
    return False


def _dip_refutes(f: Poly) -> bool:
    """
    Look for a local minimum of |f| above 0, which a pair of roots near the real line makes.

    With only real roots, log |f| is concave, so f f'' <= f'^2 everywhere.
    """
    value = QQ_t(f)
    slope = value.derivative()
    curve = slope.derivative()
    for interval in proven_intervals(_radical(f.derivative())):
        for _ in range(_DIP_STEPS):
            low, high = interval
            at_low, falling = value(low), slope(low)
            if at_low * curve(low) > falling**2:
                return True
            if at_low * falling >= 0 or at_low * value(high) <= 0 or low == high:
                break
            interval = halve(slope, interval)
    return False


def _suits_pari(f: Poly) -> bool:
    """Tell whether PARI's count is the faster. It slows down as the roots spread out."""
    d = f.degree()
    if d <= _PARI_DEGREE:
        return True
    bits = [f[i].nbits() for i in (0, 1, 2, d - 2, d - 1, d)]
    spread = max(bits[1] - bits[0], (bits[2] - bits[0]) // 2, 0)
    spread += max(bits[4] - bits[5], (bits[3] - bits[5]) // 2, 0)
    return spread <= _PARI_SPREAD


def _has_only_real_roots(p: Poly) -> bool:
    """Decide for a polynomial with a nonzero constant term."""
    f = _radical(p)
    degree = f.degree()
    if degree < 2:
        return True
    if degree > _PARI_DEGREE and (descartes_bound(f) < degree or not _obeys_newton(f)):
        return False
    if not _suits_pari(f):
        if proven_count(f, seed=1) == degree:
            return True
        if _squaring_refutes(f) or _dip_refutes(f):
            return False
        # Sage's isolation is randomized, and a second try costs far less than PARI's count.
        if degree > 3 * _PARI_DEGREE and proven_count(f, seed=2) == degree:
            return True
    return bool(pari_count(f) == degree)


def is_real_rooted(p: Any) -> bool:
    r"""
    Tell whether all roots are real. A nonzero constant has no others.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: is_real_rooted(SignedMultisetPermutations([10, 20, 30]).descent_polynomial())
        True
        sage: is_real_rooted([1, 1, 1]), is_real_rooted([0, 1, 2, 1]), is_real_rooted([7])
        (False, True, True)
    """
    p = read_polynomial(p, laurent=True)
    if p.parent() not in (ZZ_t, QQ_t):
        return bool(sum(count for _, count in isolate_real_roots(p)) == p.degree())
    p = integral_multiple(p)
    p = p.shift(-p.valuation())
    if p.degree() < 10 or p != p.reverse():
        return _has_only_real_roots(p)
    # A root u of gamma stands for the two solutions of t = u (1 + t)^2, real if u <= 1/4.
    gamma = gamma_polynomial(p)
    if min(gamma.list()) < 0:
        # With real roots, gamma(s + 1/4) has no positive one just if its signs agree.
        shifted = QQ_t(gamma)(QQ_t([QQ((1, 4)), 1])).list()
        if min(shifted) < 0 < max(shifted):
            return False
    return _has_only_real_roots(gamma)


def _multiplicities(p: Poly, intervals: list[Interval]) -> list[int]:
    """Return the multiplicity in p of the root that each interval isolates."""
    factors = [
        (f.change_ring(f.base_ring().fraction_field()), power)
        for f, power in p.squarefree_decomposition()
        if f.degree()
    ]
    return [
        sum(power for f, power in factors if f(low).sign() * f(high).sign() <= 0)
        for low, high in intervals
    ]


def isolate_real_roots(p: Any, max_width: Any = None) -> list[tuple[Interval, int]]:
    r"""
    Return ``((low, high), multiplicity)`` for each real root, in increasing order.

    The closed intervals have rational ends, are disjoint, and are at most ``max_width`` wide.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: t = polygen(ZZ, "t")
        sage: roots = isolate_real_roots(t^3 * (t^2 - 2) * (t^2 + 1), max_width=1/1000)
        sage: [multiplicity for interval, multiplicity in roots]
        [1, 3, 1]
        sage: low, high = roots[2][0]
        sage: low^2 < 2 < high^2, high - low <= 1/1000
        (True, True)
    """
    p = read_polynomial(p, laurent=True)
    radical = _radical(integral_multiple(p))
    if isinstance(max_width, float):
        max_width = QQ(max_width)
    max_width = None if max_width is None else read_real(max_width, "max_width")
    if max_width is not None and not max_width > 0:
        raise ValueError(f"max_width must be positive, not {shorten(max_width)}")
    intervals = isolating_intervals(radical)
    if max_width is not None:
        evaluate = QQ_t(radical)
        for i, interval in enumerate(intervals):
            while interval[1] - interval[0] > max_width:
                interval = intervals[i] = halve(evaluate, interval)
    found = zip(intervals, map(ZZ, _multiplicities(p, intervals)), strict=True)
    return [root for root in found if root[1]]


def interlaces(f: Any, g: Any) -> bool:
    r"""
    Tell whether ``f`` interlaces ``g``.

    Both are real-rooted, `\deg g - \deg f` is 0 or 1, and the roots, with multiplicity and from
    the largest, satisfy `g_1 \geq f_1 \geq g_2 \geq f_2 \geq \cdots`.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: eulerian = lambda n: MultisetPermutations([1] * n).descent_polynomial()
        sage: interlaces(eulerian(6), eulerian(7)), interlaces(eulerian(7), eulerian(6))
        (True, False)
    """
    f, g = read_polynomial(f), read_polynomial(g)
    if g.degree() - f.degree() not in (0, 1):
        return False
    intervals = isolating_intervals(_radical(integral_multiple(f) * integral_multiple(g)))[::-1]
    of_f, of_g = (
        [rank for rank, count in enumerate(_multiplicities(p, intervals)) for _ in range(count)]
        for p in (f, g)
    )
    if (len(of_f), len(of_g)) != (f.degree(), g.degree()):
        return False
    merged = of_f + of_g
    merged[::2], merged[1::2] = of_g, of_f
    return merged == sorted(merged)
