"""
Polynomials with nonnegative coefficients as single integers.

A polynomial is stored as its value at 2^(8 * width). Evaluation respects sums and products,
so only the final result needs coefficients that fit in ``width`` bytes.
"""

from __future__ import annotations

from sage.rings.integer_ring import ZZ

from .rings import Poly, SageInteger


def width_for(bound: int) -> int:
    """Return the number of bytes that hold any coefficient up to ``bound``."""
    return (int(bound).bit_length() + 7) // 8


def pack(polynomial: Poly, width: int) -> SageInteger:
    """Evaluate at 2^(8 * width). The coefficients may be wider than that."""
    digits = [int(coefficient) for coefficient in polynomial.list()]
    stride = max(1, -(-width_for(max(digits, default=0)) // width))
    # Every stride-th coefficient has room to itself.
    packed = 0
    for offset in range(stride):
        data = b"".join([d.to_bytes(stride * width, "little") for d in digits[offset::stride]])
        packed += int.from_bytes(data, "little") << (8 * width * offset)
    return ZZ(packed)


def unpack(packed: int, width: int) -> list[int]:
    """Return the coefficients, lowest first."""
    data = int(packed).to_bytes(width_for(packed), "little")
    read = int.from_bytes
    return [read(data[start : start + width], "little") for start in range(0, len(data), width)]
