"""
Race macmahon_sage against plain Sage, on first calls, and check that the answers are equal.

    python benchmarks/race.py [targets] [shapes] [families] [others] [scaling]

Without arguments it runs all five parts. The exit status is 1 if two answers differ or a
target is missed.
"""

from __future__ import annotations

import os
import re
import resource
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from operator import methodcaller
from typing import Any

import baselines
from measure import Measurement, machine, measure

from macmahon_sage import (
    ColoredMultisetPermutations,
    CrossPolytopeProduct,
    MultisetPermutations,
    SignedMultisetPermutations,
    is_real_rooted,
)
from macmahon_sage.environment import has_normaliz
from macmahon_sage.polynomials.rings import ZZ_t, t

from sage.combinat.combinat import eulerian_polynomial
from sage.libs.pari import pari

MEMORY_CAP = 16 * 2**30
BASELINE_SECONDS = 100


@dataclass(frozen=True)
class Race:
    """Our call against the fastest of some baselines."""

    job: str
    ours: Callable[[], Any]
    baselines: Sequence[Callable[[], Any]]
    target: int | None = None


def words(eta: Sequence[int], colors: int) -> Any:
    if colors > 2:
        return ColoredMultisetPermutations(eta, colors)
    return MultisetPermutations(eta) if colors == 1 else SignedMultisetPermutations(eta)


def polynomial(method: str, eta: Sequence[int], colors: int) -> Any:
    return getattr(words(eta, colors), method)()


def default_h_star(eta: Sequence[int]) -> Any:
    return CrossPolytopeProduct(eta).h_star_polynomial()


def name(eta: Sequence[int], colors: int) -> str:
    family = {1: "A", 2: "B"}.get(colors, f"{colors} colors")
    if isinstance(eta, range):
        return f"{family}, (1, ..., {eta[-1]})"
    runs = (f"{m}^{eta.count(m)}".removesuffix("^1") for m in sorted(set(eta)))
    return f"{family}, ({', '.join(runs)})"


def descents(eta: Sequence[int], colors: int, target: int | None = None) -> Race:
    return Race(
        f"descents: {name(eta, colors)}",
        partial(polynomial, "descent_polynomial", eta, colors),
        [partial(baselines.descent_sum, eta, colors)],
        target,
    )


def carlitz(eta: Sequence[int], colors: int, target: int | None = None) -> Race:
    return Race(
        f"Carlitz: {name(eta, colors)}",
        partial(polynomial, "carlitz_polynomial", eta, colors),
        [partial(baselines.carlitz_sum, eta, colors)],
        target,
    )


def roots_of(job: str, p: Any, target: int | None = None) -> Race:
    sage_calls = [
        partial(baselines.isolation_finds_all, p),
        partial(methodcaller("is_real_rooted"), p),
    ]
    return Race(f"real roots: {job}", partial(is_real_rooted, p), sage_calls, target)


def roots(eta: Sequence[int], colors: int, target: int | None = None) -> Race:
    return roots_of(name(eta, colors), words(eta, colors).descent_polynomial(), target)


def h_star(eta: Sequence[int], target: int | None = None) -> Iterator[Race]:
    if has_normaliz():
        baseline = partial(baselines.whole_product, eta)
        yield Race(f"h*: {name(eta, 2)}", partial(default_h_star, eta), [baseline], target)


def sweep_command(n: int) -> int:
    command = f"-m macmahon_sage sweep B --test real-rooted --min-size {n} --max-size {n} --jobs 2"
    done = subprocess.run([sys.executable, *command.split()], capture_output=True, text=True)
    return int(re.findall(r"(\d+)(?: cases)? hold", done.stdout)[0])


def targets() -> Iterator[Race]:
    yield descents(range(1, 45), 2, 30)
    yield Race(
        "Eulerian polynomial of S_300",
        partial(polynomial, "descent_polynomial", [1] * 300, 1),
        [partial(eulerian_polynomial, 300, algorithm="coeffs")],
        100,
    )
    yield from h_star([2] * 5, 200)
    yield carlitz(range(1, 13), 2, 50)
    yield roots(range(1, 29), 2, 10)
    loop = partial(baselines.real_rooted_partitions, 36)
    yield Race("sweep: B, n = 36", partial(sweep_command, 36), [loop], 5)


def shapes() -> Iterator[Race]:
    """The same jobs and sizes, for other compositions."""
    for eta in ([1] * 990, [2] * 495, [30] * 33, [1] * 490 + [500], [990]):
        yield descents(eta, 2)
    for eta in ([1, 2, 3, 4], [5, 5], [10]):
        yield from h_star(eta)
    for eta in ([1] * 78, [2] * 39, [6] * 13, [20, 26, 32], [1] * 39 + [39], [39, 39], [78]):
        yield carlitz(eta, 2)
    for eta in ([1] * 406, [14] * 29, [100, 150, 156], [6, 400]):
        yield roots(eta, 2)


def families() -> Iterator[Race]:
    """The same jobs and sizes, in type A and with three colors."""
    for colors in (1, 3):
        yield descents(range(1, 45), colors)
        yield carlitz(range(1, 13), colors)
        yield roots(range(1, 29), colors)


def others() -> Iterator[Race]:
    """Polynomials that are not ours."""
    yield roots_of("roots -1, ..., -200", ZZ_t.prod(t + i for i in range(1, 201)))
    yield roots_of("no pattern, degree 400", ZZ_t([pow(i, 7, 1009) + 1 for i in range(401)]))
    yield roots_of("Chebyshev, degree 300", ZZ_t(pari.polchebyshev(300).list()))
    eulerian = words(range(1, 20), 1).descent_polynomial()
    yield roots_of("one nonreal pair, degree 173", eulerian * (t * t + 3 * t + 3))
    yield roots_of("a pair 1e-20 off the line", eulerian * (10**40 * (t + 3) ** 2 + 1))


def median_run(runs: Sequence[Measurement | None]) -> Measurement:
    done = sorted((run for run in runs if run), key=lambda run: run.seconds)
    if len(done) < len(runs):
        raise SystemExit("a call of macmahon_sage failed")
    return done[len(done) // 2]


def run_race(race: Race) -> bool:
    # Our runs surround the baseline's, since a shared machine's speed drifts.
    runs = [measure(race.ours) for _ in range(2)]
    best = None
    patience = None if race.target else BASELINE_SECONDS
    for call in race.baselines:
        # A later baseline only matters if it beats the best so far.
        result = measure(call, best.seconds + 1 if best else patience)
        if result and not (best and best.seconds < result.seconds):
            best = result
    ours = median_run([*runs, *(measure(race.ours) for _ in range(3))])
    if best is None:
        print(f"| {race.job} | {ours.seconds:.3g} s | no answer | | |", flush=True)
        return race.target is None
    ratio, equal = best.seconds / ours.seconds, ours.answer == best.answer
    met = ratio >= (race.target or 0)
    notes = [f"{race.target}x"] * bool(race.target) + ["MISSED"] * (not met)
    notes += ["ANSWERS DIFFER"] * (not equal)
    cells = f"{ours.seconds:.2g} s | {best.seconds:.3g} s | {ratio:.{0 if ratio > 10 else 1}f}x"
    print(f"| {race.job} | {cells} | {' '.join(notes)} |", flush=True)
    return met and equal


def scaling() -> None:
    print("\n| job | n | time | peak memory |\n|---|---|---|---|")
    for method, sizes in (("descent_polynomial", (500, 5000)), ("carlitz_polynomial", (15, 150))):
        for colors in (1, 2, 3):
            for n in sizes:
                eta = [1, 2, 3, 4, 5] * (n // 15) + [5] * (n % 15 // 5)
                result = measure(partial(polynomial, method, eta, colors))
                cells = (
                    f"{result.seconds:.2g} s | {result.megabytes:.0f} MB" if result else "failed |"
                )
                print(
                    f"| {method}: {name(eta, colors).split(',')[0]} | {n} | {cells} |", flush=True
                )


def main(parts: Sequence[str]) -> int:
    races = {"targets": targets, "shapes": shapes, "families": families, "others": others}
    if not set(parts) <= {*races, "scaling"}:
        raise SystemExit(__doc__)
    # Sage's root isolation crashes on some of these polynomials.
    os.environ["CYSIGNALS_CRASH_LOGS"] = ""
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    print(machine())
    passed = True
    for part in parts or (*races, "scaling"):
        if part == "scaling":
            scaling()
            continue
        print(f"\n| {part} | ours | baseline | ratio | target |\n|---|---|---|---|---|")
        for race in races[part]():
            passed &= run_race(race)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
