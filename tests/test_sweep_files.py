import resource
import signal
import subprocess
from functools import partial

import pytest
from oracles import COMMAND, ENVIRONMENT, ROOT, assert_each_case_once, stored_cases, wait_for

from macmahon_sage import SweepError, read_sweep, sweep

from sage.misc.cachefunc import cached_function

VERSION_1 = (ROOT / "tests/data/sweep_version_1.jsonl").read_bytes()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "my results.jsonl"


def command(path, max_size):
    options = f"sweep B --test real-rooted --max-size {max_size} --results".split()
    return [*COMMAND, *options, str(path)]


def test_version_1_opens_whole_and_extends(path):
    path.write_bytes(VERSION_1)
    stored = read_sweep(path)
    assert (stored.holding, stored.counterexamples, list(stored.errors)) == (
        4,
        [(1, 2)],
        [(1, 1, 1)],
    )
    assert sweep("A", "palindromic", 2, results=path).resumed == 3
    assert sweep("A", "palindromic", 5, results=path).resumed == 6
    assert path.read_bytes().startswith(VERSION_1)
    assert_each_case_once(path, 5)


def test_errors_can_be_retried(path):
    path.write_bytes(VERSION_1)
    assert sweep("A", "palindromic", 3, results=path, retry_errors=True).holding == 5
    assert_each_case_once(path, 3)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("length", [*range(0, len(VERSION_1), 23), 115, 116, len(VERSION_1) - 1])
def test_a_file_cut_anywhere_resumes(path, length):
    path.write_bytes(VERSION_1[:length])
    assert sweep("A", "palindromic", 3, results=path).counterexamples == [(1, 2)]
    assert_each_case_once(path, 3)


@pytest.mark.parametrize(
    "saved",
    [
        VERSION_1.replace(b"\n", b"\r\n"),
        b"\xef\xbb\xbf" + VERSION_1,
        VERSION_1 + b"\n\n",
        VERSION_1 + b"\0" * 99,
    ],
    ids=["CRLF", "BOM", "blank lines", "zeros after a power cut"],
)
def test_files_as_they_get_saved(path, saved):
    path.write_bytes(saved)
    assert sweep("A", "palindromic", 4, results=path).resumed == 6
    assert_each_case_once(path, 4)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (VERSION_1.replace(b'"A"', b'"B"'), "family is 'B', not 'A'"),
        (VERSION_1.replace(b"descent", b"h-star") + b'{"eta', "on is 'h-star'"),
        (VERSION_1.replace(b'"version": 1', b'"version": 2'), "format version 2"),
        (VERSION_1.replace(b"[2]", b"[2"), "damaged at line 3"),
        (VERSION_1.replace(b"[2]", b"[1]"), r"repeats eta = \(1\) at line 3"),
        (VERSION_1.replace(b"false", b'"no"'), "no valid case at line 6"),
        (VERSION_1.decode().encode("utf-16"), "UTF-16"),
        (VERSION_1.replace(b"\n", b"\r"), "not a sweep's"),
        (b"my notes", "not this sweep's"),
        (b"my notes\nand more\n", "not a sweep's"),
        (b'{"a": 1}\n', "not a sweep's"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("retry", [False, True])
def test_other_files_are_refused_untouched(path, content, cause, retry):
    path.write_bytes(content)
    with pytest.raises(SweepError, match=cause):
        sweep("A", "palindromic", 4, results=path, retry_errors=retry)
    assert path.read_bytes() == content
    assert list(path.parent.iterdir()) == [path]


def test_paths_that_cannot_hold_results(tmp_path):
    for wrong in (tmp_path, tmp_path / "missing" / "file", "/dev/null"):
        with pytest.raises(SweepError, match=r"cannot open|not a regular file"):
            sweep("A", "unimodal", 2, results=wrong)


def test_functions_are_told_apart(path):
    def above(bound):
        return lambda d: d(1) > bound

    sweep("A", above(0), 3, results=path)
    assert sweep("A", above(0), 4, results=path).resumed == 6
    for other in (above(1), lambda d: d(1) < 0, partial(above(0))):
        with pytest.raises(SweepError, match="different sweep"):
            sweep("A", other, 4, results=path)
    path.unlink()
    sweep("A", cached_function(above(0)), 3, results=path)
    with pytest.raises(SweepError, match="different sweep"):
        sweep("A", cached_function(above(1)), 3, results=path)
    path.unlink()
    sweep("A", above(0), 3, results=path, name="positive")
    assert sweep("A", lambda d: d(1) >= 1, 3, results=path, name="positive").resumed == 6


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_holds_its_lock_until_then_and_resumes(path, stop):
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command(path, 60), env=ENVIRONMENT, stderr=subprocess.PIPE, text=True, preexec_fn=listen
    ) as process:
        try:
            wait_for(lambda: path.exists() and path.stat().st_size > 5000)
            with pytest.raises(SweepError, match="another run is writing"):
                sweep("B", "real-rooted", 60, results=path)
            process.send_signal(stop)
            status = process.wait(60)
            size = max(map(sum, (case["eta"] for case in stored_cases(path)[:-1]))) + 2
            assert sweep("B", "real-rooted", size, results=path).resumed > 50
        finally:
            process.kill()
        # The pipe closes only once the workers are gone too.
        assert "Traceback" not in process.stderr.read()
    assert status == (130 if stop == signal.SIGINT else -stop)
    assert_each_case_once(path, size)


def test_a_full_disk_is_reported_and_the_run_resumes(path):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    environment = ENVIRONMENT | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        command(path, 12), env=environment, capture_output=True, text=True, preexec_fn=little_room
    )
    assert done.returncode == 2
    assert "cannot write" in done.stderr
    assert sweep("B", "real-rooted", 12, results=path).resumed > 10
    assert_each_case_once(path, 12)
