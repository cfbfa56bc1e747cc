"""The plain ways to get the same answers, as a Sage user would first write them."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, prod
from typing import Any

from macmahon_sage import CrossPolytopeProduct, SignedMultisetPermutations
from macmahon_sage.polynomials.rings import ZZ_q, ZZ_qt, ZZ_t, q, t

from sage.combinat.partition import Partitions
from sage.combinat.q_analogues import q_binomial


def descent_sum(eta: Sequence[int], colors: int) -> Any:
    """The counting formula for k = 0..n with math.comb, times (1 - t)^(n + 1)."""
    n = sum(eta)

    def factor(m: int, k: int) -> int:
        if colors == 1:
            return comb(k + m, m)
        if colors == 2:
            return sum(comb(m, j) * comb(k - j + m, m) for j in range(min(m, k) + 1))
        return sum(comb((colors - 1) * k, j) * comb(k + m - j, k) for j in range(m + 1))

    counts = [prod(factor(m, k) for m in eta) for k in range(n + 1)]
    return (ZZ_t(counts) * (1 - t) ** (n + 1)).truncate(n + 1)


def carlitz_sum(eta: Sequence[int], colors: int) -> Any:
    """The same with Sage's q_binomial, then shifts and subtractions."""
    n = sum(eta)

    def choose(k: int, j: int) -> Any:
        return q ** comb(j, 2) * q_binomial(k, j, q)

    def factor(m: int, k: int) -> Any:
        if colors == 1:
            return q_binomial(k + m, m, q)
        if colors == 2:
            return sum(choose(m, j) * q_binomial(k - j + m, m, q) for j in range(min(m, k) + 1))
        one_color = ZZ_qt([choose(k, j) for j in range(min(m, k) + 1)])
        colored = one_color.power_trunc(colors - 1, m + 1)
        return sum(colored[j] * q_binomial(k + m - j, m - j, q) for j in range(m + 1))

    rows = [ZZ_q(prod(factor(m, k) for m in eta)) for k in range(n + 1)]
    for i in range(n + 1):
        for k in range(n, 0, -1):
            rows[k] -= rows[k - 1].shift(i)
    return ZZ_qt(rows)


def whole_product(eta: Sequence[int]) -> Any:
    """Normaliz on the whole product of cross polytopes."""
    return ZZ_t(CrossPolytopeProduct(eta).polyhedron().h_star_vector())


def isolation_finds_all(p: Any) -> bool:
    """Real-rootedness by Sage's real_root_intervals."""
    return bool(sum(multiplicity for _, multiplicity in p.real_root_intervals()) == p.degree())


def real_rooted_partitions(n: int) -> int:
    """Count the partitions of n with a real-rooted polynomial in type B, in a plain loop."""
    return sum(
        SignedMultisetPermutations(eta).descent_polynomial().is_real_rooted()
        for eta in Partitions(n)
    )
