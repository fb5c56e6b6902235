import subprocess
import sys

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import tropical_exact as te
from tropical_exact import EPS, strategies


def sample(strategy, count=200):
    values = []
    assert te.falsify(values.append, strategy, examples=count, seed=0).status == "unrefuted"
    return values


def test_importing_the_library_does_not_import_hypothesis():
    code = "import sys, tropical_exact; sys.exit('hypothesis' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_scalars_cover_their_range_and_no_more():
    assert set(sample(strategies.scalars())) == {EPS, *range(-5, 6)}
    assert set(sample(strategies.scalars(2, 3, finite=True))) == {2, 3}
    found = sample(strategies.scalars(-1, 0, max_denominator=3))
    assert set(found) == {EPS, -1, 0, mpq(-1, 2), mpq(-1, 3), mpq(-2, 3)}
    assert all(type(te.scalar(x)) is type(x) for x in found)
    assert all(x >= 10**30 for x in sample(strategies.scalars(10**30, 10**31, finite=True)))


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 3)])
def test_shapes(shape):
    assert {A.shape for A in sample(strategies.matrices(*shape), 20)} == {shape}
    n = shape[1]
    assert {len(x) for x in sample(strategies.vectors(n), 20)} == {n}
    for spaces in strategies.semimodules(n), strategies.congruences(n):
        assert {S.ambient_dim for S in sample(spaces, 20)} == {n}


def test_matrices_are_dense_and_sparse():
    epsilons = [
        sum(row.count(EPS) for row in A.tolist()) for A in sample(strategies.matrices(4, 4))
    ]
    assert min(epsilons) == 0
    assert max(epsilons) > 8


def test_entries_may_be_anything_that_a_matrix_takes():
    found = sample(strategies.matrices(1, 1, st.sampled_from(["1/2", "-inf"])))
    assert set(found) == {te.Matrix([["1/2"]]), te.Matrix([[EPS]])}


def test_spaces_have_every_number_of_rays():
    assert {X.nrays for X in sample(strategies.semimodules(3), 500)} == set(range(6))
    assert {X.nrays for X in sample(strategies.semimodules(3, max_rays=2))} == {0, 1, 2}
    assert {W.matrix.nrows for W in sample(strategies.congruences(3, max_rows=1))} == {0, 1}


def test_a_shared_size_is_the_same_in_each_argument():
    n = st.shared(st.integers(1, 3))
    found = sample(st.tuples(strategies.matrices(2, n), strategies.semimodules(n)), 60)
    assert {(A.ncols, X.ambient_dim) for A, X in found} == {(1, 1), (2, 2), (3, 3)}


def test_event_graphs_have_every_feature():
    plants = sample(strategies.event_graphs())
    assert {len(plant.transitions) for plant in plants} == {1, 2, 3, 4, 5}
    for feature in (
        lambda plant: plant.inputs,
        lambda plant: plant.sensors,
        lambda plant: any(place.tokens == 0 for place in plant.places),
        lambda plant: any(place.tokens == 3 for place in plant.places),
        lambda plant: any(place.uncertain for place in plant.places),
        lambda plant: any(place.source == place.target for place in plant.places),
    ):
        assert {bool(feature(plant)) for plant in plants} == {False, True}
    plants = sample(strategies.event_graphs(2, times=st.sampled_from(["10", "9", "1/2"])), 50)
    assert {place.upper for plant in plants for place in plant.places} == {10, 9, mpq(1, 2)}


@settings(max_examples=30, derandomize=True, database=None, deadline=None)
@given(strategies.event_graphs())
def test_strategies_work_under_given(plant):
    assert eval(repr(plant), dict(vars(te))) == plant
    assert len(plant.simulate(2, seed=0)) == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: strategies.scalars(3, 2), "low is 3 and high is 2"),
        (lambda: strategies.scalars("1/2"), "low must be an integer"),
        (lambda: strategies.scalars(0, te.TOP), "high must be an integer"),
        (lambda: strategies.scalars(max_denominator=0), "max_denominator must be 1 or more"),
        (lambda: strategies.scalars(finite="no"), "finite must be a bool"),
        (lambda: strategies.vectors(-1), "n must be 0 or more"),
        (lambda: strategies.vectors(2, [0, 1]), "entries must be a SearchStrategy"),
        (lambda: strategies.matrices(2.0, 2), "m must be an integer"),
        (lambda: strategies.semimodules(2, max_rays=-1), "max_rays must be 0 or more"),
        (lambda: strategies.congruences(2, max_rows=-1), "max_rows must be 0 or more"),
        (lambda: strategies.event_graphs(0), "transitions must be 1 or more"),
        (lambda: strategies.event_graphs(times=3), "times must be a SearchStrategy"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()
