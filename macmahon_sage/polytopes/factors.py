"""One factor of a product: a user's polyhedron, or a standard one with closed forms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ

from ..inputs import Parts
from ..limits import check_limit
from ..polynomials import closed_forms
from ..polynomials.rings import Poly
from . import engines, faces, hulls


class Factor:
    """A lattice polytope whose data Sage computes on demand, once."""

    remedy = "choose a smaller polytope, pass a product as its factors"

    def __init__(self, vertices: list[list[Any]], dimension: int) -> None:
        self._vertices = vertices
        self.dimension = dimension
        self.ambient_dimension = len(vertices[0])

    def __reduce__(self) -> Any:
        return Factor, (self._vertices, self.dimension)

    def key(self) -> Any:
        """Return what tells this factor from others."""
        return frozenset(map(tuple, self._vertices))

    def vertices(self) -> list[list[Any]]:
        """List the vertices."""
        return self._vertices

    def number_of_vertices(self) -> int:
        """Count the vertices."""
        return len(self._vertices)

    def number_of_facets(self) -> int:
        """Count the facets."""
        return int(self.polyhedron.n_facets())

    def number_of_faces(self) -> int:
        """Count the nonempty faces."""
        return int(sum(self.polyhedron.f_vector())) - 1

    def simplices(self) -> int:
        """Estimate the size of a triangulation."""
        return faces.estimated_simplices(self.polyhedron)

    @cached_property
    def volume(self) -> int:
        """The normalized volume."""
        return int(engines.normalized_volume(self.polyhedron))

    def ehrhart_cost(self) -> int | None:
        """Estimate the work on the h*-polynomial, unless the engines must look first."""
        return None

    def check_ehrhart_cost(self) -> None:
        """Refuse work on the h*-polynomial that is past the limit."""
        if "h_star" not in self.__dict__:
            check_limit("polyhedron", self.ehrhart_cost() or 0, self.remedy)

    def volume_by_sage(self) -> int:
        """Return the normalized volume without a closed form."""
        return self.volume if self.ehrhart_cost() is None else self.h_star(1)

    def is_small(self) -> bool:
        """Tell whether Sage is the default for this factor."""
        return True

    @cached_property
    def polyhedron(self) -> Any:
        """The native polyhedron."""
        return hulls.convex_hull(self.vertices())

    @cached_property
    def h_star(self) -> Poly:
        """The h*-polynomial."""
        self.check_ehrhart_cost()
        return engines.h_star_polynomial(self.polyhedron, self.ehrhart_cost())

    @cached_property
    def barycentric_h(self) -> Poly:
        """The h-polynomial of the boundary's barycentric subdivision."""
        check_limit("polyhedron", self.number_of_faces() * 2**self.dimension, self.remedy)
        return faces.barycentric_h_polynomial(self.polyhedron)


class StandardFactor(Factor):
    """The convex hull of the e_i and the -(colors - 1) e_i: a simplex for one color."""

    remedy = 'use algorithm="formula"'

    def __init__(self, dimension: int, colors: int) -> None:
        self.dimension = self.ambient_dimension = dimension
        self.colors = colors

    def __reduce__(self) -> Any:
        return standard_factor, (self.dimension, self.colors)

    def key(self) -> Any:
        return self.dimension, self.colors

    def vertices(self) -> list[list[Any]]:
        m = self.dimension
        check_limit(
            "polyhedron",
            self.number_of_facets() * self.number_of_vertices() * m,
            f"a factor of dimension {m} cannot be built: {self.remedy}",
        )
        points = [
            [end * (i == j) for j in range(m)] for end in (1, 1 - self.colors) for i in range(m)
        ]
        return points[: self.number_of_vertices()]

    def number_of_vertices(self) -> int:
        return self.dimension + 1 if self.colors == 1 else 2 * self.dimension

    def number_of_facets(self) -> int:
        return self.dimension + 1 if self.colors == 1 else 1 << self.dimension

    def number_of_faces(self) -> int:
        return int(2 ** (self.dimension + 1) - 1 if self.colors == 1 else 3**self.dimension)

    def simplices(self) -> int:
        return 1 if self.colors == 1 else 1 << (self.dimension - 1)

    @cached_property
    def volume(self) -> int:
        return int(ZZ(self.colors) ** self.dimension)

    def ehrhart_cost(self) -> int:
        return engines.normaliz_cost(self.simplices(), self.volume)

    def is_small(self) -> bool:
        # Sage takes under a tenth of a second for each of these.
        if self.colors == 1:
            return self.dimension <= 25
        return self.dimension <= 8 and self.volume <= 2 * 10**6 and self.colors <= 1000

    def gorenstein_index_formula(self) -> int | None:
        """With three colors or more, the top coefficient of h* exceeds 1."""
        return {1: self.dimension + 1, 2: 1}.get(self.colors)


class WholeProduct(Factor):
    """A product as a single polytope."""

    remedy = 'use the default route, or algorithm="factors"'

    def __init__(self, factors: list[Factor]) -> None:
        self.factors = factors
        self.dimension = sum(factor.dimension for factor in factors)
        self.ambient_dimension = sum(factor.ambient_dimension for factor in factors)

    def _product(self, measure: Callable[[Factor], int]) -> int:
        return int(prod([ZZ(measure(f)) ** n for f, n in Counter(self.factors).items()]))

    def _shuffles(self) -> int:
        dimensions = Counter((factor.dimension, 1) for factor in self.factors)
        return int(closed_forms.number_of_arrangements(dimensions))

    @cached_property
    def polyhedron(self) -> Any:
        facets = sum(f.number_of_facets() * n for f, n in Counter(self.factors).items())
        cost = self.number_of_vertices() * facets * self.ambient_dimension
        check_limit("polyhedron", cost, self.remedy)
        return hulls.product([factor.polyhedron for factor in self.factors])

    def vertices(self) -> list[list[Any]]:
        return self.polyhedron.vertices_list()

    def number_of_vertices(self) -> int:
        return self._product(lambda factor: factor.number_of_vertices())

    def number_of_faces(self) -> int:
        return self._product(lambda factor: factor.number_of_faces())

    def ehrhart_cost(self) -> int | None:
        simplices = self._shuffles() * self._product(lambda factor: factor.simplices())
        if any(factor.ehrhart_cost() is None for factor in self.factors):
            check_limit("polyhedron", simplices, self.remedy)
            return None
        volume = self._shuffles() * self._product(lambda factor: factor.volume)
        return engines.normaliz_cost(simplices, volume)


@lru_cache(maxsize=256)
def standard_factor(dimension: int, colors: int) -> StandardFactor:
    """Share a factor, and what Sage found out about it, between products."""
    return StandardFactor(dimension, colors)


def standard_factors(eta: Parts, colors: Parts) -> list[Factor]:
    """Return the factors of a named product; equal ones are one object."""
    kinds = list(zip(eta, colors, strict=True))
    distinct = {kind: standard_factor(*kind) for kind in set(kinds)}
    return [distinct[kind] for kind in kinds]
