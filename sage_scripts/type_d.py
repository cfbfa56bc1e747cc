"""
Find the Eulerian polynomials of type D among the h*-polynomials of the named products.

    sage -python sage_scripts/type_d.py [LARGEST_N]

D_n(t) is palindromic, so such a product is Gorenstein: its factors are cross polytopes, or
equal simplices. The degree n then leaves finitely many, and this script tries them all.
"""

import sys

from macmahon_sage import CrossPolytopeProduct, SimplexProduct, type_d_eulerian_polynomial

from sage.combinat.partition import Partitions

for n in range(2, int(sys.argv[1] if len(sys.argv) > 1 else 12) + 1):
    candidates = [CrossPolytopeProduct(eta[::-1]) for eta in map(list, Partitions(n))]
    # With r simplices of dimension m, the degree is m (r - 1).
    candidates += [SimplexProduct([m] * (n // m + 1)) for m in range(1, n + 1) if n % m == 0]
    target = type_d_eulerian_polynomial(n)
    found = [str(P) for P in candidates if P.h_star_polynomial() == target]
    print(f"D_{n}:", "; ".join(found) or f"none of the {len(candidates)} candidates")
