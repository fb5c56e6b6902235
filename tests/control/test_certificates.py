"""No certificate of a false claim verifies: whether it was altered, forged or found by a fault."""

import copy
import json
import random
import subprocess
import sys
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from functools import cache

import pytest
from click.testing import CliRunner

import tropical_exact as te
from tropical_exact import EPS, TOP, checker, kernels
from tropical_exact.checker import Checker, InvalidCertificateError, Line, Stretch
from tropical_exact.cli import commands
from tropical_exact.control import invariance
from tropical_exact.control.limits import affine, descent, drift, progression, witnesses

from .. import reference
from ..instances import invariant_cases, rows

FASTER = [[0, EPS], [EPS, 1]]
GROWING = invariant_cases("unknown")[0][:3]
CUT_OFF = te.solve_le([[EPS, 0, EPS], [EPS, EPS, 0]], [[10**9, EPS, EPS], [EPS, 10**9, EPS]])
PROBLEMS = {
    "steps": (te.max_controlled_invariant, FASTER, [[0], [-2]], te.span([[0, 0], [0, -5]])),
    "leap": (te.max_controlled_invariant, FASTER, [[0], [-(10**9)]], te.span([[0, 0], [0, EPS]])),
    "endless": (te.max_controlled_invariant, FASTER, [], te.span([[0, "1/3"], [0, EPS]])),
    "viable": (te.max_viable, [[0, EPS], [EPS, "1/3"]], [[EPS], [0]], te.span([[0, 0], [0, EPS]])),
    "envelope": (te.max_controlled_invariant, *GROWING[:2], GROWING[2] & CUT_OFF, 35),
    "progression": (te.max_controlled_invariant, *GROWING, 35),
}


@cache
def proof_of(name):
    search, *arguments = PROBLEMS[name]
    return search(*arguments).certificate


def data_of(proof):
    return json.loads(proof.to_json())


def fault_of(data):
    try:
        Checker(data).check()
    except InvalidCertificateError as error:
        return str(error)
    return None


@cache
def answer(A, B, K, viable):
    return (te.max_viable if viable else te.max_controlled_invariant)(A, B, K, 35)


def is_true(A, B, K, inner, outer, viable, infinite):
    """Judge a claim by solving its problem again. That shares no code with the checker."""
    found = answer(A, B, K, viable)
    if infinite and found.finitely_generated:
        return False
    return inner <= found.outer and found.inner <= outer


def claim_of(proof):
    return proof.A, proof.B, proof.K, proof.inner, proof.outer, proof.viable, proof.progression


def claim_in(data):
    n = len(data["A"])
    A, B, *spaces = (
        te.Matrix.epsilon(n, 0).hstack(*([x.get(str(i), EPS) for i in range(n)] for x in data[key]))
        for key in ("A", "B", "K", "inner", "outer")
    )
    return A, B, *map(te.image, spaces), data["viable"], data["progression"]


def test_the_real_certificates_have_every_kind_of_link_and_hold():
    kinds = {
        name: {
            (link["kind"], link.get("length", 0) is None)
            for link in data_of(proof_of(name))["chain"]["links"]
        }
        - {("step", False)}
        for name in PROBLEMS
    }
    assert kinds == {
        "steps": set(),
        "leap": {("drift", False)},
        "endless": {("drift", True)},
        "viable": {("drift", True)},
        "envelope": {("envelope", False)},
        "progression": {("envelope", False)},
    }
    for name in PROBLEMS:
        assert proof_of(name).verify()
        assert claim_in(data_of(proof_of(name)))[:6] == claim_of(proof_of(name))[:6]


def places_in(data, path=()):
    if isinstance(data, list | dict):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield (*path, key)
            yield from places_in(data[key], (*path, key))


def altered_json(data, path, rng):
    data = parent = copy.deepcopy(data)
    for key in path[:-1]:
        parent = parent[key]
    value, how = parent[path[-1]], rng.random()
    if how < 0.25:
        del parent[path[-1]]
    elif how < 0.35:
        parent[path[-1]] = rng.choice([None, [], {}, "0", 0.5, True, "inf", ["0", "1"]])
    elif isinstance(value, bool):
        parent[path[-1]] = not value
    elif isinstance(value, int):
        parent[path[-1]] += rng.choice([-1, 1])
    elif isinstance(value, str) and value[-1].isdigit():
        parent[path[-1]] = str(Fraction(value) + rng.choice([-1, 1, Fraction(1, 2)]))
    elif isinstance(value, list):
        value.append({"0": "0", "1": "7"})
    elif isinstance(value, dict):
        value[str(rng.randrange(4))] = "0"
    else:
        parent[path[-1]] = "3"
    return data


@pytest.mark.parametrize("name", PROBLEMS)
def test_altering_each_field_of_the_file(name):
    data, rng, by_kind = data_of(proof_of(name)), random.Random(name), {}
    for path in places_in(data):
        by_kind.setdefault(
            tuple(k for k in path if isinstance(k, str) and not k.isdigit()), []
        ).append(path)
    tries = 12 if len(data["A"]) == 2 else 1
    outcomes = []
    for paths in by_kind.values():
        for path in rng.choices(paths, k=tries):
            changed = altered_json(data, path, rng)
            outcomes.append(fault_of(changed) is None)
            assert not outcomes[-1] or is_true(*claim_in(changed)), path
    assert outcomes.count(False) > 0.6 * len(outcomes) > 12


def alterations(value, rng):
    """Yield copies of a certificate, or of a part of one, with one field changed."""
    if isinstance(value, te.Semimodule):
        n = value.ambient_dim
        yield from (te.span(value.rays[1:], dim=n), value + te.span([rows(rng, 1, n, eps=0)[0]]))
    elif isinstance(value, te.Matrix) and min(value.shape):
        table = value.tolist()
        row, j = rng.choice(table), rng.randrange(value.ncols)
        row[j] = 0 if row[j] is EPS else row[j] + rng.choice([-1, 1])
        yield from (te.Matrix(table), value[:, 1:])
    elif isinstance(value, tuple) and value:
        yield value[:-1]
        for k in {0, len(value) - 1, *(k for k, x in enumerate(value) if is_dataclass(x))}:
            yield from ((*value[:k], x, *value[k + 1 :]) for x in alterations(value[k], rng))
    elif is_dataclass(value):
        for field in fields(value):
            for changed in alterations(getattr(value, field.name), rng):
                yield replace(value, **{field.name: changed})
    elif isinstance(value, bool):
        yield not value
    elif value is not None and not isinstance(value, te.Matrix | tuple):
        yield from (3,) if value is TOP else (value + 1, value - 1, TOP)


@pytest.mark.parametrize("name", PROBLEMS)
def test_altering_each_field_of_the_object(name):
    outcomes = []
    for changed in alterations(proof_of(name), random.Random(name)):
        outcomes.append(changed.verify())
        assert not outcomes[-1] or is_true(*claim_of(changed))
    assert outcomes.count(False) > 0.7 * len(outcomes) > 8


def dropping_a_ray(rays, left, right, known, cut=kernels.cut):
    rays, needed = cut(rays, left, right, known)
    return rays[: max(2, len(rays) - 1)], needed


def blind_to_the_root(self, a, b):
    return a or b


def losing_a_ray(self, destination=drift.Drift._destination):
    return te.span(destination(self).rays[1:], dim=self.rays.ncols)


def forgetting_the_inputs(self, X, within):
    return within & te.preimage(self.A, X)


FAULTS = {
    "a cut drops a ray": (kernels, "cut", dropping_a_ray),
    "a comparison holds for every t": (affine.Horizon, "sign", blind_to_the_root),
    "the end of a drift loses a ray": (drift.Drift, "_destination", losing_a_ray),
    "a step forgets B": (invariance.Dynamics, "pull_back", forgetting_the_inputs),
    "a step does nothing": (invariance.Dynamics, "step", lambda self, X: X),
    "all is a member": (
        kernels,
        "covered",
        lambda rays, points: points.support().any(axis=1) | True,
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_search(fault, monkeypatch):
    """The fault stays in place while the answers are verified."""
    problems = [
        case[:3] for status in ("converged", "limit") for case in invariant_cases(status)[:15]
    ]
    for gap in 99, 1000, 10**9:
        problems.append((te.Matrix(FASTER), te.Matrix([[0], [-gap]]), PROBLEMS["leap"][3]))
    truths = [te.max_controlled_invariant(*problem).space for problem in problems]
    with monkeypatch.context() as patch:
        patch.setattr(*FAULTS[fault])
        proofs = [
            te.max_controlled_invariant(*problem, max_steps=25).certificate for problem in problems
        ]
        verdicts = [proof.verify() for proof in proofs]
    right = [proof.inner <= X <= proof.outer for proof, X in zip(proofs, truths, strict=True)]
    assert right.count(False) >= 3
    assert not any(verified and not true for verified, true in zip(verdicts, right, strict=True))


def test_a_fault_in_the_search_for_progressions(monkeypatch):
    A, B, K = GROWING
    K &= te.solve_le([[EPS, EPS, 0]], [[EPS, 10**9, EPS]])  # the rays come for 10⁹ steps only
    monkeypatch.setattr(progression.Progression, "_holds", lambda *_: True)
    monkeypatch.setattr(descent._Descent, "envelop", lambda *_: False)
    result = te.max_controlled_invariant(A, B, K, max_steps=35)
    assert result.finitely_generated is False
    assert not result.certificate.verify()
    assert replace(result.certificate, progression=None).verify()


def forged(name, change):
    data = data_of(proof_of(name))
    change(data)
    return data


def link(data, k=-1):
    return data["chain"]["links"][k]


def leap(data):
    return next(link for link in data["chain"]["links"] if link["kind"] == "drift")


def cut(data):
    return link(data, 0)["cuts"][0]


HIGH = [{"0": "0", "1": "9"}]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("steps", lambda d: d.update(format="x"), "The problem: this is no certificate"),
        ("steps", lambda d: d.update(version=2), "only version 1"),
        ("steps", lambda d: d.update(viable=0), "true or false"),
        ("steps", lambda d: d.update(K=""), "a list of vectors"),
        ("steps", lambda d: d["K"][0].update({"2": "0"}), "a coordinate is out of place"),
        ("steps", lambda d: d["K"][0].update({"00": "0"}), "a coordinate is out of place"),
        ("steps", lambda d: d["K"][0].update({"-1": "0"}), "-1 is no count"),
        ("steps", lambda d: d["K"][0].update({"0": "1/0"}), "'1/0' is no exact number"),
        ("steps", lambda d: d["K"][0].update({"0": 0.0}), "missing or malformed"),
        ("steps", lambda d: d["K"][0].update({"0": ["0", "1"]}), "missing or malformed"),
        ("steps", lambda d: d.update(inner=HIGH), "The inner bound: it is not inside K"),
        ("steps", lambda d: d.update(inner=d["K"]), "The inner bound: a cut is left out"),
        (
            "steps",
            lambda d: d.update({"inner": d["K"], "inner cuts": [cut(d)]}),
            "is not invariant",
        ),
        ("steps", lambda d: d["chain"].update({"from": d["outer"], "links": []}), "not start at K"),
        ("steps", lambda d: d["chain"].update(links=[]), "not end at the outer bound"),
        ("steps", lambda d: link(d, 1).update(to=[]), "link 2: this step does not lead where"),
        ("steps", lambda d: link(d).update(kind="jump"), "its kind is unknown"),
        ("steps", lambda d: cut(d).update(b={}), "link 1: cut 1: its inequality does not hold"),
        ("steps", lambda d: cut(d).update(crossings=[]), "cut 1: a crossing is left out"),
        ("leap", lambda d: leap(d).update(length=None), "some values of t are left out"),
        ("leap", lambda d: leap(d).update(length="1000000000"), "some values of t are left out"),
        ("leap", lambda d: leap(d)["stretches"][-1].update(until=None), r"link 16: t = 99999\d+: "),
        ("leap", lambda d: leap(d).update(period="0"), "a drift needs a period"),
        ("leap", lambda d: leap(d).update(rays=d["K"]), "the drift starts elsewhere"),
        ("leap", lambda d: leap(d).update(rays=link(d, 14)["to"]), "the drift stands still"),
        ("endless", lambda d: link(d)["rays"][0]["1"].__setitem__(1, "-2"), "t = 0: the steps do"),
        ("envelope", lambda d: link(d).update({"from": []}), "the envelope does not hold"),
        ("progression", lambda d: d["progression"].update(seed=d["K"]), "not start in the inner"),
        ("progression", lambda d: d["progression"].update(base=d["inner"]), "must hold the outer"),
        ("progression", lambda d: d["progression"]["envelope"].update(rays=[]), "must hold the"),
        ("progression", lambda d: d["progression"].update(rays=d["inner"]), "does not turn"),
        ("progression", lambda d: d["progression"].update(stretches=[]), "values of t are left"),
        ("progression", lambda d: d["progression"]["envelope"].update(length="1"), "not endless"),
    ],
)
def test_each_check_names_its_fault(name, change, message):
    with pytest.raises(InvalidCertificateError, match=message):
        Checker(forged(name, change)).check()


@pytest.mark.parametrize(
    ("slopes", "message"),
    [([-2, -3, 0], "not extremal"), ([-2, -5, 0], "is not kept"), ([9, 0, 0], "is not inside K")],
)
def test_false_progressions_with_the_best_witnesses(slopes, message):
    proof = proof_of("progression")
    false = replace(proof.progression, slopes=te.Matrix([slopes]))
    assert message in fault_of(data_of(replace(proof, progression=false)))


def test_a_line_stands_for_every_t_that_is_left_in_its_stretch():
    for a in range(-9, 10):
        for b in -3, Fraction(-1, 2), 0, 1, 2:
            stretch = Stretch(2, None)
            sign = (1 - (Line(0, -b, stretch) - a + 1)).sign()
            signs = [(a + b * t > 0) - (a + b * t < 0) for t in range(40)]
            assert (sign, stretch.stop) == (
                signs[2],
                next((t for t in range(2, 40) if signs[t] != sign), None),
            )


def test_the_checkers_membership_and_intersection_against_the_reference():
    rng, members, crossed = random.Random(0), 0, 0
    data = data_of(proof_of("progression"))  # of dimension 3

    def sparse(vectors):
        return [{i: v for i, v in enumerate(g) if v != EPS} for g in vectors]

    for _ in range(150):
        X, Y, points = (rows(rng, count, 3, "small", eps=0.15) for count in (4, 4, 3))
        witnesses._Prover(data).meet(sparse(X), sparse(Y), cuts := [])
        both = Checker(data).meet(sparse(X), sparse(Y), cuts)
        both = [[g.get(i, reference.E) for i in range(3)] for g in both]
        assert all(reference.in_span(X, g) and reference.in_span(Y, g) for g in both)
        for x in [*X, *Y, *points, *(reference.projection(Y, g) for g in X)]:
            members += (found := checker.in_space(sparse([x])[0], sparse(X)))
            assert found == reference.in_span(X, x)
            assert reference.in_span(both, x) == (found and reference.in_span(Y, x))
        crossed += any(cut["crossings"] for cut in cuts)
    assert crossed > 75
    assert 800 < members < 1600


def test_a_large_sparse_certificate_and_very_long_numbers():
    n = 120
    names = [f"t{i}" for i in range(n)]
    ring = [(names[i - 1], names[i], [1, 1 + (i % 20 == 0)], 1) for i in range(n)]
    proof = te.EventGraph(names, ring, names[5::20]).observer().result.certificate
    assert len(proof.links) > 3
    assert proof.verify()
    assert len(proof.to_json()) < 50_000
    assert "vectors, as in the file" in Checker(data_of(proof)).statement()
    huge = te.max_controlled_invariant(FASTER, [], te.span([[0, 0], [0, -(10**5000)]]))
    assert huge.certificate.verify()


def verified(path, *options):
    result = CliRunner().invoke(commands, ["verify", str(path), *options])
    return result.exit_code, result.output


def test_the_command_says_what_is_proved_or_what_fails(tmp_path):
    proof_of("viable").save(path := tmp_path / "proof.json")
    statement = (
        "Proved. In dimension 2, let K* be the largest X inside K such that for each x in X, some "
        "u puts A x + B u in X (max-plus).\nThe columns of A:\n  (0, -inf)\n  (-inf, 1/3)\n"
        "The columns of B:\n  (-inf, 0)\nThe rays of K:\n  (0, 0)\n  (0, -inf)\n"
        "K* is exactly the space with the rays:\n  (0, -inf)\n"
    )
    assert verified(path) == (0, statement)
    alone = [sys.executable, "-I", "-S", checker.__file__, path]
    assert subprocess.check_output(alone, text=True) == statement
    assert json.loads(verified(path, "--json")[1])["finitely_generated"] is True

    proof_of("progression").save(path)
    assert "K* holds the space" in verified(path)[1]
    assert verified(path)[1].endswith("K* is not finitely generated.\n")
    found = json.loads(verified(path, "--json")[1])
    assert (found["proved"], found["exact"], found["finitely_generated"]) == (True, False, False)

    replace(proof_of("steps"), viable=True).save(path)
    fault = "The inner bound: it is not invariant"
    assert verified(path) == (1, f"Not proved. {fault}.\n")
    assert json.loads(verified(path, "--json")[1]) == {"proved": False, "fault": fault}
    for text, message in ("[1", "not valid JSON"), ("[]", "The problem: a field is missing"):
        path.write_text(text, encoding="utf-8")
        assert verified(path)[0] == 1
        assert message in verified(path)[1]
