"""Chains found at once by a search on the rays, against the same chains taken step by step."""

import itertools
import pickle
import random

import pytest

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.control.invariance import Dynamics
from tropical_exact.control.limits import descent
from tropical_exact.control.limits.faces import chain_of_faces
from tropical_exact.geometry import semimodule

from ..instances import rows
from ..plants import random_plant


def test_problems_of_that_form_and_nearly_of_it():
    rng, lengths, refused = random.Random(0), [], 0
    for _ in range(500):
        owner = [rng.randrange(11) for _ in range(7)]
        rays = [[rng.randint(-1, 1) if k == g else EPS for k in owner] for g in range(9)]
        K = te.span(rays + rows(rng, rng.random() < 0.1, 7, eps=0.7))
        B = te.Matrix.identity(7)[:, rng.sample(range(7), rng.randint(0, 2))]
        B = B.hstack(rows(rng, 7, 1, eps=0.7)) if rng.random() < 0.1 else B
        dynamics = Dynamics(te.Matrix(rows(rng, 7, 7, "ties", eps=0.8)), B)
        if (chain := chain_of_faces(dynamics, K)) is None:
            refused += 1
            continue
        assert chain[0] == K
        assert [dynamics.step(X) for X in chain] == chain[1:] + chain[-1:]
        assert len(set(chain)) == len(chain)
        assert [X.nrays for X in chain] == [len(X.rays) for X in chain]
        lengths.append(len(chain))
    assert refused > 100
    assert len(lengths) > 100
    assert {1, 2, 3, 4} <= set(lengths)


@pytest.mark.parametrize("max_steps", [None, 0, 1, 2])
def test_every_plant_has_that_form_and_the_same_observer(max_steps, monkeypatch):
    rng, statuses = random.Random(1), set()
    for _ in range(30):
        graph = random_plant(rng, 7, 0.2, tokens=(0, 1, 1, 1, 2))
        monkeypatch.setattr(descent, "FACES_FROM", 10**9)
        expected = graph.observer(max_steps=max_steps)
        with monkeypatch.context() as patch:
            patch.setattr(descent, "FACES_FROM", 0)
            patch.delattr(descent, "_Descent")
            found = graph.observer(max_steps=max_steps)
        assert found == expected == pickle.loads(pickle.dumps(found))
        assert (repr(found), hash(found)) == (repr(expected), hash(expected))
        assert found.result.certificate.verify()
        statuses.add(found.result.status)
    assert statuses == {"converged"} | ({"undecided"} if max_steps is not None else set())


def test_viability_and_the_direct_method_take_their_own_steps(monkeypatch):
    monkeypatch.setattr(descent, "FACES_FROM", 0)
    monkeypatch.delattr(descent, "chain_of_faces")
    A, B, K = [[0, EPS], [0, EPS]], [[EPS], [0]], te.span([[0, EPS]])
    assert te.max_viable(A, B, K).space.nrays == 0
    C, At = te.Matrix(B).T, te.Matrix(A).T
    assert te.min_conditioned_invariant(C, At, K.orthogonal(), "direct").space == K.orthogonal()


def test_a_chain_as_long_as_the_plant():
    names = [f"t{i}" for i in range(5000)]
    line = [(names[i - 1], names[i], [1, 1 + (i == 0)], 1) for i in range(5000)]
    observer = te.EventGraph(names, line, ["t4989"]).observer()
    chain = observer.result.certificate.chain
    assert [X.nrays for X in chain[:4991]] == list(range(5001, 10, -1))
    assert observer.reconstructed == tuple(names[4990:])
    X = chain[2000]
    assert X.ambient_dim == 5002 > semimodule.DENSE_DIM
    assert X + chain[2001] == X == te.image(X.generators) != chain[2001]
    assert len(pickle.dumps(observer)) < 3_000_000


@pytest.mark.parametrize("leans", list(itertools.product([-1, 0, 1], repeat=3)))
def test_images_that_lean_both_ways_can_combine_to_a_ray(leans):
    """Of three units in K, one maps onto its first compound ray, and two onto the second."""
    units = te.Matrix.identity(7)
    K = te.span([units[0] + units[1], units[2] + units[3], *units[4:]])
    images = [units[k] + lean * units[k + 1] for k, lean in zip((0, 2, 2), leans, strict=True)]
    chain = chain_of_faces(Dynamics(te.Matrix.epsilon(7, 4).hstack(*images), units[:, :0]), K)
    assert (chain is not None) == (leans[0] != 0 and leans[1] == leans[2] != 0)
