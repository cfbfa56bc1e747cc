"""Which distributions have closed forms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..inputs import Parts
from ..limits import Cost
from ..polynomials import closed_forms, mahonian, q_closed_forms, type_d
from ..polynomials.closed_forms import Letters
from ..polynomials.rings import Poly
from .multiset import ColoredMultiset
from .statistic import Statistics, terms_of
from .tallies import from_tally, to_tally
from .terms import NamedTerm


@dataclass(frozen=True)
class Law:
    """The joint distribution of some built-in statistics, on some words."""

    names: tuple[str, ...]
    holds_on: Callable[[ColoredMultiset], bool]
    formula: Callable[[Letters], Poly]
    cost: Callable[[Letters], Cost]

    def distribution(self, statistics: Statistics, multiset: ColoredMultiset) -> Poly | None:
        """Substitute integer combinations of the names. ``None`` means a negative value."""
        joint = self.formula(multiset.kinds)
        own = [NamedTerm(name) for name in self.names]
        combinations = list(map(terms_of, statistics))
        if combinations == [{term: 1} for term in own]:
            return joint
        rows = [(terms.get(None, 0), [terms.get(a, 0) for a in own]) for terms in combinations]
        tally: Counter[Parts] = Counter()
        for values, count in to_tally(joint).items():
            sums = (c + sum(a * b for a, b in zip(row, values, strict=True)) for c, row in rows)
            tally[tuple(sums)] += count
        return from_tally(tally, len(statistics)) if min(map(min, tally)) >= 0 else None


def _colored(multiset: ColoredMultiset) -> bool:
    return not multiset.even


def _plain(multiset: ColoredMultiset) -> bool:
    return multiset.most_colors == 1 and not multiset.even


def _signed(multiset: ColoredMultiset) -> bool:
    return all(colors == 2 for _, colors in multiset.kinds) and not multiset.even


def _even(multiset: ColoredMultiset) -> bool:
    return multiset.even


def _descent_laws(maj: str, des: str, carry: bool) -> list[Law]:
    pair, pair_cost = q_closed_forms.carlitz_numerator, q_closed_forms.carlitz_cost
    descents = partial(closed_forms.descent_numerator, carry=carry)
    return [
        Law((des,), _colored, descents, closed_forms.descent_cost),
        Law((maj,), _colored, partial(mahonian.major_index, carry=carry), mahonian.mahonian_cost),
        Law((maj, des), _colored, partial(pair, carry=carry), partial(pair_cost, carry=carry)),
    ]


LAWS = [
    *_descent_laws("maj", "des", carry=False),
    *_descent_laws("carry_maj", "carry_des", carry=True),
    Law(("inv",), _plain, mahonian.q_multinomial, mahonian.mahonian_cost),
    Law(("length",), _plain, mahonian.q_multinomial, mahonian.mahonian_cost),
    Law(("length",), _signed, mahonian.signed_length, mahonian.mahonian_cost),
    Law(("flag_maj",), _signed, mahonian.signed_length, mahonian.mahonian_cost),
    Law(("lin_des",), _colored, closed_forms.dilated_numerator, closed_forms.dilated_cost),
    Law(("flag_des",), _signed, closed_forms.flag_descents, closed_forms.descent_cost),
    Law(("flag_maj", "flag_des"), _signed, q_closed_forms.flag_numerator, q_closed_forms.flag_cost),
    Law(("des",), _even, type_d.even_signed_descents, type_d.even_signed_cost),
    Law(("length",), _even, mahonian.even_signed_length, mahonian.mahonian_cost),
]


def find_law(statistics: Statistics, multiset: ColoredMultiset) -> Law | None:
    """Return a law that covers all the statistics' terms."""
    terms = {term for statistic in statistics for term in terms_of(statistic)}
    covering = (law for law in LAWS if terms <= {None, *map(NamedTerm, law.names)})
    return next((law for law in covering if law.holds_on(multiset)), None)
