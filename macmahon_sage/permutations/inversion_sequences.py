"""The ascents of inversion sequences, which are the words' side of a lecture hall simplex."""

from __future__ import annotations

from itertools import accumulate
from typing import Any

import gmpy2

from ..inputs import read_lengths
from ..limits import check_limit
from ..polynomials.packing import unpack, width_for
from ..polynomials.rings import Poly, ZZ_t, t


def s_eulerian_polynomial(s: Any) -> Poly:
    r"""
    Count the sequences `0 \leq e_i < s_i` by their ascents `e_i / s_i < e_{i+1} / s_{i+1}`.

    A sequence starts after `e_0 / s_0 = 0`. By Savage and Schuster, the result is the
    `h^*`-polynomial of :class:`LectureHallSimplex`.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: s_eulerian_polynomial([3, 1, 4, 2])
        2*t^3 + 13*t^2 + 8*t + 1
        sage: s_eulerian_polynomial(range(2, 102, 2))[1] == 3^50 - 51
        True
    """
    s = read_lengths(s)
    row_bits = len(s) * sum(length.bit_length() for length in s) // 4 + 1000
    check_limit("formula", (max(s, default=0) + sum(s) // 100) * row_bits, "choose a smaller s")
    # below[e] counts the sequences whose last entry is less than e. It is a polynomial in t - 1,
    # which makes an ascent one shift, packed into an integer whose slots widen now and then.
    below, width, bound = [gmpy2.mpz(0), gmpy2.mpz(1)], 1, 1
    for length in s:
        bound *= 2 * length
        if width_for(bound) > width:
            narrow, width = width, width_for(bound) * 9 // 8 + 64
            below = [gmpy2.pack(gmpy2.unpack(packed, narrow), width) for packed in below]
        before = len(below) - 1
        ending = (below[-1] + (below[-(-e * before // length)] << width) for e in range(length))
        below = list(accumulate(ending, initial=below[0]))
    return ZZ_t(unpack(below[-1], width))(t - 1)
