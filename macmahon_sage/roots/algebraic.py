"""Bring the real roots of a polynomial over Sage's algebraic reals into one over the integers."""

from __future__ import annotations

from functools import reduce

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ..polynomials.rings import Poly, QQ_t, ZZ_t


def is_rational(p: Poly) -> bool:
    """Tell whether p lies in ZZ[t] or QQ[t]."""
    return p.parent() in (ZZ_t, QQ_t)


def integral_multiple(p: Poly) -> Poly:
    """Return an element of ZZ[t] that p divides: for irrational coefficients, from its norm."""
    if not is_rational(p):
        from sage.rings.qqbar import number_field_elements_from_algebraics

        field, coefficients, _ = number_field_elements_from_algebraics(p.list(), minimal=True)
        blocks = (
            matrix(QQ_t, [[c]] if field is QQ else field(c).matrix())
            for c in reversed(coefficients)
        )
        p = reduce(lambda total, block: total * QQ_t.gen() + block, blocks).determinant()
    return p if p.parent() is ZZ_t else ZZ_t(p * p.denominator())
