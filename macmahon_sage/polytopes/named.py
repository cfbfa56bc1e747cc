r"""
Products of simplices, cross polytopes and distorted cross polytopes, with their weights.

The weighted methods take three routes too. ``"polyhedron"`` lists the lattice points of the
whole product and adds up their weights, ``"factors"`` does so for each factor, and
``"formula"`` uses closed forms. The default lists the factors that have few points.

EXAMPLES:

Theorem B, for `\eta = (1, 2)`::

    sage: from macmahon_sage import *
    sage: P = CrossPolytopeProduct([1, 2])
    sage: h = P.weighted_h_star_polynomial(algorithm="polyhedron")
    sage: h == SignedMultisetPermutations([1, 2]).carlitz_polynomial(algorithm="enumerate")
    True
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ

from ..inputs import (
    Parts,
    parts_text,
    read_choice,
    read_colors,
    read_dilation,
    read_eta,
    read_point,
)
from ..limits import check_limit, get_limits
from ..polynomials import closed_forms, q_closed_forms
from ..polynomials.closed_forms import Letters
from ..polynomials.numerators import divide_by_denominator, multiply_by_denominator
from ..polynomials.q_ehrhart import from_numerators
from ..polynomials.rings import Poly, SageInteger, ZZ_q, ZZ_qt, from_terms
from ..polynomials.series import RationalSeries, rational_series
from .counting import lattice_points
from .factors import standard_factor, standard_factors
from .products import ROUTES, PolytopeProduct
from .weights import factor_weight

# By default, a factor's points are listed if there are at most this many.
_FEW_POINTS = 20_000


def _listing_cost(letters: Letters, k: int | None) -> int:
    """Estimate the lattice points of the k-th dilate, by default the last one a numerator needs."""
    k = closed_forms.size(letters) if k is None else k
    estimate = ZZ.one()
    for (m, colors), repeats in letters.items():
        if min(m, k * colors) > 200:
            return 10**100
        # The barred words for the paper's descents are about as many, and easier to count.
        terms = (
            ZZ((colors - 1) * k).binomial(j) * ZZ(k + m - j).binomial(m - j)
            for j in range(min(m, (colors - 1) * k) + 1)
        )
        estimate *= min(sum(terms), ZZ(10) ** 100) ** min(repeats, 400)
    return int(estimate)


def _listed_count(polyhedron: Any, eta: Parts, colors: Parts, k: int) -> Poly:
    blocks = list(zip(pairwise([0, *accumulate(eta)]), colors, strict=True))
    weights = Counter(
        sum([factor_weight(x[start:end], k, c) for (start, end), c in blocks])
        for x in lattice_points(polyhedron, k)
    )
    return from_terms(weights, ZZ_q)


def _factor_count(m: int, colors: int, k: int) -> Poly:
    return _listed_count(standard_factor(m, colors).polyhedron, (m,), (colors,), k)


def _numerator(counts: Sequence[Poly], dimension: int) -> Poly:
    return ZZ_qt(multiply_by_denominator(counts, range(dimension + 1)))


class DistortedCrossPolytopeProduct(PolytopeProduct):
    r"""
    The product of the polytopes `C_m^c = \operatorname{conv}\{e_i, -(c - 1) e_i\}` in `\RR^m`.

    INPUT:

    - ``eta`` -- the dimensions `m`, as a sequence or as text
    - ``colors`` -- the number `c`, or one per factor

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: P = DistortedCrossPolytopeProduct([3], 3); P
        Product of distorted cross polytopes of dimensions (3) with 3 colors
        sage: P.h_star_vector()
        [1, 9, 13, 4]
    """

    def __init__(self, eta: Any, colors: Any) -> None:
        self._eta = read_eta(eta)
        self._palette = read_colors(colors, len(self._eta))
        self._letters = closed_forms.group_letters(self._eta, self._palette)
        self._factors = standard_factors(self._eta, self._palette)
        self._given = [None] * len(self._eta)

    def _repr_(self) -> str:
        colors = self._palette[0] if len(set(self._palette)) == 1 else parts_text(self._palette)
        dimensions = parts_text(self._eta)
        return (
            f"Product of distorted cross polytopes of dimensions {dimensions} with {colors} colors"
        )

    def _latex_(self) -> str:
        names = [
            {1: rf"\Delta_{{{m}}}", 2: rf"\Diamond_{{{m}}}"}.get(c, f"C_{{{m}}}^{{{c}}}")
            for m, c in zip(self._eta, self._palette, strict=True)
        ]
        return r" \times ".join(names) or r"\{0\}"

    def eta(self) -> tuple[SageInteger, ...]:
        r"""
        Return the dimensions of the factors.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: SimplexProduct("2^2,1").eta()
            (2, 2, 1)
        """
        return tuple(map(ZZ, self._eta))

    def colors(self) -> tuple[SageInteger, ...]:
        r"""
        Return each factor's `c`: 1 for a simplex, and 2 for a cross polytope.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: CrossPolytopeProduct([1, 3]).colors()
            (2, 2)
        """
        return tuple(map(ZZ, self._palette))

    def weight(self, x: Any, k: int) -> SageInteger:
        r"""
        Return the weight of the lattice point ``x`` of the ``k``-th dilate.

        Each factor adds `\sum_i (k - \lceil \|x_i\| + \dots + \|x_m\| \rceil)`, where `\|x\|`
        is `x` for `x \geq 0` and `-x / (c - 1)` for `x < 0`.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: P = CrossPolytopeProduct([2])
            sage: P.weight((0, 0), 3), P.weight((-1, 0), 3), P.weight((0, 3), 3)
            (6, 5, 0)
        """
        k = read_dilation(k)
        factors = zip(read_point(x, self._eta, self._palette, k), self._palette, strict=True)
        return ZZ(sum(factor_weight(coordinates, k, colors) for coordinates, colors in factors))

    def _listing_cost(self, route: str, k: int | None = None) -> int:
        """Estimate the points that a route lists: in one dilate, or to find the numerator."""
        groups = [self._letters] if route == "polyhedron" else [{a: 1} for a in self._letters]
        return sum(_listing_cost(letters, k) for letters in groups)

    def _weighted_split(self, algorithm: Any, k: int | None) -> tuple[str | None, Letters]:
        """Return the route, and the kinds of factors whose points it lists."""
        if algorithm is None:
            listed = {
                kind: repeats
                for kind, repeats in self._letters.items()
                if standard_factor(*kind).is_small() and _listing_cost({kind: 1}, k) <= _FEW_POINTS
            }
            return None, listed
        route = read_choice(algorithm, ROUTES, "algorithm")
        if route == "formula":
            return route, {}
        check_limit("points", self._listing_cost(route, k), 'use algorithm="formula"')
        return route, self._letters

    def _factors_effort(self, weighted: bool) -> tuple[bool, float]:
        if not weighted:
            return super()._factors_effort(weighted)
        cost = min(self._listing_cost("factors"), 10**100)
        return cost <= _FEW_POINTS, cost / get_limits()["points"]

    def _factor_numerators(self, listed: Letters) -> dict[tuple[int, int], Poly]:
        return {
            (m, c): _numerator([_factor_count(m, c, k) for k in range(m + 1)], m)
            if (m, c) in listed
            else q_closed_forms.carlitz_numerator({(m, c): 1}, carry=True)
            for m, c in self._letters
        }

    def weighted_count(self, k: int, algorithm: str | None = None) -> Poly:
        r"""
        Return the sum of `q^{\mathrm{weight}}` over the lattice points of the ``k``-th dilate.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: SimplexProduct([2]).weighted_count(2)
            q^4 + q^3 + 2*q^2 + q + 1
        """
        k = read_dilation(k)
        route, listed = self._weighted_split(algorithm, k)
        n = sum(self._eta)
        bits = sum(m * ZZ(c * (k // m + 3)).nbits() * r for (m, c), r in self._letters.items())
        check_limit("q_formula", 8 * k * n * (bits + 64), "use q_ehrhart_polynomial")
        if route == "polyhedron":
            return _listed_count(self.polyhedron(), self._eta, self._palette, k)
        powers = [
            (_factor_count(*kind, k) if kind in listed else q_closed_forms.factor_count(*kind, k))
            ** r
            for kind, r in self._letters.items()
        ]
        return prod(powers, ZZ_q.one())

    def weighted_h_star_polynomial(self, algorithm: str | None = None) -> Poly:
        r"""
        Return the numerator of the weighted Ehrhart series over `\prod_{i=0}^n (1 - q^i t)`.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: CrossPolytopeProduct([2]).weighted_h_star_polynomial()
            q*t^2 + (q + 1)*t + 1
        """
        route, listed = self._weighted_split(algorithm, None)
        n = sum(self._eta)
        if route == "polyhedron":
            return _numerator([self.weighted_count(k, route) for k in range(n + 1)], n)
        # The closed form halves the dilates by symmetry, which pays in high dimension.
        if not listed or (route is None and n > 30):
            return q_closed_forms.carlitz_numerator(self._letters, carry=True)
        q_closed_forms.check_q_cost(self._letters, n + 1, carry=True)
        columns = []
        for (m, c), numerator in self._factor_numerators(listed).items():
            counts = divide_by_denominator(numerator.list(), range(m + 1), n + 1)
            columns.append([count ** self._letters[m, c] for count in counts])
        return _numerator([prod(row) for row in zip(*columns, strict=True)], n)

    def weighted_ehrhart_series(self, algorithm: str | None = None) -> RationalSeries:
        r"""
        Return the sum of ``weighted_count(k)`` times `t^k` over all `k \geq 0`.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: CrossPolytopeProduct([1]).weighted_ehrhart_series()
            (t + 1)/((1 - t)*(1 - q*t))
        """
        return rational_series(
            self.weighted_h_star_polynomial(algorithm), range(sum(self._eta) + 1)
        )

    def q_ehrhart_polynomial(self, algorithm: str | None = None) -> Poly:
        r"""
        Return the polynomial in `z` over `\QQ(q)` that is ``weighted_count(k)`` at `z = [k]_q`.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: SimplexProduct([1, 1]).q_ehrhart_polynomial()
            q^2*z^2 + 2*q*z + 1
        """
        n = sum(self._eta)
        check_limit("q_formula", 40 * n**4, "use weighted_count or weighted_ehrhart_series")
        route, listed = self._weighted_split(algorithm, None)
        if route == "polyhedron":
            return from_numerators([(self.weighted_h_star_polynomial(route), n, 1)])
        numerators = self._factor_numerators(listed).items()
        return from_numerators([(h, kind[0], self._letters[kind]) for kind, h in numerators])


class SimplexProduct(DistortedCrossPolytopeProduct):
    r"""
    The product of standard simplices `\operatorname{conv}\{0, e_1, \dots, e_m\}`.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: P = SimplexProduct([2, 3]); P
        Product of simplices of dimensions (2, 3)
        sage: latex(P)
        \Delta_{2} \times \Delta_{3}
    """

    def __init__(self, eta: Any) -> None:
        super().__init__(eta, 1)

    def _repr_(self) -> str:
        return f"Product of simplices of dimensions {parts_text(self._eta)}"


class CrossPolytopeProduct(DistortedCrossPolytopeProduct):
    r"""
    The product of cross polytopes `\operatorname{conv}\{\pm e_1, \dots, \pm e_m\}`.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: P = CrossPolytopeProduct([1, 2]); P
        Product of cross polytopes of dimensions (1, 2)
        sage: P.h_star_vector(), P.gorenstein_index(), P.is_reflexive()
        ([1, 11, 11, 1], 1, True)
    """

    def __init__(self, eta: Any) -> None:
        super().__init__(eta, 2)

    def _repr_(self) -> str:
        return f"Product of cross polytopes of dimensions {parts_text(self._eta)}"
