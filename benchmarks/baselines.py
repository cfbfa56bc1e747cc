"""The plain ways to the same answers, and some inputs. All this must run on release 0.1.0 too."""

from __future__ import annotations

import random
import re
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from math import comb, prod
from typing import Any

from macmahon_sage import CrossPolytopeProduct, SignedMultisetPermutations
from macmahon_sage.polynomials.rings import ZZ_q, ZZ_qt, ZZ_t, q, t

from sage.combinat.partition import Partitions
from sage.combinat.q_analogues import q_binomial
from sage.geometry.polyhedron.constructor import Polyhedron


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


def by_counters(eta: Sequence[int], memory: int, gain: Callable[..., int]) -> Counter[int]:
    """A dictionary of counters, by the copies left and the last letters."""
    layer: dict[Any, Counter[int]] = {(tuple(eta), ()): Counter({0: 1})}
    for position in range(sum(eta)):
        following: dict[Any, Counter[int]] = defaultdict(Counter)
        for (left, last), counts in layer.items():
            for a, copies in enumerate(left):
                if copies:
                    step = gain(position, left, last, a)
                    after = (*last, a)[-memory:] if memory else ()
                    target = following[(*left[:a], copies - 1, *left[a + 1 :]), after]
                    for value, count in counts.items():
                        target[value + step] += count
        layer = following
    return sum(layer.values(), Counter())


def peaks_by_counters(eta: Sequence[int]) -> Any:
    """The peaks."""
    return ZZ_t(by_counters(eta, 2, lambda i, left, last, a: i > 1 and last[0] < last[1] > a))


def excedances_by_counters(eta: Sequence[int]) -> Any:
    """The excedances."""
    ordered = [a for a, copies in enumerate(eta) for _ in range(copies)]
    return ZZ_t(by_counters(eta, 0, lambda i, left, last, a: a > ordered[i]))


def inv_des_by_counters(eta: Sequence[int]) -> Any:
    """Inversions and descents, with both values in one integer key."""
    base = sum(eta) ** 2
    counts = by_counters(
        eta, 1, lambda i, left, last, a: sum(left[:a]) + base * (i and last[0] > a)
    )
    rows: dict[int, dict[int, int]] = defaultdict(dict)
    for key, count in counts.items():
        rows[key // base][key % base] = count
    return ZZ_qt({j: ZZ_q(row) for j, row in rows.items()})


def sweep_command(n: int) -> int:
    """The whole command, with two workers."""
    command = f"-m macmahon_sage sweep B --test real-rooted --min-size {n} --max-size {n} --jobs 2"
    done = subprocess.run([sys.executable, *command.split()], capture_output=True, text=True)
    return int(re.findall(r"(\d+)(?: cases)? hold", done.stdout)[0])


def twenty_vertices() -> Any:
    """A polytope with 20 vertices in {0, 1, 2}^5."""
    rng, points = random.Random(0), list[list[int]]()
    while Polyhedron(points).n_vertices() < 20:
        points.append([rng.randint(0, 2) for _ in range(5)])
    return Polyhedron(points)
