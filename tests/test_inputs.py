import random
from contextlib import suppress
from fractions import Fraction

import numpy
import pytest

import macmahon_sage as ms
from macmahon_sage import (
    ColoredMultisetPermutations,
    LimitError,
    MultisetPermutations,
    SignedMultisetPermutations,
    SimplexProduct,
)
from macmahon_sage.inputs import parts_text, read_eta

from sage.combinat.composition import Composition
from sage.combinat.partition import Partition
from sage.misc.sageinspect import sage_getdef
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

FORMS = [
    [2, 2, 1], (2, 2, 1), Composition([2, 2, 1]), Partition([2, 2, 1]), vector([2, 2, 1]),
    vector(QQ, [2, 2, 1]), numpy.array([2, 2, 1]), [numpy.int8(2), numpy.uint64(2), 1],
    "2,2,1", "(2, 2, 1)", "[2,2,1]", "2 2 1", "2;2;1", "2^2,1", " 2 , 2 ,1 , ", "(2,2,1,)",
    "2 ^ 2, 1", "2**2,1", "2²,1", "(2^{2}, 1)", "\ufeff2\u00a02\t1\r\n", "02,+2,1", "3^0,2,2,1",
]  # fmt: skip


@pytest.mark.parametrize("eta", FORMS, ids=repr)
def test_forms_of_eta(eta):
    assert MultisetPermutations(eta) is MultisetPermutations([2, 2, 1])
    assert SimplexProduct(eta).eta() == (2, 2, 1)


def test_ranges_generators_and_the_empty_composition():
    assert read_eta(range(1, 4)) == read_eta(i for i in (1, 2, 3)) == (1, 2, 3)
    for empty in ([], "", "()", "[ ]"):
        assert SignedMultisetPermutations(empty).carlitz_polynomial() == 1
        assert SimplexProduct(empty).h_star_vector() == [1]


@pytest.mark.parametrize(
    ("eta", "culprit"),
    [
        ([2, 0], "from 1 up, not 0"), ("2,-1", "not '-1'"), ([1.5], "not 1.5"),
        ([QQ((3, 2))], "3/2"),
        ([Fraction(1, 2)], "Fraction"), ([True], "True"), ("1.5", "'1.5'"), ("2,,1", "missing"),
        ("2^", "exponent"), ("2^-1", "exponent"), ("2^2^2", "exponent"), ("(2,1", r"'\(2'"),
        (3, "sequence"), (QQ(3), "sequence"), (None, "sequence"), ({1, 2}, "sequence"),
        ([[1, 2]], r"\[1, 2\]"), ("1+1", "'1\\+1'"),
    ],
)  # fmt: skip
def test_bad_eta(eta, culprit):
    with pytest.raises((ValueError, TypeError), match=culprit):
        MultisetPermutations(eta)


@pytest.mark.parametrize("eta", ["1^999999999999", "9" * 5000, "1^" + "9" * 5000, range(1, 10**30)])
def test_huge_eta_is_refused_before_it_is_built(eta):
    with pytest.raises(LimitError, match="size="):
        read_eta(eta)


def test_colors():
    for colors in (3, "3", " 3 ", [3, 3], "3,3", "3^2", vector([3, 3]), numpy.int64(3)):
        assert ColoredMultisetPermutations([1, 2], colors).colors() == (3, 3)
    for colors, cause in [([3], "got 1 numbers"), ("3^99999999999", "more than 2"), (0, "not 0"),
                          (2.5, "not 2.5"), (None, "not None")]:  # fmt: skip
        with pytest.raises(ValueError, match=cause):
            ColoredMultisetPermutations([1, 2], colors)


def test_any_layout_reads_back():
    rng = random.Random(1)
    for _ in range(500):
        runs = [(rng.randint(1, 120), rng.choice([1, 1, 2, 11])) for _ in range(rng.randint(1, 5))]
        eta = tuple(part for part, repeats in runs for _ in range(repeats))
        separator = rng.choice([",", ", ", " ", ";", " ; ", "\t"])
        entries = [
            f"{p}^{r}" if rng.random() < 0.5 else separator.join([str(p)] * r) for p, r in runs
        ]
        left, right = rng.choice(["()", "[]", "  "])
        text = f" {left}{separator.join(entries)}{rng.choice(['', ',', ' '])}{right}"
        assert read_eta(text) == read_eta(parts_text(eta)) == eta


def test_random_text_gives_a_value_or_a_clear_error():
    rng, W, accepted = random.Random(2), SignedMultisetPermutations([1, 1]), 0
    for _ in range(4000):
        text = "".join(rng.choices("1122039,; ^-+*.()[]|e_²٣\u0304\n\0", k=rng.randint(0, 7)))
        with suppress(ValueError):
            assert all(type(part) is int and part > 0 for part in read_eta(text))
            accepted += 1
        with suppress(ValueError):
            assert sorted(W.barred_from_string(text).word().letters()) == [1, 2]
    assert 0 < accepted < 4000


def test_text_is_never_evaluated(tmp_path):
    trace = tmp_path / "trace"
    text = f"open({str(trace)!r},'w')"
    for read in (read_eta, MultisetPermutations([1]), MultisetPermutations([1]).distribution):
        with pytest.raises(ValueError, match="open"):
            read(text)
    assert not trace.exists()


@pytest.mark.parametrize(
    ("text", "eta"),
    [("2²1", (2, 2, 1)), ("2^{2}1", (2, 2, 1)), ("1²2³", (1, 1, 2, 2, 2)),
     ("(1¹⁰3)", (1,) * 10 + (3,)), ("1^{ 2 }2^{2}", (1, 1, 2, 2))],
)  # fmt: skip
def test_an_exponent_ends_where_its_typography_does(text, eta):
    assert read_eta(text) == ColoredMultisetPermutations([1] * len(eta), text).colors() == eta


def test_exponents_in_words_and_multisets():
    assert ColoredMultisetPermutations([1, 1], 3)("2²1¹").colors() == [2, 1]
    assert MultisetPermutations.from_multiset("1²2³").eta() == (2, 3)
    for text in ("2₁", "2①", "2⁻¹"):
        with pytest.raises(ValueError, match="cannot read"):
            read_eta(text)


FLAGS = {
    "interior": lambda x: SimplexProduct([2]).integral_points_count(2, x),
    "up_to_translation": lambda x: SimplexProduct([2]).is_reflexive(x),
    "weights": lambda x: SimplexProduct([1]).plot(weights=x),
    "subdivision": lambda x: SimplexProduct([1]).plot(subdivision=x),
    "allow_inner_zeros": lambda x: ms.is_log_concave([1], allow_inner_zeros=x),
    "log": lambda x: ms.plot_roots([1, 1], x) + ms.plot_coefficients([1, 1], x),
    "q": lambda x: ms.polynomial_table("A", 1, q=x),
    "standalone": lambda x: ms.polynomial_table("A", 1).latex(x),
    "progress": lambda x: ms.sweep("A", "unimodal", 1, progress=x),
    "stop_at_first": lambda x: ms.sweep("A", "unimodal", 1, stop_at_first=x),
    "retry_errors": lambda x: ms.sweep("A", "unimodal", 1, retry_errors=x),
}


@pytest.mark.parametrize("name", FLAGS)
def test_flags_take_truth_values_only(name):
    for value in (True, 0, numpy.bool_(False), None):
        FLAGS[name](value)
    for value in ("formula", "False", [], 2):
        with pytest.raises(TypeError, match=f"{name} must be True or False"):
            FLAGS[name](value)


def test_none_lifts_a_limit_on_the_command_line(cli):
    assert cli("table", "B", "--eta", "3", "--limit", "formula=1")[0] == 2
    assert cli("table", "B", "--eta", "3", "--limit", "formula=None")[0] == 0


def test_help_shows_the_constructors_arguments():
    assert sage_getdef(SignedMultisetPermutations, "B") == "B(eta)"
    assert sage_getdef(ColoredMultisetPermutations, "C") == "C(eta, colors)"
    assert sage_getdef(SimplexProduct, "P") == "P(eta)"
    assert sage_getdef(ms.BarredPermutation, "b") == "b(word, bars=None)"
