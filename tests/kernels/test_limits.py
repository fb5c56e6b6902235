"""Runaway computations end with an error, and long ones show that they are alive."""

import os
import random
import subprocess
import sys
import threading

import pytest

import tropical_exact as te
from tropical_exact.kernels import threads, watch

from ..instances import rows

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


def test_a_failure_in_any_thread_stops_the_others(monkeypatch):
    monkeypatch.setenv("TROPICAL_EXACT_THREADS", "3")
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        threads.share(lambda number: 1 // (number - 50), 10**9, lambda: None)
    assert threading.active_count() == before
    monkeypatch.setenv("TROPICAL_EXACT_THREADS", "many")
    with pytest.raises(te.ArgumentError, match="TROPICAL_EXACT_THREADS"):
        threads.thread_count()
