"""Every call that can run long looks at the clock all the while, and shows progress.

Time is counted in lines of the library's Python, so that no test depends on the machine.
`python -m benchmarks timeouts` measures the same calls in seconds.
"""

import logging
import os
import re
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import strategies as st

import tropical_exact as te
from tropical_exact.kernels import dispatch, watch

from ..long_calls import LONG_CALLS
from ..public_api import public_api

LIBRARY = str(Path(te.__file__).parent)
#: A loop over the entries, places or events that never reports takes more lines than the limit.
SIZE, MOST_LINES = 4000, 1900

#: The other calls. Their time is bounded by that of a few array operations on what they are given,
#: or is spent in the calls above. `falsify` and `prove` have tests of their own.
QUICK = """
    backend example example_log falsify limits scalar strategies Place Witness Analysis Regime
    Estimate Drift
    prove ProofReport to_smtlib Cell Optimum LinearSystem conjugate distance trace with_entry
    Envelope Progression FalsificationReport ClosedForm ClosedForm.at Certificate InvariantResult
    IntervalSystem IntervalSystem.extended IntervalSystem.extended_state MatrixModel
    MatrixModel.matrices Observer PlantObserver Trajectory plots.plot_trajectories
    plots.plot_timeline
    __contains__ __getitem__ __iter__ __len__ definitions epsilon equations full identity orthogonal
    project reconstruct reconstructs separate summary unit zero Matrix.__le__ Matrix.__lt__
    Vector.__le__ Vector.__lt__ Vector.__matmul__ Vector.__rmatmul__
"""


def _place(frame):
    return f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}"


class LineClock:
    """Stands in for `time`. It notes the most lines that ran between two looks at it."""

    def __init__(self):
        self.lines = self.last = self.longest = 0
        self.silent_at = []

    def monotonic(self):
        self.last, self.longest = self.lines, max(self.longest, self.lines - self.last)
        return self.lines

    def run(self, call):
        def count(frame, event, argument):
            self.lines += 1
            if self.lines - self.last == MOST_LINES:
                self.silent_at.append(
                    " < ".join(_place(f) for f in (frame, frame.f_back, frame.f_back.f_back))
                )
            return count

        before = sys.gettrace()
        sys.settrace(
            lambda frame, *_: count if frame.f_code.co_filename.startswith(LIBRARY) else None
        )
        try:
            call()
        finally:
            sys.settrace(before)
            self.monotonic()


@pytest.fixture
def clock(monkeypatch):
    clock = LineClock()
    monkeypatch.setattr(watch, "time", clock)
    monkeypatch.setattr(sys.modules[te.limits.__module__], "time", clock)
    monkeypatch.setattr(watch, "STRIDE", 16)
    monkeypatch.setattr(dispatch, "native", None)  # its loops have no lines to count
    return clock


@pytest.mark.parametrize("name", LONG_CALLS)
def test_a_long_call_never_stops_looking_at_the_clock(name, tmp_path, request, monkeypatch):
    call = LONG_CALLS[name](SIZE, tmp_path)
    clock = request.getfixturevalue("clock")
    reports, check = set(), watch.Watcher.check
    monkeypatch.setattr(
        watch.Watcher,
        "check",
        lambda self, *state: reports.add((self._task, self._unit, *state)) or check(self, *state),
    )
    with te.limits(timeout=10**12, progress=False):
        clock.run(call)
    for task, unit, done, total, rays in reports:
        assert 0 <= done <= (total or done), task
        assert unit or (done, total) == (0, 0), task
        assert rays == 0 or (rays > 0 and task in ("Solving", "Finding inequalities", "Iterating"))
    assert clock.longest < MOST_LINES < clock.lines, clock.silent_at


@pytest.mark.parametrize("name", LONG_CALLS)
def test_a_long_call_shows_progress_and_stops(name, tmp_path, request, monkeypatch, capsys):
    call = LONG_CALLS[name](SIZE, tmp_path)
    clock = request.getfixturevalue("clock")
    monkeypatch.setattr(watch, "QUIET_SECONDS", 300)
    with te.limits(timeout=MOST_LINES, progress=True), pytest.raises(te.TimeLimitError):
        clock.run(call)
    assert clock.lines < 2 * MOST_LINES
    assert bool(re.search(r"\[\d\d:\d\d", capsys.readouterr().err)) == (name != "Semimodule.points")


def test_every_public_call_is_known_to_be_long_or_quick():
    calls = {line.partition("(")[0] for line in public_api() if "(" in line or "__" in line}
    known = {word for name in LONG_CALLS for word in name.split()} | set(QUICK.split())
    assert {
        call for call in calls if not known & {call, *call.split(".")[call[0].isupper() :]}
    } == set()


def test_the_compiled_kernel_stops_too(each_kernel):
    F = te.Matrix([[0, 1], [1, 0]])
    for call in F.__matmul__, te.star, te.image, te.kernel, lambda F: te.solve_le(F, F.T[::-1]):
        with te.limits(timeout=0), pytest.raises(te.TimeLimitError):
            call(F)


def test_code_of_other_libraries_is_stopped():
    def forever():
        while True:
            pass

    before = threading.active_count()
    with te.limits(timeout=0.01), pytest.raises(te.TimeLimitError, match="Reading passed"):
        watch.awaited(forever, "Reading")
    assert threading.active_count() == before
    assert watch.awaited(lambda: 3, "Reading") == 3
    with pytest.raises(ZeroDivisionError):
        watch.awaited(lambda: 1 // 0, "Reading")


def test_a_long_toml_file_gives_the_same_model_and_the_same_faults(tmp_path):
    graph = te.example("assembly")
    graph.save(path := tmp_path / "plant.toml")
    path.write_text("# a remark\n" * 30_000 + path.read_text("utf-8"), "utf-8")
    assert te.load(path) == graph
    with te.limits(timeout=0), pytest.raises(te.TimeLimitError):
        te.load(path)
    path.write_text(path.read_text("utf-8") + "oops", "utf-8")
    with pytest.raises(te.ModelError, match=r"not valid TOML"):
        te.load(path)


@pytest.mark.parametrize(("holds", "status"), [(True, "error"), (False, "refuted")])
def test_falsify_stops_at_the_timeout_even_if_the_claim_computes_nothing(
    holds, status, monkeypatch
):
    tried, start = [], time.time()
    fake = SimpleNamespace(time=lambda: start + 100 * len(tried))
    monkeypatch.setattr("tropical_exact.falsification.search.time", fake)
    monkeypatch.setattr("tropical_exact.falsification.batch.time", fake)
    with te.limits(timeout=450):
        report = te.falsify(
            lambda x: tried.append(x) or holds or len(tried) < 5, st.integers(), examples=10**6
        )
    assert (len(tried), report.status) == (5, status)
    assert ("TimeLimitError" if holds else "may not be fully shrunk") in report.detail


def test_the_first_long_computation_on_the_plain_kernel_says_so(each_kernel, monkeypatch, caplog):
    dispatch._tell_of_the_plain_kernel.cache_clear()
    monkeypatch.delenv("TROPICAL_EXACT_BACKEND", raising=False)
    te.star([[0]])
    assert caplog.records == []
    monkeypatch.setattr(watch, "QUIET_SECONDS", -1)
    with te.limits(progress=False):
        te.example("assembly").simulate(5000)  # which needs no kernel
        assert caplog.records == []
        for _ in range(2):
            te.star([[10**30]], complete=True)
    told = [(r.levelno, "install a C compiler" in r.getMessage()) for r in caplog.records]
    assert told == [(logging.WARNING, True)] * (te.backend() == "python")


@pytest.mark.parametrize(
    ("prelude", "setting", "words"),
    [
        ("", te.backend(), f"Kernel: {te.backend()} "),
        ("", "python", "unset TROPICAL_EXACT_BACKEND"),
        ("sys.modules['tropical_exact.kernels._native'] = None", "", "install a C compiler"),
    ],
)
def test_the_version_names_the_kernel(prelude, setting, words):
    code = f"import sys\n{prelude}\nfrom tropical_exact.cli import main\nmain()"
    environment = {**os.environ, "TROPICAL_EXACT_BACKEND": setting}
    output = subprocess.check_output(
        [sys.executable, "-c", code, "--version"], env=environment, text=True
    )
    assert output.startswith(f"tropical-exact, version {te.__version__}\n")
    assert words in output
