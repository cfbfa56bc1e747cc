"""
The transfer route: build all words letter by letter, and merge prefixes that end alike.

It uses the definition of a descent and no closed form. A prefix matters only through the
copies left, the carries' rooms, and the height of its last letter. Each such state holds the
prefixes' distribution so far, packed into one integer.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from sage.misc.misc_c import prod

from ..inputs import Parts
from ..limits import check_limit
from ..polynomials import closed_forms
from ..polynomials.packing import unpack, width_for
from ..polynomials.rings import Poly, ZZ_q, ZZ_qt, ZZ_t
from .statistics import DescentRule, DescentStatistic, carry_step, height

# The copies left of each letter, and each letter's room.
_State = tuple[Parts, Parts]


def _spans(statistics: Sequence[DescentStatistic], n: int) -> list[int]:
    return [1 + sum(map(statistic.weight, range(n))) for statistic in statistics]


def transfer_cost(eta: Parts, palette: Parts, statistics: Sequence[DescentStatistic]) -> int:
    """Estimate the steps; one on a long integer counts as several."""
    carry = statistics[0].rule.carry
    states = prod(
        [(m + 1) * (max(c - 1, 1) if carry else 1) for m, c in zip(eta, palette, strict=True)]
    )
    bits = closed_forms.coefficient_bits(closed_forms.group_letters(eta, palette))
    return int(states * sum(palette) * (1 + prod(_spans(statistics, sum(eta))) * bits // 2000))


def _moves(state: _State, palette: Parts, rule: DescentRule) -> Iterator[tuple[int, _State]]:
    """Yield the height of each letter that can come next, and the state after it."""
    left, rooms = state
    for a, copies in enumerate(left):
        if not copies:
            continue
        fewer = (*left[:a], copies - 1, *left[a + 1 :])
        for color in range(palette[a]):
            after = rooms
            if rule.carry:
                room, color = carry_step(rooms[a], color, palette[a])
                after = (*rooms[:a], room if copies > 1 else 0, *rooms[a + 1 :])
            yield height(a + 1, color, len(palette)), (fewer, after)


def transfer(eta: Parts, palette: Parts, statistics: Sequence[DescentStatistic]) -> Poly:
    """Return the distribution of one statistic, or of two with the same descents."""
    check_limit(
        "transfer",
        transfer_cost(eta, palette, statistics),
        'algorithm="formula" handles des, maj, carry_des and carry_maj',
    )
    rule = statistics[0].rule
    letters = closed_forms.group_letters(eta, palette)
    width = width_for(closed_forms.number_of_words(letters))
    span = _spans(statistics, sum(eta))[0]
    layer: dict[_State, dict[int, int]] = {(eta, (0,) * len(eta)): {0: 1}}
    for position in range(sum(eta)):
        slots = sum(s.weight(position) * span**i for i, s in enumerate(statistics))
        shift = width * slots
        following: dict[_State, dict[int, int]] = defaultdict(dict)
        while layer:
            state, by_height = layer.popitem()
            heights = sorted(by_height)
            up_to = [0, *accumulate(by_height[h] for h in heights)]
            for new, after in _moves(state, palette, rule):
                split = bisect_left if new < 0 and rule.colored_ties else bisect_right
                rising = up_to[split(heights, new)]
                target = following[after]
                target[new] = target.get(new, 0) + rising + ((up_to[-1] - rising) << shift)
        layer = following
    digits = unpack(sum(sum(by_height.values()) for by_height in layer.values()), width)
    if len(statistics) == 1:
        return ZZ_t(digits)
    return ZZ_qt([ZZ_q(digits[start : start + span]) for start in range(0, len(digits), span)])
