"""
A joint distribution as one integer.

Each tuple of values has a slot of ``width`` bits. The first statistic's slots lie next to each
other, and each later one strides over the spans of those before it. The ranges of a user's
statistics are not known in advance, so the spans grow as the words do.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, product
from operator import mul
from typing import Any

import gmpy2

from ..inputs import Parts
from ..polynomials.packing import unpack
from ..polynomials.rings import Poly, ZZ_q, ZZ_qt, ZZ_t
from .tallies import from_tally

# An integer of gmpy2, whose sums and shifts are several times as fast as Python's.
Packed = Any


class Layout:
    """Where each tuple of values has its slot."""

    def __init__(self, width: int, constants: Sequence[int]) -> None:
        self._width = width
        # The values in the first slot, and how far above them any word's values may lie.
        self._lowest = list(constants)
        self._reach = [0] * len(constants)
        self._spans = [1] * (len(constants) - 1)

    def strides(self) -> list[int]:
        """Return the bits by which each statistic's unit shifts."""
        return list(accumulate(self._spans, mul, initial=self._width))

    def extend(self, low: Sequence[int], high: Sequence[int], left: int) -> list[tuple[int, int]]:
        """
        Admit one more position's increments, with ``left`` positions to come.

        Return the pairs of old and new chunk lengths with which to :func:`respace` each integer.
        """
        changes = []
        for i, (least, most) in enumerate(zip(low, high, strict=True)):
            self._lowest[i] += least
            self._reach[i] += most - least
            if i < len(self._spans) and (needed := self._reach[i] + 1) > self._spans[i]:
                before = self.strides()[i + 1]
                self._spans[i] = needed + min(left * (most - least), needed // 2 + 8)
                changes.append((before, self.strides()[i + 1]))
        return changes

    def polynomial(self, packed: Packed) -> Poly | None:
        """Return the distribution, or ``None`` if a value is negative."""
        digits = unpack(packed, self._width)
        if not any(self._lowest) and len(self._spans) < 2:
            if not self._spans:
                return ZZ_t(digits)
            (span,) = self._spans
            return ZZ_qt([ZZ_q(digits[i : i + span]) for i in range(0, len(digits), span)])
        spans = [*self._spans, len(digits) * self._width // self.strides()[-1] + 1]
        ranges = [range(low, low + n) for low, n in zip(self._lowest, spans, strict=True)]
        slots = zip(product(*ranges[::-1]), digits, strict=False)
        tally: dict[Parts, int] = {values[::-1]: count for values, count in slots if count}
        return from_tally(tally, len(spans)) if min(map(min, tally)) >= 0 else None


def respace(packed: Packed, changes: Sequence[tuple[int, int]]) -> Packed:
    """Move an integer to a layout with larger spans."""
    for before, after in changes:
        if packed.bit_length() > before:
            packed = gmpy2.pack(gmpy2.unpack(packed, before), after)
    return packed
