"""
The q-Ehrhart series and polynomial of your own polytope and linear form.

    sage -python sage_scripts/own_polytope.py
"""

# Importing macmahon_sage starts Sage, so it comes first.
from macmahon_sage import PolytopeProduct, q_ehrhart_polynomial, q_ehrhart_series

from sage.geometry.polyhedron.constructor import Polyhedron

polytope = Polyhedron(vertices=[(0, 0), (2, 0), (1, 1), (0, 1)])
form = [1, 2]

print("Ehrhart series:", PolytopeProduct(polytope).ehrhart_series())
print("q-Ehrhart series:", q_ehrhart_series(polytope, form))

L = q_ehrhart_polynomial(polytope, form)
q = L.base_ring().gen()
print("q-Ehrhart polynomial:", L)
print("At [2]_q, the points of the second dilate:", L(1 + q))
print("At [-2]_q, its interior points in 1/q:", L(-1 / q - 1 / q**2))
