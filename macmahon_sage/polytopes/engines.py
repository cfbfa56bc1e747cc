"""What Sage computes on one native polyhedron, with Normaliz or without it."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import Any

from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import environment
from ..inputs import shorten
from ..polynomials.numerators import numerator_from_counts
from ..polynomials.rings import Poly, ZZ_t
from .counting import count_lattice_points


def convex_hull(vertices: Iterable[Any]) -> Any:
    """Build a native polyhedron over ZZ, on the backend that knows most Ehrhart theory."""
    points = [list(vertex) for vertex in vertices]
    backend = "normaliz" if environment.has_normaliz() and points[0] else "ppl"
    with environment.one_normaliz_thread():
        return Polyhedron(vertices=points, base_ring=ZZ, backend=backend)


def product(polyhedra: Iterable[Any]) -> Any:
    """Multiply native polyhedra. Sage reuses their facets, which a convex hull would not."""
    factors = [polyhedron for polyhedron in polyhedra if polyhedron.ambient_dim()]
    with environment.one_normaliz_thread():
        return prod(factors) if factors else convex_hull([[]])


def lattice_vertices(polyhedron: Any, what: str) -> list[list[Any]]:
    """Return the vertices of a user's lattice polytope, or say why it is not one."""
    if not isinstance(polyhedron, Polyhedron_base):
        raise TypeError(
            f"{what} is {shorten(polyhedron)}, not a Sage polyhedron; use Polyhedron(vertices=...)"
        )
    if polyhedron.is_empty():
        raise ValueError(f"{what} is empty; a lattice polytope has at least one vertex")
    if not polyhedron.is_compact():
        raise ValueError(f"{what} is unbounded; a lattice polytope has no rays or lines")
    for vertex in polyhedron.vertices_list():
        if not all(x in ZZ for x in vertex):
            raise ValueError(
                f"{what} is not a lattice polytope: its vertex {shorten(tuple(vertex))} is not "
                "integral; dilate it to clear the denominators"
            )
    return [[ZZ(QQ(x)) for x in vertex] for vertex in polyhedron.vertices_list()]


def h_star_polynomial(polyhedron: Any) -> Poly:
    """Ask Normaliz, or else count lattice points."""
    d = polyhedron.dimension()
    if d == 0:
        return ZZ_t.one()
    if environment.has_normaliz():
        # A fresh copy, since an interrupt leaves Normaliz's cone half computed.
        with environment.one_normaliz_thread():
            return ZZ_t(convex_hull(polyhedron.vertices_list()).h_star_vector())
    # By reciprocity, interior points give the upper half of the coefficients.
    closed = [count_lattice_points(polyhedron, k) for k in range(d // 2 + 1)]
    inner = [count_lattice_points(polyhedron, k, True) for k in range(1, d - d // 2 + 1)]
    return numerator_from_counts(closed, d) + numerator_from_counts(inner, d).reverse(d)


def is_reflexive(polyhedron: Any) -> bool:
    """Ask Sage, whose test raises an error in place of some negative answers."""
    origin = [0] * polyhedron.ambient_dim()
    if not polyhedron.is_full_dimensional():
        return False
    return not origin or bool(polyhedron.interior_contains(origin) and polyhedron.is_reflexive())


def is_locally_anti_blocking(polyhedron: Any) -> bool:
    """Tell whether putting one coordinate to 0 keeps every vertex in the polytope."""
    vertices = [[int(x) for x in vertex] for vertex in polyhedron.vertices_list()]
    known = {tuple(vertex) for vertex in vertices}
    moved = {(*v[:i], 0, *v[i + 1 :]) for v in vertices for i, x in enumerate(v) if x}
    return all(polyhedron.contains(point) for point in moved - known)


def facet_masks(polyhedron: Any) -> list[int]:
    """Return each facet as the bit mask of its vertices."""
    return [sum(1 << v.index() for v in facet.incident()) for facet in polyhedron.inequalities()]


def opposite_facets(face: int, facets: Iterable[int]) -> list[int]:
    """Return the facets of a face that miss its first vertex, which pulling joins to it."""
    smaller = {face & facet for facet in facets} - {face}
    first = face & -face
    return sorted(g for g in smaller if not g & first and not any(g & h == g != h for h in smaller))


def triangulation_size(polyhedron: Any) -> int:
    """Estimate the size of a pulling triangulation, by Knuth's random paths down its tree."""
    facets, choose, paths = facet_masks(polyhedron), Random(0).choice, 20
    total = 0
    for _ in range(paths):
        face, leaves = (1 << polyhedron.n_vertices()) - 1, 1
        while face & (face - 1):
            options = opposite_facets(face, facets)
            face, leaves = choose(options), leaves * len(options)
        total += leaves
    return total // paths


def barycentric_h_polynomial(polyhedron: Any) -> Poly:
    """
    Return the h-polynomial of the barycentric subdivision of the boundary.

    Over (1 - t)^(d + 1) it counts the weakly increasing chains of nonempty faces by length.
    Sage's ``flag_f_vector`` and its subdivided complex take seconds from dimension 6 on.
    """
    d = polyhedron.dimension()
    facets = facet_masks(polyhedron)
    below: dict[int, set[int]] = {}

    def faces_of(face: int) -> set[int]:
        if face not in below:
            smaller = {face & facet for facet in facets} - {face, 0}
            below[face] = {face}.union(*map(faces_of, smaller))
        return below[face]

    chains = dict.fromkeys(faces_of((1 << polyhedron.n_vertices()) - 1), 1)
    counts = [1]
    for _ in range(d):
        counts.append(sum(chains.values()))
        chains = {face: sum(chains[lower] for lower in below[face]) for face in chains}
    return numerator_from_counts(counts, d)
