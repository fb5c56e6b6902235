"""Runaway computations end with an error, and long ones show that they are alive."""

import os
import random
import subprocess
import sys
import threading

import pytest

import tropical_exact as te
from tropical_exact.kernels import dispatch, packing, plain, threads, watch

from ..instances import ENTRIES, rows

pytestmark = pytest.mark.usefixtures("each_kernel")

F, G = (te.Matrix(rows(random.Random(seed), 3, 9, eps=0)) for seed in (1, 2))
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux signals and limits")


def test_max_rays_says_how_far_it_got():
    X = te.solve_le(F, G)
    with pytest.raises(
        te.RayLimitError, match=r"max_rays = 12 after \d of 3 inequalities, holding"
    ):
        te.solve_le(F, G, max_rays=12)
    with te.limits(max_rays=12), pytest.raises(te.RayLimitError, match="Finding inequalities"):
        te.image(X.generators).inequalities()
    assert te.solve_le(F, G, max_rays=10**4) == X


def test_a_timeout_covers_a_whole_block_and_ends_with_it():
    with pytest.raises(TimeoutError, match="timeout of 0 s after 0 of 6 inequalities"):
        te.solve(F, G, timeout=0)
    with te.limits(timeout=0), pytest.raises(te.TimeLimitError):
        te.solve(F, G, timeout=1000)
    with te.limits(timeout=0), pytest.raises(te.TimeLimitError, match="after 0 rounds"):
        te.find_solution(F, G)
    assert te.solve(F, G, timeout=1000) == te.solve(F, G)


@pytest.mark.parametrize(
    ("progress", "terminal", "notebook", "shown"),
    [
        (None, False, False, False),
        (None, True, False, True),
        (None, False, True, True),
        (True, False, False, True),
        (False, True, True, False),
    ],
)
def test_progress(progress, terminal, notebook, shown, monkeypatch, capsys):
    monkeypatch.setattr(watch, "QUIET_SECONDS", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    if notebook:
        monkeypatch.setitem(sys.modules, "ipykernel", sys)
    te.solve_le(F, G, progress=progress)
    output = capsys.readouterr()
    assert ("0/3 inequalities" in output.err, output.out) == (shown, "")


def python(code):
    environment = {
        **os.environ,
        "TROPICAL_EXACT_BACKEND": te.backend(),
        "OPENBLAS_NUM_THREADS": "1",
    }
    command = [sys.executable, "-c", f"import tropical_exact as te\n{code}"]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)


@posix_only
def test_ctrl_c_stops_the_solver_and_leaves_it_usable():
    run = python("""
import random, signal, threading
rng = random.Random(0)
F, G = ([rng.choices(range(-99, 99), k=60) for _ in range(12)] for _ in "FG")
signal.signal(signal.SIGINT, signal.default_int_handler)
timer = threading.Timer(0.5, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
try:
    timer.start()
    te.solve_le(F, G)
except KeyboardInterrupt:
    timer.join()
    print(threading.active_count(), te.solve_le([[0, 1]], [[1, 0]]).nrays)
""")
    assert (run.stdout, run.stderr) == ("1 2\n", "")


@posix_only
@pytest.mark.skipif("libasan" in os.environ.get("LD_PRELOAD", ""), reason="ASan needs the space")
def test_a_memory_cap_gives_an_error():
    # This has a ray for each pair of a coordinate on the left and one on the right: 430 MB.
    run = python("""
import resource
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 60 * 2**20,) * 2)
try:
    te.solve_le([[0] * 300 + [te.EPS] * 300], [[te.EPS] * 300 + [0] * 300])
except te.RayLimitError as error:
    print(error)
""")
    assert run.stdout.startswith("Solving ran out of memory after 0 of 1 inequalities"), run.stderr


@pytest.mark.parametrize("call", [te.star, te.plus, te.eigenspace])
def test_running_out_of_memory_is_told_as_such(monkeypatch, call):
    def exhausted(*arguments):
        raise MemoryError("Unable to allocate 488. MiB")

    monkeypatch.setattr(dispatch, "_run", exhausted)
    with pytest.raises(te.RayLimitError) as caught:  # as programs may catch it
        call([[0]])
    assert caught.type.__name__ == "OutOfMemoryError"
    assert str(caught.value) == "The star ran out of memory. Unable to allocate 488. MiB."


def small_circuits(n, weight):
    """Critical circuits of two nodes each, with a mean that is not whole."""
    return te.Matrix.from_entries(
        (n, n), {(i, i ^ 1): weight if i % 2 else -weight - 1 for i in range(n)}
    )


@pytest.mark.parametrize("weight", [3, 10**30])
@pytest.mark.parametrize("call", [te.star, te.plus, te.eigenspace, te.transient])
def test_the_clock_is_read_while_a_sparse_matrix_is_spelt_out(monkeypatch, call, weight):
    """That takes a few lines of Python, but seconds for 8,000 nodes."""
    A, units = small_circuits(256, weight), []
    monkeypatch.setattr(watch, "STRIDE", 16)
    monkeypatch.setattr(packing, "PACKED_STRIDES", 16)
    monkeypatch.setattr(watch.Watcher, "check", lambda self, *state: units.append(self._unit))
    monkeypatch.setattr(dispatch, "native", None)
    monkeypatch.setattr(plain, "star", lambda *arguments: sys.exit())
    with pytest.raises(SystemExit):
        call(A)
    assert units.count("pieces") >= 2 * A.nrows  # a row at a time, to fill it and to list it


@pytest.mark.parametrize("kind", ENTRIES)
def test_results_do_not_depend_on_the_size_of_the_pieces(monkeypatch, kind):
    rng = random.Random(kind)
    A, B = (te.Matrix(rows(rng, 17, 17, kind)) for _ in "AB")

    def results():
        stars = te.star(A, complete=True), te.plus(B.T, complete=True), te.eigenspace(A).generators
        parts = -A.T, A + B, A & B.T, "1/7" * A[:3], A[:, :2] @ B[:2], te.left_residual(A, B)
        numbers = te.permanent(A), te.find_solution(A[:3], B[:3]), A.entries(), A <= A + B
        return [M.tolist() for M in stars + parts], numbers, te.format_matrix(A.T)

    expected = results()
    monkeypatch.setattr(watch, "STRIDE", 1)
    monkeypatch.setattr(packing, "PACKED_STRIDES", 30)
    assert results() == expected


def test_a_failure_in_any_thread_stops_the_others(monkeypatch):
    monkeypatch.setenv("TROPICAL_EXACT_THREADS", "3")
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        threads.share(lambda number: 1 // (number - 50), 10**9, lambda: None)
    assert threading.active_count() == before
    monkeypatch.setenv("TROPICAL_EXACT_THREADS", "many")
    with pytest.raises(te.ArgumentError, match="TROPICAL_EXACT_THREADS"):
        threads.thread_count()
