"""
Draw a dilate with its lattice points.

Three dimensions are projected to the plane here, since Sage's 3D scenes save to neither PDF
nor SVG.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from math import dist
from typing import Any

from ..inputs import Parts, read_dilation
from ..limits import check_limit
from ..polynomials.rings import frozen_vector
from ..polytopes.chapoton import read_form
from ..polytopes.counting import lattice_points
from ..polytopes.hulls import convex_hull
from ..polytopes.named import DistortedCrossPolytopeProduct, SimplexProduct
from ..polytopes.products import PolytopeProduct
from ..polytopes.weights import OrthantCell

Place = tuple[float, float]
Projection = Callable[[Sequence[Any]], Place]

INK, PAPER, FAINT = "#1f3a5f", "#e8eef6", "#8a99ad"
# Okabe and Ito's colors, which color-blind readers can tell apart.
_ORTHANT_COLORS = (
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#7a6a00", "#555555",
)  # fmt: skip


def _oblique(x_step: float, y_step: float) -> Projection:
    """Keep the last two axes upright, and let the first come toward the viewer."""
    return lambda p: (float(p[1]) - x_step * float(p[0]), float(p[2]) - y_step * float(p[0]))


def _closest_pair(places: Sequence[Place]) -> float:
    """Return the smallest distance between two places, or 1 if that is smaller."""
    best = 1.0
    ordered = sorted(places)
    for i, place in enumerate(ordered):
        for other in ordered[i + 1 : i + 200]:
            if other[0] - place[0] >= best:
                break
            best = min(best, dist(place, other))
    return best


def _best_view(points: Sequence[Parts]) -> tuple[float, float]:
    """Choose the oblique view that keeps the points farthest apart."""
    views = [(x / 20, y / 20) for x in range(4, 13) for y in range(3, 10) if x != y]
    layers = range(1, max(p[0] for p in points) - min(p[0] for p in points) + 1)[:50]

    def clearance(view: tuple[float, float]) -> float:
        shifts = ([step * layer for step in view] for layer in layers)
        return min((dist(shift, [round(s) for s in shift]) for shift in shifts), default=1)

    return max(views, key=clearance)


def _in_own_lattice(polyhedron: Any) -> Any:
    """Rewrite a polytope in a reduced basis of its affine hull's lattice."""
    from sage.matrix.constructor import matrix
    from sage.rings.integer_ring import ZZ

    first, *others = (vertex.vector() for vertex in polyhedron.vertices())
    if not others:
        return convex_hull([[0]])
    basis = matrix(ZZ, [v - first for v in others]).row_space().saturation().basis_matrix()
    # PARI's reduction, since Sage's LLL needs the optional fpylll.
    basis = (basis * basis.T).LLL_gram().T * basis
    return convex_hull(basis.solve_left(v - first) for v in (first, *others))


def _outline(polyhedron: Any, k: int, project: Projection, eye: Sequence[float]) -> Any:
    from sage.plot.graphics import Graphics
    from sage.plot.line import line2d

    def place(vertex: Any) -> Place:
        return project([k * x for x in vertex])

    figure = Graphics()
    if not k:
        return figure
    figure += _region([place(vertex) for vertex in polyhedron.vertices()], PAPER, 1)
    for a, b in combinations(polyhedron.vertices(), 2):
        if polyhedron.dimension() == 1 or b in a.neighbors():
            sides = [
                f.A() for f in polyhedron.inequalities() if a.is_incident(f) and b.is_incident(f)
            ]
            hidden = polyhedron.dimension() == 3 and all(
                sum(float(n) * e for n, e in zip(normal, eye, strict=True)) > 0 for normal in sides
            )
            style = {"color": FAINT, "linestyle": "--"} if hidden else {"color": INK}
            figure += line2d([place(a), place(b)], thickness=1.1, zorder=2, **style)
    return figure


def _region(places: Sequence[Place], color: str, alpha: float) -> Any:
    """Fill the convex hull of the places, if it is not flat."""
    from sage.plot.line import line2d
    from sage.plot.polygon import polygon2d

    def chain(ordered: Sequence[Place]) -> list[Place]:
        hull: list[Place] = []
        for x, y in ordered:
            while len(hull) > 1:
                (ax, ay), (bx, by) = hull[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                hull.pop()
            hull.append((x, y))
        return hull[:-1]

    ordered = sorted(set(places))
    corners = chain(ordered) + chain(ordered[::-1])
    if len(corners) > 2:
        return polygon2d(corners, color=color, alpha=alpha, zorder=1)
    return line2d([ordered[0], ordered[-1]], color=color, alpha=alpha, thickness=8, zorder=1)


def draw(
    polyhedron: Any,
    k: int,
    label: Callable[[Parts], Any] | None = None,
    group: Callable[[Parts], int | None] | None = None,
) -> Any:
    """Draw a dilate in 1 to 3 coordinates; points may have labels, and groups with colors."""
    from sage.plot.point import point2d
    from sage.plot.text import text

    points = list(lattice_points(polyhedron, k))
    view = _best_view(points) if polyhedron.ambient_dim() == 3 else (0.0, 0.0)
    project = _oblique(*view) if any(view) else _flat
    figure = _outline(polyhedron, k, project, (1, *view))
    groups: dict[int | None, list[Parts]] = {}
    for point in points:
        groups.setdefault(group(point) if group else None, []).append(point)

    corners = [project(point) for point in points]
    (left, right), (bottom, top) = ((min(axis), max(axis)) for axis in zip(*corners, strict=True))
    labels = {point: str(label(point)) for point in points} if label else {}
    # A labelled point is a disk around its text; the figure grows until the disks fit.
    diameter = 8 + 6 * max(map(len, labels.values())) if labels else 5.5
    spacing, span = _closest_pair(corners), max(right - left, top - bottom) + 1
    inches = min(max(1.2 * diameter / 72 / max(spacing, 0.01), min(4.5 / span, 0.8)), 24 / span)
    scale = min(1, inches * 72 * max(spacing, 0.01) / (1.2 * diameter))
    lettering = {"color": "black", "fontsize": 10 * scale, "zorder": 4}
    for number, members in groups.items():
        color = INK if number is None else _ORTHANT_COLORS[number]
        places = [project(point) for point in members]
        if number is not None and len(places) > 1 and not any(view):
            figure += _region(places, color, 0.3)
        style = {"color": "white", "markeredgecolor": color} if labels else {"color": color}
        figure += point2d(places, size=max(round((diameter * scale) ** 2), 1), zorder=3, **style)
        for point, place in zip(members, places, strict=True) if labels else ():
            figure += text(labels[point], place, **lettering)
    figure.set_axes_range(left - 0.5, right + 0.5, bottom - 0.5, top + 0.5)
    figure.set_aspect_ratio(1)
    figure.axes(False)
    size = [inches * (right - left + 1) + 0.3, inches * (top - bottom + 1) + 0.3]
    figure._extra_kwds = {"figsize": size, "axes": False, "axes_pad": 0}
    return figure


def _flat(point: Sequence[Any]) -> Place:
    return float(point[0]), float(point[1]) if len(point) > 1 else 0.0


def orthant(point: Parts) -> int:
    """Number the half-open orthants by the set of negative coordinates."""
    return sum(1 << i for i, x in enumerate(point) if x < 0)


def plot_dilate(product: PolytopeProduct, k: int, weights: bool, subdivision: bool) -> Any:
    """Check that a product can be drawn, and draw it."""
    if product.dimension() > 3:
        raise ValueError(f"cannot draw dimension {product.dimension()}; plot a factor of at most 3")
    label = None
    if weights:
        if not isinstance(product, DistortedCrossPolytopeProduct):
            raise ValueError("only the named products have weights; use plot_linear_form")
        weight = product.weight

        def label(point: Parts) -> Any:
            return weight(point[: product.dimension()], k)

    check_limit("plot", product.integral_points_count(k), "draw a smaller dilate")
    polyhedron = product.polyhedron()
    if not 0 < polyhedron.ambient_dim() <= 3:
        if subdivision and polyhedron.ambient_dim():
            raise ValueError("orthants can be drawn in at most three coordinates")
        polyhedron = _in_own_lattice(polyhedron)
    return draw(polyhedron, k, label, orthant if subdivision else None)


def plot_cell(cell: OrthantCell) -> Any:
    """Draw a cell of the orthant subdivision, reflected into the simplex."""
    if not 0 < len(cell.shift) <= 3:
        raise ValueError(f"cannot draw dimension {len(cell.shift)}; use one to three")
    simplex, k = SimplexProduct([len(cell.shift)]), cell.dilation + len(cell.negative)
    check_limit("plot", simplex.integral_points_count(k), "draw a smaller dilate")
    number = sum(1 << (i - 1) for i in cell.negative)
    return draw(
        simplex.polyhedron(),
        k,
        lambda point: simplex.weight(point, k),
        lambda point: number if all(point[i - 1] for i in cell.negative) else None,
    )


def plot_linear_form(P: Any, form: Any, k: int = 1) -> Any:
    r"""
    Draw the ``k``-th dilate of a lattice polytope, with a linear form's value at each point.

    The polytope lies in at most three coordinates.

    EXAMPLES::

        sage: from macmahon_sage import *
        sage: figure = plot_linear_form(order_polytope_of_chain(2), [1, 1], 3)
        sage: figure.save(tmp_filename(ext=".svg"))
    """
    product = PolytopeProduct(P)
    k = read_dilation(k)
    polyhedron = product.polyhedron()
    if not 0 < polyhedron.ambient_dim() <= 3:
        raise ValueError(f"cannot draw {polyhedron.ambient_dim()} coordinates; use one to three")
    coefficients = read_form(form, polyhedron.ambient_dim())
    check_limit("plot", product.integral_points_count(k), "draw a smaller dilate")
    return draw(polyhedron, k, lambda point: coefficients * frozen_vector(point))
