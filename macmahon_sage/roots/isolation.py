"""All real roots of a polynomial, by the first method that proves them."""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.rational_field import QQ

from ..polynomials.rings import Poly, ZZ_t, t
from .algebraic import integral_multiple, is_rational
from .libraries import pari_count, pari_intervals, sage_intervals
from .refutations import descartes_bound
from .search import Found, search
from .signs import Interval, Root, Signs, separated

ALGORITHMS = ("signs", "sage", "pari")
# Up to this degree, PARI is a quicker fallback than a child process for Sage.
_PARI_DEGREE = 50


def squarefree_factors(p: Poly) -> Iterator[tuple[Poly, int]]:
    """Yield coprime factors with their multiplicities. The roots 0, -1 and 1 come apart."""
    for root in (0, -1, 1) if p.parent() is ZZ_t else ():
        if not p(root):
            power = p(t + root).valuation() if root else p.valuation()
            p //= (t - root) ** power
            yield t - root, power
    if p.gcd(p.derivative()).degree():
        yield from ((f, int(power)) for f, power in p.squarefree_decomposition() if f.degree())
    elif p.degree():
        yield p, 1


def _intervals(signs: Signs, algorithm: str | None, all_real: bool) -> list[Interval]:
    f = signs.f
    if f.degree() == 1:
        return [(QQ(-f[0] / f[1]),) * 2]
    found = search(signs) if algorithm in (None, "signs") else Found([])
    intervals = sage_intervals(signs) if algorithm == "sage" else found.intervals
    most = min(descartes_bound(f), f.degree() - 2 * found.refuted)
    if len(intervals) == most or (all_real and most < f.degree()):
        return intervals
    if not found.refuted and found.intervals and f.degree() > _PARI_DEGREE:
        intervals = max(intervals, sage_intervals(signs), key=len)
    count = most if len(intervals) == most else pari_count(f)
    return intervals if len(intervals) == count else pari_intervals(signs, count)


def real_roots(p: Poly, algorithm: str | None = None, all_real: bool = False) -> list[Root]:
    """
    Return the real roots of a nonzero polynomial, in rising order and in disjoint intervals.

    With ``all_real``, the list may be cut short once some root is known not to be real.
    """
    roots = []
    for f, power in squarefree_factors(integral_multiple(p) if is_rational(p) else p):
        if is_rational(f):
            signs = Signs(f)
            roots += [Root(signs, i, power) for i in _intervals(signs, algorithm, all_real)]
            continue
        # The norm has the conjugates' roots too.
        for root in real_roots(integral_multiple(f), algorithm):
            if f(root.low).sign() * f(root.high).sign() <= 0:
                root.multiplicity = power
                roots.append(root)
    return separated(roots)
