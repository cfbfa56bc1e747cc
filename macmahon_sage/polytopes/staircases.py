"""
Triangulate a product of simplices and cross polytopes.

A cross polytope splits into one simplex per orthant. In a product of simplices, each factor
walks down its vertices e_m, ..., e_1, 0, and each order of these moves spans one simplex.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, product

from ..inputs import Parts
from ..limits import check_limit

# A simplex's vertices, and its moves: the number of the factor, with the sign that it leaves.
Staircase = tuple[list[Parts], Parts]


def _orders(eta: Parts) -> Iterator[Parts]:
    pending: list[tuple[Parts, Parts]] = [((), eta)]
    while pending:
        moves, left = pending.pop()
        if not any(left):
            yield moves
        pending += [
            ((*moves, a + 1), (*left[:a], left[a] - 1, *left[a + 1 :]))
            for a in reversed(range(len(left)))
            if left[a]
        ]


def staircases(eta: Parts, palette: Parts, volume: int) -> Iterator[Staircase]:
    """Yield the simplices, of which there are ``volume``."""
    n, starts = sum(eta), [0, *accumulate(eta)]
    check_limit(
        "points", volume * (n + 1) * max(n, 10), "choose a smaller eta, or use word.simplex()"
    )
    for order in _orders(eta):
        for signs in product(*[(1, -1)[: palette[a - 1]] for a in order]):
            # From the origin backward, each move turns one factor to its next unit vector.
            point, reached = [0] * n, [0] * len(eta)
            vertices = [tuple(point)]
            for a, sign in zip(reversed(order), reversed(signs), strict=True):
                axis = starts[a - 1] + reached[a - 1]
                point[starts[a - 1] : axis + 1] = [0] * reached[a - 1] + [sign]
                reached[a - 1] += 1
                vertices.append(tuple(point))
            yield vertices, tuple(a * sign for a, sign in zip(order, signs, strict=True))
