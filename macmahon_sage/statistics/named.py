"""The built-in statistics, written as a user would write them."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from ..inputs import Parts
from .descents import carry_step, is_descent
from .multiset import ColoredMultiset
from .statistic import DEFINITIONS, Definition, Statistic, by_order
from .terms import Step

# What a descent adds, by its position i from 0.
Weight = Callable[[int], int]


def _define(
    name: str, statistic: Statistic, most_colors: int | None = None, type_d: Statistic | None = None
) -> None:
    DEFINITIONS[name] = Definition(statistic, most_colors, type_d or statistic)


def _over(descends: Callable[[int, int], bool], weight: Weight) -> Statistic:
    """Sum a weight over the positions where a rule holds. The word starts after a 0."""

    def descent(step: Step) -> int:
        before = step.previous[0] if step.previous else 0
        return weight(step.position - 1) if descends(before, step.value) else 0

    return by_order(Statistic.local(descent, memory=1))


def _drops(before: int, value: int) -> bool:
    return before > value


def _over_carry_descents(weight: Weight) -> Statistic:
    def descent(state: tuple[Parts, int], step: Step) -> tuple[tuple[Parts, int], int]:
        a, (eta, palette) = step.letter - 1, (step.multiset.eta, step.multiset.palette)
        rooms, before = state[0] or (0,) * len(eta), state[1]
        room, carries = carry_step(rooms[a], step.color, palette[a])
        value = -step.letter if carries else step.letter
        # No later copy needs the room of a letter that occurs once.
        rooms = (*rooms[:a], room if eta[a] > 1 else 0, *rooms[a + 1 :])
        return (rooms, value), weight(step.position - 1) if is_descent(before, value) else 0

    def room_states(multiset: ColoredMultiset) -> int:
        return prod(max(c - 1, 1) ** n for (m, c), n in multiset.kinds.items() if m > 1)

    return by_order(Statistic.automaton(descent, ((), 0)), room_states)


def _negative_start(step: Step) -> bool:
    return step.position == 2 and step.previous[0] + step.value < 0


def _inversions(step: Step) -> int:
    return sum(step.seen[step.letter :])


def _inversions_and_negative_sums(step: Step) -> int:
    # An earlier larger letter forms just one of the two with this one, whatever the signs. If
    # this one is negative, an earlier equal letter forms one too, and a smaller letter both.
    smaller, equal = sum(step.seen[: step.letter - 1]), step.seen[step.letter - 1]
    return _inversions(step) + step.color * (equal + 2 * smaller)


def _denert(exceeding: Parts, step: Step) -> tuple[Parts, int]:
    if step.letter > step.sorted_letter:
        weak_inversions = sum(a >= step.letter for a in exceeding)
        return tuple(sorted((*exceeding, step.letter))), step.position + weak_inversions
    return exceeding, _inversions(step) - sum(a > step.letter for a in exceeding)


_neg = Statistic.local(lambda step: step.color > 0)
_type_d_length = Statistic.local(_inversions_and_negative_sums)
_type_d_des = _over(_drops, lambda i: i > 0) + by_order(Statistic.local(_negative_start, memory=1))

_define("des", _over(is_descent, lambda i: 1), type_d=_type_d_des)
_define("maj", _over(is_descent, lambda i: i), type_d=_over(_drops, lambda i: max(i - 1, 0)))
_define("inv", Statistic.local(_inversions), most_colors=1)
_define("asc", by_order(Statistic.window(lambda a, b: a < b)))
_define("plateaus", Statistic.window(lambda a, b: a == b))
_define("peaks", Statistic.window(lambda a, b, c: a < b > c))
_define("exc", Statistic.local(lambda step: step.letter > step.sorted_letter), most_colors=1)
_define("den", Statistic.automaton(_denert, (), name="den"), most_colors=1)
_define("neg", _neg)
_define("length", _type_d_length + _neg, most_colors=2, type_d=_type_d_length)
_define("lin_des", _over(_drops, lambda i: 1))
_define("flag_des", _over(_drops, lambda i: 2 if i else 1), most_colors=2)
_define("flag_maj", 2 * _over(_drops, lambda i: i) + _neg, most_colors=2)
DEFINITIONS["carry_des"] = Definition(_over_carry_descents(lambda i: 1), None, None)
DEFINITIONS["carry_maj"] = Definition(_over_carry_descents(lambda i: i), None, None)
