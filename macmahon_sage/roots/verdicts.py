r"""
Exact statements about real roots.

Each function takes a Sage polynomial, or its coefficients from the lowest. Its ``algorithm`` names
the method to try first, and the others step in if that does not decide:

- ``"signs"``: proved signs at sample points, in ball arithmetic;
- ``"sage"``: Sage's root isolation, with its intervals certified;
- ``"pari"``: PARI's exact count.

By default, PARI counts at low degree and when the roots lie close together. Signs do all else.

EXAMPLES:

Roots a hair off the real line are told from real ones::

    sage: from macmahon_sage import *
    sage: t = polygen(QQ, "t")
    sage: is_real_rooted((t + 1)^2 + 1/10^100), is_real_rooted((t + 1)^2 - 1/10^100)
    (False, True)
"""

from __future__ import annotations

from itertools import chain
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import canonical_coercion

from ..environment import in_sages_thread
from ..inputs import read_choice, shorten
from ..polynomials.reading import read_polynomial, read_real
from ..polynomials.rings import Poly, QQ_t, SageInteger
from ..polynomials.shape import gamma_polynomial
from .algebraic import integral_multiple, is_rational
from .isolation import ALGORITHMS, real_roots
from .libraries import pari_count, sage_intervals
from .refutations import coefficients_refute, squaring_refutes
from .search import search
from .signs import Interval, Signs, separated

# Up to this degree PARI counts roots faster than signs find them; past it, if the largest
# root is at most about 2^_PARI_SPREAD times the smallest.
_PARI_DEGREE = 16
_PARI_SPREAD = 20


def _read_algorithm(algorithm: object) -> str | None:
    return None if algorithm is None else read_choice(algorithm, ALGORITHMS, "algorithm")


def _suits_pari(f: Poly) -> bool:
    """Tell whether PARI's count is the faster. It slows down as the roots spread out."""
    d = f.degree()
    if d <= _PARI_DEGREE:
        return True
    bits = [f[i].nbits() for i in (0, 1, 2, d - 2, d - 1, d)]
    spread = max(bits[1] - bits[0], (bits[2] - bits[0]) // 2, 0)
    spread += max(bits[4] - bits[5], (bits[3] - bits[5]) // 2, 0)
    return spread <= _PARI_SPREAD


def _has_only_real_roots(p: Poly, algorithm: str | None) -> bool:
    """Decide for an element of ZZ[t] with a nonzero constant term."""
    f = p // p.gcd(p.derivative())
    degree = f.degree()
    if degree < 2:
        return True
    if algorithm is None and degree > _PARI_DEGREE and coefficients_refute(f):
        return False
    if algorithm is None:
        algorithm = "pari" if _suits_pari(f) and in_sages_thread() else "signs"
    if algorithm == "signs":
        found = search(Signs(f))
        if found.refuted or len(found.intervals) == degree:
            return not found.refuted
    if algorithm != "pari" and len(sage_intervals(Signs(f))) == degree:
        return True
    return not (algorithm == "sage" and squaring_refutes(f)) and bool(pari_count(f) == degree)


def is_real_rooted(p: Any, algorithm: str | None = None) -> bool:
    r"""
    Tell whether all roots are real. Constants count as real-rooted, 0 included.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: is_real_rooted(SignedMultisetPermutations([10, 20, 30]).descent_polynomial())
        True
        sage: is_real_rooted([1, 1, 1]), is_real_rooted([0, 1, 2, 1]), is_real_rooted([7])
        (False, True, True)
    """
    p, algorithm = read_polynomial(p, zero=True, laurent=True), _read_algorithm(algorithm)
    if p.degree() < 1:
        return True
    if not is_rational(p):
        return bool(sum(root.multiplicity for root in real_roots(p, algorithm)) == p.degree())
    p = integral_multiple(p).shift(-p.valuation())
    if p.degree() < 10 or p != p.reverse():
        return _has_only_real_roots(p, algorithm)
    # A root u of gamma stands for the two solutions of t = u (1 + t)^2, real if u <= 1/4.
    gamma = gamma_polynomial(p)
    if min(gamma.list()) < 0:
        # With real roots, gamma(s + 1/4) has no positive one just if its signs agree.
        shifted = QQ_t(gamma)(QQ_t([QQ((1, 4)), 1])).list()
        if min(shifted) < 0 < max(shifted):
            return False
    return _has_only_real_roots(gamma, algorithm)


def isolate_real_roots(
    p: Any, max_width: Any = None, algorithm: str | None = None
) -> list[tuple[Interval, SageInteger]]:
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
    p, algorithm = read_polynomial(p, laurent=True), _read_algorithm(algorithm)
    # A width decides nothing, so it may be inexact.
    inexact = isinstance(max_width, float) or hasattr(max_width, "exact_rational")
    if max_width is None or (inexact and max_width == float("inf")):
        width = None
    else:
        width = QQ(max_width) if inexact else read_real(max_width, "max_width")
        if not width > 0:
            raise ValueError(f"max_width must be positive, not {shorten(max_width)}")
    roots = real_roots(p, algorithm)
    for root in roots if width else ():
        while root.high - root.low > width:
            root.halve()
    return [((root.low, root.high), ZZ(root.multiplicity)) for root in roots]


def interlaces(f: Any, g: Any, algorithm: str | None = None) -> bool:
    r"""
    Tell whether ``f`` interlaces ``g``.

    Both are real-rooted, `\deg g - \deg f` is 0 or 1, and the roots, with multiplicity and from
    the largest, satisfy `g_1 \geq f_1 \geq g_2 \geq f_2 \geq \cdots`. By the usual convention, 0
    interlaces every real-rooted polynomial, and is interlaced by it.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: eulerian = lambda n: MultisetPermutations([1] * n).descent_polynomial()
        sage: interlaces(eulerian(6), eulerian(7)), interlaces(eulerian(7), eulerian(6))
        (True, False)
    """
    f, g = read_polynomial(f, zero=True), read_polynomial(g, zero=True)
    algorithm = _read_algorithm(algorithm)
    if not (f and g):
        return is_real_rooted(f or g, algorithm)
    if g.degree() - f.degree() not in (0, 1):
        return False
    # A shared root can be struck from both. What is left must alternate strictly.
    f, g = canonical_coercion(f, g)
    common = f.gcd(g)
    sides = []
    for p in (g // common, f // common):
        sides.append(real_roots(p, algorithm, all_real=True))
        if len(sides[-1]) < p.degree():
            return False
    merged = separated(chain(*sides))[::-1]
    return merged[::2] == sides[0][::-1] and is_real_rooted(common, algorithm)
