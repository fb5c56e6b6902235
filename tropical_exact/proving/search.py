"""The search behind `prove`: follow every path through a claim, and show that there is no other.

Running the claim on one instance makes a sequence of *decisions*: the truth values of its tests.
For each decision, the solver looks for an instance that agrees on the earlier ones and differs on
this one, and the claim is run on that too. It is proved when no such instance is left.
"""

import random
import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import Context
from functools import partial
from types import CodeType
from typing import Any, NamedTuple

from hypothesis.errors import UnsatisfiedAssumption

from ..algebra.handover import HANDLER
from ..algebra.limits import limits
from ..errors import TimeLimitError
from ..falsification.batch import shrunk
from ..falsification.claims import Failure, judge, unused_comparison
from ..falsification.search import Outcome
from ..kernels import Scalar
from ..kernels.watch import Watcher, check_time
from ..strategies.domains import Domain, are_allowed, built
from ..strategies.drawing import draw
from .formulas import SCOPE, Formula, Query, Scope, all_of, any_of, negation
from .inspection import can_raise, inspected
from .instances import Unknowns
from .lemmas import separation
from .report import ProofReport, Status
from .runs import Decision, Refusal, Run
from .solver import Solver, UnknownError

#: Up to TRIALS random instances are tried first, for at most TRIAL_SECONDS.
TRIALS, TRIAL_SECONDS = 300, 1
#: A question that takes more seconds than this waits until the others have been asked.
FIRST_TRY_SECONDS = 2

#: The sizes at which the lemma of `lemmas.py` has been proved.
_SEPARATED: set[tuple[int, int]] = set()


class _Branch(NamedTuple):
    """The instances that follow a run up to one of its decisions, and then go the other way."""

    run: Run
    position: int

    @property
    def decisions(self) -> list[Decision]:
        *same, last = self.run.decisions[: self.position + 1]
        return [*same, last._replace(truth=not last.truth)]


def _verdict(
    claim: Callable[..., object], arguments: tuple[Any, ...]
) -> tuple[str, Failure | None]:
    try:
        failure = judge(claim, arguments)
    except UnsatisfiedAssumption:
        return "discarded", None
    return "holds" if failure is None else "raises" if failure.error else "fails", failure


class Proof:
    """One attempt to prove a claim. `obstacles` lists the reasons why it stays undecided."""

    def __init__(self, claim: Callable[..., object], domains: Sequence[Domain]) -> None:
        self._claim, self._domains = claim, domains
        self.obstacles: list[str] = []
        self._outcome, self._has_passed, self._is_followed = Outcome(), False, False
        self._waiting: deque[tuple[_Branch, bool]] = deque()  # with whether it was put off
        self._empty: list[_Branch] = []
        self._refuting: Run | None = None
        self._separations: set[tuple[int, int]] = set()
        self._runs, self._has_halved, self._has_returned = 0, False, False
        self._functions: set[CodeType] = set()  # the claim's own, as far as they have run

    def search(self) -> None:
        with Watcher("Proving", "cases") as watch:
            self._tick: Callable[[], None] = lambda: watch(self._runs, 0, 0)
            self._solver = Solver(self._tick)
            self._unknowns = self._new_run()[1]
            rng, end = random.Random(0), time.monotonic() + TRIAL_SECONDS
            for _ in range(TRIALS):
                if self._is_refuted or time.monotonic() > end:
                    break
                self._try(draw(self._domains, rng))
            if not self._is_refuted:
                self._is_followed = True
                self._follow(draw(self._domains, rng), [])
            while self._waiting and not self._is_refuted:
                self._explore()
            if not (self._is_refuted or self.obstacles):
                self._require_a_statement()
                self._prove_the_lemma()

    @property
    def _is_refuted(self) -> bool:
        return self._outcome.failure is not None and not self._outcome.failure.error

    def _explore(self) -> None:
        branch, was_put_off = self._waiting[-1]
        try:
            instances = self._instance_of(branch, None if was_put_off else FIRST_TRY_SECONDS)
        except UnknownError as error:
            self._waiting.pop()
            if was_put_off:
                self.obstacles.append(f"Z3 gave no answer: {error}.")
                self._empty.append(branch)  # for `to_smtlib`
            else:
                self._waiting.appendleft((branch, True))
            return
        self._waiting.pop()
        if instances is None:
            self._empty.append(branch)
        else:
            self._follow(instances, branch.decisions)

    def _instance_of(self, branch: _Branch, seconds: float | None) -> list[list[Scalar]] | None:
        """Return an instance that takes a branch, or None if there is none.

        Ask over the reals first, without limits on denominators: most branches are empty even then.
        """
        query = self._query(branch.run, branch.decisions)
        for is_discrete in [False, True][: 1 + self._unknowns.has_few_denominators]:
            values = self._solver.values(self._discrete(query) if is_discrete else query, seconds)
            if values is None:
                return None
            instances = self._unknowns.instances(values)
            if are_allowed(self._domains, instances):
                return instances
        raise UnknownError("it found no values with the denominators that are allowed")

    def _query(self, run: Run, decisions: list[Decision]) -> Query:
        definitions = run.scope.definitions[: decisions[-1].definitions if decisions else 0]
        taken = (f if truth else negation(f) for f, truth, _ in decisions)
        formula = all_of([self._unknowns.conditions, *definitions, *taken])
        return Query(tuple(run.scope.variables), formula)

    def _discrete(self, query: Query) -> Query:
        variables, condition = self._unknowns.discrete()
        return Query((*query.variables, *variables), all_of([query.formula, condition]))

    def _try(self, instances: list[list[Scalar]]) -> str:
        """Run the claim on ordinary values. Keep a refutation; failing that, the first error."""
        self._tick()
        verdict, failure = _verdict(self._claim, built(self._domains, instances))
        check_time()  # before a timeout inside the claim can pass for its own error
        if failure and not (failure.error and self._outcome.failure):
            if not failure.error and self._fails_by_rounding(instances):
                return verdict
            self._outcome.failure = failure
            shrunk(self._claim, self._domains, instances, self._outcome, self._tick)
        return verdict

    def _fails_by_rounding(self, instances: list[list[Scalar]]) -> bool:
        """Encode a run that fails, if that is quick, and tell whether floats are to blame."""
        with suppress(TimeLimitError), limits(timeout=FIRST_TRY_SECONDS):
            run, verdict = self._on_stand_ins(instances)
            if run.has_floats or (run.has_halved and not run.fault and verdict != "fails"):
                self.obstacles.append(run.fault or "The claim fails by rounding.")
                return True
            self._refuting = run
        return False

    def _new_run(self) -> tuple[Run, Unknowns]:
        token = SCOPE.set(scope := Scope())
        try:
            return Run(scope), Unknowns(self._domains, scope)
        finally:
            SCOPE.reset(token)

    def _on_stand_ins(self, instances: list[list[Scalar]]) -> tuple[Run, str]:
        (run, unknowns), verdict = self._new_run(), ""
        values = [d.build(entries) for d, entries in zip(self._domains, instances, strict=True)]
        tokens = SCOPE.set(run.scope), HANDLER.set(run.handle)
        try:
            with suppress(Refusal):
                stand_ins = tuple(
                    map(Domain.shown, self._domains, map(run.given, values, unknowns.codes))
                )
                verdict, _ = _verdict(partial(self._inspected, run), stand_ins)
        finally:
            SCOPE.reset(tokens[0])
            HANDLER.reset(tokens[1])
        return run, verdict

    def _inspected(self, run: Run, *stand_ins: object) -> object:
        with inspected(run.note, self._functions):
            verdict = self._claim(*stand_ins)
        self._has_returned |= verdict is not None
        return verdict

    def _follow(self, instances: list[list[Scalar]], expected: list[Decision]) -> None:
        """Record the decisions of an instance, and queue a branch for each that is new."""
        self._runs += 1
        followed, self._is_followed = self._is_followed, False
        verdict = self._try(instances)
        if self._is_refuted:
            return
        run, same_verdict = self._on_stand_ins(instances)
        check_time()
        is_expected = run.decisions[: len(expected)] == expected
        if run.fault:
            self.obstacles.append(run.fault)
        elif verdict != same_verdict or not is_expected:
            self.obstacles.append(
                "The claim did not go as its encoding says. It may not be repeatable, or may use "
                "floats."
            )
        else:
            self._is_followed = followed
        self._has_passed |= verdict == "holds"
        self._has_halved |= run.has_halved
        self._separations |= run.scope.separations
        if is_expected:
            positions = range(len(expected), len(run.decisions))
            self._waiting.extend((_Branch(run, k), False) for k in positions)

    def _require_a_statement(self) -> None:
        """A claim without its `return` holds on every instance, but that must not be "proved"."""
        self.obstacles += sorted(filter(None, map(unused_comparison, self._functions)))
        states = self._has_returned or any(map(can_raise, self._functions))
        if self._has_passed and not states:
            self.obstacles.append(
                "The claim neither returns a bool nor asserts, so it states nothing. Is a `return` "
                "missing?" + " With python -O, `assert` does nothing." * bool(sys.flags.optimize)
            )

    def _prove_the_lemma(self) -> None:
        for size in sorted(self._separations - _SEPARATED):
            with suppress(UnknownError):
                if all(self._solver.values(query) is None for query in separation(*size)):
                    _SEPARATED.add(size)
        if not self._separations <= _SEPARATED:
            self.obstacles.append("Z3 did not prove the lemma on congruences.")

    def report(self, names: tuple[str, ...]) -> ProofReport:
        failure, ranges = self._outcome.failure, tuple(map(str, self._domains))
        status: Status = "proved" if self._has_passed else "vacuous"
        arguments, detail = None, ""
        if failure is not None:
            status, arguments = "undecided" if failure.error else "refuted", failure.arguments
            detail = "The claim raises an error on this instance.\n" * bool(failure.error)
            detail += failure.detail
        elif self.obstacles:
            status, detail = "undecided", "\n".join(dict.fromkeys(self.obstacles))
        elif self._has_halved:
            detail = "Halving is taken as exact. Python rounds it for integers beyond 2^53."
        problem = Context().run(self._problem)  # free of the limits, which may have passed
        return ProofReport(status, names, ranges, arguments, detail.strip(), problem)

    def _problem(self) -> str:
        """Return an SMT-LIB script that asks for an instance not known to satisfy the claim."""
        if self._is_refuted and self._refuting and not self._refuting.fault:
            queries = [self._query(self._refuting, self._refuting.decisions)]
            sizes = set()
        elif self._is_followed and self._outcome.failure is None:
            branches = [*self._empty, *(branch for branch, _ in self._waiting)]
            queries = [self._query(branch.run, branch.decisions) for branch in branches]
            sizes = self._separations
        else:
            return ""
        variables = dict.fromkeys(name for query in queries for name in query.variables)
        either: list[Formula] = [query.formula for query in queries]
        parts = [
            self._discrete(Query((*variables, *self._new_run()[0].scope.variables), any_of(either)))
        ]
        parts += [query for size in sorted(sizes) for query in separation(*size)]
        names = tuple(name for query in parts for name in query.variables)
        script = Query(names, any_of(query.formula for query in parts)).script()
        return f"(set-logic ALL)\n{script}(check-sat)\n"
