"""The invariants of one composition, without those that would take long."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..limits import LimitError, check_limit, get_limits, set_limits
from ..permutations.sets import ColoredMultisetPermutations
from ..polynomials.rings import Poly
from ..polynomials.shape import gamma_vector, is_log_concave, is_palindromic, is_unimodal
from ..polytopes.products import PolytopeProduct
from ..roots.verdicts import is_real_rooted
from .comparison import compare
from .families import matching_polytope

# Each limit is divided by this, which keeps every invariant to a few seconds.
_DIVISORS = {
    "enumerate": 1000,
    "transfer": 100,
    "formula": 25,
    "polyhedron": 100,
    "roots": 5,
    "q_formula": 10**4,
}


@dataclass
class Invariants:
    """Values by name, and for each invariant left out the call that computes it."""

    words: ColoredMultisetPermutations
    # The matching polytope, or why there is none.
    polytope: PolytopeProduct | str
    values: dict[str, Any]
    left_out: dict[str, str]


def _affordable(p: Poly, degree_per_root: int = 1) -> Poly:
    """Refuse a polynomial that is too long for work on its roots."""
    # Long coefficients count as degree; those of a descent polynomial have about n log n bits.
    length = max(p.degree(), int(p(1)).bit_length() // 12 if p.degree() > 20 else 0)
    check_limit("roots", length // degree_per_root, "")
    return p


def invariants(W: ColoredMultisetPermutations) -> Invariants:
    """Compute what is quick."""
    descents = cache(W.descent_polynomial)

    def gamma() -> list[Any] | None:
        return gamma_vector(_affordable(descents(), 3)) if is_palindromic(descents()) else None

    def ehrhart() -> Poly:
        check_limit("roots", P.dimension(), "")
        return P.ehrhart_polynomial()

    d = "W.descent_polynomial()"
    recipes: dict[str, tuple[str, Callable[[], Any]]] = {
        "cardinality": ("W.cardinality()", W.cardinality),
        "descent_polynomial": (d, descents),
        "h_star_vector": ("P.h_star_vector()", lambda: P.h_star_vector()),
        "carlitz_polynomial": ("W.carlitz_polynomial()", W.carlitz_polynomial),
        "ehrhart_polynomial": ("P.ehrhart_polynomial()", ehrhart),
        "normalized_volume": ("P.normalized_volume()", lambda: P.normalized_volume()),
        "gamma_vector": (f"gamma_vector({d})", gamma),
        "dimension": ("P.dimension()", lambda: P.dimension()),
        "gorenstein_index": ("P.gorenstein_index()", lambda: P.gorenstein_index()),
        "reflexive": ("P.is_reflexive()", lambda: P.is_reflexive()),
        "anti_blocking": ("P.is_anti_blocking()", lambda: P.is_anti_blocking()),
        "locally_anti_blocking": (
            "P.is_locally_anti_blocking()",
            lambda: P.is_locally_anti_blocking(),
        ),
        "palindromic": (f"is_palindromic({d})", lambda: is_palindromic(descents())),
        "unimodal": (f"is_unimodal({d})", lambda: is_unimodal(descents())),
        "log_concave": (f"is_log_concave({d})", lambda: is_log_concave(descents())),
        "real_rooted": (f"is_real_rooted({d})", lambda: is_real_rooted(_affordable(descents()))),
        "agrees_with_polytope": ("compare(W)", lambda: bool(compare(W))),
    }
    limits = get_limits()
    with set_limits(**{name: max(limits[name] / by, 1) for name, by in _DIVISORS.items()}):
        try:
            P = matching_polytope(W)
            result = Invariants(W, P, {}, {})
        except ValueError as reason:
            result = Invariants(W, str(reason), {}, {})
            recipes = {
                name: r for name, r in recipes.items() if not r[0].startswith(("P.", "compare"))
            }
        for name, (call, compute) in recipes.items():
            try:
                result.values[name] = compute()
            except LimitError:
                result.left_out[name] = call
    return result
