from math import comb

import pytest
from oracles import t

from macmahon_sage import (
    CrossPolytopeProduct,
    DilatedSimplexProduct,
    DistortedCrossPolytopeProduct,
    LimitError,
    MultisetPermutations,
    SimplexProduct,
    Statistic,
    compare,
    product_formula,
)

ETA = [1, 3]


@pytest.mark.parametrize(
    ("family", "colors", "statistic", "polytope"),
    [
        ("A", None, "exc", SimplexProduct(ETA)),
        ("A", None, ("den", "exc"), SimplexProduct(ETA)),
        ("A", None, lambda w: len(w.descents()), SimplexProduct(ETA)),
        ("B", None, ("maj", "des"), CrossPolytopeProduct(ETA)),
        ("B", None, "lin_des", DilatedSimplexProduct(ETA, 2)),
        ("colored", 3, "lin_des", DilatedSimplexProduct(ETA, 3)),
        ("colored", 3, "carry_maj,carry_des", DistortedCrossPolytopeProduct(ETA, 3)),
        ("colored", 3, "des", None),
    ],
)
def test_known_laws(family, colors, statistic, polytope):
    law = product_formula(family, statistic, 4, colors)
    assert law
    assert (law.counterexample, law.obstruction, law.polytope(ETA)) == (None, None, polytope)
    assert "all 15 compositions" in repr(law)
    assert "not a proof" in repr(law)


def test_factors_are_written_as_in_a_paper():
    law = product_formula("colored", "lin_des", 3, colors=3)
    assert [law.factor(5)(k) for k in range(7)] == [comb(3 * k + 5, 5) for k in range(7)]
    assert "F_3(k) = binomial(3*k + 3, 3)" in repr(law)
    assert "F_3(k) = (2*k + 1)*(2*k^2 + 2*k + 3)/3" in repr(product_formula("B", "des", 3))


def test_a_failure_that_depends_on_the_order_of_the_parts():
    def spoiled(w):
        return len(w.descents()) + (w == [2, 1, 1])

    law = product_formula("A", spoiled, 5)
    assert (bool(law), law.counterexample, law.polytope([1])) == (False, (2, 1), None)
    assert "at k = 1, the words give 5 and the product 6" in repr(law)


def test_values_past_the_dimension():
    law = product_formula("A", Statistic("des") + 2, 4)
    assert law.obstruction.startswith("for F_1, h*_0 = 1 fails")
    assert law.factor(1) == t**2 / (1 - t) ** 2
    assert product_formula("A", "inv", 4).counterexample == (1, 1, 1)


def test_bad_requests():
    with pytest.raises(ValueError, match="from 2 up"):
        product_formula("A", "des", 1)
    with pytest.raises(ValueError, match="or a pair"):
        product_formula("A", "des,maj,inv", 3)
    for statistic, size in (("des", 30), (len, 14)):
        with pytest.raises(LimitError, match="smaller max_size"):
            product_formula("A", statistic, size)


def test_two_statistics():
    W = MultisetPermutations([2, 1, 2])
    assert compare(W, statistic="den,exc", against="maj,des")
    result = compare(W, statistic="inv,des,des", against="maj,des,asc")
    assert result.first_difference() == (1, 1, 0)
    assert "x0^0*x1^0*x2^0" in result.verdict()
    with pytest.raises(ValueError, match="equally many"):
        compare(W, statistic="des", against="maj,des")
