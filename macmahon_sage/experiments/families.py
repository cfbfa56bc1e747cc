"""The families A, B and colored, and the partitions that index their members."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sage.combinat.partitions import ZS1_iterator
from sage.rings.integer_ring import ZZ

from ..inputs import Parts, read_choice, read_integer, shorten
from ..permutations.sets import (
    ColoredMultisetPermutations,
    MultisetPermutations,
    SignedMultisetPermutations,
)
from ..polytopes.named import CrossPolytopeProduct, DistortedCrossPolytopeProduct, SimplexProduct
from ..polytopes.products import PolytopeProduct

# No range of partitions can be run to this size, and ranking them needs its square in memory.
LARGEST_SIZE = 1000


def read_words(W: object) -> ColoredMultisetPermutations:
    """Insist on a set of words."""
    if not isinstance(W, ColoredMultisetPermutations):
        raise TypeError(f"expected a set such as MultisetPermutations([2, 1]), not {shorten(W)}")
    return W


def matching_polytope(W: ColoredMultisetPermutations) -> PolytopeProduct:
    r"""
    Return the product of polytopes that belongs to a set of words.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: matching_polytope(SignedMultisetPermutations([1, 2]))
        Product of cross polytopes of dimensions (1, 2)
    """
    W = read_words(W)
    if isinstance(W, MultisetPermutations):
        return SimplexProduct(W.eta())
    if isinstance(W, SignedMultisetPermutations):
        return CrossPolytopeProduct(W.eta())
    return DistortedCrossPolytopeProduct(W.eta(), W.colors())


@dataclass(frozen=True)
class Family:
    """A family's name and its colors: one number, or for a single eta one per letter."""

    name: str
    colors: Any

    def __str__(self) -> str:
        return f"colored (c = {self.colors})" if self.name == "colored" else f"type {self.name}"

    def words(self, eta: Any) -> ColoredMultisetPermutations:
        """Return the member for a composition."""
        if self.name == "colored":
            return ColoredMultisetPermutations(eta, self.colors)
        return MultisetPermutations(eta) if self.name == "A" else SignedMultisetPermutations(eta)


A = Family("A", 1)
B = Family("B", 2)


def read_family(name: Any, colors: Any, per_letter: bool = False) -> Family:
    """Read a family's name and colors."""
    if isinstance(name, str) and name.strip().casefold() == "coloured":
        name = "colored"
    name = read_choice(name, ("A", "B", "colored"), "family")
    if name != "colored":
        family = A if name == "A" else B
        if colors is not None and str(colors).strip() != str(family.colors):
            raise ValueError(f"type {name} takes no colors; use the family colored")
        return family
    if colors is None:
        raise ValueError("the family colored needs its colors, as in colors=3 or --colors 3")
    return Family(name, colors if per_letter else read_integer(colors, "the number of colors", 1))


def read_sizes(min_size: Any, max_size: Any) -> range:
    """Read a range of sizes n."""
    low = read_integer(min_size, "the smallest size", 0)
    high = read_integer(max_size, "the largest size", low)
    if high > LARGEST_SIZE:
        raise ValueError(f"the largest size must be at most {LARGEST_SIZE}, not {shorten(high)}")
    return range(low, high + 1)


def partitions(n: int) -> Iterator[Parts]:
    """Stream the partitions of n from (n) to (1, ..., 1), with parts rising as in the paper."""
    return (tuple(parts[::-1]) for parts in ZS1_iterator(n))


def number_of_partitions(n: int) -> int:
    """Count the partitions of n."""
    return int(ZZ(n).__pari__().numbpart())


def compositions(n: int) -> Iterator[Parts]:
    """Stream the compositions of n in lexicographic order."""
    parts = [1] * n
    yield tuple(parts)
    while len(parts) > 1:
        last = parts.pop()
        parts[-1] += 1
        parts += [1] * (last - 1)
        yield tuple(parts)
