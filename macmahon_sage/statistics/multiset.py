"""The colored letters that words are made of."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..inputs import Parts
from ..polynomials import closed_forms

# A word's letters and its colors.
Word = tuple[Parts, Parts]


@dataclass(frozen=True)
class ColoredMultiset:
    """Each letter's copies and colors, and whether the number of signs must be even."""

    eta: Parts
    palette: Parts
    even: bool = False

    @cached_property
    def size(self) -> int:
        """The length of a word."""
        return sum(self.eta)

    @cached_property
    def kinds(self) -> closed_forms.Letters:
        """The number of letters for each pair of copies and colors."""
        return closed_forms.group_letters(self.eta, self.palette)

    @cached_property
    def most_colors(self) -> int:
        """The largest number of colors of a letter."""
        return max(self.palette, default=1)

    @cached_property
    def sorted_letters(self) -> Parts:
        """The letters in rising order, each with its copies."""
        return tuple(letter for letter, copies in enumerate(self.eta, 1) for _ in range(copies))

    @cached_property
    def arrangements(self) -> int:
        """The number of words without their colors."""
        return int(closed_forms.number_of_arrangements(self.kinds))

    @cached_property
    def colorings(self) -> int:
        """The number of ways to color one word."""
        return int(closed_forms.number_of_colorings(self.kinds)) >> (self.even and self.size > 0)

    def value(self, letter: int, color: int) -> int:
        """Place a colored letter in the paper's order. A word starts after the value 0."""
        return -letter - (color - 1) * len(self.eta) if color else letter

    def values(self, word: Word) -> Parts:
        """Return the value at each position."""
        return tuple(map(self.value, *word)) if any(word[1]) else word[0]

    def word_text(self, word: Word) -> str:
        """Write a word for a message."""
        if self.most_colors > 2:
            return f"[{', '.join(map('{}^{}'.format, *word))}]"
        return str(list(self.values(word)))
