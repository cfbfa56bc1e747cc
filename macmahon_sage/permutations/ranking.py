"""List, rank and unrank words: by their letters first, then by their colors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import prod

from ..inputs import Parts

Word = tuple[Parts, Parts]


def arrangements(eta: Parts) -> Iterator[Parts]:
    """Yield the words without colors, in lexicographic order."""
    word = [letter for letter, copies in enumerate(eta, 1) for _ in range(copies)]
    while True:
        yield tuple(word)
        ascent = len(word) - 2
        while ascent >= 0 and word[ascent] >= word[ascent + 1]:
            ascent -= 1
        if ascent < 0:
            return
        larger = len(word) - 1
        while word[larger] <= word[ascent]:
            larger -= 1
        word[ascent], word[larger] = word[larger], word[ascent]
        word[ascent + 1 :] = word[:ascent:-1]


def _digits(number: int, radices: Sequence[int]) -> Parts:
    digits = []
    for radix in reversed(radices):
        number, digit = divmod(number, radix)
        digits.append(digit)
    return tuple(reversed(digits))


def _colorings(radices: Sequence[int]) -> Iterable[Parts]:
    # itertools.product is faster, but it stores its ranges.
    if sum(radices) < 10**5:
        return product(*map(range, radices))
    return (_digits(number, radices) for number in range(prod(radices)))


def words(eta: Parts, palette: Parts) -> Iterator[Word]:
    """Yield all words as (letters, colors)."""
    for letters in arrangements(eta):
        for colors in _colorings([palette[letter - 1] for letter in letters]):
            yield letters, colors


def rank(word: Word, eta: Parts, palette: Parts, total: int) -> int:
    """Return a word's place in :func:`words`. ``total`` counts the arrangements."""
    left = list(eta)
    number = 0
    for length, letter in zip(range(len(word[0]), 0, -1), word[0], strict=True):
        number += total * sum(left[: letter - 1]) // length
        total = total * left[letter - 1] // length
        left[letter - 1] -= 1
    for letter, color in zip(*word, strict=True):
        number = number * palette[letter - 1] + color
    return number


def unrank(number: int, eta: Parts, palette: Parts, total: int, colorings: int) -> Word:
    """Invert :func:`rank`."""
    number, coloring = divmod(number, colorings)
    left = [letter for letter, copies in enumerate(eta, 1) for _ in range(copies)]
    copies_left = list(eta)
    letters = []
    while left:
        # Each remaining copy starts an equal share of the remaining words.
        length = len(left)
        letter = left[number * length // total]
        first = left.index(letter)
        number -= total * first // length
        total = total * copies_left[letter - 1] // length
        copies_left[letter - 1] -= 1
        letters.append(left.pop(first))
    return tuple(letters), _digits(coloring, [palette[letter - 1] for letter in letters])
