"""The summands of a statistic, and their values on one word."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, repeat
from typing import Any, NamedTuple

from ..inputs import Parts, raise_at, read_value, shorten
from .multiset import ColoredMultiset, Word


class Step(NamedTuple):
    """One position of a word, as a statistic's function sees it."""

    position: int
    letter: int
    color: int
    value: int
    previous: Parts
    seen: Parts
    sorted_letter: int
    multiset: ColoredMultiset

    def __repr__(self) -> str:
        shown = zip(self._fields[:-1], self, strict=False)
        return f"Step({', '.join(f'{name}={shorten(value)}' for name, value in shown)})"


@lru_cache(maxsize=1)
def _copies_seen(letters: Parts, alphabet: int) -> list[Parts]:
    return list(_running_counts(letters, alphabet))


def _running_counts(letters: Parts, alphabet: int) -> Iterator[Parts]:
    seen = [0] * alphabet
    for letter in letters:
        yield tuple(seen)
        seen[letter - 1] += 1


def steps(word: Word, multiset: ColoredMultiset, memory: int) -> Iterator[Step]:
    """Yield the steps of a word."""
    values, alphabet = multiset.values(word), len(multiset.eta)
    previous = [values[i - memory if i > memory else 0 : i] for i in range(len(values))]
    # The colorings of a short word come one after another, and share these.
    seen = (_copies_seen if len(values) < 50 else _running_counts)(word[0], alphabet)
    rows = zip(count(1), *word, values, previous, seen, multiset.sorted_letters, repeat(multiset))
    return map(tuple.__new__, repeat(Step), rows)


@dataclass(frozen=True, eq=False)
class StepTerm:
    """A sum over the positions, read from the left with the last values and a state."""

    name: str
    function: Callable[..., Any]
    memory: int = 0
    is_automaton: bool = False
    start: Hashable = None
    # For a term that only asks whether the last value lies above some bound: its states apart
    # from that value. The transfer then finds the bound by bisection, and knows its cost.
    order_states: Callable[[ColoredMultiset], int] | None = None

    def advance(self, state: Hashable, step: Step) -> tuple[Hashable, int]:
        """Return the next state and the increment."""
        try:
            if self.is_automaton:
                result = self.function(state, step)
                if not isinstance(result, (tuple, list)) or len(result) != 2:
                    raise TypeError(f"got {shorten(result)}, not a pair (state, increment)")
                after, gain = result
                _check_hashable(after)
            else:
                after, gain = None, self.function(step)
            return after, gain if type(gain) is int else read_value(gain, "an increment")
        except Exception as error:
            in_state = f" in the state {shorten(state)}" * self.is_automaton
            raise_at(error, f"in the statistic {self.name}, at {step}{in_state}")

    def total(self, word: Word, multiset: ColoredMultiset) -> int:
        """Return the value on a word."""
        state, total = self.start, 0
        for step in steps(word, multiset, self.memory):
            state, gain = self.advance(state, step)
            total += gain
        return total


def _check_hashable(state: object) -> None:
    try:
        hash(state)
    except TypeError:
        raise TypeError(
            f"the state {shorten(state)} is not hashable: use a tuple or a frozenset"
        ) from None


def automaton_term(name: str, function: Callable[..., Any], start: Hashable) -> StepTerm:
    """Return the term of an automaton."""
    _check_hashable(start)
    return StepTerm(name, function, is_automaton=True, start=start)


@dataclass(frozen=True)
class Window:
    """Turns a function of neighboring values into one of a step."""

    function: Callable[..., Any]
    width: int

    def __call__(self, step: Step) -> object:
        return self.function(*step.previous, step.value) if step.position >= self.width else 0


@dataclass(frozen=True)
class WordTerm:
    """A function of the whole word."""

    name: str
    function: Callable[[Any], Any]

    def total(self, element: object) -> int:
        """Return the value on a word as the user knows it."""
        try:
            value = self.function(element)
        except Exception as error:
            raise_at(error, f"in the statistic {self.name}, on the word {shorten(element)}")
        try:
            return read_value(value, "")
        except ValueError:
            raise bad_total(value, shorten(element)) from None


def bad_total(value: object, word: str) -> ValueError:
    """Return the error for a value that is no exponent."""
    return ValueError(
        f"the statistic's value on {word} must be an integer from 0 up, not {shorten(value)}"
    )


@dataclass(frozen=True)
class NamedTerm:
    """A built-in statistic, whose definition may depend on the kind of words."""

    name: str
