"""
List the words with few descents, at a cost that follows their number.

Whatever came before, a copy of a letter with two colors or more can carry or not. So the fewest
descents of an arrangement's colorings are those of its best choice of signs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ..inputs import Parts
from ..statistics.descents import carry_step
from ..statistics.multiset import Word

# The descents that a signed letter adds, from its position, the value before it, and its own.
Descents = Callable[[int, int, int], int]


def _values(letter: int, palette: Parts) -> Parts:
    return (letter, -letter) if palette[letter - 1] > 1 else (letter,)


def _arrangements(eta: Parts, palette: Parts, descents: Descents, most: int) -> Iterator[Parts]:
    # A prefix, the copies left, and the fewest descents for each value that it can end in.
    pending: list[tuple[Parts, Parts, dict[int, int]]] = [((), eta, {0: 0})]
    while pending:
        prefix, left, fewest = pending.pop()
        available = [a for a, copies in enumerate(left, 1) if copies]
        if not available:
            yield prefix
        for a in reversed(available):
            # The rest can follow in rising order, after one drop at most.
            totals = {
                value: min(n + descents(len(prefix) + 1, last, value) for last, n in fewest.items())
                for value in _values(a, palette)
            }
            if any(n + (value > available[0]) <= most for value, n in totals.items()):
                pending.append(((*prefix, a), (*left[: a - 1], left[a - 1] - 1, *left[a:]), totals))


def _colorings(letters: Parts, palette: Parts, descents: Descents, most: int) -> Iterator[Parts]:
    n = len(letters)
    # to_come[i][value]: the fewest descents after the first i letters, if those end in value.
    to_come = [dict.fromkeys(_values(a, palette), 0) for a in letters]
    to_come.insert(0, {0: 0})
    for i in reversed(range(n)):
        for last in to_come[i]:
            to_come[i][last] = min(descents(i + 1, last, v) + m for v, m in to_come[i + 1].items())

    def extend(colors: Parts, rooms: Parts, last: int, spent: int) -> Iterator[_Partial]:
        i, a = len(colors) + 1, letters[len(colors)]
        room, count = rooms[a - 1], palette[a - 1]
        for value, choices in ((a, range(room + 1)), (-a, range(room + 1, count))):
            total = spent + descents(i, last, value)
            for color in choices if choices and total + to_come[i][value] <= most else ():
                after = (*rooms[: a - 1], carry_step(room, color, count)[0], *rooms[a:])
                yield (*colors, color), after, value, total

    branches: list[Iterator[_Partial]] = [iter([((), (0,) * len(palette), 0, 0)])]
    while branches:
        partial = next(branches[-1], None)
        if partial is None:
            branches.pop()
        elif len(partial[0]) == n:
            yield partial[0]
        else:
            branches.append(extend(*partial))


# The colors so far, the letters' rooms, the last value, and the descents so far.
_Partial = tuple[Parts, Parts, int, int]


def with_few_descents(eta: Parts, palette: Parts, descents: Descents, most: int) -> Iterator[Word]:
    """Yield, in the set's order, the words whose carry word has at most ``most`` descents."""
    for letters in _arrangements(eta, palette, descents, most):
        yield from ((letters, colors) for colors in _colorings(letters, palette, descents, most))
