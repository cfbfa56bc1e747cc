"""The laws past the paper, each against a definition."""

from __future__ import annotations

from collections.abc import Iterator

from ..inputs import parts_text
from ..polytopes.dilated import DilatedSimplexProduct
from .claims import COLORED, Case, Claims, Member, Scope
from .families import A, B, Family, compositions

CLAIMS = Claims()
_MIXED = [(Family("colored", (3, 2)), (1, 2)), (Family("colored", (1, 2)), (2, 3))]


def _law(m: Member, *statistics: object) -> Iterator[Case]:
    for statistic in statistics:
        routes = {
            route: m.words.distribution(statistic, route) for route in ("transfer", "formula")
        }
        yield f"{m.label}, {statistic}", routes


@CLAIMS.add("Han's theorem", "(den, exc) = (maj, des)")
def _han(scope: Scope) -> Iterator[Case]:
    for eta in (eta for n in scope.sizes(6) for eta in compositions(n)):
        W = A.words(eta)
        denert = W.distribution(("den", "exc"), "transfer")
        yield f"eta = {parts_text(eta)}", {"(den, exc)": denert, "formula": W.carlitz_polynomial()}


@CLAIMS.add("statistics", "inv and maj alone: transfer = formula")
def _mahonian(scope: Scope) -> Iterator[Case]:
    for m in scope.members(A, B, *COLORED[:2], up_to=5):
        yield from _law(m, "maj", "inv" if m.family == A else "carry_maj")


@CLAIMS.add("statistics", "length, flag statistics: transfer = formula")
def _flags(scope: Scope) -> Iterator[Case]:
    for m in scope.members(B, up_to=6):
        yield from _law(m, "length", "flag_maj", "flag_des", ("flag_maj", "flag_des"))


@CLAIMS.add("statistics", "lin_des = formula = h* of dilated simplices")
def _linear(scope: Scope) -> Iterator[Case]:
    for m in (*scope.members(B, *COLORED[:2], up_to=5), *(scope.member(*pair) for pair in _MIXED)):
        h_star = DilatedSimplexProduct(m.eta, m.words.colors()).h_star_polynomial("factors")
        yield from ((label, routes | {"h*": h_star}) for label, routes in _law(m, "lin_des"))
