"""Linear systems, against the recurrence written out, and against the runs of event graphs."""

import random

import numpy as np
import pytest
import sympy

import tropical_exact as te
from tropical_exact import EPS, TOP, LinearSystem

from .. import reference as ref
from ..instances import matrix, rows
from ..reference import E

STEPS = 5


def random_system(rng, q, p, kind="small", eps=0.4):
    n = rng.randint(0, 3)
    return LinearSystem(
        *(matrix(rows(rng, a, b, kind, eps), b) for a, b in [(n, n), (n, q), (p, n)])
    )


def outputs(system, inputs, x=None):
    A, B, C = map(ref.exact, (system.A, system.B, system.C))
    x, found = x or [E] * len(A), []
    for u in inputs:
        x = list(map(max, ref.apply(A, x), ref.apply(B, u)))
        found.append(ref.apply(C, x))
    return found


def joined(first, second):
    return [list(map(max, u, v)) for u, v in zip(first, second, strict=True)]


@pytest.mark.parametrize("kind", ["small", "fractions", "2^58", "10^30"])
def test_responses_and_the_latest_inputs(kind, each_kernel):
    rng, finite = random.Random(kind), 0
    for _ in range(50):
        q, p = rng.randint(0, 2), rng.randint(0, 2)
        system, u = random_system(rng, q, p, kind), rows(rng, STEPS, q, kind, top=0.05)
        [x0] = rows(rng, 1, system.A.nrows, kind)
        assert system.response(u) == outputs(system, u)
        assert system.response(u, x0) == outputs(system, u, x0)
        for j in range(q):
            pulse = [[0 if (k, i) == (0, j) else E for i in range(q)] for k in range(STEPS)]
            assert [H[:, j] for H in system.impulse_response(STEPS)] == outputs(system, pulse)
        due = joined(outputs(system, u, x0), rows(rng, STEPS, p, kind, top=0.2))
        latest = ref.exact(matrix(system.latest_inputs(due, x0), q))
        assert joined(latest, u) == latest
        assert joined(outputs(system, latest, x0), due) == due
        for k, j in ((k, j) for k in range(STEPS) for j in range(q) if latest[k][j] not in (E, -E)):
            later = [list(row) for row in latest]
            later[k][j] += ref.Fraction(1, 1000)
            assert joined(outputs(system, later), due) != due
            finite += 1
    assert finite > 20


def test_series_and_parallel():
    rng = random.Random(0)
    for _ in range(60):
        q, p, r = (rng.randint(0, 2) for _ in "qpr")
        first, second, beside = (random_system(rng, *sizes) for sizes in [(q, p), (p, r), (q, p)])
        u, K = rows(rng, STEPS, q), rows(rng, r, p)
        y = outputs(first, u)
        assert first.series(second).response(u) == outputs(second, y)
        assert first.series(matrix(K, p)).response(u) == [ref.apply(K, v) for v in y]
        assert first.parallel(beside).response(u) == joined(y, outputs(beside, u))


def test_a_closed_loop_gives_the_least_fixed_point():
    rng, outcomes = random.Random(0), set()
    for _ in range(150):
        q, p, tokens = rng.randint(1, 2), rng.randint(1, 2), rng.choice([0, 0, 1, 3])
        plant, back = random_system(rng, q, p, eps=0.2), random_system(rng, p, q, eps=0.2)
        if rng.random() < 0.2:  # the first output feeds the second input, and nothing returns
            q, p, plant = 2, 2, LinearSystem(rows(rng, 2, 2), [[1, E], [E, 2]], [[3, E], [E, 4]])
            back = LinearSystem([[1]], [[0, E]], [[E], [5]])
        u = rows(rng, STEPS, q, eps=0)
        y = outputs(plant, u)
        for _ in range(40):
            fed = ([[E] * q] * tokens + outputs(back, y))[:STEPS]
            y, before = outputs(plant, joined(u, fed)), y
        if y == before:
            assert plant.closed_loop(back, tokens).response(u) == y
        else:
            with pytest.raises(te.PositiveCircuitError, match=r"deadlock.*pass tokens=m"):
                plant.closed_loop(back, tokens)
        outcomes.add((tokens, y == before, y == outputs(plant, u)))
    assert outcomes >= {(0, False, False), (0, True, False), (1, True, False), (3, True, False)}


def test_an_event_graph_its_system_and_the_token_game_agree():
    rng, copies = random.Random(0), 0
    for _ in range(80):
        n, q = rng.randint(1, 4), rng.randint(1, 2)
        names = rng.sample(range(n + q), n + q)
        arcs = [(rng.randrange(n + q), rng.randrange(q, n + q)) for _ in range(n)]
        arcs += [(rng.randrange(v), v) for v in range(q, n + q)]
        places = [
            (u, v, ref.Fraction(rng.randint(0, 9), 2), rng.randint(u >= v, 3)) for u, v in arcs
        ]
        graph = te.EventGraph(
            [f"t{i}" for i in names],
            [(f"t{u}", f"t{v}", time, m) for u, v, time, m in places],
            [f"t{i}" for i in rng.sample(names, 2)],
            initial=rows(rng, 1, n + q)[0],
        )
        given = {f"t{i}": sorted(rng.choices(range(40), k=STEPS)) for i in range(q)}
        start = dict(zip(names, ref.exact(te.Matrix([graph.initial]))[0], strict=True))
        x = {i: [start[i], *given.get(f"t{i}", ())] for i in names}
        for k in range(1, STEPS + 1):
            for i in range(q, n + q):
                x[i].append(max(t + x[u][max(k - m, 0)] for u, v, t, m in places if v == i))
        u = list(zip(*(given[name] for name in graph.inputs), strict=True))
        run, system = graph.simulate(STEPS, seed=0, inputs=given), graph.to_system()
        assert {i: run[f"t{i}"] for i in names} == x
        assert graph.simulate(seed=0, inputs=u) == run
        assert system.response(u, graph.initial) == list(run.outputs[1:])
        assert system.response(u) == list(graph.simulate(x0=[EPS] * (n + q), inputs=u).outputs[1:])
        copies += len(system.copies)
    assert copies > 50


def test_each_copy_starts_as_the_state_that_it_names():
    identity = te.Matrix.identity(6)
    system = LinearSystem(identity, te.Matrix.epsilon(6, 1), identity, copies=[2, 0, 1])
    assert system.response([EPS], x0=[10, 20, 30]) == [[10, 20, 30, 30, 10, 20]]


LINE = te.EventGraph(["a", "b", "c"], [("a", "c", [1, 3], 0), ("b", "c", 1, 1)], ["c"])


def test_some_inputs_are_given_and_the_others_drawn():
    run = LINE.simulate(3, seed=1, inputs={"a": [2, 2, "9/2"]})
    assert run["a"] == [0, 2, 2, "9/2"]
    assert [times[2] for times in run.holding_times] == [2, 0, 2.5]
    assert [times[3] for times in run.holding_times] == [
        run["b"][k + 1] - run["b"][k] for k in range(3)
    ]


MACHINE = LinearSystem([[3]], [[0]], [[3]])
WIDE = LinearSystem([[3]], [[0, 0]], [[3], [4]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LinearSystem([[0, 0]], [], []), "needs A to be square"),
        (lambda: LinearSystem([[0]], [[0], [0]], []), "B must have 1 row"),
        (lambda: LinearSystem([[0]], [], [[0, 0]]), "C must have 1 column"),
        (lambda: LinearSystem([[0]], [], [], copies=[0]), "before the copies"),
        (lambda: WIDE.response([[0, 1, 2]]), "must have length 2 .* one vector for each event"),
        (lambda: WIDE.response([0, 1]), "vector 0 is 0, not a list"),
        (lambda: WIDE.response(3), "one vector an event"),
        (lambda: MACHINE.response([0], x0=[0, 0]), "x0 must have length 1"),
        (
            lambda: MACHINE.latest_inputs([TOP, 8], [0]),
            "output 0 of event 2 comes at 9, .* due at 8",
        ),
        (lambda: MACHINE.impulse_response(-1), "steps must be 0 or more"),
        (lambda: MACHINE.series(WIDE), "to have 1 input, but it has 2"),
        (lambda: MACHINE.parallel([[0], [0]]), "to have 1 output, but it has 2"),
        (lambda: MACHINE.closed_loop(3), "a LinearSystem or a matrix"),
        (LINE.to_system, r"Place 1 .* has an uncertain time"),
        (LINE.simulate, "needs the number of steps"),
        (lambda: LINE.simulate(inputs={"c": [1]}), "'c', so it is no input. The inputs are a, b"),
        (lambda: LINE.simulate(inputs={"d": [1]}), "'d'"),
        (
            lambda: LINE.simulate(2, inputs={"a": [0, 1, 2]}),
            "times for 3 events, but the run has 2",
        ),
        (lambda: LINE.simulate(inputs={"a": [0], "b": []}), "The input 'b' has times for 0 events"),
        (lambda: LINE.simulate(inputs=[[0, TOP]]), "inputs holds TOP"),
        (lambda: te.example("flow_shop").simulate(inputs=[[0]]), "The graph has no inputs"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()


def test_no_events():
    assert WIDE.response([]) == WIDE.latest_inputs([]) == WIDE.impulse_response(0) == []


def test_inputs_may_be_an_array_or_a_sympy_matrix():
    u = [[0, 3], [5, 4]]
    assert WIDE.response(np.array(u)) == WIDE.response(sympy.Matrix(u)) == outputs(WIDE, u)
    assert WIDE.response(np.array([])) == []


def test_a_loop_has_no_tokens_unless_they_are_given():
    assert MACHINE.closed_loop([[-9]]) == MACHINE.closed_loop([[-9]], 0)
    assert MACHINE.closed_loop([[-9]]) != MACHINE.closed_loop([[-9]], 1)
