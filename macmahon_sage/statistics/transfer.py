"""
The transfer route: build all words letter by letter, and merge the prefixes that act alike.

It uses the statistics' definitions and no closed form. A prefix matters only through its copies
of each letter, called its node, and the state of the statistics' machine. Each such pair holds
the prefixes' joint distribution, packed into one integer.

Neighboring states often make the same move, as all last letters above the new one do for a
descent. With running sums over a node's states, such a run costs one addition.
"""

from __future__ import annotations

import gc
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import accumulate, repeat
from math import prod
from operator import itemgetter, mul
from random import Random

import gmpy2

from ..inputs import Parts
from ..limits import Cost, get_limits
from ..polynomials.closed_forms import coefficient_bits
from ..polynomials.packing import width_for
from ..polynomials.rings import Poly
from ..progress import terminal_progress
from .moves import Machine, Move, ReadsSeen, State, Symbol, in_order, terms_to_run
from .multiset import ColoredMultiset, Word
from .negative import refuse_negative
from .packed import Layout, Packed, respace
from .statistic import Resolved
from .terms import StepTerm
from .watch import Watch

# A node is one integer, with a digit for each letter. States go by their place in a sorted list.
Layer = dict[int, dict[int, Packed]]
# Some states' numbers, and for each symbol their runs.
Table = tuple[list[int], dict[int, list[tuple[int, Move]]]]
# For each letter, its digit's unit and base in a node, and a sum for each of its runs: the
# places of two running sums to subtract, the symbol, the shift, and the next state.
Program = list[tuple[int, int, list[tuple[int, int, int, int, int]]]]

# Up to this cost, a comparison goes by the definition even where it has a closed form.
_QUICK = 50_000


def _automata(terms: Sequence[StepTerm]) -> str:
    """Name the terms whose states cannot be counted in advance."""
    return ", ".join(term.name for term in terms if term.is_automaton and not term.order_states)


def _sample_words(multiset: ColoredMultiset) -> Iterator[Word]:
    rng, letters = Random(0), multiset.sorted_letters
    yield letters, (0,) * len(letters)
    for order in (letters[::-1], tuple(rng.sample(letters, len(letters)))):
        colors = [rng.randrange(multiset.palette[letter - 1]) for letter in order]
        if multiset.even and sum(colors) % 2:
            colors[0] ^= 1
        yield order, tuple(colors)


def transfer_cost(statistics: Sequence[Resolved], remedy: str) -> Cost:
    """Estimate the steps; one on a long integer counts as several. Automata get one state."""
    multiset, terms = statistics[0].multiset, terms_to_run(statistics)
    symbols, bits = sum(multiset.palette), coefficient_bits(multiset.kinds)
    steps = symbols * prod((m + 1) ** min(n, 999) for (m, _), n in multiset.kinds.items())
    steps *= max((t.order_states(multiset) for t in terms if t.order_states), default=1)
    memory = max((term.memory for term in terms if not term.order_states), default=0)
    steps *= symbols ** min(memory, max(multiset.size - 1, 0), 99)
    slots = 1
    # An automaton is watched instead, as even one word may be too much for it.
    if (
        not _automata(terms)
        and _QUICK < 1000 * steps * (1 + bits // 4000) < 1000 * get_limits()["transfer"]
    ):
        for statistic in statistics:
            values = list(map(statistic.value, _sample_words(multiset)))
            slots *= 1 + max(values) - min(values)
    steps *= 1 + slots * bits // 4000
    return Cost("transfer", steps, remedy, quick=steps <= _QUICK)


class _Transfer:
    """The layer of all prefixes of one length."""

    def __init__(self, statistics: Sequence[Resolved], terms: list[StepTerm], watch: Watch) -> None:
        self._multiset = multiset = statistics[0].multiset
        self._machine, self._watch = Machine(terms, multiset), watch
        self._factors = [[s.by_steps[term] for term in terms] for s in statistics]
        width = width_for(multiset.arrangements * multiset.colorings * (1 + multiset.even))
        self._layout = Layout(width, [statistic.constant for statistic in statistics])
        self._symbols: list[Symbol] = []
        # For each letter: its digit's unit and base in a node, and its symbols' numbers.
        self._letters: list[tuple[int, int, range]] = []
        unit = 1
        for letter, (copies, colors) in enumerate(
            zip(multiset.eta, multiset.palette, strict=True), 1
        ):
            first = len(self._symbols)
            self._symbols += [(letter, c, multiset.value(letter, c)) for c in range(colors)]
            self._letters.append((unit, copies + 1, range(first, first + colors)))
            unit *= copies + 1
        self._states: list[State] = [self._machine.start]
        self._layer: Layer = {0: {0: gmpy2.mpz(1)}}
        self._position, self._size = 0, 1

    def _seen(self, node: int) -> Parts:
        return tuple([node // unit % base for unit, base, _ in self._letters])

    def _open_symbols(self, seen: Parts) -> list[int]:
        pairs = zip(seen, self._letters, strict=True)
        return [s for copies, (_, base, numbers) in pairs if copies < base - 1 for s in numbers]

    def _table(self, numbers: list[int], symbols: Iterable[int], seen: Parts) -> Table:
        states, found = [self._states[number] for number in numbers], {}
        for s in symbols:
            runs = []
            for run in self._machine.runs(states, self._symbols[s], self._position, seen):
                runs.append(run)
                self._watch.note_move()
            found[s] = runs
        return numbers, found

    def _plan(self) -> tuple[dict[int | None, Table], dict[int, dict[int, Parts]]]:
        """Return the tables by node, or under ``None`` for all; and the stateless terms' gains."""
        machine, layer = self._machine, self._layer
        runs: dict[int | None, Table] = {}
        if machine.is_shared:
            numbers = sorted(set[int]().union(*layer.values()))
            runs[None] = self._table(
                numbers, range(len(self._symbols)), self._seen(next(iter(layer)))
            )
        gains = {}
        for node in layer if machine.stateless or not machine.is_shared else ():
            seen = self._seen(node)
            symbols = self._open_symbols(seen)
            if not machine.is_shared:
                runs[node] = self._table(sorted(layer[node]), symbols, seen)
            if machine.stateless:
                gains[node] = {
                    s: machine.stateless_gains(self._symbols[s], self._position, seen)
                    for s in symbols
                }
            self._watch.tick()
        return runs, gains

    def _increments(self, gains: set[Parts], terms: Sequence[int]) -> dict[Parts, list[int]]:
        """Turn the terms' increments into the statistics'."""
        factors = [[row[index] for index in terms] for row in self._factors]
        return {gain: [sum(map(mul, row, gain)) for row in factors] for gain in gains}

    def _make_room(self, groups: Sequence[dict[Parts, list[int]]]) -> list[dict[Parts, int]]:
        """Fit the layout to sums of one increment from each group, and return their shifts."""
        lows = [list(map(min, zip(*group.values(), strict=True))) for group in groups]
        highs = [list(map(max, zip(*group.values(), strict=True))) for group in groups]
        low, high = ([sum(c) for c in zip(*ends, strict=True)] for ends in (lows, highs))
        changes = self._layout.extend(low, high, self._multiset.size - self._position)
        strides = self._layout.strides()
        shifts = [
            {gain: sum(map(mul, strides, values)) - base for gain, values in group.items()}
            for group, least in zip(groups, lows, strict=True)
            for base in [sum(map(mul, strides, least))]
        ]
        if not self._watch.trusted:
            lengths = [p.bit_length() for entries in self._layer.values() for p in entries.values()]
            longer = sum(max(group.values()) for group in shifts)
            after, before = (prod(change[i] for change in changes) for i in (1, 0))
            self._watch.foresee(
                sum(lengths) * after // before + longer * len(lengths) // 2,
                max(lengths) * after // before + longer,
            )
        for entries in self._layer.values() if changes else ():
            for state, packed in entries.items():
                entries[state] = respace(packed, changes)
        return shifts

    def advance(self) -> None:
        """Add one letter to all prefixes."""
        self._position += 1
        plan = None
        while plan is None:
            with suppress(ReadsSeen):
                plan = self._plan()
        runs, gains = plan
        moves = {move for _, table in runs.values() for row in table.values() for _, move in row}
        self._states = in_order({state for state, _ in moves})
        numbers = {state: number for number, state in enumerate(self._states)}
        stateless = {gain for table in gains.values() for gain in table.values()} or {()}
        shifts, extra_shifts = self._make_room(
            [
                self._increments({gain for _, gain in moves}, self._machine.stateful),
                self._increments(stateless, self._machine.stateless),
            ]
        )
        results = {move: (numbers[move[0]], shifts[move[1]]) for move in moves}
        layer, following = self._layer, defaultdict[int, dict[int, Packed]](dict)
        shared = runs.get(None)
        # One program serves all nodes if most have most states; else each set of states has one.
        program_for = lru_cache(256)(lambda present: self._program(runs[None], present, results))
        dense = shared and len(shared[0]) * len(layer) <= 8 * self._size
        extras: Sequence[int] | dict[int, int] = [0] * len(self._symbols)
        if shared and dense:
            present, program = shared[0], self._program(shared, shared[0], results)
        while layer:
            node, entries = layer.popitem()
            if not dense:
                present = sorted(entries)
                if shared:
                    program = program_for(tuple(present))
                else:
                    program = self._program(runs.pop(node), present, results)
            if gains:
                extras = {s: extra_shifts[gain] for s, gain in gains.pop(node).items()}
            _spread(node, [*map(entries.get, present, repeat(0))], program, extras, following)
            self._watch.tick()
        self._layer, self._size = following, sum(map(len, following.values()))
        self._watch.count(self._position, self._size)

    def _program(
        self, table: Table, present: Sequence[int], results: dict[Move, tuple[int, int]]
    ) -> Program:
        """Cut a table's runs down to the states that are present."""
        numbers, runs_of = table
        size, program = len(present), []
        for unit, base, symbols in self._letters:
            sums = []
            for symbol in symbols:
                runs, start, run = runs_of.get(symbol), 0, 0
                while runs and start < size:
                    place = bisect_left(numbers, present[start])
                    run = bisect_right(runs, place, run, key=itemgetter(0))
                    past, move = runs[run]
                    end = bisect_right(present, numbers[past - 1], start)
                    # The single states follow the running sums in _spread's list.
                    places = (size + end, 0) if end == start + 1 else (end, start)
                    state, shift = results[move]
                    sums.append((*places, symbol, shift, state))
                    start = end
            program.append((unit, base, sums))
        return program

    def result(self) -> Poly | None:
        """Return the distribution over the whole words, or ``None`` if a value is negative."""
        (entries,) = self._layer.values()
        even = self._multiset.even
        kept = (p for state, p in entries.items() if not (even and self._states[state][0][0]))
        return self._layout.polynomial(sum(kept))


def _spread(
    node: int,
    values: list[Packed],
    program: Program,
    extras: Sequence[int] | dict[int, int],
    following: Layer,
) -> None:
    """Add one node's distributions to the next layer. This is the hot loop."""
    pool = [0, *accumulate(values), *values]
    for unit, base, sums in program:
        if (node // unit + 1) % base:
            target = following[node + unit]
            for high, low, symbol, shift, state in sums:
                part = pool[high] - pool[low] if low else pool[high]
                if part:
                    if shift := shift + extras[symbol]:
                        part <<= shift
                    target[state] = target[state] + part if state in target else part


@contextmanager
def _no_cycle_collection() -> Iterator[None]:
    """The layers hold no cycles, and looking for some among millions of tuples takes seconds."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def transfer(statistics: Sequence[Resolved]) -> Poly:
    """Return the joint distribution."""
    terms, size = terms_to_run(statistics), statistics[0].multiset.size
    trusted = all(term.order_states for term in terms) and len(statistics) < 3
    trusted &= all(abs(factor) == 1 for s in statistics for factor in s.by_steps.values())
    with terminal_progress() as display, _no_cycle_collection():
        prefixes = _Transfer(statistics, terms, Watch(size, _automata(terms), trusted, display))
        for _ in range(size):
            prefixes.advance()
    result = prefixes.result()
    return refuse_negative(statistics) if result is None else result
