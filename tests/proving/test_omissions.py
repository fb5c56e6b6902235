"""A claim that lacks a `return` or an `assert` is not proved; one that has them is."""

# ruff: noqa: B015, B018, F841, RET503, SIM105, SIM202

import contextlib
import importlib
import linecache
import re
import subprocess
import sys
import warnings

import pytest
from hypothesis import assume

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.strategies import matrices, scalars

from ..claims import without_source

SQUARE = matrices(2, 2)
BOTH_WAYS = pytest.mark.parametrize(
    "as_given", [lambda f: f, without_source], ids=["file", "typed"]
)


def report_on(claim):
    return te.prove(claim, *[SQUARE] * claim.__code__.co_argcount)


def commute(A, B):
    return A @ B == B @ A


def square_only(A):
    if A.nrows != A.ncols:
        raise ValueError("not square")
    assert A.nrows > 0
    return A


def check(A, B):
    assert A <= A + B


def is_reflexive(A):
    assert A <= A


def is_constant(A):
    for row in A:  # noqa: SIM110
        if row != A[0] or row[0] != row[1]:
            return False
    return True


def implies(p, q):
    return not p or q


class Mixed:
    """Each is false as it is meant, or at least returns a bool on one path and None on another."""

    def in_a_loop(A):
        for i in range(2):
            if A[i, i] == te.max_cycle_mean(A):
                return True

    def after_an_assert(A):
        for i in range(2):
            assert A[i, i] <= te.max_cycle_mean(A)
            if A[i, i] == te.max_cycle_mean(A):
                return True

    def implication(A, B):
        if A <= B:
            return A @ A <= B @ B


class Dropped:
    """Each makes a test that is false on some instance, and does nothing with it."""

    def alone(A, B):
        A @ B == B @ A

    def a_call(A):
        te.is_singular(A)

    def beside_a_guard(A):
        te.is_singular(square_only(A))

    def beside_an_assert(A, B):
        assert A <= A + B
        (A @ B)[0, 0] in (A[0, 0], B[0, 0])

    def on_one_line(A, B):
        assert A <= A + B; A @ B == B @ A  # fmt: skip  # noqa: E702

    def beside_a_try(A, B):
        try:
            te.star(A)
        except te.PositiveCircuitError:
            pass
        A @ B == B @ A
        return True

    def inside_a_try(A, B):
        try:
            te.star(A) @ B == B @ te.star(A)
        except te.PositiveCircuitError:
            return True
        return True

    def beside_a_comprehension(A, B):
        powers = [A**k for k in range(2)]
        powers[1] @ B == B @ A
        assert A <= A + B

    def with_all(A, B):
        assert A <= A + B
        all(A**k @ B == B @ A**k for k in range(3))

    def with_two_tests_in_all(A, B):
        all(A**k <= A**k + B and A**k <= B for k in range(3))
        assert A <= A + B

    def with_any(A):
        any([A[i, i] == te.max_cycle_mean(A) for i in range(2)])  # noqa: C419
        return True

    def with_not(A, B):
        not A @ B != B @ A
        assert A <= A + B

    def with_and(A, B):
        A <= A + B and A @ B == B @ A
        assert A <= A + B

    def with_a_message(A, B):
        A @ B == B @ A, "they commute"
        return True

    def from_a_helper(A, B):
        commute(A, B)
        return commute(A, A)

    def from_a_helper_with_a_loop(A, B):
        assert A <= A + B
        is_constant(A)

    def in_a_search_whose_end_is_not_checked(A):
        for i in range(2):
            if A[i, i] == te.max_cycle_mean(A):
                break
        assert A <= A

    def in_a_variable(A, B):
        holds = A @ B == B @ A
        assert A <= A + B

    def in_a_list(A, B):
        results = []
        results.append(A @ B == B @ A)
        assert results

    def printed(A, B):
        print(A @ B == B @ A)
        return True

    def without_its_return_false(A, B):
        if A @ B != B @ A:
            False
        return True

    def without_its_raise(A, B):
        if A @ B != B @ A:
            AssertionError("they do not commute")
        assert A <= A + B

    def in_an_assert_that_is_caught(A, B):
        try:
            if A @ B != B @ A:
                raise AssertionError
        except AssertionError:
            pass

    def on_one_path(A, B):
        if A <= B:
            A @ B == B @ A
        else:
            assert not A < B


class Silent:
    def nothing(A):
        pass

    def a_value(A):
        te.permanent(A)

    def an_assumption(A, B):
        assume(A <= B)

    def an_early_return(A):
        if A[0, 0] is EPS:
            return

    def a_function_that_is_not_called(A):
        assert te.is_singular

    def a_bool_that_is_never_returned(A):
        for i in range(2):
            if A[i, i] > te.max_cycle_mean(A):
                return True

    def a_generator(A, B):
        (A**k @ B == B @ A**k for k in range(3))


class Stated:
    """Each is true, and says so."""

    def by_a_helper(A, B):
        check(A, B)

    def after_an_early_return(A, B):
        if not A <= B:
            return
        assert A @ A <= B @ B

    def under_an_if(A, B):
        if A <= B:
            assert A @ A <= B @ B, f"{A} and {B}"

    def in_a_loop(A):
        for i in range(2):
            if A[i, i] is EPS:
                continue
            assert A[i, i] <= te.max_cycle_mean(A)

    def by_raising(A, B):
        if not A <= A + B:
            raise ValueError("not an upper bound")

    def of_epsilon(A):
        assert te.permanent(A + te.Matrix.identity(2)) is not EPS

    def of_epsilon_under_an_if(A):
        if A >= te.Matrix.identity(2):
            assert te.permanent(A) is not EPS

    def with_a_needless_hypothesis(A, B):
        smaller = A <= B
        bounded = A <= A + B
        return implies(smaller, bounded)

    def with_three_reasons(A, B):
        reasons = [A <= A + B, B <= A + B, A & B <= A]
        assert any(reasons)

    def through_a_maximum(A):
        c = max(A[0, 0], A[1, 1])
        assert (c * A) @ A == c * (A @ A)

    def by_counting(A):
        count = sum(A[i, i] == A.trace() for i in range(2))
        assert count >= 1

    def in_a_list(A, B):
        results = []
        for k in range(3):
            results.append(A**k <= (A + B) ** k)
        return all(results)

    def with_an_assumption(A, B):
        assume(A <= B)
        return A @ A <= B @ B

    def behind_a_guard(A):
        if te.max_cycle_mean(A) > 0:
            return
        assert te.star(A) >= A

    def at_a_fixed_point(A):
        assume(te.max_cycle_mean(A) <= 0)
        x = b = A[0]
        while A @ x + b != x:
            x = A @ x + b
        return x == te.star(A) @ b

    def at_a_fixed_point_from_the_start(A):
        assume(te.max_cycle_mean(A) <= 0)
        Z = A + te.Matrix.identity(2)
        while Z @ Z != Z:
            Z = Z @ Z
        return Z == te.star(A)

    def with_a_test_that_cannot_matter(A):
        x, y = A[0]
        return max(x, y) in (x, y)

    def with_a_tie_in_a_maximum(A):
        x = A[0, 0]
        return max(x, x) == x

    def with_many_reasons(A):
        return any([k * A >= A for k in range(12)])  # noqa: C419

    def by_exiting(A, B):
        if A + B != B + A:
            sys.exit("They differ.")

    def with_an_expected_error(A):
        if te.max_cycle_mean(A) > 0:
            with pytest.raises(te.PositiveCircuitError):
                te.star(A)
        else:
            assert te.star(A) >= A

    def by_a_helper_named_like_a_test(A):
        is_reflexive(A)

    def after_a_loop_that_ends_on_a_test(A):
        B = -3 * A
        while B != A:
            B = 1 * B
        assert B <= A


def members(group):
    return [pytest.param(f, id=name) for name, f in vars(group).items() if name[0] != "_"]


@BOTH_WAYS
@pytest.mark.parametrize("claim", members(Mixed))
def test_a_bool_on_one_path_and_none_on_another(claim, as_given):
    claim = as_given(claim)
    report = report_on(claim)
    assert (report.status, "a bool on some instances and None" in report.detail) == (
        "undecided",
        True,
    )
    with pytest.warns(UserWarning, match="a bool on some instances and None on others"):
        report = te.falsify(claim, *[SQUARE] * claim.__code__.co_argcount, examples=200, seed=0)
    assert (report.status, "None on others" in str(report)) == ("unrefuted", True)


@BOTH_WAYS
@pytest.mark.parametrize("claim", members(Dropped))
def test_a_test_that_is_dropped(claim, as_given):
    report = report_on(as_given(claim))
    assert report.status == "undecided"
    assert re.search(
        f"in {claim.__name__}, is (neither returned nor asserted|not raised)", report.detail
    )


@BOTH_WAYS
@pytest.mark.parametrize("claim", members(Silent))
def test_a_claim_that_states_nothing(claim, as_given):
    report = report_on(as_given(claim))
    assert (report.status, "states nothing" in report.detail) == ("undecided", True)


@BOTH_WAYS
@pytest.mark.parametrize("claim", members(Stated))
def test_a_claim_that_is_stated_is_proved(claim, as_given):
    report = report_on(as_given(claim))
    assert report.status == "proved", report


@pytest.mark.parametrize("claim", members(Stated))
def test_falsify_does_not_warn_of_a_claim_that_is_stated(claim):
    with warnings.catch_warnings(action="error"):
        report = te.falsify(claim, *[SQUARE] * claim.__code__.co_argcount, examples=50, seed=0)
    assert (report.status, report.detail) == ("unrefuted", "")


@pytest.mark.parametrize(
    "name",
    ["alone", "a_call", "beside_a_try", "inside_a_try", "with_all", "with_not", "with_a_message"],
)
def test_falsify_warns_of_a_comparison_that_is_dropped(name):
    claim = getattr(Dropped, name)
    with pytest.warns(UserWarning, match=rf"comparison on line \d+, in {name}, .* is not checked"):
        report = te.falsify(claim, *[SQUARE] * claim.__code__.co_argcount, examples=5)
    assert report.status == "unrefuted"


def test_a_comparison_may_be_there_to_raise():
    def claim(A):
        with pytest.raises(te.ShapeError):
            A <= A[0]

    assert te.falsify(claim, SQUARE, examples=5).status == "unrefuted"


def test_the_place_of_a_dropped_test():
    def in_a_helper(A, B):
        Dropped.alone(A, B)
        return True

    assert "in alone, is neither returned" in report_on(in_a_helper).detail
    assert report_on(without_source(Dropped.from_a_helper)).detail == (
        "The test on line 2, in commute, called on line 2, in from_a_helper, is neither returned "
        "nor asserted: its outcome does not change the verdict."
    )
    assert "states nothing" in report_on(lambda A, B: None).detail


@BOTH_WAYS
def test_outcomes_that_are_lost_in_a_loop(as_given):
    def unindented(A):
        for i, j in (0, 1), (1, 1):
            holds = A[i, j] == A[j, i]
        assert holds

    def of_generators(A):
        return all((A[i, j] == A[j, i] for i in range(2)) for j in range(2))

    def of_one_generator(A, B):
        checks = (A**k @ B == B @ A**k for k in (1, 2))
        assert A <= A + B
        assert checks

    assert "only its last outcome is used" in report_on(as_given(unindented)).detail
    for claim in of_generators, of_one_generator:
        assert "is never run, so nothing in it is checked" in report_on(as_given(claim)).detail


def test_a_lambda_can_lose_tests_in_a_comprehension():
    report = report_on(lambda A, B: all((A**k @ B == B @ A**k, k) for k in (1, 2)))
    assert "is neither returned nor asserted" in report.detail
    assert report_on(lambda A, B: A <= B or True).status == "proved"


def test_what_no_instance_reaches_is_not_done(capsys):
    def claim(A, B):
        if A + B != B + A:
            print("Found one!")
            return False
        return True

    assert (report_on(claim).status, capsys.readouterr().out) == ("proved", "")


def test_the_source_shows_what_asks_the_library_nothing():
    def dropped(A):
        assert A <= A
        A[0, 0] is EPS

    def of_a_generator(A, B):
        assert (A**k @ B == B @ A**k for k in range(3))

    def as_a_message(A, B):
        assert A + B == B + A, A @ B == B @ A

    def caught(A, B):
        with contextlib.suppress(AssertionError):
            assert (A @ B == B @ A) is True

    def not_raised(A):
        assert A <= A
        if A[0, 0] is EPS:
            AssertionError("ε")

    def of_a_shape(A):
        assert (A @ A).shape == (2, 2)

    assert "in dropped, is neither returned nor asserted" in report_on(dropped).detail
    assert "in of_a_generator, is of a collection" in report_on(of_a_generator).detail
    assert "in as_a_message, is neither returned nor asserted" in report_on(as_a_message).detail
    assert report_on(caught).status == "undecided"
    assert "in not_raised, is not raised" in report_on(not_raised).detail
    assert report_on(of_a_shape).status == "proved"


def test_an_assert_counts_only_if_it_was_compiled_and_has_run(tmp_path, monkeypatch):
    def never_reached(A):
        if A.nrows > 5:
            assert A <= A

    assert "states nothing" in report_on(never_reached).detail
    path = tmp_path / "edited_claim.py"
    path.write_text("def claim(A):\n    A.nrows == 3\n", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    claim = importlib.import_module(path.stem).claim
    path.write_text("def claim(A):\n    assert A.nrows == 3\n", encoding="utf-8")
    linecache.checkcache()
    assert "states nothing" in report_on(claim).detail


def test_an_assert_that_python_has_removed_proves_nothing(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import tropical_exact as te\n"
        "def claim(x):\n"
        "    assert x < 0\n"
        "print(te.prove(claim, te.strategies.scalars(1, 5)))",
        encoding="utf-8",
    )
    done = subprocess.run([sys.executable, "-O", script], capture_output=True, text=True)
    assert done.stdout.startswith("Undecided"), done.stderr
    assert "python -O" in done.stdout


def test_a_proof_says_that_it_rests_on_assumptions():
    report = te.prove(lambda x: assume(x > 2) and x > 1, scalars())
    assert str(report).splitlines() == [
        "Proved under the claim's assumptions, for these sizes and for no others:",
        "# x is any of the integers from -5 to 5, or ε.",
        "# The proof rests on the claim's assumptions, and says nothing of other instances.",
    ]
    assert "assumptions" in report._repr_latex_()
    report = te.prove(lambda x: assume(x < 6) and x < 7, scalars())
    assert (str(report)[:27], report.detail) == ("Proved, for every instance ", "")
