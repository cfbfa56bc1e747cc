"""The rings that results live in, and the reading of users' polynomials."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias

from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..inputs import is_sequence, shorten

# Sage ships no types; these names say what is meant.
Poly: TypeAlias = Any
SageInteger: TypeAlias = Any

ZZ_t = PolynomialRing(ZZ, "t")
ZZ_q = PolynomialRing(ZZ, "q")
ZZ_qt = PolynomialRing(ZZ_q, "t")
QQ_t = PolynomialRing(QQ, "t")
t = ZZ_t.gen()
q = ZZ_q.gen()


def _exact_coefficient(value: Any) -> Any:
    if isinstance(value, Integral):
        return ZZ(int(value))
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    if isinstance(value, Rational):
        return value
    if isinstance(value, Polynomial):
        if value.is_constant():
            return _exact_coefficient(value[0])
        raise TypeError(
            f"the coefficient {shorten(value)} is not a number; substitute first, as in p(q=1)"
        )
    raise TypeError(f"the coefficient {shorten(value)} is not exact; use integers or rationals")


def read_polynomial(value: Any) -> Poly:
    """Read a nonzero polynomial, or its coefficients from the lowest, into ZZ[t] or QQ[t]."""
    if isinstance(value, Polynomial) and value.parent() is ZZ_t:
        polynomial = value
    else:
        if isinstance(value, Polynomial):
            value = value.list()
        elif isinstance(value, (Integral, Rational, Fraction)):
            value = [value]
        elif not is_sequence(value):
            raise TypeError(
                "expected a polynomial in one variable, or a list of its coefficients, "
                f"not {shorten(value)}"
            )
        polynomial = QQ_t([_exact_coefficient(entry) for entry in value])
        if polynomial.denominator() == 1:
            polynomial = ZZ_t(polynomial)
    if not polynomial:
        raise ValueError("the zero polynomial has no degree, roots or shape; give a nonzero one")
    return polynomial


def from_terms(terms: Mapping[int, int], ring: Any = ZZ_t) -> Poly:
    """Build a polynomial from its coefficients by exponent."""
    return ring([terms.get(exponent, 0) for exponent in range(max(terms, default=-1) + 1)])


def at_q_one(polynomial: Poly) -> Poly:
    """Put q = 1 in an element of ZZ[q][t]."""
    return ZZ_t([row(1) for row in polynomial.list()])


def frozen_vector(entries: Sequence[int]) -> Any:
    """Return a hashable vector, as Sage's lattice points are."""
    point = vector(ZZ, entries)
    point.set_immutable()
    return point
