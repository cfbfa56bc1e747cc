"""The doctests, the manual's examples, the scripts, and the package's public face."""

import ast
import doctest
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from oracles import ENVIRONMENT, ROOT

import macmahon_sage
from macmahon_sage.environment import start_sage
from macmahon_sage.permutations import words

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCRIPTS = {
    "figures.py": "figure_5_distorted.pdf",
    "own_conjecture.py": "All 138 cases hold.",
    "own_polytope.py": "Ehrhart series: (2*t + 1)/(1 - t)^3",
    "own_statistic.py": "excedances matches",
    "reproduce_appendices.py": "carlitz_B.tex: 18 rows",
    "type_d.py": "D_3: Product of cross polytopes of dimensions (1, 2)",
}
SAGE = os.environ.get("SAGE") or shutil.which(
    "sage", path=os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
)


def sage(*arguments, cwd, text=None):
    assert SAGE, "set SAGE to the sage command"
    done = subprocess.run(
        [SAGE, *map(str, arguments)],
        cwd=cwd,
        env=ENVIRONMENT,
        input=text,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sage_t(*paths, cwd):
    return sage("-t", "--force-lib", f"--environment={start_sage()}", *paths, cwd=cwd)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def test_doctests(tmp_path):
    assert "All tests passed!" in sage_t(ROOT / "macmahon_sage", cwd=tmp_path)


def test_sage_examples_in_the_manual(tmp_path):
    for page in PAGES:
        lines = "\n".join(blocks(page, "sage")).splitlines()
        text = "Examples::\n\n" + "".join(f"    {line}\n" for line in lines)
        (tmp_path / f"{page.stem}.rst").write_text(text, "utf-8")
    assert "All tests passed!" in sage_t(*tmp_path.iterdir(), cwd=tmp_path)
    assert (tmp_path / "weights.pdf").exists()


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands_in_the_manual(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in "".join(blocks(page, "console")).split("$ macmahon-sage ")[1:]:
        command, _, expected = example.partition("\n")
        status, output, _ = cli(*shlex.split(command))
        assert status == 0
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


@pytest.mark.parametrize(
    "script", sorted((ROOT / "sage_scripts").glob("*.py")), ids=lambda p: p.name
)
def test_scripts(script, tmp_path):
    assert SCRIPTS[script.name] in sage("-python", script, cwd=tmp_path)


def test_a_lambda_typed_in_the_repl(tmp_path):
    session = (
        "from macmahon_sage import *\n"
        "from concurrent.futures import ThreadPoolExecutor\n"
        "bound = 2^4\n"
        "for pool in (None, ThreadPoolExecutor(1)): "
        "print(sweep('B', lambda d: d(1) < bound, 3, executor=pool).counterexamples)\n\n"
    )
    assert sage(cwd=tmp_path, text=session).count("[(1, 1, 1), (1, 2)]") == 2


def test_the_manual_points_to_things_that_exist():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").glob("test_*.py"))
    for page in PAGES:
        text = page.read_text("utf-8")
        for name in re.findall(r"`(test_\w+)`", text):
            assert f"def {name}(" in tests
        for target in re.findall(r"\]\(([\w./]+)[)#]", text):
            assert (page.parent / target).exists()


def test_every_public_name_has_a_doctest():
    public = [getattr(macmahon_sage, name) for name in macmahon_sage.__all__]
    public += [value for name, value in vars(words).items() if name.endswith("Permutation")]
    for value in public:
        assert "sage: " in value.__doc__, value
        for name, member in vars(value).items() if inspect.isclass(value) else ():
            if not name.startswith("_") and inspect.isroutine(member):
                assert "sage: " in getattr(value, name).__doc__, (value, name)


def test_the_star_import_hides_none_of_sages_names():
    assert not set(macmahon_sage.__all__) & set(dir(import_module(start_sage())))


@pytest.mark.parametrize(
    ("part", "forbidden"),
    [
        ("polynomials", {"permutations", "polytopes", "experiments", "display"}),
        ("permutations", {"polytopes", "experiments"}),
        ("polytopes", {"permutations", "experiments"}),
    ],
)
def test_the_two_sides_stay_apart(part, forbidden):
    for path in (ROOT / "macmahon_sage" / part).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert forbidden.isdisjoint((node.module or "").split(".")), path
