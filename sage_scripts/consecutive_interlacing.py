"""
Test whether consecutive Eulerian polynomials interlace, in types A, B and D.

    sage -python sage_scripts/consecutive_interlacing.py [LARGEST_N]
"""

import sys
from time import perf_counter

from macmahon_sage import (
    EvenSignedMultisetPermutations,
    MultisetPermutations,
    SignedMultisetPermutations,
    interlaces,
)

largest = int(sys.argv[1]) if len(sys.argv) > 1 else 40
for name, words, first in (
    ("A", MultisetPermutations, 1),
    ("B", SignedMultisetPermutations, 1),
    ("D", EvenSignedMultisetPermutations, 2),
):
    failures, seconds = [], []
    for n in range(first, largest + 1):
        small, large = (words([1] * size).descent_polynomial() for size in (n, n + 1))
        start = perf_counter()
        if not interlaces(small, large):
            failures.append(n)
        seconds.append(perf_counter() - start)
    outcome = f"fails for n in {failures}" if failures else f"holds for n = {first}..{largest}"
    print(f"Type {name}: {outcome}; {sum(seconds):.1f} s in all, at most {max(seconds):.2f} s")
