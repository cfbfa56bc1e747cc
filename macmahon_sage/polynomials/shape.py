r"""
The shape of a polynomial's coefficients.

Each function takes a Sage polynomial, or its coefficients from the lowest. The zero polynomial has
every shape.

EXAMPLES::

    sage: from macmahon_sage import *
    sage: d = SignedMultisetPermutations([1, 2]).descent_polynomial()
    sage: is_unimodal(d), is_log_concave(d), is_palindromic(d), gamma_vector(d)
    (True, True, True, [1, 8])
"""

from __future__ import annotations

from itertools import accumulate, dropwhile, pairwise
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial

from ..inputs import read_flag, read_integer, shorten
from ..limits import check_limit
from .reading import read_polynomial
from .rings import Poly


def is_unimodal(p: Any) -> bool:
    r"""
    Tell whether the coefficients never rise after they have fallen.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: is_unimodal([1, 3, 3, 2]), is_unimodal([1, 0, 2])
        (True, False)
    """
    steps = pairwise(read_polynomial(p, zero=True, laurent=True).list())
    return all(a >= b for a, b in dropwhile(lambda step: step[0] <= step[1], steps))


def is_log_concave(p: Any, *, allow_inner_zeros: bool = False) -> bool:
    r"""
    Tell whether `a_i^2 \geq a_{i-1} a_{i+1}` for all `i`, with no zero between nonzero terms.

    With positive coefficients this implies unimodality. ``allow_inner_zeros`` tests the
    inequalities alone.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: is_log_concave([1, 3, 4, 2]), is_log_concave([1, 2, 5])
        (True, False)
        sage: is_log_concave([1, 0, 0, 1]), is_log_concave([1, 0, 0, 1], allow_inner_zeros=True)
        (False, True)
    """
    p = read_polynomial(p, zero=True, laurent=True)
    a = p.list()[p.valuation() :] if p else []
    if not (read_flag(allow_inner_zeros, "allow_inner_zeros") or all(a)):
        return False
    return all(a[i] ** 2 >= a[i - 1] * a[i + 1] for i in range(1, len(a) - 1))


def is_palindromic(p: Any) -> bool:
    r"""
    Tell whether the coefficients read the same in both directions.

    Zeros at the ends are ignored, so `t + t^2` is palindromic. For a polynomial in `q` and `t`,
    tell whether `q^a t^b p(1/q, 1/t) = p(q, t)` for some `a` and `b`.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: is_palindromic([1, 4, 1]), is_palindromic([0, 1, 1]), is_palindromic([1, 2])
        (True, True, False)
        sage: is_palindromic(MultisetPermutations([2, 2]).carlitz_polynomial())
        True
    """
    if isinstance(p, Polynomial) and p and isinstance(p[0], Polynomial):
        rows = p.list()[p.valuation() :]
        mirror = min(row.valuation() for row in rows if row) + max(row.degree() for row in rows)
        return [row.reverse(mirror) for row in rows] == rows[::-1]
    p = read_polynomial(p, zero=True, laurent=True)
    return bool(not p or p.shift(-p.valuation()) == p.reverse())


def gamma_polynomial(p: Poly) -> Poly:
    """Return g with p = (1 + t)^d g(t / (1 + t)^2), for a palindrome of degree d."""
    ring = p.parent()
    if p.degree() % 2:
        p //= ring([1, 1])
    half = p.degree() // 2
    # Clenshaw's recurrence writes p / t^half as a polynomial in w = t + 2 + 1/t.
    x = ring([-2, 1])
    current = previous = ring.zero()
    for coefficient in p.list()[:half]:
        current, previous = x * current - previous + coefficient, current
    return (x * current - 2 * previous + p[half]).reverse(half)


def gamma_vector(p: Any) -> list[Any]:
    r"""
    Return the `\gamma_i` with `p = \sum_i \gamma_i t^i (1 + t)^{d - 2i}`.

    Here `p` is palindromic, and `d` is the sum of its lowest and highest exponents.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: gamma_vector([1, 26, 66, 26, 1]), gamma_vector([1, 1, 1]), gamma_vector([1, 2, 1])
        ([1, 22, 16], [1, -1], [1, 0])
    """
    p = read_polynomial(p, zero=True)
    if not p:
        return []
    if not is_palindromic(p):
        raise ValueError(f"{shorten(p)} is not palindromic, so it has no gamma-vector")
    low = p.valuation()
    gamma = gamma_polynomial(p.shift(-low)).shift(low)
    return list(gamma.padded_list((low + p.degree()) // 2 + 1))


def _with_degree(p: Any, d: int | None) -> tuple[Poly, int]:
    p = read_polynomial(p, zero=True)
    least = max(p.degree(), 0)
    d = least if d is None else read_integer(d, "d, which bounds the degree,", least)
    check_limit("points", d, "choose a smaller d")
    return p, d


def symmetric_decomposition(p: Any, d: int | None = None) -> tuple[Poly, Poly]:
    r"""
    Return the `(a, b)` with `p = a + tb`, `a = t^d a(1/t)` and `b = t^{d-1} b(1/t)`.

    By default `d` is the degree. For a palindrome of degree `d`, the part `b` is 0.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: a, b = symmetric_decomposition([1, 9, 13, 4]); a, b
        (t^3 + 6*t^2 + 6*t + 1, 3*t^2 + 7*t + 3)
        sage: a, b = symmetric_decomposition([1, 4, 1])
        sage: b, interlaces(b, a)
        (0, True)
    """
    h, d = _with_degree(p, d)
    b = (h.reverse(d) - h) // h.parent()([1, -1])
    # The parts keep the user's own variable.
    own = isinstance(p, Polynomial) and p.base_ring().has_coerce_map_from(h.base_ring())
    ring = p.parent() if own and p.degree() == h.degree() else h.parent()
    return ring((h - b.shift(1)).list()), ring(b.list())


def is_alternatingly_increasing(p: Any, d: int | None = None) -> bool:
    r"""
    Tell whether `h_0 \leq h_d \leq h_1 \leq h_{d-1} \leq \cdots`. By default `d` is the degree.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: is_alternatingly_increasing([1, 9, 13, 4]), is_alternatingly_increasing([1, 6, 3], 5)
        (True, False)
    """
    h, d = _with_degree(p, d)
    return all(
        a <= b for a, b in pairwise(h[d - i // 2 if i % 2 else i // 2] for i in range(d + 1))
    )


def h_star_obstruction(p: Any, dimension: int) -> str | None:
    r"""
    Return a condition on `h^*`-polynomials that ``p`` violates, or ``None``.

    The conditions are necessary for a lattice polytope of the given dimension `d`, so ``None``
    does not prove that one exists. With `s` the degree, they are:

    - the coefficients are nonnegative integers, `h_0 = 1` and `s \leq d`;
    - `h_d \leq h_1`, as interior lattice points are not vertices;
    - Stanley's `h_0 + \dots + h_i \leq h_s + \dots + h_{s-i}`;
    - Hibi's `h_d + \dots + h_{d-i} \leq h_1 + \dots + h_{i+1}`;
    - Hibi's `h_1 \leq h_i` for `i < d`, if `s = d`.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: h_star_obstruction(ColoredMultisetPermutations([6], 5).descent_polynomial(), 6)
        'h*_6 <= h*_1 fails: 84 > 73'
        sage: h_star_obstruction([1, 0, 2], 3) is None
        True
    """
    h = read_polynomial(p, zero=True)
    d, s = read_integer(dimension, "the dimension", 0), h.degree()
    for i, value in enumerate(h.list()):
        if value < 0 or value not in ZZ:
            return f"h*_{i} is a nonnegative integer fails: it is {value!s}"
    if h[0] != 1:
        return f"h*_0 = 1 fails: it is {h[0]!s}"
    if s > d:
        return f"degree <= dimension fails: {s} > {d}"
    totals = [0, *accumulate(h.list())]

    def total(low: int, high: int) -> Any:
        return totals[min(high, s) + 1] - totals[min(low, s + 1)]

    def name(low: int, high: int) -> str:
        return f"h*_{low}" + ["", f" + h*_{high}", f" + ... + h*_{high}"][min(high - low, 2)]

    inequalities = [((d - i, d), (1, i + 1)) for i in range(d - s, d // 2)]
    inequalities += [((0, i), (s - i, s)) for i in range(s // 2 + 1)]
    if s == d:
        inequalities += [((1, 1), (i, i)) for i in range(2, d)]
    for small, large in inequalities:
        if total(*small) > total(*large):
            return f"{name(*small)} <= {name(*large)} fails: {total(*small)!s} > {total(*large)!s}"
    return None
