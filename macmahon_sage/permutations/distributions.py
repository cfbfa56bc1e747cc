"""The routes to a distribution on a set of words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import islice

from ..inputs import Parts
from ..limits import Cost
from ..polynomials.closed_forms import coefficient_bits
from ..polynomials.rings import Poly
from ..progress import terminal_progress
from ..routes import Route
from ..statistics.laws import find_law
from ..statistics.negative import refuse_negative
from ..statistics.statistic import Resolved, Statistics, statistics_text
from ..statistics.tallies import from_tally
from ..statistics.transfer import transfer, transfer_cost
from . import ranking
from .words import WordSet

_BATCH = 2000
_QUICK = 50_000


def _enumerate(words: WordSet, statistics: Sequence[Resolved]) -> Poly:
    multiset = words.multiset()
    needs_elements = any(statistic.by_words for statistic in statistics)
    stream, tally = ranking.words(multiset), Counter[Parts]()
    total = multiset.arrangements * multiset.colorings
    with terminal_progress() as display:
        for done in range(0, total, _BATCH):
            display.update(f"enumerate: {done} of {total} words")
            for word in islice(stream, _BATCH):
                element = words.element_class(words, *word) if needs_elements else None
                tally[tuple([statistic.value(word, element) for statistic in statistics])] += 1
    return from_tally(tally, len(statistics))


def distribution_routes(words: WordSet, statistics: Statistics) -> list[Route[Poly]]:
    """Return the routes, the preferred one first."""
    multiset = words.multiset()
    resolved = [Resolved(statistic, multiset) for statistic in statistics]
    law = find_law(statistics, multiset)
    stepwise = not any(statistic.by_words for statistic in resolved)
    known = [name for name, works in (("formula", law), ("transfer", stepwise)) if works]

    def obstacle(name: str) -> str:
        others = " or ".join([*known, "enumerate"])
        text = f'algorithm="{name}" does not cover {statistics_text(statistics)}; use {others}'
        return "" if name in known else text

    def by_law() -> Poly:
        assert law
        return law.distribution(statistics, multiset) or refuse_negative(resolved)

    def letters_to_read() -> Cost:
        remedy = (
            f'use algorithm="{known[0]}"'
            if known
            else "a plain function needs every word: write it with Statistic.window, "
            "Statistic.local or Statistic.automaton, or choose a smaller set"
        )
        bits = coefficient_bits(multiset.kinds)
        count = 1 << bits if bits > 999 else multiset.arrangements * multiset.colorings
        return Cost("enumerate", count * multiset.size, remedy, count * multiset.size <= _QUICK)

    remedy = 'use algorithm="formula"' if law else "choose a smaller eta, or remember fewer values"
    routes = [
        Route(
            "formula",
            by_law,
            partial(law.cost, multiset.kinds) if law else None,
            obstacle("formula"),
            True,
        ),
        Route(
            "transfer",
            lambda: transfer(resolved),
            lambda: transfer_cost(resolved, remedy),
            obstacle("transfer"),
        ),
        Route("enumerate", lambda: _enumerate(words, resolved), letters_to_read),
    ]
    # With many statistics on few words, nearly all of the transfer's slots would stay empty.
    if len(statistics) > 2 and routes[2].cost.quick:
        routes[1:] = routes[:0:-1]
    return routes
