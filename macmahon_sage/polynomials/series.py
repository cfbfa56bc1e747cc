r"""
Rational generating functions that print with their denominators in factors.

EXAMPLES::

    sage: from macmahon_sage import *
    sage: series = CrossPolytopeProduct([2]).ehrhart_series(); series
    (t^2 + 2*t + 1)/(1 - t)^3
    sage: series.coefficients(4)
    [1, 5, 13, 25]
    sage: t = polygen(ZZ, "t")
    sage: series == (1 + t)^2 / (1 - t)^3
    True
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from numbers import Integral
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ..inputs import read_integer, shorten
from ..limits import check_limit
from .numerators import (
    counts_from_numerator,
    divide_by_denominator,
    multiply_by_denominator,
    numerator_from_counts,
)
from .rings import Poly, ZZ_q, ZZ_qt, ZZ_t, at_q_one


class Factored(NamedTuple):
    """A numerator over a factor 1 - q^a t for each exponent a."""

    numerator: Poly
    exponents: Sequence[int]


class RationalSeries(FractionFieldElement):
    r"""
    A rational function in `t` whose denominator is a product of factors `1 - q^a t`.

    It is an element of Sage's fraction field of ``ZZ['t']`` or ``ZZ['q']['t']``. The result
    of arithmetic with it prints in Sage's usual way.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: series = SimplexProduct([1, 1]).weighted_ehrhart_series(); series
        (q*t + 1)/((1 - t)*(1 - q*t)*(1 - q^2*t))
        sage: latex(series)
        \frac{q t + 1}{(1 - t) (1 - q t) (1 - q^{2} t)}
        sage: loads(dumps(series)) == series
        True
    """

    # Sage's arithmetic builds instances of this class without factors, and may reduce the
    # fraction in place, so the factored form is kept apart.
    _factored: tuple[Poly, tuple[int, ...]] | None = None

    def __reduce__(self) -> Any:
        return (rational_series, self._factored) if self._factored else super().__reduce__()

    def numerator(self) -> Poly:
        r"""
        Return the numerator, as printed.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: SimplexProduct([2, 2]).ehrhart_series().numerator()
            t^2 + 4*t + 1
        """
        return self._factored[0] if self._factored else super().numerator()

    def denominator(self) -> Poly:
        r"""
        Return the printed denominator, multiplied out.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: SimplexProduct([2]).ehrhart_series().denominator()
            -t^3 + 3*t^2 - 3*t + 1
        """
        return _denominator(*self._factored) if self._factored else super().denominator()

    def coefficients(self, terms: int) -> list[Any]:
        r"""
        Return the first ``terms`` coefficients of the power series in `t`.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: SimplexProduct([1]).weighted_ehrhart_series().coefficients(3)
            [1, q + 1, q^2 + q + 1]
        """
        terms = read_integer(terms, "the number of terms", 0)
        numerator, exponents = _factored_form(self)
        check_limit("points", terms * (1 + terms * max(exponents, default=0)), "ask for fewer")
        if numerator.parent() is ZZ_qt:
            return divide_by_denominator(numerator.list(), exponents, terms)
        return counts_from_numerator(numerator, len(exponents) - 1, terms)

    def _factors(self, power: str, times: str) -> list[str]:
        assert self._factored
        factors = []
        for exponent, repeats in Counter(self._factored[1]).items():
            weight = {0: "", 1: f"q{times}"}.get(exponent, f"q{power.format(exponent)}{times}")
            factors.append(f"(1 - {weight}t)" + (power.format(repeats) if repeats > 1 else ""))
        return factors

    def _repr_(self) -> str:
        if not self._factored or not self._factored[1]:
            return str(super()._repr_())
        top = repr(self._factored[0])
        factors = self._factors("^{}", "*")
        bottom = "*".join(factors)
        return (f"({top})" if " " in top else top) + (
            f"/({bottom})" if factors[1:] else f"/{bottom}"
        )

    def _latex_(self) -> str:
        if not self._factored or not self._factored[1]:
            return str(super()._latex_())
        return rf"\frac{{{latex(self._factored[0])}}}{{{' '.join(self._factors('^{{{}}}', ' '))}}}"


def _denominator(numerator: Poly, exponents: Iterable[int]) -> Poly:
    if numerator.parent() is ZZ_t:
        return ZZ_t([1, -1]) ** len(tuple(exponents))
    exponents = tuple(exponents)
    return ZZ_qt(multiply_by_denominator([ZZ_q.one()] + [ZZ_q.zero()] * len(exponents), exponents))


def rational_series(numerator: Poly, exponents: Iterable[int]) -> RationalSeries:
    """Divide an element of ZZ[t] or ZZ[q][t] by 1 - q^a t for each exponent a."""
    factored = numerator, tuple(sorted(int(exponent) for exponent in exponents))
    count, q_degree = len(factored[1]), sum(factored[1])
    check_limit(
        "q_formula" if q_degree else "formula",
        count * count * (1 + q_degree // 3),
        "the denominator is too long: ask for the h*-polynomial alone",
    )
    field = numerator.parent().fraction_field()
    series = RationalSeries(field, numerator, _denominator(*factored), coerce=False, reduce=False)
    series._factored = factored
    return series


def _in_q_and_t(series: Any) -> tuple[Poly, Poly]:
    """Return a numerator and a denominator that are polynomials in t, from any ring."""
    if isinstance(series, Polynomial):
        return series, series.parent().one()
    if isinstance(series, FractionFieldElement) and isinstance(series.numerator(), Polynomial):
        return series.numerator(), series.denominator()
    # Several variables, or symbols: these go by their names.
    flat = PolynomialRing(QQ, ["q", "t"])
    fraction = flat.fraction_field()(series)
    top, bottom = (
        p.polynomial(flat.gen(1)) for p in (fraction.numerator(), fraction.denominator())
    )
    return top, bottom


def _factored_form(series: Any) -> tuple[Poly, tuple[int, ...]]:
    """Return the numerator and the exponents a of the factors 1 - q^a t."""
    if isinstance(series, RationalSeries) and series._factored:
        return series._factored
    if not isinstance(series, (RingElement, Integral)):
        raise TypeError(f"expected a rational function in t, not {shorten(series)}")
    refusal = ValueError(
        f"{shorten(series)} is not a polynomial with integer coefficients "
        "over a product of factors 1 - t or 1 - q^a*t"
    )
    try:
        top, bottom = _in_q_and_t(series)
        top, bottom = (ZZ_qt([ZZ_q(c / bottom[0]) for c in p.list()]) for p in (top, bottom))
    except (TypeError, ValueError, ArithmeticError, AttributeError):
        raise refusal from None
    # The coefficient of t in the product of the 1 - q^a t lists the exponents.
    listed = (-bottom[1]).dict()
    if sum(abs(repeats) for repeats in listed.values()) != bottom.degree():
        raise refusal
    exponents = tuple(sorted(Counter(listed).elements()))
    if _denominator(top, exponents) != bottom:
        raise refusal
    with_q = any(exponents) or (isinstance(series, RingElement) and series.base_ring() is ZZ_q)
    return (top if with_q else _drop_q(top)), exponents


def _drop_q(polynomial: Poly) -> Poly:
    return at_q_one(polynomial) if all(row.is_constant() for row in polynomial) else polynomial


def _hadamard_pair(left: RationalSeries, right: RationalSeries) -> RationalSeries:
    forms = _factored_form(left), _factored_form(right)
    orders: dict[int, int] = {}
    for a, m in Counter(forms[0][1]).items():
        for b, n in Counter(forms[1][1]).items():
            orders[a + b] = max(orders.get(a + b, 0), m + n - 1)
    exponents = list(Counter(orders).elements())
    # An improper fraction disturbs its first few terms, which lengthens the numerator.
    terms = len(exponents) + max(0, *(top.degree() + 1 - len(a) for top, a in forms))
    counts = [
        a * b for a, b in zip(left.coefficients(terms), right.coefficients(terms), strict=True)
    ]
    if all(top.parent() is ZZ_t for top, _ in forms):
        return rational_series(numerator_from_counts(counts, len(exponents) - 1), exponents)
    rows = multiply_by_denominator([ZZ_q(count) for count in counts], exponents)
    return rational_series(ZZ_qt(rows), exponents)


def hadamard_product(*series: Any) -> Any:
    r"""
    Multiply series coefficient by coefficient.

    INPUT:

    - ``series`` -- one or more rational functions over products of `1 - t` or `1 - q^a t`,
      such as Ehrhart series; or power series, which give a power series

    EXAMPLES:

    The Ehrhart series of a product is the Hadamard product of its factors' series::

        sage: from macmahon_sage import *
        sage: t = polygen(ZZ, "t")
        sage: hadamard_product(1 / (1 - t)^3, 1 / (1 - t)^4)
        (3*t^2 + 6*t + 1)/(1 - t)^6
        sage: SimplexProduct([2, 3]).ehrhart_series()
        (3*t^2 + 6*t + 1)/(1 - t)^6
    """
    if len(series) == 1 and isinstance(series[0], (list, tuple)):
        series = tuple(series[0])
    if not series:
        raise ValueError("hadamard_product needs at least one series")
    if all(isinstance(factor, PowerSeries) for factor in series):
        precision = min(factor.prec() for factor in series)
        terms = min(precision, *(factor.degree() + 1 for factor in series))
        counts = [prod([factor[k] for factor in series]) for k in range(terms)]
        return prod(series).parent()(counts, precision)
    return reduce(_hadamard_pair, [rational_series(*_factored_form(factor)) for factor in series])
