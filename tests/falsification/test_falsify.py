import itertools
import pickle

import numpy as np
import pytest
from hypothesis import assume
from hypothesis import strategies as st

import tropical_exact as te
from tropical_exact.strategies import event_graphs, scalars, semimodules

from .. import reference as ref

NUMBERS = st.integers(0, 10**6)


def pasted(report):
    """The arguments, from running what the report prints under its first line."""
    names = {}
    exec(str(report).partition("\n")[2], names)
    return tuple(names[name] for name in report.names)


def meet(G, H):
    """The rays of span(G) ∩ span(H), with no library."""
    n, blank = len(G[0]), [[ref.E] * len(G[0])]
    left, right = (
        [list(row) for row in zip(*side, strict=True)]
        for side in (G + blank * len(H), blank * len(G) + H)
    )
    weights = ref.solve_le(left + right, right + left, len(G + H))
    return ref.canonical(ref.product([w[: len(G)] for w in weights], G, n))


def test_lemma_6_iii_as_printed_is_refuted():
    def claim(X, Y):
        return (X & Y).orthogonal().pairs() == X.orthogonal().pairs() + Y.orthogonal().pairs()

    report = te.falsify(claim, semimodules(2), semimodules(2), examples=1500, seed=0)
    X, Y = report.counterexample
    assert pasted(report) == (X, Y)
    assert not claim(X, Y)
    assert X.nrays == Y.nrays == 1


def test_the_modular_law_is_refuted():
    def claim(X, Y, Z):
        assume(X <= Z)
        assert X + (Y & Z) == (X + Y) & Z, "not modular"

    report = te.falsify(claim, *[semimodules(3)] * 3, examples=1500, seed=0)
    X, Y, Z = map(ref.rays_of, report.counterexample)
    assert ref.canonical(X + meet(Y, Z)) != meet(X + Y, Z)
    assert pasted(report) == report.counterexample
    assert report.discarded > 0
    assert "# AssertionError: not modular" in str(report)


def test_a_bound_on_the_rays_of_an_intersection_is_refuted():
    report = te.falsify(
        lambda X, Y: (X & Y).nrays <= max(X.nrays, Y.nrays),
        *[semimodules(4)] * 2,
        examples=1500,
        seed=0,
    )
    X, Y = map(ref.rays_of, report.counterexample)
    assert len(meet(X, Y)) > max(len(X), len(Y))


def test_the_counts_are_those_of_the_calls():
    calls = []

    def claim(x):
        calls.append(x)
        assume(x % 3)

    report = te.falsify(claim, NUMBERS, examples=250, seed=7)
    assert (report.status, report.counterexample, report.examples) == ("unrefuted", None, 250)
    assert report.discarded == sum(x % 3 == 0 for x in calls) == len(calls) - 250
    assert str(report).splitlines() == [
        f"No counterexample in 250 instances ({report.discarded} discarded, seed 7).",
        f"# Distinct instances: {len({x for x in calls if x % 3})}.",
        "# This proves nothing. `prove` can decide a claim for every instance of small sizes.",
    ]
    assert len(set(calls)) > 200  # the batches differ


def test_shrinking_is_not_counted():
    calls = []
    report = te.falsify(lambda x: calls.append(x) or x < 5000, NUMBERS, seed=0)
    assert report.counterexample == (5000,)
    assert report.examples == 1 + next(k for k, x in enumerate(calls) if x >= 5000) < len(calls)


def test_a_seed_gives_its_instances_again():
    runs = [[], [], []]
    seed = te.falsify(runs[0].append, NUMBERS, examples=150).seed
    te.falsify(runs[1].append, NUMBERS, examples=150, seed=seed)
    te.falsify(runs[2].append, NUMBERS, examples=150, seed=seed + 1)
    assert runs[0] == runs[1] != runs[2]


def test_an_empty_search_does_not_pass_for_support():
    report = te.falsify(lambda x: assume(False), NUMBERS, examples=10)
    assert (report.status, report.examples) == ("vacuous", 0)
    assert report.discarded > 10
    assert te.falsify(lambda x: False, st.nothing()).status == "vacuous"
    assert "did not yield the 50 asked for" in str(
        te.falsify(lambda x: True, st.booleans(), examples=50)
    )


def test_an_exception_is_not_a_counterexample():
    report = te.falsify(
        lambda X: X.volume() >= 0, semimodules(2, scalars(max_denominator=2)), seed=0
    )
    assert report.status == "error"
    assert "in <lambda>" in report.detail
    assert "ArgumentError: volume() is defined over Z_max" in report.detail
    with pytest.raises(te.ArgumentError):
        pasted(report)[0].volume()
    with pytest.raises(te.UndecidedError, match="defined over Z_max"):
        _ = report.counterexample


def test_shrinking_keeps_to_the_kind_of_the_first_failure():
    def claim(x):
        return x < 10 if x not in range(10, 13) else 1 / 0

    report = te.falsify(claim, NUMBERS, seed=0)
    assert (report.status, report.arguments) == ("refuted", (13,))


@pytest.mark.parametrize("verdict", [0, 1, "no", te.Vector([0]), (False,), np.array([True])])
def test_a_verdict_must_be_a_bool(verdict):
    report = te.falsify(lambda x: verdict, NUMBERS)
    assert report.status == "error"
    assert "must return a bool or assert" in report.detail


def test_numpy_bools_are_verdicts():
    assert te.falsify(lambda x: np.int64(x) < 3, NUMBERS, seed=0).counterexample == (3,)


def test_a_claim_that_fails_only_once_is_an_error():
    calls = itertools.count()
    report = te.falsify(lambda x: next(calls) != 5, NUMBERS)
    assert report.status == "error"
    assert "not repeatable" in report.detail


def test_an_exception_in_a_strategy_is_an_error():
    report = te.falsify(lambda X: True, semimodules(2, st.just(0.1)), seed=0)
    assert (report.status, report.arguments) == ("error", None)
    assert "the float 0.1 is not exactly" in report.detail


def test_arguments_are_shown_as_they_were_before_the_claim_changed_them():
    report = te.falsify(lambda xs: xs.pop() < 1, st.lists(NUMBERS, min_size=1), seed=0)
    assert report.counterexample == ([1],)


@pytest.mark.parametrize(("claim", "status"), [(True, "interrupted"), (False, "refuted")])
def test_ctrl_c_gives_the_report_so_far(claim, status):
    calls = itertools.count(1)

    def interrupted(x):
        call = next(calls)
        if call == 131:
            raise KeyboardInterrupt
        return claim or call < 130

    report = te.falsify(interrupted, NUMBERS, seed=0)
    assert (report.status, report.examples) == (status, 130)
    assert "Interrupted" in str(report)


@pytest.mark.parametrize(
    "strategy",
    [
        st.just(te.scalar("1/2")),
        st.just([{te.scalar("1/3"): (te.scalar("-1/2"),)}, te.EPS]),
        te.strategies.congruences(2),
        event_graphs(),
    ],
)
def test_a_report_is_a_value(strategy):
    report = te.falsify(lambda first, *rest: False, strategy, strategy, seed=0)
    assert report.names == ("first", "argument_1")
    assert pasted(report) == report.counterexample
    public = {name: getattr(te, name) for name in te.__all__}
    for copy in pickle.loads(pickle.dumps(report)), eval(repr(report), public):
        assert (copy, hash(copy)) == (report, hash(report))
    with pytest.raises(AttributeError):
        report.status = "unrefuted"
    with pytest.raises(te.TropicalError, match="neither true nor false"):
        bool(report)
    assert "```python\nfrom tropical_exact import *\nfirst = " in report._repr_markdown_()
    assert report._repr_latex_().startswith(r"$\text{Refuted after 1 instance ")


def test_the_progress_bar_is_shown_only_if_wanted(capsys):
    te.falsify(lambda x: True, NUMBERS, examples=10)
    assert capsys.readouterr() == ("", "")
    te.falsify(lambda x: True, NUMBERS, examples=10, progress=True)
    assert "Falsifying" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((True, NUMBERS), {}, "claim must be a function"),
        ((lambda: True,), {}, "got none"),
        ((lambda X: True, semimodules), {}, "Strategy 0 must be a SearchStrategy"),
        ((lambda x: True, NUMBERS, 100), {}, "Strategy 1 .* options go by name"),
        ((lambda x: True, st.integers(2, 1)), {}, "Strategy 0 is not valid"),
        ((lambda x: True, st.data()), {}, "composite or flatmap"),
        ((lambda x, y: True, NUMBERS), {}, r"takes \(x, y\), but got 1 strategy"),
        ((lambda x: True, NUMBERS), {"examples": 0}, "examples must be 1 or more"),
        ((lambda x: True, NUMBERS), {"seed": "a"}, "seed must be an integer"),
        ((lambda x: True, NUMBERS), {"workers": 0}, "workers must be 1 or more"),
        ((lambda x: True, NUMBERS), {"executor": 4}, r"client.get_executor\(\)"),
    ],
)
def test_bad_arguments(arguments, options, message):
    with pytest.raises(te.TropicalError, match=message):
        te.falsify(*arguments, **options)
