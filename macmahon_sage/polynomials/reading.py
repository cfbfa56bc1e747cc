"""Read a user's polynomial, in whatever ring it lives."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from numbers import Integral, Number
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression

from ..environment import require_sages_thread
from ..inputs import is_sequence, shorten
from ..limits import check_limit
from .rings import Poly, QQ_t, ZZ_t


def _is_exact(value: Any) -> bool:
    if isinstance(value, Expression):
        if value.is_numeric():
            return _is_exact(value.pyobject())
        return all(map(_is_exact, value.operands()))
    if isinstance(value, Element):
        return bool(value.parent().is_exact() and not value.parent().characteristic())
    return isinstance(value, (Integral, Fraction))


def read_real(value: Any, what: str) -> Any:
    """Read an exact real number into QQ, or if it is irrational into AA."""
    if isinstance(value, Integral):
        return ZZ(int(value))
    if isinstance(value, Fraction):
        return QQ((value.numerator, value.denominator))
    if isinstance(value, Rational):
        return value
    if not _is_exact(value):
        raise TypeError(
            f"{what} {shorten(value)} is not exact; use integers, rationals or algebraic reals"
        )
    with suppress(TypeError, ValueError):
        return QQ(value)
    if _variables(value):
        raise TypeError(f"{what} {shorten(value)} is not a number; substitute first, as in p(q=1)")
    if isinstance(value, Polynomial):
        return read_real(value[0], what)
    require_sages_thread("arithmetic with algebraic numbers")
    from sage.rings.qqbar import AA

    try:
        return AA(value)
    except (TypeError, ValueError, NotImplementedError):
        raise TypeError(f"{what} {shorten(value)} is not a real algebraic number") from None


def _variables(value: Any) -> set[Any]:
    if hasattr(value, "variables"):
        return set(value.variables())
    if isinstance(value, Element) and hasattr(value.parent(), "ring"):
        return _variables(value.numerator()) | _variables(value.denominator())
    return set()


def _terms(value: Any) -> dict[int, Any] | None:
    """Return the coefficients by exponent, or ``None`` if this is no polynomial in one variable."""
    if isinstance(value, Polynomial):
        inner = value.is_constant() and _variables(value[0])
        return _terms(value[0]) if inner else dict(enumerate(value.list()))
    if is_sequence(value) and not hasattr(value, "numerator"):
        return dict(enumerate(value))
    variables = _variables(value)
    if isinstance(value, Number):
        return {0: value}
    if len(variables) > 1 or not isinstance(value, Element):
        return None
    if not variables and not hasattr(value, "constant_coefficient"):
        return {0: value}
    if isinstance(value, Expression):
        (x,) = variables
        if not value.is_polynomial(x) and _is_exact(value):
            value = value.normalize()
        terms = {e: c for c, e in value.expand().coefficients(x)}
        whole = all(e in ZZ and not _variables(c) for e, c in terms.items())
        return {int(e): c for e, c in terms.items()} if whole else None
    if hasattr(value, "variables") and hasattr(value, "exponents"):
        pairs = value.dict().items()
        return {int(e if isinstance(e, Integral) else sum(e)): c for e, c in pairs}
    if hasattr(value, "numerator"):
        quotient, remainder = value.numerator().quo_rem(value.denominator())
        if not remainder:
            return _terms(quotient)
        top, bottom = _terms(value.numerator()), _terms(value.denominator())
        monomials = [(e, c) for e, c in (bottom or {}).items() if c]
        if top and len(monomials) == 1:
            return {e - monomials[0][0]: c / monomials[0][1] for e, c in top.items()}
    return None


def read_polynomial(value: Any, *, zero: bool = False, laurent: bool = False) -> Poly:
    """
    Read a polynomial, or its coefficients from the lowest, into ZZ[t], QQ[t] or AA[t].

    ``zero`` admits 0. ``laurent`` admits negative exponents, which are shifted away.
    """
    if isinstance(value, Polynomial) and value.parent() is ZZ_t:
        polynomial = value
    else:
        terms = _terms(value)
        if terms is None:
            raise TypeError(
                "expected a polynomial in one variable, or a list of its coefficients, "
                f"not {shorten(value)}"
            )
        low, high = min([0, *terms]), max([0, *terms])
        if low and not laurent:
            raise ValueError(f"{shorten(value)} has the exponent {low}; multiply it away first")
        check_limit("points", high - low, "lower the degree")
        entries = [read_real(terms.get(e, 0), "the coefficient") for e in range(low, high + 1)]
        irrational = next((c for c in entries if c.parent() not in (ZZ, QQ)), None)
        polynomial = (QQ_t if irrational is None else irrational.parent()["t"])(entries)
        if irrational is None and polynomial.denominator() == 1:
            polynomial = ZZ_t(polynomial)
    if not (polynomial or zero):
        raise ValueError("every number is a root of the zero polynomial; give a nonzero one")
    return polynomial
