"""
Test whether your own statistic matches the polytope.

    sage -python sage_scripts/own_statistic.py
"""

from macmahon_sage import MultisetPermutations, compare


def excedances(w):
    """Count the letters that are larger than those of the sorted word."""
    return sum(a > b for a, b in zip(w, sorted(w), strict=True))


def peaks(w):
    """Count the letters that are larger than both neighbors."""
    return sum(w[i - 1] < w[i] > w[i + 1] for i in range(1, len(w) - 1))


for statistic in (excedances, peaks):
    for eta in ([2], [1, 1], [2, 1], [2, 2, 1], [3, 1, 2], [1, 2, 2, 2]):
        result = compare(MultisetPermutations(eta), statistic=statistic)
        if not result:
            print(result)
            break
    else:
        print(f"{statistic.__name__} matches the polytope in every case tried.")
