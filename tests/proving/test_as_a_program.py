"""Timeouts, Ctrl-C, threads and memory."""

import functools
import gc
import pickle
import random
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import chain, combinations

import pytest
import z3
from hypothesis import assume

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.proving import solver
from tropical_exact.proving.formulas import Query, all_of, any_of, negation
from tropical_exact.proving.problem import Problem
from tropical_exact.strategies import matrices, scalars

from .solvers import answer

SQUARE, NUMBERS = matrices(2, 2), scalars(-(10**9), 10**9, finite=True)


@pytest.fixture
def usual_ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def hard(A, B):
    return te.permanent(A @ B @ A) >= 2 * te.permanent(A) + te.permanent(B)


def test_timeouts_stop_the_solver_the_encoding_and_an_endless_claim():
    def endless(x):
        while x is not EPS and x < 10**30:
            x += 1

    threads = threading.active_count()
    for claim, strategies in (
        (hard, [matrices(6, 6)] * 2),
        (lambda A: A**99 == A**99, [matrices(9, 9)]),
    ):
        report = te.prove(claim, *strategies, timeout=0.5)
        assert (report.status, report.detail) == ("undecided", "The timeout passed.")
    with te.limits(timeout=0):
        assert te.prove(endless, NUMBERS, timeout=None).status == "undecided"
    for thread in threading.enumerate()[threads:]:
        thread.join(5)
    assert threading.active_count() == threads


def test_ctrl_c_while_the_solver_works(monkeypatch, usual_ctrl_c):
    check = z3.Solver.check
    monkeypatch.setattr(
        z3.Solver, "check", lambda s: signal.raise_signal(signal.SIGINT) or check(s)
    )
    report = te.prove(hard, matrices(3, 3), matrices(3, 3), timeout=None)
    assert (report.status, report.detail) == ("undecided", "Interrupted.")


def test_a_solver_that_gives_up_proves_nothing(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    report = te.prove(lambda A, B: A & B <= A + B, SQUARE, SQUARE)
    assert report.status == "undecided"
    assert report.detail.startswith("Z3 gave no answer")
    monkeypatch.undo()
    assert answer(report) == "unsat"


def test_a_hard_question_is_given_up_and_the_next_is_answered():
    pigeons = [[f"b_{i}_{hole}" for hole in range(30)] for i in range(31)]
    shared = (all_of(pair) for hole in zip(*pigeons, strict=True) for pair in combinations(hole, 2))
    seated = all_of([*map(any_of, pigeons), *map(negation, shared)])
    with solver.Solver(lambda: None) as z3_solver:
        with pytest.raises(solver.UnknownError):
            z3_solver.values(Query(tuple(chain(*pigeons)), seated), seconds=0.2)
        assert z3_solver.values(Query(("r",), "(= (* 3.0 r) 1.0)"))["r"] == Fraction(1, 3)


def test_without_z3(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(te.MissingExtraError, match="pip install z3-solver"):
        te.prove(lambda A: True, SQUARE)


def count_up(x):
    while x < 10**30:
        x += 1


@pytest.mark.parametrize(
    "claim",
    [
        count_up,
        lambda x: count_up(x),
        lambda x, f=count_up: f(x),
        lambda x: all(x < x + k for k in range(1, 10**30)),
        functools.partial(count_up),
    ],
)
def test_the_timeout_stops_a_loop_in_the_claim(claim):
    report = te.prove(claim, NUMBERS, timeout=0.1)
    assert (report.status, report.detail) == ("undecided", "The timeout passed.")


def test_one_thread_makes_uses_and_frees_all_of_z3_and_has_ended(monkeypatch):
    threads = set()

    def noted(method):
        def call(*arguments, **options):
            threads.add(threading.current_thread())
            time.sleep(0.003)
            return method(*arguments, **options)

        return call

    gc.collect()
    for kind in z3.Context, z3.Solver, z3.ModelRef:
        for name in "__init__", "__del__":
            monkeypatch.setattr(kind, name, noted(getattr(kind, name)))
    monkeypatch.setattr(z3.Solver, "check", noted(z3.Solver.check))
    monkeypatch.setattr(solver, "STOP_SECONDS", 60)
    assert te.prove(lambda A: A[0, 1] <= max(A[0]), SQUARE).status == "proved"
    gc.collect()
    assert [thread.is_alive() for thread in threads] == [False]


def test_a_solver_that_does_not_stop_is_left_to_end(monkeypatch, usual_ctrl_c):
    released, workers = threading.Event(), []

    def deaf(*arguments):
        workers.append(threading.current_thread())
        signal.raise_signal(signal.SIGINT)
        released.wait(60)

    monkeypatch.setattr(z3.Solver, "from_string", deaf)
    monkeypatch.setattr(solver, "STOP_SECONDS", 0.01)
    assert te.prove(hard, SQUARE, SQUARE, timeout=None).detail == "Interrupted."
    assert workers[0].is_alive()
    released.set()
    workers[0].join(60)
    assert not workers[0].is_alive()


@pytest.mark.parametrize(
    ("search", "status"), [(te.prove, "undecided"), (te.falsify, "interrupted")]
)
def test_ctrl_c_inside_the_garbage_collector(search, status, usual_ctrl_c):
    def press(phase, details):
        gc.callbacks.remove(press)
        signal.raise_signal(signal.SIGINT)

    def claim(x):
        gc.callbacks.append(press)
        gc.collect(0)
        for _ in range(6000):
            time.sleep(0.01)
        return False

    hook = sys.unraisablehook
    report = search(claim, NUMBERS)
    assert (report.status, "Interrupted" in str(report)) == (status, True)
    assert sys.unraisablehook is hook


@pytest.mark.parametrize("other", [te.prove, te.falsify])
def test_a_proof_does_not_wait_for_another_thread(other):
    started, finished = threading.Event(), threading.Event()

    def waits(x):
        started.set()
        return finished.wait(60)

    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(other, waits, NUMBERS)
        started.wait()
        report = te.prove(lambda x: assume(x > 0) and x + x > x, NUMBERS)
        finished.set()
    assert (report.status, slow.result().status in ("proved", "unrefuted")) == ("proved", True)


def test_proofs_in_threads_agree_and_leave_random_alone():
    def status(k):
        return te.prove(
            lambda A: assume(A.trace() == 7) and te.max_cycle_mean(A) >= k, SQUARE
        ).status

    state = random.getstate()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(status, range(4, 12))) == ["proved"] * 4 + ["refuted"] * 4
    assert random.getstate() == state


def test_the_smtlib_text_is_written_only_when_it_is_asked_for(monkeypatch):
    written, script = [], Problem.script
    monkeypatch.setattr(Problem, "script", lambda self: written.append(1) or script(self))
    report = te.prove(lambda A, B: A & B <= A + B, SQUARE, SQUARE)
    assert (str(report)[:6], written) == ("Proved", [])
    with te.limits(timeout=0):
        saved = pickle.dumps(report)
    assert b"Problem" not in saved
    assert pickle.loads(saved).to_smtlib() == report.to_smtlib()
    assert answer(report) == "unsat"
