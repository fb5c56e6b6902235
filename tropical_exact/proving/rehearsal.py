"""`Rehearsal`: one call of a claim in which some of its questions get a wrong answer.

A *question* is a test, such as `A <= B`; or whether a scalar is ε, which a claim can see with `is`.
"""

from collections import Counter
from collections.abc import Callable, Container
from functools import lru_cache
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
from .inspection import Line
from .runs import Refusal, Run, Verdict, replaced, verdict_of
from .stand_ins import stand_in

#: These compare with `<` or `>`, only to choose a value.
_CHOOSERS = {"max", "min", "sort", "sorted"}


class Step(NamedTuple):
    """Where one of the claim's functions is. The span tells the parts of a line apart."""

    code: CodeType
    line: int
    span: tuple[int | None, ...]

    @staticmethod
    def of(frame: FrameType) -> "Step":
        return Step(frame.f_code, frame.f_lineno, _spans(frame.f_code)[frame.f_lasti // 2])


@lru_cache
def _spans(code: CodeType) -> list[tuple[int | None, ...]]:
    return list(code.co_positions())


class Site(NamedTuple):
    """Where a question is asked: the steps of the running functions, the outermost first."""

    steps: tuple[Step, ...]
    is_test: bool


class Question(NamedTuple):
    """`origin` stands for the operands, and `repeats` for how often it was asked before."""

    site: Site
    origin: int
    repeats: int


class Bounds(NamedTuple):
    """Wrong answers can make a loop endless, or lead to lines that must not run."""

    most_lines: int | None = None
    forbidden: Container[Line] = ()


class _Guard(Tracer):
    def __init__(self, bounds: Bounds) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self.is_endless, self._bounds = False, bounds

    def see(self, frame: FrameType, event: str, details: Any) -> None:
        if event == "line":
            most, forbidden = self._bounds
            self.lines.append((frame.f_code, frame.f_lineno))
            self.is_endless = most is not None and len(self.lines) > most
            if self.is_endless or self.lines[-1] in forbidden:
                raise Refusal("The claim has left its bounds.")


class Rehearsal(Run):
    """Runs a claim at once. A stand-in holds no formula, but a hash of how it was computed.

    Attributes
    ----------
    questions
        What the claim has asked, in order.
    verdict
        None if the wrong answers have led it astray: into an error of the library, or a long loop.
    is_asserted
        Whether an assertion has failed.
    lines
        The lines that have run, in order.
    """

    def __init__(
        self,
        claim: Callable[..., object],
        arguments: list[tuple[Domain, Any]],
        is_wrong: Callable[[Question], bool],
        bounds: Bounds,
    ) -> None:
        super().__init__(Scope())
        self.questions: list[Question] = []
        self._asked: Counter[tuple[Site, int]] = Counter()
        self._is_wrong, self._guard, self._has_erred = is_wrong, _Guard(bounds), False
        verdict: Verdict
        token = HANDLER.set(self.handle)
        try:
            given = (d.shown(self.given(x, k)) for k, (d, x) in enumerate(arguments))
            verdict, failure = verdict_of(claim, tuple(given), self._guard)
        except KeyboardInterrupt:
            raise
        except BaseException:  # also from `sys.exit` or `pytest.fail`
            verdict, failure = "refused", None
        finally:
            HANDLER.reset(token)
        self.lines = self._guard.lines
        is_astray = self._guard.is_endless or (self._has_erred and verdict in ("raises", "refused"))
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
        origin = hash((name, source(replaced(given, lambda x: x._code))))
        if name in ("lt", "gt") and isinstance(result, bool) and self._may_be_choosing():
            return result != self._asks(origin, is_test=False)
        return result if result is NotImplemented else self.given(result, origin)

    def given(self, actual: Any, origin: int) -> Any:
        if isinstance(actual, list):
            return [self.given(x, hash((origin, k))) for k, x in enumerate(actual)]
        if isinstance(actual, bool):
            return actual != self._asks(origin, is_test=True)
        if not isinstance(actual, Matrix | Vector | Semimodule | Congruence):
            if self._asks(origin, is_test=False):
                actual = 0 if isinstance(actual, Infinity) else EPS
            if isinstance(actual, Infinity):
                return actual
        return stand_in(self, actual, origin)

    def _encoded(self, value: Any) -> int:
        return hash(value)

    def _may_be_choosing(self) -> bool:
        return any(_CHOOSERS.intersection(f.f_code.co_names) for f in self._guard.frames[-1:])

    def _asks(self, origin: int, is_test: bool) -> bool:
        """Note a question, and tell whether it gets the wrong answer."""
        steps = tuple(map(Step.of, filter(is_by_the_user, self._guard.frames)))
        key = Site(steps, is_test), origin
        self.questions.append(Question(*key, self._asked[key]))
        self._asked[key] += 1
        return self._is_wrong(self.questions[-1])
