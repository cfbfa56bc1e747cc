"""The rings that results live in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

# Sage ships no types; these names say what is meant.
Poly: TypeAlias = Any
Ring: TypeAlias = Any
SageInteger: TypeAlias = Any

ZZ_t = PolynomialRing(ZZ, "t")
ZZ_q = PolynomialRing(ZZ, "q")
ZZ_qt = PolynomialRing(ZZ_q, "t")
QQ_t = PolynomialRing(QQ, "t")
t = ZZ_t.gen()
q = ZZ_q.gen()


def from_terms(terms: Mapping[int, int], ring: Ring = ZZ_t) -> Poly:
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
