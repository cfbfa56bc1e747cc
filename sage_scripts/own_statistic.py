"""
Define your own statistics, and test whether each has a formula like MacMahon's.

    sage -python sage_scripts/own_statistic.py
"""

from macmahon_sage import MultisetPermutations, Statistic, product_formula


def excedances(step):
    """A letter that is larger than the sorted word's."""
    return step.letter > step.sorted_letter


def peaks(a, b, c):
    """A letter that is larger than both neighbors."""
    return a < b > c


for statistic in (Statistic.local(excedances), Statistic.window(peaks)):
    print(product_formula("A", statistic, max_size=5))
    print("On (8, 8, 8):", MultisetPermutations([8, 8, 8]).distribution(statistic), end="\n\n")
