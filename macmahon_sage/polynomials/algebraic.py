"""Bring the real roots of a polynomial over Sage's algebraic reals into one over the integers."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from .rings import Poly, QQ_t, ZZ_t


def integral_multiple(p: Poly) -> Poly:
    """Return an element of ZZ[t] that p divides: for irrational coefficients, from its norm."""
    if p.base_ring() is not QQ and p.parent() is not ZZ_t:
        from sage.rings.qqbar import number_field_elements_from_algebraics

        field, coefficients, _ = number_field_elements_from_algebraics(p.list(), minimal=True)
        blocks = (matrix(QQ_t, field(c).matrix()) for c in coefficients)
        p = sum(block * QQ_t.gen() ** i for i, block in enumerate(blocks)).determinant()  # type: ignore[union-attr]
    return p if p.parent() is ZZ_t else ZZ_t(p * p.denominator())
