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
from sage.structure.sage_object import SageObject

from ..inputs import shorten
from ..limits import refusals_advise
from ..permutations.sets import ColoredMultisetPermutations
from ..polynomials.rings import Poly, ZZ_qt
from ..polytopes.hulls import as_native
from ..polytopes.products import PolytopeProduct
from ..routes import Route, choose_two
from ..statistics.statistic import read_statistics, statistics_text
from .families import matching_polytope


class Comparison(SageObject):
    r"""
    The result of :func:`compare`. It is true if the two sides agree.

    The attributes ``word_side`` and ``polytope_side`` hold the polynomials, and
    ``word_algorithm`` and ``polytope_algorithm`` name their routes.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: result = compare(MultisetPermutations([2, 3]))
        sage: bool(result), result.word_side, result.polytope_algorithm
        (True, 3*t^2 + 6*t + 1, 'factors')
    """

    def __init__(
        self, titles: tuple[str, str], routes: tuple[str, str], sides: tuple[Poly, Poly]
    ) -> None:
        self._titles = titles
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
        if self:
            return None
        left, right = self.word_side, self.polytope_side
        j = (left - right).valuation()
        monomial, left, right = left.parent().gen() ** j, left[j], right[j]
        if monomial.parent() is ZZ_qt:
            i = (left - right).valuation()
            monomial, left, right = left.parent().gen() ** i * monomial, left[i], right[i]
        return monomial, left, right

    def _verdict(self) -> str:
        difference = self.first_difference()
        if difference is None:
            return "The two sides agree."
        monomial, left, right = difference
        j = monomial.degree()
        place = f"q^{monomial[j].degree()}*t^{j}" if monomial.parent() is ZZ_qt else f"t^{j}"
        return f"The two sides differ, first at {place}: {left!s} against {right!s}."

    def _rows(self) -> Iterator[tuple[str, str, Poly]]:
        yield "words", f"{self._titles[0]}, by {self.word_algorithm}", self.word_side
        yield "polytope", f"{self._titles[1]}, by {self.polytope_algorithm}", self.polytope_side

    def _repr_(self) -> str:
        lines = [f"{side:<10}{how}\n{'':<10}{_abridged(p)}" for side, how, p in self._rows()]
        return "\n".join([self._verdict(), *lines])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{side}</th><td>{escape(how)}</td><td><code>{_abridged(p)}</code></td></tr>"
            for side, how, p in self._rows()
        )
        return f"<table><caption>{escape(self._verdict())}</caption>{rows}</table>"

    def _latex_(self) -> str:
        relation = "=" if self else r"\neq"
        return f"{latex(self.word_side)} {relation} {latex(self.polytope_side)}"


def _abridged(polynomial: Poly) -> str:
    text = repr(polynomial)
    return text if len(text) <= 1000 else f"{text[:300]} ... {text[-300:]}"


def _run_both(routes: Sequence[Route[Any]]) -> list[Any]:
    with refusals_advise("compare needs one side without a closed form: choose a smaller eta"):
        # That side goes first, as it is the one that may be refused.
        order = sorted((0, 1), key=lambda side: routes[side].closed_form)
        results = {side: routes[side].follow() for side in order}
    return [results[0], results[1]]


def compare(
    W: ColoredMultisetPermutations,
    P: Any = None,
    statistic: Any = "des",
    *,
    word_algorithm: str | None = None,
    polytope_algorithm: str | None = None,
) -> Comparison:
    r"""
    Compare the distribution of a statistic with an `h^*`-polynomial.

    At most one side uses a closed form.

    INPUT:

    - ``W`` -- a set of words
    - ``P`` -- a product or a Sage polyhedron; by default :func:`matching_polytope`
    - ``statistic`` -- a name or a function of a word; a pair of these is compared with the
      weighted `h^*`-polynomial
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
    """
    matching = matching_polytope(W)
    if P is None:
        P = matching
    elif as_native(P) is not None:
        P = PolytopeProduct(P)
    elif not isinstance(P, PolytopeProduct):
        raise TypeError(
            f"P must be a polytope, not {shorten(P)}; pass a statistic as statistic=..."
        )
    statistics = read_statistics(statistic)
    if len(statistics) > 2:
        raise ValueError("a polytope's series matches one statistic or a pair, not more")
    weighted = len(statistics) == 2
    routes: list[Sequence[Route[Any]]] = [W.routes(statistics), P.routes(weighted)]
    chosen = choose_two(routes, (word_algorithm, polytope_algorithm))
    left, right = _run_both(chosen)
    titles = f"{statistics_text(statistics)} on {W}", f"{'weighted ' * weighted}h* of {P}"
    return Comparison(titles, (chosen[0].name, chosen[1].name), (left, right.numerator))
