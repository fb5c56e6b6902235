"""The search behind `prove`: follow every path through a claim, and show that there is no other.

Running the claim on one instance makes a sequence of *decisions*: the truth values of its tests.
For each decision, the solver looks for an instance that agrees on the earlier ones and differs on
this one, and the claim is run on that too. It is proved when no such instance is left.
"""

import random
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from typing import Any

from ..algebra.handover import HANDLER
from ..algebra.limits import limits
from ..errors import TimeLimitError
from ..falsification.batch import shrunk
from ..falsification.claims import Failure
from ..falsification.floats import remark_on_floats
from ..falsification.search import Outcome
from ..falsification.tracing import Tracer, may_loop
from ..kernels.watch import Watcher, check_time
from ..strategies.domains import Domain, are_allowed, built
from ..strategies.drawing import draw
from .formulas import SCOPE, Formula, Scope
from .inspection import Coverage, Inspector
from .instances import Instance, Unknowns
from .lemmas import separation
from .omissions import omissions
from .problem import Branch, Decision, Path, Problem
from .report import ASSUMED, HALVED, ProofReport, Status
from .runs import Refusal, Run, Verdict, verdict_of
from .solver import Solver, UnknownError

#: Up to TRIALS random instances are tried first, for at most TRIAL_SECONDS.
TRIALS, TRIAL_SECONDS = 300, 2
#: A question that takes more seconds than this waits until the others have been asked.
FIRST_TRY_SECONDS = 2

#: The sizes at which the lemma of `lemmas.py` has been proved.
_SEPARATED: set[tuple[int, int]] = set()


class Proof:
    """One attempt to prove a claim. `obstacles` lists the reasons why it stays undecided."""

    def __init__(self, claim: Callable[..., object], domains: Sequence[Domain]) -> None:
        self._claim, self._domains = claim, domains
        self.obstacles: list[str] = []
        self._outcome, self._is_followed = Outcome(), False
        self._waiting: deque[tuple[Branch, bool]] = deque()  # with whether it was put off
        self._empty: list[Branch] = []
        self._refuting: Path | None = None
        self._rounding: tuple[Any, ...] | None = None  # arguments that fail, perhaps by floats
        self._formulas: dict[Formula, Formula] = {}  # so that paths share what they have in common
        self._separations: set[tuple[int, int]] = set()
        self._paths: list[Instance] = []  # an instance of each
        self._verdicts: set[Verdict] = set()
        self._ran = Coverage()
        self._has_halved = False
        self._tracer = Tracer if may_loop(claim) else nullcontext

    def search(self) -> None:
        with Watcher("Proving", "cases") as watch:
            self._tick: Callable[[], None] = lambda: watch(len(self._paths), 0, 0)
            with Solver(self._tick) as self._solver:
                self._unknowns = self._new_run()[1]
                self._search_the_paths()
                if not (self._outcome.failure or self.obstacles):
                    self._prove_the_lemma()
            passes = self._outcome.passes
            if passes and not (self._outcome.failure or self.obstacles):
                self.obstacles += omissions(
                    self._claim, self._domains, self._paths, passes, self._ran
                )

    def _search_the_paths(self) -> None:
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

    @property
    def _is_refuted(self) -> bool:
        return self._outcome.failure is not None and not self._outcome.failure.error

    def _explore(self) -> None:
        branch, was_put_off = self._waiting[-1]
        try:
            instances = self._instance_of(branch.path, None if was_put_off else FIRST_TRY_SECONDS)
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
            self._follow(instances, branch.path.decisions)

    def _instance_of(self, path: Path, seconds: float | None) -> Instance | None:
        """Return an instance that takes a path, or None if there is none.

        Ask over the reals first, without limits on denominators: most branches are empty even then.
        """
        unknowns = self._unknowns
        query = path.query(unknowns)
        for is_discrete in [False, True][: 1 + unknowns.has_few_denominators]:
            values = self._solver.values(
                unknowns.discrete(query) if is_discrete else query, seconds
            )
            if values is None:
                return None
            instances = unknowns.instances(values)
            if are_allowed(self._domains, instances):
                return instances
        raise UnknownError("it found no values with the denominators that are allowed")

    def _try(self, instances: Instance) -> Verdict:
        """Run the claim on ordinary values. Keep a refutation; failing that, the first error."""
        verdict, failure = self._on_values(instances)
        if failure and not (failure.error and self._outcome.failure):
            self._outcome.failure = failure
            if not failure.error:
                self._refuting = self._exact_failure(instances)
            shrunk(
                lambda simpler: self._on_values(simpler)[1],
                self._domains,
                instances,
                self._outcome,
                self._tick,
            )
        return verdict

    def _on_values(self, instances: Instance) -> tuple[Verdict, Failure | None]:
        """A failure that may be due to rounding becomes an obstacle, and is not returned."""
        self._tick()
        arguments = built(self._domains, instances)
        verdict, failure = verdict_of(self._claim, arguments, self._tracer(), self._outcome.passes)
        check_time()  # before a timeout inside the claim can pass for its own error
        if failure and not failure.error and (remark := remark_on_floats(self._claim, arguments)):
            if self._exact_failure(instances):
                return verdict, failure.with_remark(remark)
            check_time()
            if self._rounding is None:
                self._rounding = arguments
                self.obstacles.append(
                    f"It fails on this instance, but perhaps by rounding.\n{remark}"
                )
            return verdict, None
        return verdict, failure

    def _exact_failure(self, instances: Instance) -> Path | None:
        """Return the path of an instance if it fails on stand-ins too, and that is quick to see."""
        with suppress(TimeLimitError), limits(timeout=FIRST_TRY_SECONDS):
            run, verdict = self._on_stand_ins(instances)
            if verdict == "fails" and not run.fault:
                return self._path(run)
        return None

    def _new_run(self) -> tuple[Run, Unknowns]:
        token = SCOPE.set(scope := Scope())
        try:
            return Run(scope), Unknowns(self._domains, scope)
        finally:
            SCOPE.reset(token)

    def _on_stand_ins(self, instances: Instance) -> tuple[Run, Verdict]:
        run, unknowns = self._new_run()
        values = [d.build(entries) for d, entries in zip(self._domains, instances, strict=True)]
        tokens = SCOPE.set(run.scope), HANDLER.set(run.handle)
        try:
            stand_ins = map(Domain.shown, self._domains, map(run.given, values, unknowns.codes))
            return run, verdict_of(self._claim, tuple(stand_ins), Inspector(run.note, self._ran))[0]
        except Refusal:
            return run, "refused"
        finally:
            SCOPE.reset(tokens[0])
            HANDLER.reset(tokens[1])

    def _path(self, run: Run) -> Path:
        def shared(formula: Formula) -> Formula:
            check_time()
            return self._formulas.setdefault(formula, formula)

        decisions = [d._replace(formula=shared(d.formula)) for d in run.decisions]
        return Path(tuple(run.scope.variables), list(map(shared, run.scope.definitions)), decisions)

    def _follow(self, instances: Instance, expected: list[Decision]) -> None:
        """Record the decisions of an instance, and queue a branch for each that is new."""
        self._paths.append(instances)
        followed, self._is_followed = self._is_followed, False
        verdict = self._try(instances)
        if self._is_refuted:
            return
        run, same_verdict = self._on_stand_ins(instances)
        check_time()
        path = self._path(run)
        is_expected = path.decisions[: len(expected)] == expected
        if run.fault:
            self.obstacles.append(run.fault)
        elif verdict != same_verdict or not is_expected:
            self.obstacles.append(
                "The claim did not go as its encoding says. It may not be repeatable, or may use "
                "floats."
            )
        else:
            self._is_followed = followed and verdict != "fails"
        self._verdicts.add(verdict)
        self._has_halved |= run.has_halved
        self._separations |= run.scope.separations
        if is_expected:
            positions = range(len(expected), len(path.decisions))
            self._waiting.extend((Branch(path, k), False) for k in positions)

    def _prove_the_lemma(self) -> None:
        for size in sorted(self._separations - _SEPARATED):
            with suppress(UnknownError):
                if all(self._solver.values(query) is None for query in separation(*size)):
                    _SEPARATED.add(size)
        if not self._separations <= _SEPARATED:
            self.obstacles.append("Z3 did not prove the lemma on congruences.")

    def report(self, names: tuple[str, ...]) -> ProofReport:
        failure, ranges = self._outcome.failure, tuple(map(str, self._domains))
        status: Status = "proved" if "holds" in self._verdicts else "vacuous"
        arguments, remarks = None, []
        if failure is not None:
            status, arguments = "undecided" if failure.error else "refuted", failure.arguments
            remarks += ["The claim raises an error on this instance."] if failure.error else []
            remarks.append(failure.detail)
        elif self.obstacles:
            status, arguments, remarks = "undecided", self._rounding, self.obstacles
        else:
            remarks += [ASSUMED] if self._verdicts == {"holds", "discarded"} else []
            remarks += [HALVED] if self._has_halved else []
        detail = "\n".join(dict.fromkeys(remarks)).strip()
        return ProofReport(status, names, ranges, arguments, detail, self._problem())

    def _problem(self) -> Problem | str:
        """Return the question of an instance that is not known to satisfy the claim, or ""."""
        if self._is_refuted and self._refuting:
            return Problem(self._unknowns, [Branch(self._refuting, None)], set())
        if self._is_followed and self._outcome.failure is None:
            branches = [*self._empty, *(branch for branch, _ in self._waiting)]
            return Problem(self._unknowns, branches, self._separations)
        return ""
