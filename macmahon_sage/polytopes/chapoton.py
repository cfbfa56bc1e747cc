r"""
Chapoton's `q`-Ehrhart series and polynomial of a lattice polytope with a linear form.

Both come from cones, so no dilate is listed.

EXAMPLES::

    sage: from macmahon_sage import *
    sage: square = Polyhedron([(0, 0), (1, 0), (0, 1), (1, 1)])
    sage: q_ehrhart_series(square, [1, 1])
    (q*t + 1)/((1 - t)*(1 - q*t)*(1 - q^2*t))
    sage: q_ehrhart_polynomial(square, [1, 1])
    q^2*z^2 + 2*q*z + 1
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..inputs import shorten
from ..limits import check_limit
from ..polynomials.factored import Factored
from ..polynomials.q_ehrhart import from_powers, partial_fractions
from ..polynomials.rings import Poly
from ..polynomials.series import RationalSeries, denominator_text, rational_series
from ..routes import Route, choose
from .hulls import read_polytope
from .linear_weight import is_function
from .products import PolytopeProduct


def _routes(P: object, form: object) -> Sequence[Route[Factored]]:
    if not isinstance(P, PolytopeProduct):
        P = PolytopeProduct(read_polytope(P, "the polytope"))
    if form is None or is_function(form):
        raise TypeError(
            f"the form must be a list of integers, not {shorten(form)}; "
            "for a function, use weighted_ehrhart_series(weight=...)"
        )
    return P.routes(weight=form)


def q_ehrhart_series(P: Any, form: Any) -> RationalSeries:
    r"""
    Return the sum of `q^{\lambda(x)} t^k` over all `k \geq 0` and lattice points `x` of `kP`.

    The fraction is in lowest terms. If the form is negative at a vertex, the coefficients are
    Laurent polynomials.

    INPUT:

    - ``P`` -- a lattice polytope of any dimension, or a product
    - ``form`` -- the integer coefficients of `\lambda`, or a linear polynomial; or a list of such
      forms, at most one per coordinate, which gives the variables ``q0, q1, ...``

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: triangle = Polyhedron([(0, 0), (1, 0), (0, 1)])
        sage: q_ehrhart_series(triangle, [1, 1])
        1/((1 - t)*(1 - q*t)^2)
        sage: q_ehrhart_series(triangle, [[1, 0], [0, 1]])
        1/((1 - t)*(1 - q1*t)*(1 - q0*t))
        sage: q_ehrhart_series(CrossPolytopeProduct([1]), [1]).coefficients(2)
        [1, q^-1 + 1 + q]
    """
    return rational_series(*choose(_routes(P, form)).follow())


def q_ehrhart_polynomial(P: Any, form: Any) -> Poly:
    r"""
    Return the `L \in \QQ(q)[z]` for which `L([k]_q)` sums `q^{\lambda(x)}` over `kP`.

    It exists just if the form is nonnegative on `P`, and the denominator of
    :func:`q_ehrhart_series` repeats no factor. Its degree is the largest value of the form.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: L = q_ehrhart_polynomial(Polyhedron([(0,), (2,)]), [1]); L
        (q^2 - q)*z^2 + 2*q*z + 1
        sage: q = L.base_ring().gen()
        sage: L(1 + q)
        q^4 + q^3 + q^2 + q + 1
        sage: q_ehrhart_polynomial(Polyhedron([(0, 0), (1, 0), (0, 1)]), [1, 1])
        Traceback (most recent call last):
        ...
        ValueError: there is no q-Ehrhart polynomial: the series' denominator has (1 - q*t)^2, ...
    """
    series = choose(_routes(P, form)).follow()
    if series.numerator.base_ring().variable_names() != ("q",):
        raise ValueError("a q-Ehrhart polynomial is for one form; for a list, use q_ehrhart_series")
    exponent, repeats = Counter(series.exponents).most_common(1)[0]
    low, top = min(series.exponents), max(series.exponents)
    if low < 0:
        raise ValueError(
            f"there is no q-Ehrhart polynomial: the form is negative at a vertex, and q^({low}*k) "
            "is no polynomial in [k]_q; translate the polytope, or use q_ehrhart_series"
        )
    if repeats > 1:
        raise ValueError(
            "there is no q-Ehrhart polynomial: the series' denominator has "
            f"{denominator_text([exponent] * repeats)}, as the form is constant on an edge, and "
            "so the count holds k itself; use q_ehrhart_series"
        )
    check_limit("q_formula", top * top * (top + 64) * len(series.exponents), "use q_ehrhart_series")
    return from_powers(partial_fractions(series))
