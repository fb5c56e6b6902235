"""Campaigns on threads, on local processes and on a Dask cluster that the test starts."""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import cloudpickle
import pytest
from hypothesis import assume
from hypothesis import strategies as st

import tropical_exact as te
from tropical_exact.falsification.pool import local_pool

NUMBERS = st.integers(0, 10**6)


@pytest.fixture(scope="module")
def campaign():
    """A search that discards some instances, and fails on a number first met in the third batch."""
    s, seen = te.strategies, []
    others = st.tuples(s.scalars(max_denominator=2), s.congruences(1, max_rows=1))

    def search(fails, examples=5000, **options):
        def claim(x, others):
            assume(x % 5)
            return not fails(x)

        return te.falsify(claim, NUMBERS, others, examples=examples, seed=0, **options)

    search(seen.append, examples=300)
    late = next(x for x in seen[250:] if x not in seen[:250])
    return lambda **options: search(lambda x: x == late, **options)


@pytest.fixture(scope="module")
def expected(campaign):
    report = campaign()
    assert (report.status, report.examples > 250, report.discarded > 0) == ("refuted", True, True)
    return report


def script(folder, code):
    """Start a script with no `__main__` guard, in a folder and a process group of its own."""
    path = folder / "script.py"
    path.write_text("import tropical_exact as te\n" + textwrap.dedent(code), encoding="utf-8")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, path], cwd=folder, start_new_session=True, **pipes)


def test_workers_give_the_report_of_one_process(campaign, expected):
    assert campaign(workers=2) == expected
    assert not multiprocessing.active_children()


def test_an_executor_gives_the_same_and_is_left_running(campaign, expected):
    with ThreadPoolExecutor(2) as executor:
        assert campaign(executor=executor) == expected
        assert executor.submit(int).result() == 0
        with pytest.raises(te.ArgumentError, match="not both"):
            campaign(executor=executor, workers=2)
    assert "after shutdown" in campaign(executor=executor).detail


def test_batches_that_are_not_needed_are_cancelled():
    class FirstBatchOnly(Executor):
        def submit(self, function, *arguments):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_result(function(*arguments))
            return futures[-1]

    futures = []
    assert te.falsify(lambda x: False, NUMBERS, executor=FirstBatchOnly()).counterexample == (0,)
    assert [future.cancelled() for future in futures] == [False] + [True] * 9


def test_limits_reach_the_workers():
    def claim(x):
        return te.solve_le([[0, 0, te.EPS, te.EPS]], [[te.EPS, te.EPS, 0, 0]]).nrays > 0

    with ThreadPoolExecutor(1) as executor:
        for limit, error in ({"max_rays": 3}, "RayLimitError"), ({"timeout": 0}, "TimeLimitError"):
            with te.limits(**limit):
                assert error in te.falsify(claim, NUMBERS, executor=executor).detail


def test_a_worker_that_dies_is_reported():
    report = te.falsify(lambda x: os._exit(1), NUMBERS, workers=2)
    assert report.status == "error"
    assert "BrokenProcessPool" in report.detail


def test_a_pool_ends_whatever_its_workers_are_doing(tmp_path):
    def hang(path):
        if os.name == "posix":  # in the middle of an answer
            pipes = (x for x in gc.get_objects() if type(x).__name__ == "Connection" and x.writable)
            os.write(next(pipes).fileno(), bytes([0, 0, 1, 0, 7]))
        path.touch()
        time.sleep(600)

    with local_pool(1) as pool:  # before the worker has started, with more than a pipe holds
        unread = pool.submit(len, bytes(10**7))
    with local_pool(1) as pool:
        with pytest.raises(RuntimeError, match="ValueError: invalid literal"):
            pool.submit(int, "x").result()
        code = "__import__('pickle').loads(task)()"
        busy = pool.submit(eval, code, {"task": cloudpickle.dumps(lambda: hang(tmp_path / "busy"))})
        while not (busy.done() or (tmp_path / "busy").exists()):
            time.sleep(0.01)
    assert (unread.done(), type(busy.exception()).__name__) == (True, "BrokenProcessPool")
    assert not multiprocessing.active_children()


def test_a_claim_that_cannot_be_sent_is_refused():
    lock = threading.Lock()
    with pytest.raises(te.ArgumentError, match="cannot be sent to workers"):
        te.falsify(lambda x: lock.locked(), NUMBERS, workers=2)


def test_a_finding_that_cannot_be_sent_back_is_described():
    locks = st.builds(lambda: threading.Lock())
    with ThreadPoolExecutor(1) as executor:
        report = te.falsify(lambda lock: False, locks, executor=executor)
    assert report.status == "error"
    assert "arguments=(<unlocked" in report.detail


def test_a_bare_script_can_use_workers_and_leaves_no_files(tmp_path):
    code = """
        from hypothesis import strategies as st
        LARGE = 123456
        def small(x):
            return x < LARGE
        claim = lambda x, plant: small(x)
        drawn = st.integers(), te.strategies.event_graphs(1)
        here, there = (te.falsify(claim, *drawn, seed=0, workers=n) for n in (1, 2))
        te.falsify(lambda letter: True, st.characters(categories=["Lu"]), examples=1)
        print(here == there, there.counterexample[0])
    """
    with script(tmp_path, code) as process:
        assert process.communicate() == ("True 123456\n", "")
    assert os.listdir(tmp_path) == ["script.py"]


def test_ctrl_c_is_not_raised_while_the_futures_are_locked(tmp_path):
    code = """
        import signal
        from concurrent.futures import _base
        signal.signal(signal.SIGINT, signal.default_int_handler)
        acquire, left_locked = _base._AcquireFutures.__enter__, []
        def interrupted(self):
            acquire(self)
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                left_locked.append(self.__exit__())
                raise
        _base._AcquireFutures.__enter__ = interrupted
        report = te.falsify(lambda x: True, te.strategies.scalars(), examples=10**4, workers=2)
        print(report.status, left_locked, signal.getsignal(signal.SIGINT).__name__)
    """
    with script(tmp_path, code) as process:
        assert process.communicate() == ("interrupted [] default_int_handler\n", "")


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal to a process group")
def test_ctrl_c_stops_busy_workers_and_gives_the_report_so_far(tmp_path):
    """Each worker finishes five batches, and then hangs in the next."""
    code = """
        import os, signal, sys, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def claim(x):
            sys.calls = getattr(sys, "calls", 0) + 1
            if sys.calls > 500:
                os.write(1, b"stuck\\n")
                threading.Event().wait()
        report = te.falsify(claim, te.strategies.scalars(0, 10**6), examples=10**6, workers=2)
        print(report.status, 0 < report.examples <= 1000)
    """
    with script(tmp_path, code) as process:
        try:
            assert [process.stdout.readline() for _ in range(2)] == ["stuck\n"] * 2
        finally:
            os.killpg(process.pid, signal.SIGINT)
        assert process.communicate() == ("interrupted True\n", "")


def test_a_dask_cluster_gives_the_same_even_if_it_loses_a_worker(campaign, expected, tmp_path):
    distributed = pytest.importorskip("distributed")
    lost = tmp_path / "lost"

    def claim(x):
        if distributed.get_worker().name == 0 and not lost.exists():
            lost.touch()
            os._exit(1)
        assume(x % 5)

    with (
        distributed.LocalCluster(
            host="127.0.0.1",
            scheduler_port=0,
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            n_workers=2,
            threads_per_worker=1,
            local_directory=str(tmp_path),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert campaign(executor=client.get_executor()) == expected
        survived = te.falsify(claim, NUMBERS, examples=800, seed=1, executor=client.get_executor())
        client.wait_for_workers(2)
    assert lost.exists()
    assert survived == te.falsify(lambda x: assume(x % 5), NUMBERS, examples=800, seed=1)
