"""Name a word on which a statistic is negative, without listing the words."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from typing import NoReturn

from .moves import Machine, Symbol, terms_to_run
from .statistic import Resolved


def refuse_negative(statistics: Sequence[Resolved]) -> NoReturn:
    """Find a word with a negative total, by keeping the least prefix in each state."""
    for statistic in statistics:
        multiset, terms = statistic.multiset, terms_to_run([statistic])
        machine, factors = Machine(terms, multiset), [statistic.by_steps[term] for term in terms]
        machine.is_shared = False
        symbols = [
            (letter, color, multiset.value(letter, color))
            for letter, colors in enumerate(multiset.palette, 1)
            for color in range(colors)
        ]
        least = {((0,) * len(multiset.eta), machine.start): (0, tuple[Symbol, ...]())}
        for position in range(1, multiset.size + 1):
            before, least = least, {}
            for (seen, state), (total, prefix) in before.items():
                for symbol in symbols:
                    a = symbol[0] - 1
                    if seen[a] < multiset.eta[a]:
                        after, gains = machine.move(state, symbol, position, seen)
                        key = (*seen[:a], seen[a] + 1, *seen[a + 1 :]), after
                        longer = total + sum(map(mul, factors, gains)), (*prefix, symbol)
                        least[key] = min(least.get(key, longer), longer)
        for _, word in sorted(least.values()):
            letters, colors = tuple(s[0] for s in word), tuple(s[1] for s in word)
            if not (multiset.even and sum(colors) % 2):
                statistic.value((letters, colors))
    raise ValueError("a statistic gave two values on one word; it must depend on the word alone")
