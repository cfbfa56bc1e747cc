import random
import signal
from itertools import pairwise

import pytest
from oracles import T, t

from macmahon_sage import (
    MultisetPermutations,
    SignedMultisetPermutations,
    interlaces,
    is_real_rooted,
    isolate_real_roots,
)
from macmahon_sage.polynomials import isolation

from sage.libs.pari import pari
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ


def with_roots(roots):
    return prod((QQ(x).denominator() * t - QQ(x).numerator() for x in roots), T.one())


def assert_isolates(p, roots):
    found = isolate_real_roots(p)
    assert len(found) == len(roots)
    for ((low, high), multiplicity), root in zip(found, sorted(roots), strict=True):
        assert low <= root <= high
        assert multiplicity == roots[root]
    assert all(a[0][1] < b[0][0] for a, b in pairwise(found))


@pytest.mark.parametrize("seed", range(30))
def test_planted_roots(seed):
    rng = random.Random(seed)
    count = rng.choice([0, 1, 3, 8, 60])
    scale = [QQ(10) ** rng.choice([0, 0, 0, -20, 20]) for _ in range(count)]
    roots = {rng.randint(-90, 90) * s / rng.randint(1, 4): rng.choice([1, 1, 2, 3]) for s in scale}
    p = -3 * prod((with_roots([x]) ** m for x, m in roots.items()), T.one())
    nonreal = p * (10 ** rng.choice([0, 40]) * (t + 3) ** 2 + 1)
    assert is_real_rooted(p)
    assert not is_real_rooted(nonreal)
    assert_isolates(p, roots)
    assert_isolates(nonreal, roots)


@pytest.mark.parametrize("pairs", [5, 60])
@pytest.mark.parametrize(
    ("factor", "real"),
    [
        (T.one(), True),
        ((t - 1) ** 2, True),
        ((t + 1) ** 3 * t**2, True),
        (t**2 - 3 * t + 1, True),
        (t**2 + 1, False),
        (t**2 + t + 1, False),
        (10**50 * (t - 1) ** 2 + t, False),
        (10**50 * (t - 1) ** 2 - t, True),
        (10**50 * (t + 1) ** 2 - t, False),
        ((t**2 + 2 * t + 2) * (2 * t**2 + 2 * t + 1), False),
    ],
)
def test_palindromes(pairs, factor, real):
    p = with_roots([x for i in range(2, pairs + 2) for x in (-i, QQ((-1, i)))])
    assert is_real_rooted(p * factor) is real


@pytest.mark.parametrize("eta", [[1] * 100, [1] * 20 + [4] * 4])
def test_polynomials_on_which_sages_isolation_errs(eta):
    p = SignedMultisetPermutations(eta).descent_polynomial()
    found = isolate_real_roots(p)
    assert len(found) == sum(eta)
    assert all(p(low) * p(high) <= 0 for (low, high), _ in found)
    assert is_real_rooted(p)


@pytest.mark.parametrize("kept", [slice(0), slice(1, None), slice(None, None, 3)])
def test_no_verdict_trusts_the_isolation(kept, monkeypatch):
    propose = isolation.real_roots
    monkeypatch.setattr(isolation, "real_roots", lambda *a, **k: propose(*a, **k)[kept])
    roots = dict.fromkeys(range(-30, 31), 1)
    assert is_real_rooted(with_roots(roots))
    assert_isolates(with_roots(roots), roots)


@pytest.mark.parametrize("offset", [-1, 1])
def test_a_close_pair_among_wide_spread_roots(offset):
    spread = with_roots([-(QQ(3) ** i) for i in range(-30, 31)])
    assert is_real_rooted(spread * (10**60 * (t + 2) ** 2 + offset)) is (offset < 0)


def test_a_crash_of_the_isolation_costs_only_time(monkeypatch, capfd):
    isolation._prepare_sage()
    monkeypatch.setattr(
        isolation, "real_roots", lambda *a, **k: signal.raise_signal(signal.SIGSEGV)
    )
    assert_isolates(with_roots([-5, 0, 2, 2]), {-5: 1, 0: 1, 2: 2})
    assert capfd.readouterr() == ("", "")


def test_a_polynomial_that_crashes_sages_isolation():
    # A Hermite polynomial has only real, simple roots.
    assert len(isolate_real_roots(T(pari.polhermite(300).list()))) == 300


def test_narrow_intervals():
    ((low, high), _), _ = isolate_real_roots(t**2 - 2, max_width=QQ((1, 10**30)))
    assert high**2 < 2 < low**2
    assert high - low <= QQ((1, 10**30))
    with pytest.raises(ValueError, match="must be positive"):
        isolate_real_roots(t, max_width=0)


@pytest.mark.parametrize("seed", range(60))
def test_interlacing_follows_the_definition(seed):
    rng = random.Random(seed)
    g = sorted((rng.randint(-3, 3) for _ in range(rng.randint(1, 3))), reverse=True)
    f = sorted((rng.randint(-3, 3) for _ in range(len(g) - seed % 2)), reverse=True)
    expected = all(g[i] >= x and (i + 1 == len(g) or x >= g[i + 1]) for i, x in enumerate(f))
    assert interlaces(with_roots(f), with_roots(g)) is expected


def test_interlacing_needs_real_roots_and_close_degrees():
    assert not interlaces(t, t**2 + 1)
    assert not interlaces(t, t**3 - t)
    assert interlaces([2], [3])
    small, large = (MultisetPermutations([1] * n).descent_polynomial() for n in (40, 41))
    assert interlaces(small, large)
