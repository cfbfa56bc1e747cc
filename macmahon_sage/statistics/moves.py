"""
What the next letter does to the states of a transfer.

All terms run side by side, as one machine. Its moves are worked out once per position, and for
each set of copies only if a term is seen to look at ``step.seen``.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from ..inputs import Parts
from .multiset import ColoredMultiset
from .statistic import Resolved
from .terms import Step, StepTerm

# The automata's states, and the last values from the latest back.
State = tuple[tuple[Hashable, ...], Parts]
# The next state, and each term's increment.
Move = tuple[State, Parts]
# A letter, its color and its value.
Symbol = tuple[int, int, int]


class _Probe(Step):
    """A step that notes whether its ``seen`` is read, also as part of the whole tuple."""

    was_read = False

    def _noting(method: Any) -> Any:
        def noted(self: _Probe, *arguments: object) -> object:
            self.was_read = True
            return method(self, *arguments)

        return noted

    seen = property(_noting(Step.seen.__get__))  # type: ignore[attr-defined]
    __iter__ = _noting(tuple.__iter__)
    __getitem__ = _noting(tuple.__getitem__)
    __hash__ = _noting(tuple.__hash__)


class ReadsSeen(Exception):
    """A term has turned out to depend on the copies seen, so shared moves are void."""


class Machine:
    """Some terms on one multiset."""

    def __init__(self, terms: Sequence[StepTerm], multiset: ColoredMultiset) -> None:
        self.terms, self._multiset = terms, multiset
        self.start: State = tuple(term.start for term in terms), ()
        self._memory = max((term.memory for term in terms), default=0)
        self._by_order = all(term.order_states for term in terms if _has_state(term))
        # The terms that the states' moves cover, and those that need the copies seen alone.
        self.stateful, self.stateless = list(range(len(terms))), list[int]()
        self.is_shared = True

    def _note_reading(self, index: int) -> None:
        if _has_state(self.terms[index]):
            self.is_shared = False
        else:
            self.stateful.remove(index)
            self.stateless.append(index)
        raise ReadsSeen

    def move(self, state: State, symbol: Symbol, position: int, seen: Parts) -> Move:
        """Run the stateful terms."""
        states, last = list(state[0]), state[1]
        rest = seen, self._multiset.sorted_letters[position - 1], self._multiset
        kind = _Probe if self.is_shared else Step
        gains = []
        for index in self.stateful:
            term = self.terms[index]
            step = tuple.__new__(kind, (position, *symbol, last[: term.memory][::-1], *rest))
            try:
                states[index], gain = term.advance(states[index], step)
            except Exception:
                # A shared move may be one that no word takes, so try only the true ones.
                if self.is_shared:
                    self._note_reading(index)
                raise
            if self.is_shared and step.was_read:  # type: ignore[attr-defined]
                self._note_reading(index)
            gains.append(gain)
        return (tuple(states), (symbol[2], *last)[: self._memory]), tuple(gains)

    def stateless_gains(self, symbol: Symbol, position: int, seen: Parts) -> Parts:
        """Run the stateless terms."""
        rest = self._multiset.sorted_letters[position - 1], self._multiset
        step = tuple.__new__(Step, (position, *symbol, (), seen, *rest))
        return tuple([self.terms[index].advance(None, step)[1] for index in self.stateless])

    def runs(
        self, states: Sequence[State], symbol: Symbol, position: int, seen: Parts
    ) -> Iterator[tuple[int, Move]]:
        """Split sorted states into runs with one move, and yield each run's end with the move."""

        def move(i: int) -> Move:
            return self.move(states[i], symbol, position, seen)

        current = move(0)
        changes = _bisected if self._by_order else _scanned
        for end, following in changes(move, 0, current, len(states) - 1):
            yield end, current
            current = following
        yield len(states), current


def _has_state(term: StepTerm) -> bool:
    return term.is_automaton or term.memory > 0


def _scanned(
    move: Callable[[int], Move], low: int, current: Move, high: int
) -> Iterator[tuple[int, Move]]:
    """Yield the places up to ``high`` at which the move changes, with the new move."""
    for i in range(low + 1, high + 1):
        if (following := move(i)) != current:
            yield i, (current := following)


def _bisected(
    move: Callable[[int], Move], low: int, current: Move, high: int
) -> Iterator[tuple[int, Move]]:
    """Do the same where a move never comes back."""
    ahead = [(high, move(high))] if low < high else []
    while ahead:
        high, last = ahead[-1]
        if last != current and high > low + 1:
            ahead.append(((low + high) // 2, move((low + high) // 2)))
            continue
        if last != current:
            yield high, last
        low, current = ahead.pop()


def in_order(states: set[State]) -> list[State]:
    """Sort the states, so that runs are long. States that have no order stay as they are."""
    with suppress(TypeError, ValueError):
        return sorted(states)
    return list(states)


# In type D, this runs first, and its state is the parity of the signs.
_SIGNS = StepTerm(
    "signs", lambda odd, step: (odd ^ step.color, 0), 0, True, 0, order_states=lambda _: 2
)


def terms_to_run(statistics: Sequence[Resolved]) -> list[StepTerm]:
    """List the distinct terms of some statistics."""
    terms = dict.fromkeys(term for statistic in statistics for term in statistic.by_steps)
    return [*[_SIGNS] * statistics[0].multiset.even, *terms]
