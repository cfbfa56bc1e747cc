r"""
Statistics on words.

A statistic that reads a word from the left, and remembers little, needs no list of words.

EXAMPLES::

    sage: from macmahon_sage import *
    sage: peaks = Statistic.window(lambda a, b, c: a < b > c)
    sage: MultisetPermutations([2, 2, 2]).distribution(peaks)
    22*t^2 + 40*t + 28
    sage: MultisetPermutations([10, 10, 10, 10]).distribution(peaks)[0]
    30334283452916420
"""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from sage.rings.integer_ring import ZZ

from ..inputs import is_sequence, raise_at, read_choice, read_integer, read_vector, shorten
from ..limits import check_limit
from ..polynomials.rings import SageInteger
from ..signatures import instance_call
from .multiset import ColoredMultiset, Word
from .terms import NamedTerm, StepTerm, Window, WordTerm, automaton_term, bad_total

# None stands for the constant 1.
Term = StepTerm | WordTerm | NamedTerm | None
Combination = dict[Term, int]


class Statistic:
    r"""
    A function from words to nonnegative integers.

    ``Statistic(name)`` is a built-in one, and ``Statistic(f)`` wraps a function of a whole word.
    The latter needs every word listed; :meth:`window`, :meth:`local` and :meth:`automaton` do not.
    Statistics can be added, subtracted and multiplied by integers.

    The names are ``des``, ``maj``, ``inv``, ``asc``, ``plateaus``, ``peaks``, ``exc``, ``den``,
    ``neg``, ``length``, ``lin_des``, ``flag_des``, ``flag_maj``, ``carry_des`` and ``carry_maj``.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: W = MultisetPermutations([3, 2, 2, 3])
        sage: Statistic("den")(W("4232314141"))
        27
        sage: s = 2 * Statistic("maj") - Statistic("des"); s
        2*maj - des
        sage: s([2, 3, 1])
        3
    """

    def __init__(self, definition: str | Callable[[Any], Any], name: str | None = None) -> None:
        self._terms: Combination
        if isinstance(definition, Statistic):
            self._terms, own_name = definition._terms, definition._name
        elif callable(definition):
            own_name = _name_of(definition, name)
            self._terms = {WordTerm(own_name, definition): 1}
        else:
            own_name = read_choice(definition, DEFINITIONS, "statistic")
            self._terms = {NamedTerm(own_name): 1}
        self._name: str = own_name if name is None else str(name)

    @staticmethod
    def window(
        f: Callable[..., Any], name: str | None = None, *, width: int | None = None
    ) -> Statistic:
        r"""
        Return the sum of ``f(a, b, ...)`` over all runs of neighboring values.

        A run is as long as ``f`` has parameters without a default, or else ``width``. A value
        is the letter on plain words, the signed letter on signed ones, and in general the
        place in the paper's order.

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: big_drops = Statistic.window(lambda a, b: a > b + 1, name="big_drops")
            sage: MultisetPermutations([1, 1, 1]).distribution(big_drops)
            2*t + 4
        """
        name = _name_of(f, name)
        width = _parameters(f) if width is None else read_integer(width, "the width", 1)
        if not width:
            raise TypeError(f"cannot tell how many values {name} takes; give width=")
        return _combination({StepTerm(name, Window(f, width), width - 1): 1}, name)

    @staticmethod
    def local(f: Callable[[Any], Any], memory: int = 0, name: str | None = None) -> Statistic:
        r"""
        Return the sum of ``f(step)`` over the positions.

        A step has these attributes, which hold Python integers:

        - ``position`` -- from 1 to `n`
        - ``letter``, ``color`` -- as in ``word.letters()`` and ``word.colors()``
        - ``value`` -- as in :meth:`window`
        - ``previous`` -- the last ``memory`` values, the latest last; fewer at the start
        - ``seen`` -- ``seen[a - 1]`` copies of the letter ``a`` came before
        - ``sorted_letter`` -- the letter at this position in the sorted word
        - ``multiset`` -- has ``eta``, each letter's number of colors ``palette``, and ``size``

        EXAMPLES::

            sage: from macmahon_sage import *
            sage: fixed = Statistic.local(lambda step: step.letter == step.sorted_letter)
            sage: MultisetPermutations([4] * 4).distribution(fixed)[0]
            748521
        """
        name = _name_of(f, name)
        return _combination({StepTerm(name, f, read_integer(memory, "the memory", 0)): 1}, name)

    @staticmethod
    def automaton(
        f: Callable[[Any, Any], Any], start: Hashable, name: str | None = None
    ) -> Statistic:
        r"""
        Return the sum of the increments, where ``f(state, step)`` is ``(next state, increment)``.

        States are hashable, and the fewer the better. The step is that of :meth:`local`.

        EXAMPLES:

        Left-to-right maxima give the Stirling numbers of the first kind::

            sage: from macmahon_sage import *
            sage: def record(best, step):
            ....:     return max(best, step.letter), step.letter > best
            sage: MultisetPermutations([1] * 4).distribution(Statistic.automaton(record, 0))
            t^4 + 6*t^3 + 11*t^2 + 6*t
        """
        name = _name_of(f, name)
        return _combination({automaton_term(name, f, start): 1}, name)

    def _evaluate(self, word: Any) -> SageInteger:
        plain, multiset = _read_word(word)
        return ZZ(Resolved(self, multiset).value(plain, word))

    __call__ = instance_call(_evaluate)

    def __repr__(self) -> str:
        return self._name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Statistic) and self._terms == other._terms

    def __hash__(self) -> int:
        return hash(frozenset(self._terms.values()))

    def _grouped(self) -> str:
        return f"({self._name})" if " " in self._name or self._name[:1] == "-" else self._name

    def _plus(self, other: object, sign: int) -> Any:
        if isinstance(other, Integral):
            other = _combination({None: int(other)}, str(other))
        if not isinstance(other, Statistic):
            return NotImplemented
        terms = Counter(self._terms)
        terms.update({term: sign * factor for term, factor in other._terms.items()})
        name = f"{self} + {other}" if sign > 0 else f"{self} - {other._grouped()}"
        return _combination(terms, name if other._terms else self._name)

    def __add__(self, other: Statistic | int) -> Statistic:
        return self._plus(other, 1)

    __radd__ = __add__

    def __sub__(self, other: Statistic | int) -> Statistic:
        return self._plus(other, -1)

    def __rsub__(self, other: int) -> Statistic:
        return (-self)._plus(other, 1)

    def __mul__(self, factor: int) -> Statistic:
        if not isinstance(factor, Integral):
            raise TypeError(f"a statistic can be multiplied by an integer, not {shorten(factor)}")
        terms = {term: int(factor) * own for term, own in self._terms.items()}
        return _combination(terms, f"{factor}*{self._grouped()}")

    __rmul__ = __mul__

    def __neg__(self) -> Statistic:
        return Statistic(self * -1, f"-{self._grouped()}")


def _combination(terms: Combination, name: str) -> Statistic:
    statistic = Statistic.__new__(Statistic)
    statistic._terms = {term: factor for term, factor in terms.items() if factor}
    statistic._name = name
    return statistic


def _name_of(function: object, name: object) -> str:
    if not callable(function):
        raise TypeError(f"expected a function, not {shorten(function)}")
    return str(getattr(function, "__name__", type(function).__name__) if name is None else name)


def _parameters(function: Callable[..., Any]) -> int:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return 0
    if any(p.kind is p.VAR_POSITIONAL for p in parameters):
        return 0
    return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters)


def _read_word(word: Any) -> tuple[Word, ColoredMultiset]:
    """Read a word of a set, or a list of signed letters."""
    if hasattr(word, "parent") and hasattr(word.parent(), "multiset"):
        plain = tuple(map(int, word.letters())), tuple(map(int, word.colors()))
        return plain, word.parent().multiset()
    if not is_sequence(word) or 0 in (entries := read_vector(word, None, "the word")):
        raise TypeError(f"expected a word W(...) or a list of letters from 1, not {shorten(word)}")
    copies = Counter(map(abs, entries))
    check_limit("size", max(copies, default=0), "number the letters from 1")
    eta = tuple(copies[letter] for letter in range(1, max(copies, default=0) + 1))
    signs = tuple(int(entry < 0) for entry in entries)
    return (tuple(map(abs, entries)), signs), ColoredMultiset(eta, (1 + any(signs),) * len(eta))


@dataclass(frozen=True)
class Definition:
    """A built-in statistic, and the words that it is defined on."""

    statistic: Statistic
    most_colors: int | None
    in_type_d: Statistic | None


DEFINITIONS: dict[str, Definition] = {}


def by_order(
    statistic: Statistic, states: Callable[[ColoredMultiset], int] = lambda _: 1
) -> Statistic:
    """Declare a statistic's ``order_states``. A wrong declaration gives wrong results."""
    ((term, factor),) = statistic._terms.items()
    assert isinstance(term, StepTerm)
    return _combination({replace(term, order_states=states): factor}, statistic._name)


def terms_of(statistic: Statistic) -> Combination:
    """Return the terms with their factors, the built-in ones by name."""
    return statistic._terms


def _definition(name: str, multiset: ColoredMultiset) -> Statistic:
    definition = DEFINITIONS[name]
    most = definition.most_colors
    if most is not None and multiset.most_colors > most:
        where = "without signs or colors" if most == 1 else "with at most two colors"
        raise ValueError(f"{name} is defined on words {where}; use des, maj or your own statistic")
    if not multiset.even:
        return definition.statistic
    if definition.in_type_d is None:
        raise ValueError(f"{name} is not defined in type D; use des, maj or your own statistic")
    return definition.in_type_d


class Resolved:
    """A statistic on one multiset, with the built-in names replaced by their definitions."""

    def __init__(self, statistic: Statistic, multiset: ColoredMultiset) -> None:
        self.multiset = multiset
        self.constant = 0
        self.by_steps: Counter[StepTerm] = Counter()
        self.by_words: list[tuple[WordTerm, int]] = []
        self._add(statistic, 1)

    def _add(self, statistic: Statistic, outer: int) -> None:
        for term, factor in terms_of(statistic).items():
            if term is None:
                self.constant += outer * factor
            elif isinstance(term, NamedTerm):
                self._add(_definition(term.name, self.multiset), outer * factor)
            elif isinstance(term, StepTerm):
                self.by_steps[term] += outer * factor
            else:
                self.by_words.append((term, outer * factor))

    def value(self, word: Word, element: object = None) -> int:
        """Evaluate on a word. Functions of the whole word get it as ``element``."""
        total = self.constant
        try:
            for term, factor in self.by_steps.items():
                total += factor * term.total(word, self.multiset)
        except Exception as error:
            raise_at(error, f"on the word {self.multiset.word_text(word)[:200]}")
        for function, factor in self.by_words:
            total += factor * function.total(element)
        if total < 0:
            raise bad_total(total, self.multiset.word_text(word)[:200])
        return total


Statistics = tuple[Statistic, ...]


def read_statistics(value: Any) -> Statistics:
    """Read a statistic, a name or a function, or several of these. Text may list names."""
    entries: Iterable[Any] = value if isinstance(value, (tuple, list)) else [value]
    if isinstance(value, str):
        entries = value.strip().removeprefix("(").removesuffix(")").split(",")
    statistics = tuple(map(Statistic, entries))
    if not statistics:
        raise ValueError("give at least one statistic")
    return statistics


def statistics_text(statistics: Sequence[Statistic]) -> str:
    """Name the statistics for a report."""
    return str(statistics[0]) if len(statistics) == 1 else str(tuple(statistics))
