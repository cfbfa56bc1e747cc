"""The Eulerian polynomials of type D."""

from __future__ import annotations

from ..inputs import read_integer
from ..limits import check_limit
from .closed_forms import descent_numerator
from .rings import Poly, ZZ_t, t


def type_d_eulerian_polynomial(n: int) -> Poly:
    r"""
    Return the descent polynomial of the Coxeter group `D_n`.

    It is `B_n(t) - n 2^{n-1} t A_{n-1}(t)`, with the descent polynomials of the signed
    permutations of `n` letters and the permutations of `n - 1`. `D_0` and `D_1` are trivial.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: type_d_eulerian_polynomial(4)
        t^4 + 44*t^3 + 102*t^2 + 44*t + 1
        sage: type_d_eulerian_polynomial(3) == CrossPolytopeProduct([1, 2]).h_star_polynomial()
        True
    """
    n = read_integer(n, "n", 0)
    check_limit("size", n, "choose a smaller n")
    if n < 2:
        return ZZ_t.one()
    signed = descent_numerator({(1, 2): n}, carry=False)
    return signed - n * 2 ** (n - 1) * t * descent_numerator({(1, 1): n - 1}, carry=False)
