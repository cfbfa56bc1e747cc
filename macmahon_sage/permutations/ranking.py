"""List, rank and unrank words: by their letters first, then by their colors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import prod

from ..inputs import Parts
from ..statistics.multiset import ColoredMultiset, Word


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


def _free_colors(letters: Sequence[int], multiset: ColoredMultiset) -> list[int]:
    """Return the number of colors at each position; in type D the last sign is not free."""
    return [multiset.palette[letter - 1] for letter in letters[: len(letters) - multiset.even]]


def _completed(colors: Parts, multiset: ColoredMultiset) -> Parts:
    return (*colors, sum(colors) % 2) if len(colors) < multiset.size else colors


def words(multiset: ColoredMultiset) -> Iterator[Word]:
    """Yield all words."""
    for letters in arrangements(multiset.eta):
        for colors in _colorings(_free_colors(letters, multiset)):
            yield letters, _completed(colors, multiset)


def rank(word: Word, multiset: ColoredMultiset) -> int:
    """Return a word's place in :func:`words`."""
    eta, total = multiset.eta, multiset.arrangements
    left = list(eta)
    number = 0
    for length, letter in zip(range(len(word[0]), 0, -1), word[0], strict=True):
        number += total * sum(left[: letter - 1]) // length
        total = total * left[letter - 1] // length
        left[letter - 1] -= 1
    for colors, color in zip(_free_colors(word[0], multiset), word[1], strict=False):
        number = number * colors + color
    return number


def unrank(number: int, multiset: ColoredMultiset) -> Word:
    """Invert :func:`rank`."""
    number, coloring = divmod(number, multiset.colorings)
    left, copies_left = list(multiset.sorted_letters), list(multiset.eta)
    total = multiset.arrangements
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
    return tuple(letters), _completed(_digits(coloring, _free_colors(letters, multiset)), multiset)
