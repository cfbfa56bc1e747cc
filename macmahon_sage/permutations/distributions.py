"""Choose and run a route to the distribution of one statistic or two."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from numbers import Integral
from typing import TYPE_CHECKING, Any

from ..inputs import read_choice, read_integer, shorten
from ..limits import check_limit
from ..polynomials.closed_forms import Letters, descent_numerator
from ..polynomials.q_closed_forms import carlitz_numerator, q_multinomial
from ..polynomials.rings import Poly, ZZ_q, ZZ_qt, ZZ_t, from_terms
from . import ranking
from .statistics import STATISTICS, DescentStatistic, named_statistic
from .transfer import transfer, transfer_cost

if TYPE_CHECKING:
    from .sets import ColoredMultisetPermutations

Statistics = tuple[Any, ...]
ROUTES = ("formula", "transfer", "enumerate")


def _swap(p: Poly) -> Poly:
    """Exchange q and t."""
    columns = range(max(row.degree() for row in p.list()) + 1)
    return ZZ_qt([ZZ_q([row[i] for row in p.list()]) for i in columns])


def _major(letters: Letters, carry: bool) -> Poly:
    if all(colors == 1 for _, colors in letters):
        return ZZ_t(q_multinomial(letters).list())
    return ZZ_t(sum(carlitz_numerator(letters, carry).list(), ZZ_q.zero()).list())


_FORMULAS: dict[Statistics, Callable[[Letters], Poly]] = {
    ("des",): lambda letters: descent_numerator(letters, False),
    ("carry_des",): lambda letters: descent_numerator(letters, True),
    ("maj",): lambda letters: _major(letters, False),
    ("carry_maj",): lambda letters: _major(letters, True),
    ("inv",): lambda letters: _major(letters, False),
    ("maj", "des"): lambda letters: carlitz_numerator(letters, False),
    ("carry_maj", "carry_des"): lambda letters: carlitz_numerator(letters, True),
    ("des", "maj"): lambda letters: _swap(carlitz_numerator(letters, False)),
    ("carry_des", "carry_maj"): lambda letters: _swap(carlitz_numerator(letters, True)),
}


def read_statistics(value: Any, words: ColoredMultisetPermutations) -> Statistics:
    """Read a name, a function, or a pair of these."""
    entries = list(value) if isinstance(value, (tuple, list)) else [value]
    if len(entries) not in (1, 2):
        raise ValueError(f"give one statistic or a pair, not {len(entries)}")
    for i, entry in enumerate(entries):
        if not callable(entry):
            entries[i] = read_choice(entry, STATISTICS, "statistic")
            named_statistic(entries[i], words._palette)
    return tuple(entries)


def statistics_text(statistics: Statistics) -> str:
    """Name the statistics for a report."""
    names = [s if isinstance(s, str) else getattr(s, "__name__", repr(s)) for s in statistics]
    return names[0] if len(names) == 1 else f"({', '.join(names)})"


def _descent_statistics(statistics: Statistics) -> list[DescentStatistic]:
    """Return the definitions if all are sums over the same descents, else nothing."""
    named = [STATISTICS[s] for s in statistics if isinstance(s, str)]
    found = [s for s in named if isinstance(s, DescentStatistic)]
    return found if len(found) == len(statistics) and found[0].rule == found[-1].rule else []


def routes(statistics: Statistics) -> list[str]:
    """List the routes that know these statistics, the fastest first."""
    has_formula = all(isinstance(s, str) for s in statistics) and statistics in _FORMULAS
    known = has_formula, bool(_descent_statistics(statistics)), True
    return [route for route, works in zip(ROUTES, known, strict=True) if works]


def route_cost(words: ColoredMultisetPermutations, statistics: Statistics, route: str) -> int:
    """Estimate the cost of ``transfer`` or ``enumerate``, in the units of its limit."""
    if route == "transfer":
        return transfer_cost(words._eta, words._palette, _descent_statistics(statistics))
    return int(words.cardinality() * sum(words._eta))


def _evaluator(words: ColoredMultisetPermutations, statistic: Any) -> Callable[..., int]:
    if isinstance(statistic, str):
        return STATISTICS[statistic]

    def evaluate(letters: Any, colors: Any, palette: Any) -> int:
        word = words.element_class(words, letters, colors)
        value = statistic(word)
        if isinstance(value, Integral) and int(value) >= 0:
            return int(value)
        return read_integer(value, f"the statistic's value on {shorten(word)}", 0)

    return evaluate


def _enumerate(words: ColoredMultisetPermutations, statistics: Statistics) -> Poly:
    faster = routes(statistics)[0]
    check_limit(
        "enumerate",
        route_cost(words, statistics, "enumerate"),
        "this statistic needs every word: choose a smaller set"
        if faster == "enumerate"
        else f'use algorithm="{faster}"',
    )
    evaluators = [_evaluator(words, statistic) for statistic in statistics]
    tally = Counter(
        tuple([evaluate(letters, colors, words._palette) for evaluate in evaluators])
        for letters, colors in ranking.words(words._eta, words._palette)
    )
    rows: dict[int, dict[int, int]] = defaultdict(dict)
    for values, count in tally.items():
        rows[values[1] if values[1:] else 0][values[0]] = count
    length = max(rows) + sum(max(row) for row in rows.values())
    check_limit("points", length, "the statistic's values are exponents: scale them down")
    if len(statistics) == 1:
        return from_terms(rows[0])
    return from_terms({j: from_terms(row, ZZ_q) for j, row in rows.items()}, ZZ_qt)


def distribution(words: ColoredMultisetPermutations, statistic: Any, algorithm: Any) -> Poly:
    """Run the chosen route, or else the fastest."""
    statistics = read_statistics(statistic, words)
    known = routes(statistics)
    route = known[0] if algorithm is None else read_choice(algorithm, ROUTES, "algorithm")
    if route not in known:
        raise ValueError(
            f'algorithm="{route}" does not cover {statistics_text(statistics)}; '
            f"use {' or '.join(known)}"
        )
    if route == "formula":
        return _FORMULAS[statistics](words._letters)
    if route == "transfer":
        return transfer(words._eta, words._palette, _descent_statistics(statistics))
    return _enumerate(words, statistics)
