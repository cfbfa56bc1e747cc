r"""
Chapoton's `q`-Ehrhart series and polynomial of a lattice polytope with a linear form.

By Brion's theorem the sum of `q^{\lambda(x)}` over the lattice points of `kP` is
`\sum_v q^{k \lambda(v)} \sigma_v(q)`, where `\sigma_v` sums over the cone at the vertex `v`.
So no dilate is listed.

EXAMPLES::

    sage: from macmahon_sage import *
    sage: square = Polyhedron([(0, 0), (1, 0), (0, 1), (1, 1)])
    sage: q_ehrhart_series(square, [1, 1])
    (q*t + 1)/((1 - t)*(1 - q*t)*(1 - q^2*t))
    sage: q_ehrhart_polynomial(square, [1, 1])
    q^2*z^2 + 2*q*z + 1
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from sage.arith.misc import gcd
from sage.geometry.integral_points import parallelotope_points
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

from ..inputs import read_vector, shorten
from ..limits import check_limit
from ..polynomials.numerators import multiply_by_denominator
from ..polynomials.q_ehrhart import Quotient, from_powers, reduced
from ..polynomials.rings import Poly, ZZ_q, ZZ_qt, from_terms, q
from ..polynomials.series import RationalSeries, rational_series
from .faces import pulling
from .hulls import convex_hull, read_polytope, vertices_of
from .products import PolytopeProduct

_SMALLER = "choose a smaller polytope or form"


def read_form(form: Any, dimension: int) -> Any:
    """Read the coefficients of a linear form, or a polynomial such as x + 2*y."""
    if hasattr(form, "monomial_coefficient") and hasattr(form, "variables"):
        variables = form.parent().gens()
        coefficients = [form.monomial_coefficient(variable) for variable in variables]
        if form != sum(a * variable for a, variable in zip(coefficients, variables, strict=True)):
            raise ValueError(f"the form {shorten(form)} is not linear; give its coefficients")
        form = coefficients
    elif hasattr(form, "variables"):
        raise TypeError(
            f"the form {shorten(form)} does not say which variable is which coordinate; "
            "give its coefficients, such as [1, 1]"
        )
    return vector(ZZ, read_vector(form, dimension, "the form"))


class _Cone:
    """The cone of directions into the polytope at one vertex."""

    def __init__(self, vertex: Any, form: Any) -> None:
        apex = vector(ZZ, vertex)
        self.form = form
        self.value = int(form * apex)
        if self.value < 0:
            raise ValueError(
                f"the form is negative at the vertex {apex}, with value {self.value}; "
                "translate the polytope or change the form"
            )
        self.rays = []
        for neighbor in vertex.neighbors():
            edge = vector(ZZ, neighbor) - apex
            if not form * edge:
                raise ValueError(
                    f"the form is constant on the edge from {apex} to {apex + edge}; "
                    "choose a form that differs at the two ends of every edge"
                )
            self.rays.append(vector(ZZ, edge / gcd(edge)))
        normals = [facet.A() for facet in vertex.incident() if facet.is_inequality()]
        self._facets = [
            sum(1 << i for i, ray in enumerate(self.rays) if not normal * ray) for normal in normals
        ]
        # These coordinates determine a point of the cone.
        self._pivots = matrix(ZZ, self.rays).pivots()

    def triangulate(self, dimension: int) -> list[list[int]]:
        """Split the cone into simplicial cones, each a list of its rays' numbers."""
        return list(pulling(len(self.rays), self._facets, dimension))

    def volume(self, simplex: list[int]) -> int:
        """Count the lattice points in the half-open parallelepiped of a simplicial cone."""
        return int(prod(matrix(ZZ, [self.rays[i] for i in simplex]).elementary_divisors()))

    def _parallelepiped(self, simplex: list[int]) -> Iterator[int]:
        """
        Yield the form's values on the parallelepiped of a half-open simplicial cone.

        A facet is left out if a fixed generic point of the whole cone lies beyond it. That
        makes the simplicial cones disjoint.
        """
        rays = [self.rays[i] for i in simplex]
        pivots = self._pivots
        inverse = matrix(ZZ, rays).matrix_from_columns(pivots).inverse()
        inside: Any = sum(self.rays)
        left_out = []
        for ray, column in zip(rays, inverse.columns(), strict=True):
            # The point is `inside`, moved by ever smaller steps along the axes.
            side = sum(inside[p] * entry for p, entry in zip(pivots, column, strict=True))
            if next(entry for entry in (side, *column) if entry) < 0:
                left_out.append((list(zip(pivots, column, strict=True)), self.form * ray))
        for point in parallelotope_points(rays, self.form.parent()):
            moved = (step for facet, step in left_out if not sum(point[p] * a for p, a in facet))
            yield int(self.form * point + sum(moved))

    def generating_function(self, simplices: list[list[int]]) -> Quotient:
        """Return the sum of q^form over the cone's lattice points."""
        steps = [int(self.form * ray) for ray in self.rays]
        binomials = [1 - q ** abs(step) for step in steps]
        top = ZZ_q.zero()
        for simplex in simplices:
            # For a > 0, 1 / (1 - q^-a) = -q^a / (1 - q^a).
            falling = [-steps[i] for i in simplex if steps[i] < 0]
            values = Counter(value + sum(falling) for value in self._parallelepiped(simplex))
            others = [binomial for i, binomial in enumerate(binomials) if i not in simplex]
            top += (-1) ** len(falling) * from_terms(values, ZZ_q) * prod(others)
        return reduced(top, prod(binomials))


def _brion_terms(polytope: Any, form: Any, for_polynomial: bool) -> dict[int, Quotient]:
    """Return the coefficient of q^(k a) in the weighted count, for each value a at a vertex."""
    if isinstance(polytope, PolytopeProduct):
        polytope = polytope.polyhedron()
    polyhedron = convex_hull(vertices_of(read_polytope(polytope, "the polytope")))
    form = read_form(form, polyhedron.ambient_dim())
    cones = [_Cone(vertex, form) for vertex in polyhedron.vertices()]
    top = max(cone.value for cone in cones)
    check_limit("points", top * len(cones) ** 2, _SMALLER)
    if for_polynomial:
        check_limit("q_formula", top * top * (top + 64) * len(cones), "use q_ehrhart_series")
    if polyhedron.dimension() == 0:
        return {top: (ZZ_q.one(), ZZ_q.one())}
    triangulations = []
    work = 0
    for cone in cones:
        triangulations.append(cone.triangulate(polyhedron.dimension()))
        work += sum(100 + cone.volume(simplex) for simplex in triangulations[-1])
        check_limit("points", work, _SMALLER)
    terms: dict[int, Quotient] = {}
    for cone, simplices in zip(cones, triangulations, strict=True):
        a, b = cone.generating_function(simplices)
        c, d = terms.get(cone.value, (ZZ_q.zero(), ZZ_q.one()))
        terms[cone.value] = reduced(a * d + b * c, b * d)
    return {value: term for value, term in terms.items() if term[0]}


def q_ehrhart_series(P: Any, form: Any) -> RationalSeries:
    r"""
    Return the sum of `q^{\lambda(x)} t^k` over all `k \geq 0` and lattice points `x` of `kP`.

    INPUT:

    - ``P`` -- a Sage polyhedron with integral vertices, of any dimension, or a product
    - ``form`` -- the integer coefficients of `\lambda`, or a linear polynomial; it must be
      nonnegative at each vertex and not constant on any edge

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: q_ehrhart_series(Polyhedron([(1,), (3,)]), [1])
        (q^2*t + 1)/((1 - q*t)*(1 - q^3*t))
        sage: q_ehrhart_series(Polyhedron([(0, 0), (1, 0), (0, 1)]), [1, 1])
        Traceback (most recent call last):
        ...
        ValueError: the form is constant on the edge from (0, 1) to (1, 0); ...
    """
    terms = _brion_terms(P, form, for_polynomial=False)
    common = ZZ_q.one()
    for _, bottom in terms.values():
        common *= bottom // bottom.gcd(common)
    tops = {value: top * (common // bottom) for value, (top, bottom) in terms.items()}
    counts = [
        sum(top.shift(k * value) for value, top in tops.items()) // common
        for k in range(len(terms))
    ]
    return rational_series(ZZ_qt(multiply_by_denominator(counts, terms)), terms)


def q_ehrhart_polynomial(P: Any, form: Any) -> Poly:
    r"""
    Return the `L \in \QQ(q)[z]` for which `L([k]_q)` sums `q^{\lambda(x)}` over `kP`.

    The input is that of :func:`q_ehrhart_series`. The degree is the largest value of the form.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: L = q_ehrhart_polynomial(Polyhedron([(0,), (2,)]), [1]); L
        (q^2 - q)*z^2 + 2*q*z + 1
        sage: q = L.base_ring().gen()
        sage: L(1 + q)
        q^4 + q^3 + q^2 + q + 1
    """
    return from_powers(_brion_terms(P, form, for_polynomial=True))
