"""The ways to one result, and the one place that chooses among them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from .inputs import read_choice
from .limits import Cost, LimitError

Result = TypeVar("Result", covariant=True)


@dataclass(frozen=True)
class Route(Generic[Result]):
    """One way to a result."""

    name: str
    run: Callable[[], Result]
    estimate: Callable[[], Cost] | None = None
    # Why the route does not apply, if it does not.
    obstacle: str = ""
    closed_form: bool = False

    @cached_property
    def cost(self) -> Cost:
        """The estimated cost. A route without an estimate checks its own steps."""
        return self.estimate() if self.estimate else Cost("points", 0, "")

    def follow(self) -> Result:
        """Run the route, unless it is past its limit."""
        self.cost.check()
        return self.run()

    def __repr__(self) -> str:
        return f"{self.name}: {self.obstacle or self.cost}"


def choose(routes: Sequence[Route[Result]], algorithm: object = None) -> Route[Result]:
    """Return the route that the user names, or else the first that applies and is affordable."""
    if algorithm is not None:
        # A mixture of routes has several words for a name, and is only ever the default.
        by_name = {route.name: route for route in routes if " " not in route.name}
        route = by_name[read_choice(algorithm, by_name, "algorithm")]
        if route.obstacle:
            raise ValueError(route.obstacle)
        return route
    open_routes = [route for route in routes if not route.obstacle]
    # What is too large for a closed form is too large for the rest.
    fitting = (route for route in open_routes if route.closed_form or route.cost.share() <= 1)
    return next(fitting, open_routes[0])


def follow(routes: Sequence[Route[Result]], algorithm: object = None) -> Result:
    """Choose a route and run it. If the default runs into a limit, a quick later one steps in."""
    route = choose(routes, algorithm)
    may_change = algorithm is None and not route.closed_form
    try:
        return route.follow()
    except LimitError:
        for other in routes[routes.index(route) + 1 :] if may_change else ():
            if other.estimate and not other.obstacle and other.cost.share() < 0.01:
                return other.follow()
        raise


def choose_two(
    routes: Sequence[Sequence[Route[Result]]], algorithms: Sequence[object]
) -> list[Route[Result]]:
    """Choose for both sides of a check: by definition if that is quick, and never two formulas."""
    plain, closed = [], []
    for side, algorithm in zip(routes, algorithms, strict=True):
        open_routes = [route for route in side if not route.obstacle]
        if algorithm is not None:
            open_routes = [choose(side, algorithm)]
        by_definition = [route for route in open_routes if not route.closed_form]
        plain.append(choose(by_definition) if by_definition else None)
        closed.append(next((route for route in open_routes[::-1] if route.closed_form), None))
    if not any(plain):
        raise ValueError("a closed form on both sides checks nothing; change one of the routes")

    def need(side: int) -> float:
        route = plain[side]
        if route is None:
            return float("inf")
        return route.cost.share() if closed[side] and not route.cost.quick else 0

    needier = max((0, 1), key=need)
    chosen = [closed[i] if i == needier and need(i) else plain[i] for i in (0, 1)]
    return [route for route in chosen if route]
