"""
What a user of release 0.1.0 could store. The files in data/release_0_1 come from running

    python tests/saved_objects.py tests/data/release_0_1

with that release (commit 2b706bb) on the path, once under each Sage that CI uses.
"""

import sys
from pathlib import Path

import macmahon_sage as ms

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.misc.lazy_import import lazy_import
from sage.misc.persist import save
from sage.version import version

BOUND = 24
lazy_import("sage.combinat.q_analogues", "q_binomial")


def few_words(d):
    return d(1) < BOUND


def names_a_lazy_global(d):
    return d(1) < q_binomial(4, 2)(1)  # noqa: F821


def objects():
    S, B = ms.MultisetPermutations([2, 1]), ms.SignedMultisetPermutations([1, 2])
    C = ms.ColoredMultisetPermutations([2, 1], [3, 2])
    triangle = Polyhedron([(0, 0), (2, 0), (0, 1)])
    used = ms.PolytopeProduct(triangle, ms.CrossPolytopeProduct([2]))
    used.h_star_vector("polyhedron")
    return {
        "sets": [S, B, C],
        "words": [S([2, 1, 1]), B([-2, 1, -2]), C("1^2 2^1 1^0")],
        "barred": [B.barred_from_string("|-2||12"), ms.BarredPermutation(C("1^2 2^1 1^0"))],
        "polytopes": [
            ms.SimplexProduct([2, 3]),
            ms.CrossPolytopeProduct([1, 2]),
            ms.DistortedCrossPolytopeProduct([2, 1], [3, 2]),
            used,
        ],
        "series": [
            ms.CrossPolytopeProduct([1, 2]).ehrhart_series(),
            ms.SimplexProduct([1, 2]).weighted_ehrhart_series(),
            ms.q_ehrhart_series(triangle, [1, 3]),
            ms.SimplexProduct([1, 2]).ehrhart_series() ** 2,
        ],
        "comparisons": [ms.compare(C), ms.compare(B, statistic=("maj", "des"))],
        "tables": [
            ms.polynomial_table("B", 3, q=True),
            ms.polynomial_table("colored", 3, colors=3, on="h-star"),
        ],
        "summaries": [ms.sweep("A", "palindromic", 4, progress=False)],
        "cells": ms.orthant_subdivision(2, 3),
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    save(objects(), str(folder / f"sage_{version.split('.')[0]}.sobj"))
    for test in (few_words, names_a_lazy_global):
        ms.sweep("B", test, 3, results=folder / f"{test.__name__}.jsonl", progress=False)
