"""`Rehearsal`: one call of a claim in which some of its questions get a wrong answer.

A *question* is a test, such as `A <= B`; or whether a scalar is ε, which a claim can see with `is`.
"""

from collections.abc import Callable
from contextlib import suppress
from types import CodeType, FrameType
from typing import Any, NamedTuple

from ..algebra.handover import HANDLER
from ..algebra.matrix import Matrix, Vector
from ..falsification.report import source
from ..falsification.tracing import Tracer, is_by_the_user
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule
from ..kernels import EPS, Infinity
from ..strategies.domains import Domain
from .formulas import Scope
from .runs import Refusal, Run, Verdict, verdict_of
from .stand_ins import stand_in


class Step(NamedTuple):
    """Where one of the claim's functions is. The offset tells the parts of a line apart."""

    code: CodeType
    line: int
    offset: int


class Site(NamedTuple):
    """Where a question is asked: the steps of the running functions, the outermost first."""

    steps: tuple[Step, ...]
    is_test: bool


class Question(NamedTuple):
    site: Site
    operands: str


class _Counter(Tracer):
    """A wrong answer can make a loop endless, so this ends a run after `most` events."""

    def __init__(self, most: int | None) -> None:
        super().__init__()
        self.events, self.most = 0, most

    def see(self, frame: FrameType, event: str, details: Any) -> None:
        self.events += 1
        if self.most is not None and self.events > self.most:
            raise Refusal("The claim does not end.")


class Rehearsal(Run):
    """Runs a claim at once, and encodes nothing.

    Attributes
    ----------
    questions
        What the claim has asked, in order.
    verdict
        None if the wrong answers have led it astray: into an error of the library, or a long loop.
    is_asserted
        Whether an assertion has failed.
    events
        How much the claim's own code has done.
    """

    def __init__(
        self,
        claim: Callable[..., object],
        arguments: list[tuple[Domain, Any]],
        is_wrong: Callable[[Question], bool],
        most_events: int | None = None,
    ) -> None:
        super().__init__(Scope())
        self.questions: dict[Question, None] = {}
        self._is_wrong, self._tracer, self._has_erred = is_wrong, _Counter(most_events), False
        verdict: Verdict = "refused"
        failure, token = None, HANDLER.set(self.handle)
        try:
            with suppress(Refusal):
                given = (d.shown(self.given(x, k)) for k, (d, x) in enumerate(arguments))
                verdict, failure = verdict_of(claim, tuple(given), self._tracer)
        finally:
            HANDLER.reset(token)
        self.events = self._tracer.events
        is_endless = most_events is not None and self.events > most_events
        is_astray = is_endless or (self._has_erred and verdict in ("raises", "refused"))
        self.verdict = None if is_astray else verdict
        self.is_asserted = verdict == "fails" and bool(failure and failure.detail)

    def _follow(
        self, name: str, function: Callable[..., Any], given: Any, actual: Any, options: Any
    ) -> Any:
        try:
            result = function(*self.exact(name, actual), **options)
        except Exception:
            self._has_erred = True
            raise
        return result if result is NotImplemented else self.given(result, actual)

    def given(self, actual: Any, operands: Any) -> Any:
        if isinstance(actual, list):
            return [self.given(x, (operands, k)) for k, x in enumerate(actual)]
        if isinstance(actual, bool):
            return actual != self._asks(operands, is_test=True)
        if not isinstance(actual, Matrix | Vector | Semimodule | Congruence):
            if self._asks(operands, is_test=False):
                actual = 0 if isinstance(actual, Infinity) else EPS
            if isinstance(actual, Infinity):
                return actual
        return stand_in(self, actual, None)

    def _asks(self, operands: Any, is_test: bool) -> bool:
        """Note a question, and tell whether it gets the wrong answer."""
        frames = filter(is_by_the_user, self._tracer.frames)
        steps = tuple(Step(frame.f_code, frame.f_lineno, frame.f_lasti) for frame in frames)
        question = Question(Site(steps, is_test), source(operands))
        self.questions[question] = None
        return self._is_wrong(question)
