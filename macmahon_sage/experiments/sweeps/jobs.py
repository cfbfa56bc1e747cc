"""What a sweep tests, and how a worker runs a batch of cases."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Any

from ...inputs import Parts, read_choice, shorten
from ...limits import get_limits, set_limits
from ...polynomials.closed_forms import descent_numerator, group_letters
from ...polynomials.rings import Poly
from ...polynomials.roots import is_real_rooted
from ...polynomials.shape import gamma_vector, is_log_concave, is_palindromic, is_unimodal
from ..comparison import compare
from ..families import Family, matching_polytope
from .fingerprint import fingerprint

# Whether the case holds, or the text of its error.
Outcome = bool | str
# A worker reports back after this many seconds, with the rest of its batch undone.
_BATCH_SECONDS = 0.25


def _is_gamma_positive(p: Poly) -> bool:
    return is_palindromic(p) and min(gamma_vector(p)) >= 0


def _descents(family: Family, eta: Parts) -> Poly:
    # This is words(eta).descent_polynomial(), without the cost of a new parent.
    return descent_numerator(group_letters(eta, [family.colors] * len(eta)), carry=False)


SUBJECTS: dict[str, Callable[[Family, Parts], Any]] = {
    "descent": _descents,
    "h-star": lambda family, eta: matching_polytope(family.words(eta)).h_star_polynomial(),
    "words": lambda family, eta: family.words(eta),
    "polytope": lambda family, eta: matching_polytope(family.words(eta)),
    "eta": lambda family, eta: family.words(eta).eta(),
}
POLYNOMIALS = ("descent", "h-star")
TESTS: dict[str, Callable[[Any], Any]] = {
    "real-rooted": is_real_rooted,
    "unimodal": is_unimodal,
    "log-concave": is_log_concave,
    "gamma-positive": _is_gamma_positive,
    "palindromic": is_palindromic,
    "agreement": compare,
}


@dataclass(frozen=True)
class Job:
    """A test, what it is applied to, and the limits that hold for it."""

    family: Family
    test: Callable[[Any], Any]
    on: str
    limits: dict[str, float]

    def _outcome(self, eta: Parts) -> Outcome:
        try:
            verdict = self.test(SUBJECTS[self.on](self.family, eta))
            if verdict is None or isinstance(verdict, str) or hasattr(verdict, "__next__"):
                raise TypeError(f"the test returned {shorten(verdict)}, not True or False")
            if type(verdict).__name__ in ("function", "method"):
                raise TypeError("the test returned a function; call it")
            return bool(verdict)
        except (Exception, SystemExit) as error:
            return f"{type(error).__name__}: {error}"[:500]

    def run(self, batch: Sequence[Parts]) -> list[Outcome]:
        """Return the outcomes of the first cases of the batch, at least one."""
        deadline = monotonic() + _BATCH_SECONDS
        outcomes = []
        with set_limits(**self.limits):
            for eta in batch:
                outcomes.append(self._outcome(eta))
                if monotonic() > deadline:
                    break
        return outcomes


def read_job(family: Family, test: Any, on: Any, name: Any) -> tuple[Job, dict[str, Any]]:
    """Return the job, and the fields that tell its results from those of other sweeps."""
    if on is not None:
        on = read_choice("h-star" if on == "h*" else on, SUBJECTS, "subject")
    identity = {"family": family.name, "colors": family.colors}
    if callable(test):
        on = on or "descent"
        label = str(name or getattr(test, "__name__", type(test).__name__))
        identity |= {"test": label, "on": on, "code": "named" if name else fingerprint(test)}
        return Job(family, test, on, get_limits()), identity
    test = read_choice(test, TESTS, "test")
    if name is not None:
        raise ValueError("name= is for your own function; leave it out for a built-in test")
    if test == "agreement":
        if on not in (None, "descent", "words"):
            raise ValueError("agreement compares the descent with the h*-polynomial; leave out on")
        on = "words"
    else:
        on = read_choice(on or "descent", POLYNOMIALS, f"subject for {test}")
    return Job(family, TESTS[test], on, get_limits()), identity | {"test": test, "on": on}
