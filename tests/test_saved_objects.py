"""What release 0.1.0 stored still opens, whole."""

import pytest
import saved_objects
from oracles import ROOT, q, qt, t

from sage.misc.latex import latex
from sage.misc.persist import load
from sage.version import version

FOLDER = ROOT / "tests/data/release_0_1"
# Sage opens what its earlier versions saved.
FILES = [p for p in sorted(FOLDER.glob("*.sobj")) if int(p.stem[5:]) <= int(version.split(".")[0])]


@pytest.fixture(params=FILES, ids=lambda path: path.name)
def saved(request):
    return load(str(request.param))


def test_saved_objects_equal_new_ones(saved):
    for kind, objects in saved_objects.objects().items():
        for old, new in zip(saved[kind], objects, strict=True):
            assert repr(old) == repr(new)
            if kind not in ("comparisons", "tables", "summaries"):
                assert (old, hash(old), latex(old)) == (new, hash(new), latex(new))


def test_saved_objects_still_compute(saved):
    assert saved["sets"][1].descent_polynomial("transfer") == 1 + 11 * t + 11 * t**2 + t**3
    assert [w.descents() for w in saved["words"]] == [[1], [0, 2], [0]]
    assert saved["barred"][0].weight() == q**2 * qt**3
    simplices, _, distorted, own = saved["polytopes"]
    assert simplices.h_star_vector("polyhedron") == [1, 6, 3]
    assert distorted.weighted_h_star_polynomial()(1)(1) == distorted.normalized_volume() == 54
    assert (own.integral_points_count(), len(own.factors())) == (4 * 5, 2)
    assert saved["series"][0].coefficients(2) == [1, 15]
    assert saved["series"][2].coefficients(2) == [1, 1 + q + q**2 + q**3]
    assert [result.first_difference() for result in saved["comparisons"]] == [None, None]
    assert saved["summaries"][0].counterexamples == [(1, 2), (1, 1, 2), (1, 3)]
    assert "<table>" in saved["summaries"][0]._repr_html_()
    assert len(saved["cells"][1].points()) == 6
    for old, new in zip(saved["tables"], saved_objects.objects()["tables"], strict=True):
        assert (old.latex(), old.csv(), old.json()) == (new.latex(), new.csv(), new.json())
