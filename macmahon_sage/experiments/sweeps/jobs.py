"""What a sweep tests, and how a worker runs a batch of cases."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import Any

from sage.structure.element import Expression

from ...inputs import Parts, read_choice, shorten, truth_value
from ...limits import get_limits, set_limits
from ...polynomials.closed_forms import descent_numerator, group_letters
from ...polynomials.rings import Poly
from ...polynomials.shape import gamma_vector, is_log_concave, is_palindromic, is_unimodal
from ...polynomials.type_d import even_signed_descents
from ...roots.verdicts import is_real_rooted
from ..comparison import Comparison, compare
from ..families import D, Family, matching_polytope
from ..product_formulas import ProductFormula
from ..verification import Verification
from .fingerprint import fingerprint
from .outcomes import BATCH_SECONDS, Outcome, Report, timed_out
from .summary import SweepSummary

_VERDICTS = (Comparison, ProductFormula, SweepSummary, Verification)


def _verdict(value: Any) -> bool:
    """Take a truth value, and not just anything that Python would find true."""
    if isinstance(value, _VERDICTS) or (isinstance(value, Expression) and value.is_relational()):
        return bool(value)
    verdict = truth_value(value)
    if verdict is None:
        remedy = "call it" if inspect.isroutine(value) else "use all(...), or a comparison"
        raise TypeError(f"the test returned {shorten(value)}, not True or False; {remedy}")
    return verdict


def _is_gamma_positive(p: Poly) -> bool:
    return is_palindromic(p) and min(gamma_vector(p)) >= 0


def _descents(family: Family, eta: Parts) -> Poly:
    # This is words(eta).descent_polynomial(), without the cost of a new parent.
    letters = group_letters(eta, [family.colors] * len(eta))
    return even_signed_descents(letters) if family == D else descent_numerator(letters, carry=False)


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
    timeout: float

    def _outcome(self, eta: Parts) -> Outcome:
        try:
            return _verdict(self.test(SUBJECTS[self.on](self.family, eta))), ""
        except (Exception, SystemExit) as error:
            return None, f"{type(error).__name__}: {error}"[:500]

    def run(self, batch: Sequence[Parts]) -> Report:
        """Run the first cases of the batch, at least one."""
        start = now = monotonic()
        outcomes = []
        with set_limits(**self.limits):
            for eta in batch:
                outcome = self._outcome(eta)
                before, now = now, monotonic()
                outcomes.append(timed_out(self.timeout) if now - before > self.timeout else outcome)
                if now - start > BATCH_SECONDS:
                    return outcomes, False
        return outcomes, True


def read_job(
    family: Family, test: Any, on: Any, name: Any, timeout: float
) -> tuple[Job, dict[str, Any]]:
    """Return the job, and the fields that tell its results from those of other sweeps."""
    if on is not None:
        on = read_choice("h-star" if on == "h*" else on, SUBJECTS, "subject")
    identity = {"family": family.name, "colors": family.colors}
    if callable(test):
        on = on or "descent"
        label = str(name or getattr(test, "__name__", type(test).__name__))
        identity |= {"test": label, "on": on, "code": "named" if name else fingerprint(test)}
        return Job(family, test, on, get_limits(), timeout), identity
    test = read_choice(test, TESTS, "test")
    if name is not None:
        raise ValueError("name= is for your own function; leave it out for a built-in test")
    if test == "agreement":
        if on not in (None, "descent", "words"):
            raise ValueError("agreement compares the descent with the h*-polynomial; leave out on")
        on = "words"
    else:
        on = read_choice(on or "descent", POLYNOMIALS, f"subject for {test}")
    return Job(family, TESTS[test], on, get_limits(), timeout), identity | {"test": test, "on": on}
