"""Pass between a distribution's polynomial and its counts by values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..inputs import Parts
from ..limits import check_limit
from ..polynomials.rings import Poly, ZZ_q, ZZ_qt, from_terms

SCALE_DOWN = "the statistic's values are exponents: scale them down"


def from_tally(tally: Mapping[Parts, int], statistics: int) -> Poly:
    """Return an element of ZZ[t], of ZZ[q][t], or for more statistics of ZZ[x0, x1, ...]."""
    if statistics > 2:
        check_limit("points", max(map(max, tally)), SCALE_DOWN)
        return PolynomialRing(ZZ, statistics, "x")(dict(tally))
    rows: dict[int, dict[int, int]] = defaultdict(dict)
    for values, count in tally.items():
        rows[values[1] if values[1:] else 0][values[0]] = count
    check_limit("points", max(rows) + sum(max(row) for row in rows.values()), SCALE_DOWN)
    if statistics == 1:
        return from_terms(rows[0])
    return from_terms({j: from_terms(row, ZZ_q) for j, row in rows.items()}, ZZ_qt)


def to_tally(distribution: Poly) -> dict[Parts, int]:
    """Invert :func:`from_tally`."""
    if distribution.parent().ngens() > 1:
        return {tuple(values): count for values, count in distribution.dict().items()}
    if distribution.base_ring() is ZZ:
        return {(j,): count for j, count in distribution.dict().items()}
    return {(i, j): n for j, row in distribution.dict().items() for i, n in row.dict().items()}
