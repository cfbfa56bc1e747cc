"""Build native polyhedra, and read a user's polytope into one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from sage.geometry.polyhedron.base import Polyhedron_base
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.face import PolyhedronFace
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import environment
from ..inputs import shorten

# Sage's Polyhedron, which has no type information.
Native: TypeAlias = Any
Vertices = list[list[int]]


def convex_hull(vertices: Iterable[Iterable[int]]) -> Native:
    """Build a native polyhedron over ZZ, on the backend that knows most Ehrhart theory."""
    points = [list(vertex) for vertex in vertices]
    backend = "normaliz" if environment.has_normaliz() and points[0] else "ppl"
    with environment.one_normaliz_thread():
        return Polyhedron(vertices=points, base_ring=ZZ, backend=backend)


def product(polyhedra: Iterable[Native]) -> Native:
    """Multiply native polyhedra. Sage reuses their facets, which a convex hull would not."""
    factors = [polyhedron for polyhedron in polyhedra if polyhedron.ambient_dim()]
    with environment.one_normaliz_thread():
        return prod(factors) if factors else convex_hull([[]])


def as_native(value: Any) -> Native | None:
    """Return any of Sage's polytopes as a ``Polyhedron``, and ``None`` for all else."""
    if isinstance(value, Polyhedron_base):
        return value
    if isinstance(value, PolyhedronFace):
        return value.as_polyhedron()
    # By name, as importing these classes needs optional parts of Sage.
    kinds = {kind.__name__ for kind in type(value).__mro__}
    if kinds & {"LatticePolytopeClass", "LatticePolytope_PPL_class"}:
        vertices = [list(vertex) for vertex in value.vertices()]
        return convex_hull(vertices) if vertices else Polyhedron()
    return None


def read_polytope(value: object, what: str) -> Native:
    """Return a user's lattice polytope as a ``Polyhedron``, or say why it is not one."""
    polyhedron = as_native(value)
    if polyhedron is None:
        raise TypeError(
            f"{what} is {shorten(value)}, not a Sage polyhedron; use Polyhedron(vertices=...)"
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
    return polyhedron


def vertices_of(polyhedron: Native) -> Vertices:
    """List a lattice polytope's vertices, in Sage's order."""
    return [[int(QQ(x)) for x in vertex] for vertex in polyhedron.vertices_list()]
