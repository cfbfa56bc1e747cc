"""
Polynomials with nonnegative coefficients as single integers.

A polynomial is stored as its value at 2^(8 * width). Evaluation respects sums and products,
so only the final result needs coefficients that fit in ``width`` bytes.
"""

from __future__ import annotations

import struct
from itertools import repeat
from typing import NamedTuple

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from .rings import SageInteger


def width_for(bound: int) -> int:
    """Return the number of bytes that hold any coefficient up to ``bound``."""
    return (int(bound).bit_length() + 7) // 8


def unpack(packed: int, width: int) -> list[SageInteger]:
    """Return the coefficients, lowest first."""
    length = -(-width_for(packed) // width)
    chunks = struct.Struct(f"{width}s" * length).unpack(
        int(packed).to_bytes(length * width, "little")
    )
    return list(map(Integer, map(int.from_bytes, chunks, repeat("little"))))


class Packed(NamedTuple):
    """A packed polynomial with its width, and its value at 1, which bounds its coefficients."""

    value: SageInteger
    width: int
    total: SageInteger

    def widened(self, width: int) -> SageInteger:
        """Return the value at a larger width. The coefficients must fit the present one."""
        if width == self.width:
            return self.value
        length = -(-self.value.nbits() // (8 * self.width))
        narrow = int(self.value).to_bytes(length * self.width, "little")
        wide = bytearray(length * width)
        for byte in range(min(self.width, width_for(self.total))):
            wide[byte::width] = narrow[byte :: self.width]
        return ZZ(int.from_bytes(wide, "little"))


def packed_product(powers: list[tuple[Packed, int]], final_width: int) -> SageInteger:
    """
    Multiply powers of polynomials, and return the value at ``final_width``.

    Each product is only as wide as its coefficients need. At the final width they may overflow.
    """

    def times(a: Packed, b: Packed) -> Packed:
        total = a.total * b.total
        width = min(max(width_for(total), a.width, b.width), final_width)
        value = a.widened(width)
        return Packed(value * (value if a is b else b.widened(width)), width, total)

    def power(base: Packed, exponent: int) -> Packed:
        if exponent == 1:
            return base
        half = power(base, exponent // 2)
        return times(times(half, half), base) if exponent % 2 else times(half, half)

    factors = [power(*pair) for pair in powers]
    while len(factors) > 1:
        # The two shortest go first, so that the products are balanced.
        factors.sort(key=lambda factor: -factor.value.nbits() // factor.width)
        factors.append(times(factors.pop(), factors.pop()))
    return factors[0].widened(final_width) if factors else ZZ.one()
