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

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from numbers import Integral
from typing import Any

from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ..inputs import read_integer, shorten
from ..limits import check_limit
from .factored import Factored, as_exponent, as_tuple, hadamard, hadamard_exponents, term_size
from .numerators import (
    Exponent,
    multiply_by_denominator,
)
from .rings import Poly, ZZ_q, ZZ_qt, ZZ_t, at_q_one


class RationalSeries(FractionFieldElement):
    r"""
    A rational function in `t` whose denominator is a product of factors `1 - q^a t`.

    It is an element of Sage's fraction field of ``ZZ['t']`` or ``ZZ['q']['t']``, or of the like
    with Laurent polynomials or several variables. The result of arithmetic with it prints in
    Sage's usual way.

    For a weight that is a function, the attribute ``checked`` is the last dilate on which the
    denominator was checked. It is ``None`` for a series that is proved.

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
    _factored: Factored | None = None
    checked: int | None = None

    def __reduce__(self) -> Any:
        return (rational_series, tuple(self._factored)) if self._factored else super().__reduce__()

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
        return _denominator(self._factored) if self._factored else super().denominator()

    def coefficients(self, terms: int) -> list[Any]:
        r"""
        Return the first ``terms`` coefficients of the power series in `t`.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: SimplexProduct([1]).weighted_ehrhart_series().coefficients(3)
            [1, q + 1, q^2 + q + 1]
        """
        terms = read_integer(terms, "the number of terms", 0)
        return _affordable(_factored_form(self), terms).terms(terms)

    def _repr_(self) -> str:
        if not self._factored or not self._factored.exponents:
            return str(super()._repr_())
        top, exponents = repr(self._factored.numerator), self._factored.exponents
        bottom = denominator_text(exponents, self._names())
        return (f"({top})" if " " in top else top) + (
            f"/({bottom})" if len(set(exponents)) > 1 else f"/{bottom}"
        )

    def _latex_(self) -> str:
        if not self._factored or not self._factored.exponents:
            return str(super()._latex_())
        names = [re.sub("([0-9]+)", r"_{\1}", name) for name in self._names()]
        bottom = denominator_text(self._factored.exponents, names, "^{{{}}}", " ")
        return rf"\frac{{{latex(self._factored.numerator)}}}{{{bottom}}}"

    def _names(self) -> Sequence[str]:
        return "q" if self.base_ring() is ZZ else self.base_ring().variable_names()


def denominator_text(
    exponents: Iterable[Exponent], names: Sequence[str] = "q", power: str = "^{}", times: str = "*"
) -> str:
    """Write the factors 1 - q^a t."""

    def raised(base: str, exponent: int) -> str:
        return base if exponent == 1 else base + power.format(exponent)

    factors = []
    for exponent, repeats in Counter(exponents).items():
        powers = [raised(x, e) for x, e in zip(names, as_tuple(exponent), strict=False) if e]
        factors.append(raised(f"(1 - {times.join([*powers, 't'])})", repeats))
    return times.join(factors)


def checked_text(series: Factored) -> str:
    """Say how far a guessed denominator was checked, if it was guessed."""
    if series.checked is None:
        return ""
    denominator = denominator_text(series.exponents)
    return f"The denominator {denominator} is checked up to k = {series.checked}, and not proved."


def _affordable(series: Factored, terms: int) -> Factored:
    exponents = series.exponents or [0]
    origin = as_exponent([0] * len(as_tuple(exponents[0])))
    check_limit("points", terms * term_size([origin, *exponents], terms), "ask for fewer")
    return series


def _denominator(series: Factored) -> Poly:
    ring, count = series.numerator.parent(), len(series.exponents)
    if ring is ZZ_t:
        return ZZ_t([1, -1]) ** count
    return ring(multiply_by_denominator(ring.one().padded_list(count + 1), series.exponents))


def rational_series(
    numerator: Poly, exponents: Iterable[Exponent], checked: int | None = None
) -> RationalSeries:
    """Divide a polynomial in t by 1 - q^a t for each exponent a."""
    plain = [tuple(map(int, as_tuple(exponent))) for exponent in exponents]
    factored = Factored(numerator, tuple(map(as_exponent, sorted(plain))), checked)
    count, q_degree = len(plain), sum(abs(e) for exponent in plain for e in exponent)
    check_limit(
        "q_formula" if q_degree else "formula",
        count * count * (1 + q_degree // 3),
        "the denominator is too long: ask for the h*-polynomial alone",
    )
    field = numerator.parent().fraction_field()
    series = RationalSeries(field, numerator, _denominator(factored), coerce=False, reduce=False)
    series._factored, series.checked = factored, checked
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


def _factored_form(series: Any) -> Factored:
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
    if _denominator(Factored(top, exponents)) != bottom:
        raise refusal
    with_q = any(exponents) or (isinstance(series, RingElement) and series.base_ring() is ZZ_q)
    return Factored(top if with_q else _drop_q(top), exponents)


def _drop_q(polynomial: Poly) -> Poly:
    return at_q_one(polynomial) if all(row.is_constant() for row in polynomial) else polynomial


def _hadamard_pair(left: Factored, right: Factored) -> Factored:
    rings = [series.numerator.base_ring() for series in (left, right)]
    if len({ring.variable_names() for ring in rings if ring is not ZZ}) > 1:
        raise ValueError("the series have different variables besides t; they must have the same")
    terms = len(hadamard_exponents(left.exponents, right.exponents))
    product = hadamard(_affordable(left, terms), _affordable(right, terms))
    checked = [series.checked for series in (left, right) if series.checked is not None]
    return product._replace(checked=min(checked, default=None))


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
    return rational_series(*reduce(_hadamard_pair, map(_factored_form, series)))
