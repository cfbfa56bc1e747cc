r"""
Compare a statistic on words with the Ehrhart series of a polytope.

EXAMPLES::

    sage: from macmahon_sage import *
    sage: C = ColoredMultisetPermutations([3], 3)
    sage: compare(C)
    The two sides differ, first at t^1: 8 against 9.
    words     des on 3-colored permutations of the multiset {1, 1, 1}, by transfer
              4*t^3 + 14*t^2 + 8*t + 1
    polytope  h* of Product of distorted cross polytopes of dimensions (3) with 3 colors, by factors
              4*t^3 + 13*t^2 + 9*t + 1
    sage: bool(compare(C, statistic="carry_des"))
    True
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject

from ..inputs import shorten
from ..limits import refusals_advise
from ..permutations.sets import ColoredMultisetPermutations
from ..polynomials.factored import Factored
from ..polynomials.rings import Poly
from ..polynomials.series import checked_text, denominator_text
from ..polytopes.hulls import as_native
from ..polytopes.products import PolytopeProduct
from ..routes import Route, choose_two
from ..statistics.statistic import Statistics, read_statistics, statistics_text
from ..statistics.tallies import to_tally
from .families import matching_polytope, read_words


class Comparison(SageObject):
    r"""
    The result of :func:`compare`. It is true if the two sides agree.

    The attributes ``word_side`` and ``polytope_side`` hold the polynomials, and
    ``word_algorithm`` and ``polytope_algorithm`` name their routes. With ``against``, the second
    distribution takes the polytope's place.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: result = compare(MultisetPermutations([2, 3]))
        sage: bool(result), result.word_side, result.polytope_algorithm
        (True, 3*t^2 + 6*t + 1, 'factors')
    """

    # Objects that release 0.1.0 saved lack these.
    _second, _note = "polytope", ""

    def __init__(
        self,
        titles: tuple[str, str],
        routes: tuple[str, str],
        sides: tuple[Poly, Poly],
        second: str = "polytope",
        note: str = "",
    ) -> None:
        self._titles, self._second, self._note = titles, second, note
        self.word_algorithm, self.polytope_algorithm = routes
        self.word_side, self.polytope_side = sides

    def __bool__(self) -> bool:
        return bool(self.word_side == self.polytope_side)

    def first_difference(self) -> tuple[Any, Any, Any] | None:
        r"""
        Return the lowest monomial at which the sides differ, with both coefficients.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: compare(ColoredMultisetPermutations([3], 3)).first_difference()
            (t, 8, 9)
            sage: compare(MultisetPermutations([3])).first_difference() is None
            True
        """
        return None if self else self._lowest_difference()[1:]

    def _lowest_difference(self) -> tuple[str, Any, Any, Any]:
        left, right = to_tally(self.word_side), to_tally(self.polytope_side)
        differing = (key for key in left | right if left.get(key) != right.get(key))
        exponents = min(differing, key=lambda key: key[::-1])
        ring = (self.word_side - self.polytope_side).parent()
        variables = [ring.base_ring().gen(), ring.gen()] if len(exponents) == 2 else ring.gens()
        powers = list(zip(variables, exponents, strict=True))
        monomial = prod((x**e for x, e in powers), ring.one())
        place = "*".join(f"{x}^{e}" for x, e in powers)
        return place, monomial, ZZ(left.get(exponents, 0)), ZZ(right.get(exponents, 0))

    def verdict(self) -> str:
        r"""
        Return the report's first line.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: compare(MultisetPermutations([2, 2]), statistic="inv").verdict()
            'The two sides differ, first at t^1: 1 against 4.'
        """
        if self:
            return "The two sides agree."
        place, _, left, right = self._lowest_difference()
        return f"The two sides differ, first at {place}: {left!s} against {right!s}."

    def _rows(self) -> Iterator[tuple[str, str, Poly]]:
        yield "words", f"{self._titles[0]}, by {self.word_algorithm}", self.word_side
        yield self._second, f"{self._titles[1]}, by {self.polytope_algorithm}", self.polytope_side

    def _repr_(self) -> str:
        lines = [f"{side:<10}{how}\n{'':<10}{_abridged(p)}" for side, how, p in self._rows()]
        return "\n".join([self.verdict(), *lines, *filter(None, [self._note])])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{side}</th><td>{escape(how)}</td><td><code>{_abridged(p)}</code></td></tr>"
            for side, how, p in self._rows()
        )
        caption = escape(f"{self.verdict()} {self._note}".strip())
        return f"<table><caption>{caption}</caption>{rows}</table>"

    def _latex_(self) -> str:
        relation = "=" if self else r"\neq"
        return f"{latex(self.word_side)} {relation} {latex(self.polytope_side)}"


def _abridged(polynomial: Poly) -> str:
    text = repr(polynomial)
    return text if len(text) <= 1000 else f"{text[:300]} ... {text[-300:]}"


def _run_both(
    routes: Sequence[Sequence[Route[Any]]], algorithms: Sequence[str | None]
) -> tuple[tuple[str, str], tuple[Any, Any]]:
    """Return the names of the routes taken, and their results."""
    chosen = choose_two(routes, algorithms)
    with refusals_advise("compare needs one side without a closed form: choose a smaller eta"):
        for route in chosen:
            route.cost.check()
        # That side goes first, as it is the one that may still be refused.
        order = sorted((0, 1), key=lambda side: chosen[side].closed_form)
        results = {side: chosen[side].run() for side in order}
    return (chosen[0].name, chosen[1].name), (results[0], results[1])


def _check_denominator(series: Factored, W: ColoredMultisetPermutations) -> None:
    """Equal numerators make an identity only over the denominator of the words' side."""
    if series.numerator.base_ring().variable_names() != ("q",):
        raise ValueError("a pair of statistics goes with one linear form, not a list")
    found, count = sorted(series.exponents), len(series.exponents)
    paper = list(range(count))
    if found != paper and not (W.multiset().even and found == [0, *paper[:-1]]):
        raise ValueError(
            f"this form's series has the denominator {denominator_text(found)}, not the paper's "
            "product of the 1 - q^i*t for i = 0, ..., d; q_ehrhart_series gives it"
        )


def read_against(against: object, statistics: Statistics) -> Statistics:
    """Read the statistics to set against these."""
    others = read_statistics(against)
    if len(others) != len(statistics):
        raise ValueError(
            f"cannot set {statistics_text(statistics)} against {statistics_text(others)}; "
            "give equally many statistics"
        )
    return others


def _two_distributions(
    W: ColoredMultisetPermutations,
    statistics: Statistics,
    others: Statistics,
    algorithms: Sequence[str | None],
) -> Comparison:
    routes = [W.routes(statistics), W.routes(others)]
    if statistics == others and not any(algorithms):
        # One route twice would check nothing.
        open_routes = [route.name for route in routes[0] if not route.obstacle]
        if len(open_routes) < 2:
            raise ValueError(f"{statistics_text(statistics)} has no second route to check it by")
        algorithms = open_routes[1::-1]
    titles = f"{statistics_text(statistics)} on {W}", f"{statistics_text(others)} on the same words"
    return Comparison(titles, *_run_both(routes, algorithms), second="against")


def compare(
    W: ColoredMultisetPermutations,
    P: Any = None,
    statistic: Any = "des",
    *,
    against: Any = None,
    weight: Any = None,
    check: int | None = None,
    word_algorithm: str | None = None,
    polytope_algorithm: str | None = None,
) -> Comparison:
    r"""
    Compare the distribution of a statistic with an `h^*`-polynomial, or with another statistic's.

    At most one side uses a closed form.

    INPUT:

    - ``W`` -- a set of words
    - ``P`` -- a product or a Sage polyhedron; by default :func:`matching_polytope`
    - ``statistic`` -- a :class:`Statistic`, a name or a function of a word; a pair of these is
      compared with the weighted `h^*`-polynomial
    - ``against`` -- as many other statistics, in place of the polytope; the same ones again set
      their closed form against their definition
    - ``weight``, ``check`` -- for a pair, your own weight on the lattice points; see
      :meth:`PolytopeProduct.weighted_ehrhart_series`
    - ``word_algorithm``, ``polytope_algorithm`` -- the routes, if you want to choose them

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: W = SignedMultisetPermutations([1, 2])
        sage: bool(compare(W)), bool(compare(W, statistic=("maj", "des")))
        (True, True)

    Your own statistic: here the excedances, on plain words::

        sage: def excedances(w):
        ....:     return sum(a > b for a, b in zip(w, sorted(w)))
        sage: bool(compare(MultisetPermutations([2, 2, 1]), statistic=excedances))
        True

    Two statistics, and a law against its definition::

        sage: bool(compare(W, statistic="length", against="flag_maj"))
        True
        sage: law = compare(W, statistic="flag_des", against="flag_des")
        sage: bool(law), law.word_algorithm, law.polytope_algorithm
        (True, 'transfer', 'formula')
    """
    W, statistics = read_words(W), read_statistics(statistic)
    title, algorithms = (
        f"{statistics_text(statistics)} on {W}",
        [word_algorithm, polytope_algorithm],
    )
    if against is not None:
        if P is not None or weight is not None:
            raise ValueError("give a polytope and its weight, or against=, not both")
        return _two_distributions(W, statistics, read_against(against, statistics), algorithms)
    if P is None:
        P = matching_polytope(W)
    elif as_native(P) is not None:
        P = PolytopeProduct(P)
    elif not isinstance(P, PolytopeProduct):
        raise TypeError(
            f"P must be a polytope, not {shorten(P)}; pass a statistic as statistic=..."
        )
    if len(statistics) > 2:
        raise ValueError("a polytope's series matches one statistic or a pair, not more")
    weighted = len(statistics) == 2
    if weight is not None and not weighted:
        raise ValueError('a weight goes with a pair of statistics, such as ("maj", "des")')
    routes: list[Sequence[Route[Any]]] = [
        W.routes(statistics),
        P.routes(weighted, weight=weight, check=check),
    ]
    names, (left, right) = _run_both(routes, algorithms)
    if weight is not None and right.checked is None:
        _check_denominator(right, W)
    titles = title, f"{'weighted ' * weighted}h* of {P}"
    return Comparison(titles, names, (left, right.numerator), note=checked_text(right))
