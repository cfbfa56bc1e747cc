"""The named statistics, as plain functions of a word's letters and colors."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..inputs import Parts


def carry_step(room: int, color: int, colors: int) -> tuple[int, int]:
    """
    Read one more copy of a letter. Return the new room, and 1 if the copy carries, else 0.

    The room is what the colors' running sum lacks to a multiple of ``colors - 1``.
    """
    return (room - color, 0) if color <= room else (room - color + colors - 1, 1)


def carry_signs(letters: Sequence[int], colors: Sequence[int], palette: Parts) -> list[int]:
    """Return the colors of the carry word. ``palette`` has each letter's number of colors."""
    rooms = [0] * len(palette)
    signs = []
    for letter, color in zip(letters, colors, strict=True):
        rooms[letter - 1], sign = carry_step(rooms[letter - 1], color, palette[letter - 1])
        signs.append(sign)
    return signs


def height(letter: int, color: int, alphabet: int) -> int:
    """Place a colored letter in the paper's order. The word's start has height 0."""
    return -letter - (color - 1) * alphabet if color else letter


@dataclass(frozen=True)
class DescentRule:
    """A descent is a drop in height, in the word itself or in its carry word."""

    carry: bool = False
    # Whether two equal letters of a nonzero color make a descent too.
    colored_ties: bool = True

    def descents(self, letters: Sequence[int], colors: Sequence[int], palette: Parts) -> list[int]:
        """Return the descents, among the positions 0 to n - 1."""
        if self.carry:
            colors = carry_signs(letters, colors, palette)
        found = []
        previous = 0
        for position, letter in enumerate(letters):
            current = height(letter, colors[position], len(palette))
            if previous > current or (previous == current < 0 and self.colored_ties):
                found.append(position)
            previous = current
        return found


PAPER = DescentRule()
CARRY = DescentRule(carry=True)
LINEAR = DescentRule(colored_ties=False)


@dataclass(frozen=True)
class DescentStatistic:
    """The sum of ``weight(i)`` over the descents i."""

    rule: DescentRule
    weight: Callable[[int], int]
    most_colors: int | None = None

    def __call__(self, letters: Sequence[int], colors: Sequence[int], palette: Parts) -> int:
        return sum(map(self.weight, self.rule.descents(letters, colors, palette)))


class Inversions:
    """The number of pairs of letters that stand in decreasing order."""

    most_colors = 1

    def __call__(self, letters: Sequence[int], colors: Sequence[int], palette: Parts) -> int:
        seen: list[int] = []
        total = 0
        for letter in letters:
            place = bisect_right(seen, letter)
            total += len(seen) - place
            seen.insert(place, letter)
        return total


STATISTICS: dict[str, DescentStatistic | Inversions] = {
    "des": DescentStatistic(PAPER, lambda i: 1),
    "maj": DescentStatistic(PAPER, lambda i: i),
    "inv": Inversions(),
    "carry_des": DescentStatistic(CARRY, lambda i: 1),
    "carry_maj": DescentStatistic(CARRY, lambda i: i),
    "lin_des": DescentStatistic(LINEAR, lambda i: 1, most_colors=2),
    "flag_des": DescentStatistic(LINEAR, lambda i: 2 if i else 1, most_colors=2),
}


def named_statistic(name: str, palette: Parts) -> DescentStatistic | Inversions:
    """Look a statistic up, and refuse it where it has no definition."""
    statistic = STATISTICS[name]
    most = statistic.most_colors
    if most is not None and max(palette, default=1) > most:
        where = "without signs or colors" if most == 1 else "with at most two colors"
        raise ValueError(f"{name} is defined on words {where}; use des, maj or your own function")
    return statistic
