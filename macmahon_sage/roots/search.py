"""
Find real roots by signs alone.

If the values at d + 1 points alternate, a polynomial of degree d has a root between each two.
The coefficients tell roughly how large the roots are, so a few samples for each root suffice.
Floats only choose the points: each is a dyadic rational, and its sign is proved.
"""

from __future__ import annotations

from itertools import pairwise
from math import floor, log2
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..limits import check_limit
from ..polynomials.rings import Poly
from .refutations import coefficients_refute, descartes_bounds, squaring_refutes
from .signs import Interval, Rational, Root, Signs, sign_changes

_ROUNDS = 6
# If a round finds nothing new and so few roots are missing, they are close or not real.
_FEW = 8
_MANTISSA = 30


class Found(NamedTuple):
    """Intervals that each hold a root, and whether a nonreal root is proved to exist."""

    intervals: list[Interval]
    refuted: bool = False


def _magnitudes(f: Poly) -> list[float]:
    """Guess the logarithms of the roots' sizes: the slopes of the Newton polygon."""
    hull: list[tuple[int, float]] = []
    for i, height in ((i, log2(abs(int(c)))) for i, c in enumerate(f.list()) if c):
        while len(hull) > 1:
            (a, at_a), (b, at_b) = hull[-2:]
            if (at_b - at_a) * (i - b) > (height - at_b) * (b - a):
                break
            hull.pop()
        hull.append((i, height))
    return [(at_a - at_b) / (b - a) for (a, at_a), (b, at_b) in pairwise(hull)]


def _power_of_two(exponent: float) -> Rational:
    whole = floor(exponent)
    return QQ(ZZ(int(2 ** (exponent - whole + _MANTISSA)))) << (whole - _MANTISSA)


def _on_one_side(
    signs: Signs, side: int, exponents: list[float], wanted: int, rounds: int
) -> list[Interval]:
    """Sample at side * 2^e, and halve the cells: ``rounds`` times, and on while that helps."""

    def sample(exponent: float) -> tuple[float, Rational, int]:
        x = side * _power_of_two(exponent)
        return exponent, x, signs.at(x)

    samples = list(map(sample, exponents))
    found = sum(a[2] * b[2] < 0 for a, b in pairwise(samples)) + sum(not s[2] for s in samples)
    for done in range(1, _ROUNDS + 1):
        before = found
        # A cell without a sign change is the likelier to hide a pair.
        for left, right in sorted(pairwise(samples), key=lambda cell: cell[0][2] != cell[1][2]):
            if found == wanted:
                break
            middle = sample((left[0] + right[0]) / 2)
            if middle[1] not in (left[1], right[1]):
                samples.append(middle)
                found += (left[2] * middle[2] < 0) + (middle[2] * right[2] < 0) + (not middle[2])
                found -= left[2] * right[2] < 0
        samples.sort()
        if found == wanted or (found == before and done >= rounds and wanted - found <= _FEW):
            break
    # The count rests on the exact points, not on their exponents.
    return sign_changes(sorted({x: sign for _, x, sign in samples}.items()))


def _sampled(signs: Signs, rounds: int) -> list[Interval]:
    f = signs.f
    intervals = [] if f[0] else [(QQ.zero(), QQ.zero())]
    sizes = _magnitudes(f)
    if not sizes:
        return intervals
    # No root is more than twice as far out as the extreme guesses.
    exponents = [sizes[0] - 1.5, *((a + b) / 2 for a, b in pairwise(sizes)), sizes[-1] + 1.5]
    mirrored = f == f.reverse() and f(1) and f(-1)
    check_limit("roots", f.degree() // (2 if mirrored else 1), "test a smaller polynomial")
    if mirrored:
        exponents = [e for e in exponents if e < -1e-6] + [0.0]
    for side, most in zip((-1, 1), descartes_bounds(f), strict=True):
        if most:
            intervals += _on_one_side(
                signs, side, exponents, most // (2 if mirrored else 1), rounds
            )
    if mirrored:
        intervals += [(1 / high, 1 / low) for low, high in intervals]
    return sorted(intervals)


def _between_extrema(signs: Signs, slope: Signs, critical: list[Interval]) -> list[Interval] | None:
    """
    Find the roots from those of the derivative, which are all real; or prove a nonreal one.

    With only real roots, the extrema alternate in sign, and f f'' <= f'^2 everywhere. Close
    enough to an extremum of the wrong sign, that inequality fails.
    """
    curve, points = Signs(slope.f.derivative()), []
    wanted = signs.f.leading_coefficient().sign() * (-1) ** len(critical)
    for interval in critical:
        extremum = Root(slope, interval)
        while not (fitting := [x for x in (extremum.low, extremum.high) if signs.at(x) == wanted]):
            x = extremum.low
            if x == extremum.high or signs.ball(x) * curve.ball(x) > slope.ball(x) ** 2:
                return None
            extremum.halve()
        points.append(fitting[0])
        wanted = -wanted
    return signs.changes(points)


def search(signs: Signs, missed: tuple[int, ...] = ()) -> Found:
    """
    Look for all real roots. If some are missing and nothing is refuted, nothing is proved.

    ``missed`` has the numbers of roots missing from the polynomials that this is a derivative of.
    """
    f = signs.f
    intervals = _sampled(signs, 1 + len(missed))
    missing = f.degree() - len(intervals)
    if not missing:
        return Found(intervals)
    derivative = f.derivative()
    if (
        coefficients_refute(f)
        or squaring_refutes(f)
        or derivative.gcd(derivative.derivative()).degree()
    ):
        return Found(intervals, refuted=True)
    # A cluster has one root fewer in each derivative, so give up if four bring no gain.
    if len(missed) > 3 and missing >= missed[-4]:
        return Found(intervals)
    slope = Signs(derivative)
    critical = search(slope, (*missed, missing))
    if len(critical.intervals) < derivative.degree():
        return Found(intervals, critical.refuted)
    complete = _between_extrema(signs, slope, critical.intervals)
    return Found(intervals, refuted=True) if complete is None else Found(complete)
