"""Right at the documented limits, and at each size where machine integers give out."""

import pickle
import random
from fractions import Fraction
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP
from tropical_exact.algebra.spectral import spectrum
from tropical_exact.control.limits import descent
from tropical_exact.kernels import dispatch, plain, threads, watch
from tropical_exact.systems import analysis, bounds, expansion, log, units

from .. import reference
from ..instances import rows
from ..plants import play_at_random, random_plant

#: Each power of two in the range, and a factor between two of them.
SCALES = [factor * 2**k for k in range(40, 66) for factor in (2, 3)]


def scaled(table, c):
    return [[x if x is None or x in (EPS, TOP) else c * x for x in row] for row in table]


def test_every_result_of_algebra_scales_with_its_data(each_kernel):
    rng = random.Random(0)
    for _ in range(3):
        A, B = (rows(rng, 6, 6, eps=0.3) for _ in "AB")
        chain = [[EPS] * 6 for _ in range(6)]
        for i in range(5):
            chain[i + 1][i] = 9

        def results(c, A=A, B=B, chain=chain):
            M, N, path = (te.Matrix(scaled(table, c)) for table in (A, B, chain))
            found = [M @ N, 9 * c * M, te.star(-9 * c * M), te.star(path), te.image(M).generators]
            vectors = (
                te.cycle_times(M),
                te.find_solution(M[:4], N[:4]),
                te.find_solution(path[1:], te.Matrix.identity(6)[1:]),
            )
            return [*(R.tolist() for R in found), [*map(list, vectors), [te.permanent(M)]]]

        small = results(1)
        for c in [*SCALES, Fraction(1, 2**58), Fraction(1, 2**58 + 1), Fraction(2**56, 3)]:
            assert results(c) == [scaled(table, c) for table in small], c


def test_every_result_on_plants_scales_with_its_times(each_kernel):
    for seed in range(4):

        def results(c, seed=seed):
            rng = random.Random(seed)
            plant = random_plant(rng, 6, 0.4, scale=2)
            times = play_at_random(plant, 30, rng)
            readings = [[times[s][k] if k % 3 else None for s in plant.sensors] for k in range(31)]
            places = [
                (p.source, p.target, [c * p.lower, c * p.upper], p.tokens) for p in plant.places
            ]
            graph = te.EventGraph(
                plant.transitions, places, plant.sensors, initial=[c * x for x in plant.initial]
            )
            found, blind = (
                graph.estimate(scaled(readings, c)),
                graph.estimate([[None] * len(plant.sensors)] * 31),
            )
            bounds = (
                M.tolist() for estimate in (found, blind) for M in (estimate.lower, estimate.upper)
            )
            return [*bounds, [list(graph.cycle_time())]]

        small = results(1)
        for c in SCALES:
            assert results(c) == [scaled(table, c) for table in small], c


def test_a_long_estimate_without_readings_is_finite_however_far_it_goes():
    names = list("abcdef")
    line = [(names[i - 1], names[i], 1000, int(i == 0)) for i in range(6)]
    found = te.EventGraph(names, line).estimate([()] * 5000)
    assert found.exact == tuple(names)
    assert found.upper[-1, -1] == 6000 * 4999


@pytest.mark.parametrize("tokens", [2**k + 1 for k in (20, 31, 45, 58, 59)])
def test_cycle_times_with_many_tokens(tokens, each_kernel):
    for time in 1, 2**20 + 1, 2**45 + 1, 2**58 - 1, -(2**62), 2**63:
        places = [
            ("a", "b", time, tokens),
            ("b", "a", 5, tokens - 7),
            ("a", "a", time, tokens - 1),
            ("b", "b", 3, tokens),
        ]
        ratios = Fraction(time + 5, 2 * tokens - 7), Fraction(time, tokens - 1), Fraction(3, tokens)
        assert te.EventGraph(["a", "b"], places).cycle_time() == (max(ratios),) * 2


@pytest.mark.parametrize(
    "size", [2**k + d for k in (11, 12, 13, 14, 15, 27, 28, 29, 30, 31) for d in (-1, 0)]
)
def test_the_volume_of_segments_near_each_integer_type(size):
    assert te.span([[0, size], [0, -size]]).volume() == 2 * size + 1
    if size < 2**16:  # all but the last coordinate are listed
        # These span the square with the corners (0, 0) and (size, size), in (x₂ − x₁, x₃ − x₁).
        assert te.span([[0, 0, 0], [0, size, 0], [0, 0, size]]).volume() == (size + 1) ** 2


@pytest.mark.parametrize("edge", [2**58 - 1, 2**58, 2**58 + 1, 2**62, 2**63 - 1])
def test_entries_at_the_end_of_the_packed_range(edge, each_kernel):
    for x in edge, -edge:
        for A in te.Matrix([[x, 0]]), te.Matrix(np.array([[x, 0]])):
            assert (A[0, 0], A.tolist(), str(A.to_sympy()[0])) == (x, [[x, 0]], str(x))
            assert ((1 * A).tolist(), (-1 * A).tolist(), (x * A)[0, 0]) == (
                [[x + 1, 1]],
                [[x - 1, -1]],
                2 * x,
            )
            assert (A + [[EPS, "1/2"]]).tolist() == [[x, Fraction(1, 2)]]
            assert (A @ [0, EPS], te.left_residual(A, [0])) == ([x], [-x, 0])
    assert te.Matrix([[Fraction(edge, 2), EPS, TOP]]).tolist() == [[Fraction(edge, 2), EPS, TOP]]
    assert te.Matrix([[Fraction(1, edge), EPS]])[0, 0] == Fraction(1, edge)


def test_rows_that_are_nearly_the_two_halves_of_an_equation(each_kernel):
    """The solver treats a row and its mirror image as one, and must take no others for such."""
    rng = random.Random(1)
    for _ in range(60):
        pool = rows(rng, 3, 5, "ties", eps=0.3)
        L, R = zip(*(rng.sample(pool, 2) for _ in range(5)), strict=True)
        assert reference.rays_of(te.solve_le(L, R)) == reference.solve_le(L, R, 5)


@pytest.mark.skipif(te.backend() != "native", reason="needs the compiled kernel")
def test_both_kernels_cut_in_the_same_order_and_keep_the_same_rows(monkeypatch):
    rng, systems = random.Random(2), []
    for _ in range(40):
        pool = rows(rng, 5, 5, "ties", eps=0.4)
        systems.append(list(zip(*(rng.sample(pool, 2) for _ in range(6)), strict=True)))
    systems += [[rows(rng, 50, 3, eps=0.5), scaled(rows(rng, 50, 3, eps=0), 0)] for _ in range(3)]
    systems += [te.span(rows(rng, 7, 4, eps=0)).inequalities() for _ in range(5)]
    compiled = [te.solve_le(*system).inequalities() for system in systems]
    monkeypatch.setattr(dispatch, "native", None)
    assert [te.solve_le(*system).inequalities() for system in systems] == compiled


def test_max_rays_is_the_most_that_is_allowed(each_kernel):
    F, G = [[0, 0, EPS, EPS]], [[EPS, EPS, 0, 0]]
    assert te.solve_le(F, G, max_rays=6).nrays == 6
    with pytest.raises(te.RayLimitError, match="max_rays = 5 after 0 of 1 inequalities, holding 6"):
        te.solve_le(F, G, max_rays=5)
    X = te.span([[0, 1, 2], [0, 5, 3], [4, 0, 0]])
    count = te.image(X.generators).inequalities()[0].nrows
    with te.limits(max_rays=count):
        assert te.image(X.generators).inequalities()[0].nrows == count
    with te.limits(max_rays=count - 1), pytest.raises(te.RayLimitError, match="2 of 3 coordinates"):
        X.inequalities()
    assert watch.Limits() == (10**6, None, None, None)


def test_an_inner_timeout_can_shorten_an_outer_one():
    with (
        te.limits(timeout=1000),
        te.limits(timeout=0),
        pytest.raises(te.TimeLimitError, match="of 0 s"),
    ):
        te.star([[0]])


def test_the_limits_on_sizes(monkeypatch):
    assert (spectrum.MAX_CIRCUITS, log.MAX_TIMES, expansion.MAX_STATES) == (
        200_000,
        10**8,
        2_000_000,
    )
    monkeypatch.setattr(spectrum, "MAX_CIRCUITS", 3)
    assert len(te.critical_circuits(te.Matrix.identity(3))) == 3
    assert len(te.critical_circuits(te.Matrix.identity(5), limit=4)) == 4
    with pytest.raises(te.LimitError, match="more than 3 critical"):
        te.critical_circuits(te.Matrix.identity(4))

    monkeypatch.setattr(log, "MAX_TIMES", 12)
    for n in 0, 1, 3:
        graph = te.EventGraph(list("abc"[:n]), [])
        most = 12 // max(n, 1)
        assert len(graph.estimate([()] * most)) == most
        with pytest.raises(te.LimitError, match=f"{most + 1} events of {n} transition"):
            graph.estimate([()] * (most + 1))

    rng = random.Random(0)
    for _ in range(25):
        graph = random_plant(rng, 5, 0.4)
        monkeypatch.setattr(expansion, "MAX_STATES", 6000)
        monkeypatch.setattr(expansion, "MAX_STATES", states := graph.matrices()[0].nrows)
        graph.matrices()
        monkeypatch.setattr(expansion, "MAX_STATES", states - 1)
        with pytest.raises(te.LimitError, match=f"would have {states} states"):
            graph.matrices()


@pytest.mark.parametrize(("n", "listed"), [(2000, 2), (2001, 1)])
def test_one_bottleneck_stands_for_a_large_tangle(n, listed):
    names = list(map(str, range(n)))
    ring = [(names[i - 1], names[i], 1, 1) for i in range(n)]
    regime = te.EventGraph(names, [*ring, ("5", "3", 1, 1)]).analyze().worst
    assert (len(regime.circuits), regime.complete, len(regime.critical)) == (listed, listed == 2, n)
    assert {len(circuit) for circuit in regime.circuits} <= {3, n}
    assert te.EventGraph(names, ring).analyze().worst.complete
    assert analysis.MOST_CIRCUITS == 20


def test_how_long_a_chain_is_followed_by_default(monkeypatch):
    monkeypatch.setattr(descent._Descent, "leap", lambda *_: False)
    monkeypatch.setattr(descent._Descent, "envelop", lambda *_: False)
    problem = [[0, EPS], [EPS, 1]], [], te.span([[0, 0], [0, EPS]])
    endless = te.max_controlled_invariant(*problem)
    assert len(endless.chain) - 1 == 2 + 1000
    monkeypatch.setattr(descent._Descent, "has_most_rays_yet", lambda _: True)
    growing = te.max_controlled_invariant(*problem)
    assert len(growing.chain) - 1 == 2 + 30
    assert len(te.max_controlled_invariant(*problem, max_steps=50).chain) - 1 == 50


def test_seeds_that_the_library_chooses_have_32_bits():
    seeds = [te.IntervalSystem([[1]], [[2]]).simulate(0).seed for _ in range(60)]
    assert 2**31 <= max(seeds) < 2**32


def test_a_cut_counts_only_the_new_inequalities(each_kernel):
    X, Y = te.span([[0, 1, 2], [0, 5, 3], [4, 0, 0]]), te.span([[0, 2, 2], [0, 9, 3], [1, 0, 0]])
    _, count = (Z.inequalities()[0].nrows for Z in (X, Y))
    with te.limits(max_rays=0), pytest.raises(te.RayLimitError, match=f"of {count} inequalities"):
        X & Y


@pytest.mark.parametrize(
    ("setting", "count", "started"), [("3", 6, 2), ("3", 5, 1), ("1", 9, 0), ("9", 3, 0)]
)
def test_threads_are_started_as_allowed_and_each_task_runs_once(
    setting, count, started, monkeypatch
):
    made, done, thread = [], [], threads.threading.Thread
    monkeypatch.setattr(
        threads.threading, "Thread", lambda **options: made.append(1) or thread(**options)
    )
    monkeypatch.setenv("TROPICAL_EXACT_THREADS", setting)
    threads.share(done.append, count, lambda: None)
    assert (len(made), sorted(done)) == (started, list(range(count)))


def test_the_number_of_threads(monkeypatch):
    monkeypatch.setenv("TROPICAL_EXACT_THREADS", "0")
    with pytest.raises(te.ArgumentError, match="1 or more"):
        threads.thread_count()
    monkeypatch.delenv("TROPICAL_EXACT_THREADS")
    monkeypatch.setattr(threads.os, "sched_getaffinity", lambda pid: {pid, 0, 3, 4}, raising=False)
    assert threads.thread_count() == 3
    monkeypatch.delattr(threads.os, "sched_getaffinity")  # as on Windows and macOS
    for cores, expected in (7, 7), (None, 1):
        monkeypatch.setattr(threads.os, "cpu_count", lambda cores=cores: cores)
        assert threads.thread_count() == expected


def test_a_compiled_kernel_that_is_missing_or_unwanted(monkeypatch):
    def missing(*_):
        raise ImportError("no such file")

    monkeypatch.setattr(dispatch, "import_module", missing)
    for setting in "", " Python ":
        monkeypatch.setenv("TROPICAL_EXACT_BACKEND", setting)
        assert dispatch._load_native() is None
    monkeypatch.setenv("TROPICAL_EXACT_BACKEND", "native")
    with pytest.raises(te.MissingExtraError, match=r"did not load \(no such file\)"):
        dispatch._load_native()


def test_many_rays_are_sorted_by_stretches(monkeypatch):
    rng = random.Random(0)
    rays = {tuple(rng.choices([EPS, *range(9)], k=4)) for _ in range(200)}
    monkeypatch.setattr(watch, "STRIDE", 16)
    assert plain.descending(rays) == sorted(rays, reverse=True)
    A, B = (te.Matrix(scaled(rows(rng, 9, 7), 10**30)) for _ in "AB")
    assert (A + B).tolist() == [list(map(max, *pair)) for pair in zip(A, B, strict=True)]


def test_watched_loops_report_at_a_steady_pace_and_read_nothing_ahead(monkeypatch):
    reports, seen, queue = [], [], [0]
    monkeypatch.setattr(
        watch.Watcher, "check", lambda _, *state: reports.append((*state, len(seen)))
    )
    seen.extend(watch.watched(range(10_000), cost=1))
    assert reports == [(k, 10_000, 0, k) for k in (0, 4096, 8192)]
    assert seen == list(range(10_000))
    for k in watch.watched(iter(queue), cost=2048):
        queue += [k + 1] * (k < 4)
    assert [report[:3] for report in reports[3:]] == [(0, 0, 0), (2, 0, 0), (4, 0, 0)]
    assert list(watch.watched([1, 2], cost=10**6)) == [1, 2]
    assert [report[0] for report in reports[6:]] == [0, 1]


def test_what_the_progress_bar_shows(monkeypatch, capsys):
    now = [0]
    monkeypatch.setattr(watch, "time", type("Clock", (), {"monotonic": lambda: now[0]}))

    def shown(seconds, report, *state):
        now[0] = seconds
        report(*state)
        return capsys.readouterr().err.rpartition("\r")[2].strip()

    with te.limits(progress=True), watch.Watcher("Iterating", "steps") as outer:
        assert shown(2, outer, 1, 4, 0) == ""
        assert shown(2.01, outer, 1, 4, 1000).endswith("| 1/4 steps [00:00, 1,000 rays]")
        assert shown(2.05, outer, 2, 4, 0) == ""
        with watch.Watcher("Inner", "rows") as inner:
            assert shown(2.2, inner, 3, 0, 0).endswith("| 2/4 steps [00:00, inner 3 rows]")
    with (
        te.limits(progress=True),
        watch.Watcher("Loading"),
        watch.Watcher("Loading", "lines") as inner,
    ):
        assert shown(5, inner, 3, 9, 0) == "Loading [00:00, 3 of 9 lines]"


@pytest.mark.parametrize("size", [10**6, 2**50, 10**30])
def test_a_start_or_a_reading_far_beyond_the_times(size, each_kernel):
    line = te.EventGraph(["a", "b"], [("a", "b", 1, 1), ("b", "b", 1, 1)])
    assert line.estimate({"a": [None, 0]}, x0=[size, 0])["b"] == ([0, size + 1],) * 2
    assert line.estimate({"a": [None, -size, size, 0]})["b"] == ([0, 1, 2, size + 1],) * 2


def test_small_numbers_that_are_held_as_wide_ones(each_kernel):
    F = te.Matrix([[0, EPS, 0, 10**30], [EPS, EPS, 0, Fraction(1, 3**200)]])[:, :3]
    x = te.find_solution(F, [[EPS, 2, EPS], [EPS, EPS, 1]])
    assert (x.tolist(), repr(x)) == ([0, -2, EPS], "Vector([0, -2, '-inf'])")
    tiny = Fraction(1, 2**70)
    assert te.find_solution([[0, EPS, 0]], [[EPS, tiny, EPS]]).tolist() == [0, -tiny, 0]


def test_the_messages_of_limits_and_of_errors_in_lists():
    for call, message in [
        (lambda: te.Matrix.epsilon(2**32, 2**31), "A 4,294,967,296x2,147,483,648 matrix has"),
        (lambda: te.Matrix.epsilon(2**20, 2**9).tolist(), "a 1,048,576x512 matrix"),
        (lambda: te.Vector([[1], 2]), "each entry is itself a list"),
        (lambda: te.Vector([1, [2]]), r"entry 1: \[2\] is not a number"),
        *((lambda k=k: te.EventGraph(["a"], [("a", "a", 1, k)]), "Place 1") for k in (1.5, True)),
    ]:
        with pytest.raises(te.TropicalError, match=message):
            call()


def test_every_spelling_of_the_infinities():
    low = "-inf -infinity -oo -∞ eps epsilon ε ϵ %0 ."
    high = "inf infinity oo ∞ +inf +infinity +oo +∞ top ⊤ %top"
    assert [set(map(te.scalar, words.split())) for words in (low, high)] == [{EPS}, {TOP}]


def test_the_first_deadlock_is_the_one_that_is_named():
    pairs = "ab", "ba", "cd", "dc"
    with pytest.raises(te.DeadlockError) as caught:
        te.EventGraph(list("abcd"), [(u, v, 1, 0) for u, v in pairs])
    assert caught.value.circuit == ("a", "b")


def test_a_chain_is_given_up_only_when_it_has_more_rays_than_ever():
    def gives_up(*counts):
        chain = descent._Descent(None, None)
        chain.chain = [SimpleNamespace(nrays=count) for count in counts]
        return chain.has_most_rays_yet()

    assert gives_up(5, 100, 101)
    assert not any([gives_up(5, 99, 100), gives_up(5, 200, 200), gives_up(5, 200, 150)])


@pytest.mark.parametrize("bits", [55, 58, 59])
def test_a_huge_time_on_an_arc_that_no_policy_takes(bits, monkeypatch):
    monkeypatch.setattr(dispatch, "native", None)
    for n in range(3, 70, 6):
        ring = {((i + 1) % n, i): int(i == 0) for i in range(n)}
        A = te.Matrix.from_entries((n, n), {**ring, (0, 1): 1 - 2**bits})
        assert te.critical_circuits(A) == (tuple(range(n)),)
    places = [("a", "a", 1, 63), ("a", "a", 2**bits // 8, 10**6), ("a", "b", 0, 0)]
    places += [("b", "a", 2**bits // 4, 10**6 - 1)]
    regime = te.EventGraph(["a", "b"], places).analyze().worst
    assert regime.cycle_time == Fraction(2**bits // 4, 10**6 - 1)


def test_an_array_without_dimensions_is_a_number():
    A = te.Matrix([[0, EPS], [1, 2]])
    assert np.multiply(np.array(3), A) == np.array(3) * A == 3 * A


def test_each_unit_of_time_in_the_one_before():
    steps = [units.converted(1, long, short) for short, long in pairwise(units.SECONDS)]
    assert steps == [1000, 1000, 1000, 60, 60, 24]


def test_a_mostly_full_matrix_pickles_as_rows():
    half = te.Matrix([[i if i <= j else EPS for j in range(40)] for i in range(40)])
    assert len(pickle.dumps(half)) < 4000


def test_the_plain_sweep_tells_that_it_moved_a_time_after_many_passes(monkeypatch):
    monkeypatch.setattr(dispatch, "native", None)
    x = np.zeros((1, 50), dtype=np.int64)
    rules = {0: [bounds._Term(0, 1, 1)]}
    assert bounds._apply_rules(x, rules, rising=True)
    assert x.tolist() == [list(range(50))]
    assert not bounds._apply_rules(x, rules, rising=True)
