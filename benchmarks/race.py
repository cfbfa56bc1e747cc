"""
Race macmahon_sage against plain Sage and against release 0.1.0, and check that the answers agree.

    python benchmarks/race.py [formulas] [statistics] [roots] [weights] [growth]

Without arguments it runs all parts. It takes the release from this clone's history. The exit
status is 1 if two answers differ, or if a ratio falls below its floor.
"""

from __future__ import annotations

import os
import resource
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import ROOT, Measurement, measure

RELEASE = "2b706bb"
MEMORY_CAP = 16 * 2**30
PATIENCE = 100
# Two timings of equal work differ by this much on a shared machine.
NOISE = 0.6


@dataclass(frozen=True)
class Race:
    """Our call against the fastest of some baselines, and against the same call on the release."""

    job: str
    call: str
    baselines: Sequence[str] = ()
    setup: str = ""
    floor: float = 0
    # None if the release cannot make the call.
    release_floor: float | None = NOISE


def words(eta: str, colors: int) -> str:
    return f"C({eta}, {colors})" if colors > 2 else f"{' AB'[colors]}({eta})"


def formulas() -> Iterator[Race]:
    for eta, colors, floor in (
        ("range(1, 45)", 2, 30),
        ("[2] * 495", 2, 0),
        ("range(1, 45)", 1, 0),
        ("range(1, 45)", 3, 0),
    ):
        W = words(eta, colors)
        yield Race(
            f"descents, {W}",
            f"{W}.descent_polynomial()",
            [f"descent_sum({eta}, {colors})"],
            floor=floor,
        )
    eulerian = 'eulerian_polynomial(300, algorithm="coeffs")'
    yield Race("descents, S_300", "A([1] * 300).descent_polynomial()", [eulerian], floor=100)
    for colors, floor in ((2, 50), (1, 0), (3, 0)):
        W, baseline = words("range(1, 13)", colors), f"carlitz_sum(range(1, 13), {colors})"
        yield Race(f"Carlitz, {W}", f"{W}.carlitz_polynomial()", [baseline], floor=floor)
    for eta, floor in (([2] * 5, 200), ([1, 2, 3, 4], 0), ([5, 5], 0)):
        call = f"CrossPolytopeProduct({eta}).h_star_polynomial()"
        yield Race(f"h*, cross polytopes {eta}", call, [f"whole_product({eta})"], floor=floor)


def statistics() -> Iterator[Race]:
    for job, statistic, copies, floor in (
        ("peaks", "Statistic.window(lambda a, b, c: a < b > c)", 10, 7),
        ("excedances", "Statistic.local(lambda step: step.letter > step.sorted_letter)", 16, 2.5),
        ("inv_des", "('inv', 'des')", 6, 20),
    ):
        call, baseline = (
            f"A([{copies}] * 4).distribution({statistic})",
            f"{job}_by_counters([{copies}] * 4)",
        )
        yield Race(f"{job}, A([{copies}] * 4)", call, [baseline], floor=floor, release_floor=None)
    for W, statistic in (
        ("B([1] * 16)", "'des'"),
        ("A([16] * 4)", "'des'"),
        ("A([300, 300])", "'des'"),
        ("A([2] * 10)", "'maj'"),
        ("B([14] * 3)", "('maj', 'des')"),
    ):
        yield Race(f"transfer, {statistic} on {W}", f"{W}.distribution({statistic}, 'transfer')")


def roots() -> Iterator[Race]:
    isolation, count = "isolation_finds_all(p)", "p.is_real_rooted()"
    for W, floor in (("B(range(1, 29))", 50), ("A(range(1, 29))", 20), ("B([100, 150, 156])", 20)):
        setup = f"p = {W}.descent_polynomial()"
        yield Race(f"real roots, {W}", "is_real_rooted(p)", [isolation], setup, floor)
        by_sage = "len(p.real_root_intervals())"
        yield Race(f"isolation, {W}", "len(isolate_real_roots(p))", [by_sage], setup, 10)
    eulerian = "A(range(1, 20)).descent_polynomial()"
    for job, p in (
        ("B([6, 400])", "B([6, 400]).descent_polynomial()"),
        ("roots -1, ..., -200", "ZZ_t.prod(t + i for i in range(1, 201))"),
        ("no pattern, degree 400", "ZZ_t([pow(i, 7, 1009) + 1 for i in range(401)])"),
        ("Chebyshev, degree 300", "ZZ_t(pari.polchebyshev(300).list())"),
        ("one nonreal pair, degree 173", f"{eulerian} * (t * t + 3 * t + 3)"),
        ("a pair 1e-20 off the line", f"{eulerian} * (10**40 * (t + 3) ** 2 + 1)"),
    ):
        yield Race(f"real roots, {job}", "is_real_rooted(p)", [count, isolation], f"p = {p}")
    # Sage's own calls crash on these, or take minutes.
    for W in ("B([1] * 406)", "B([14] * 29)", "C(range(1, 29), 3)"):
        yield Race(f"real roots, {W}", "is_real_rooted(p)", [], f"p = {W}.descent_polynomial()")
    setup = "f, g = (A([2] * 100 + more).descent_polynomial() for more in ([], [1]))"
    yield Race(
        "interlaces, A, 2^100 and (2^100, 1)", "interlaces(f, g)", [], setup, release_floor=20
    )
    yield Race("sweep, B, n = 36", "sweep_command(36)", ["real_rooted_partitions(36)"], floor=5)


def weights() -> Iterator[Race]:
    hall = "P = Polyhedron([[0] * i + list(range(i + 1, 10)) for i in range(10)])"
    yield Race(
        "series, lecture hall (1, ..., 9)",
        "q_ehrhart_series(P, [1] * 9)",
        [],
        hall,
        release_floor=10,
    )
    for job, P, form in (
        ("triangle", "Polyhedron([(0, 0), (40, 1), (3, 30)])", [1, 1]),
        ("20 vertices", "twenty_vertices()", [1, 3, 9, 27, 81]),
    ):
        for kind in ("series", "polynomial"):
            yield Race(f"{kind}, {job}", f"q_ehrhart_{kind}(P, {form})", [], f"P = {P}")


def median(runs: Sequence[Measurement | None]) -> Measurement | None:
    done = sorted((run for run in runs if run), key=lambda run: run.seconds)
    return done[len(done) // 2] if done else None


def run_race(race: Race, release: Path) -> bool:
    # The runs take turns, since a shared machine's speed drifts.
    runs, released, best = [], list[Measurement | None](), None
    for turn in range(3):
        runs.append(measure(race.setup, race.call, 10 * PATIENCE))
        if race.release_floor is not None and all(r and r.seconds < 5 for r in released):
            released.append(measure(race.setup, race.call, PATIENCE, release))
        for call in race.baselines if turn == 1 else ():
            # A later baseline only matters if it beats the best so far.
            result = measure(race.setup, call, int(best.seconds) + 1 if best else PATIENCE)
            if result and not (best and best.seconds < result.seconds):
                best = result
    ours = median(runs)
    if ours is None or not all(runs):
        raise SystemExit(f"this call failed: {race.call}")
    cells, notes = [race.job, f"{ours.seconds:.2g} s"], []
    for other, floor in ((best, race.floor), (median(released), race.release_floor or 0)):
        ratio = other.seconds / ours.seconds if other else 0
        cells.append(f"{other.seconds:.3g} s, {ratio:.{0 if ratio > 10 else 1}f}x" if other else "")
        notes += [f"BELOW {floor}x"] * (ratio < floor and (bool(other) or floor > 1))
        notes += ["ANSWERS DIFFER"] * bool(other and other.answer != ours.answer)
    print(f"| {' | '.join(cells)} | {' '.join(notes)}", flush=True)
    return not notes


def growth() -> None:
    print("\n| growth | time | peak memory |\n|---|---|---|")
    mixed = "[1, 2, 3, 4, 5] * ({0} // 15) + [5] * ({0} % 15 // 5)"
    calls = [
        f"{words(mixed.format(n), colors)}.{method}_polynomial()"
        for method, sizes in (("descent", (500, 5000)), ("carlitz", (15, 150)))
        for colors in (1, 2, 3)
        for n in sizes
    ]
    calls += [
        f"A([{copies * scale}] * {letters}).distribution({statistic!r})"
        for statistic, letters, copies in (
            ("peaks", 2, 50),
            ("peaks", 3, 7),
            ("exc", 2, 50),
            ("exc", 3, 7),
            (("inv", "des"), 2, 5),
            (("inv", "des"), 3, 2),
        )
        for scale in (1, 10)
    ]
    for call in ["0", *calls]:
        result = measure("", call, 10 * PATIENCE)
        cells = f"{result.seconds:.2g} s | {result.megabytes:.0f} MB" if result else "failed |"
        print(f"| {call} | {cells} |", flush=True)


def main(parts: Sequence[str]) -> int:
    races = {part.__name__: part for part in (formulas, statistics, roots, weights)}
    if not set(parts) <= {*races, "growth"}:
        raise SystemExit(__doc__)
    from sage.version import version

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    print(f"Sage {version}, Python {sys.version.split()[0]}, {os.cpu_count()} cores")
    passed = True
    with TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", RELEASE, "macmahon_sage"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        for part in parts or (*races, "growth"):
            if part == "growth":
                growth()
                continue
            print(f"\n| {part} | ours | baseline | release |\n|---|---|---|---|")
            for race in races[part]():
                passed &= run_race(race, Path(release))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
