"""Asking Z3, within the limits.

Z3 works in a thread, so that the caller's can see Ctrl-C and the clock. A context of Z3 must not be
used by two threads at once, and freeing one of its objects is a use. So all of them are made, used
and freed in that thread, and only text and numbers pass between the two.
"""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, Self, TypeAlias

from gmpy2 import mpq

from ..errors import MissingExtraError
from ..kernels import whole
from .formulas import Query, weakened

#: How long Z3 is given to stop. It cannot while it reads a large problem, and is then left to end.
STOP_SECONDS = 0.5

Values: TypeAlias = dict[bool | str, Any]
#: A script, and the variables whose values are wanted.
_Question: TypeAlias = tuple[str, tuple[str, ...]]


class UnknownError(Exception):
    """Z3 gave up, or ran out of the time for one question."""


class Solver:
    """For a `with` block. `tick` is called many times a second, and may raise to stop a search."""

    def __init__(self, tick: Callable[[], object]) -> None:
        try:
            import z3
        except ImportError:
            raise MissingExtraError(
                "prove needs Z3. Run `pip install z3-solver`, or install the library with its "
                "`prove` extra."
            ) from None
        self._z3, self._tick = z3, tick
        self._questions: SimpleQueue[_Question | None] = SimpleQueue()
        self._answers: SimpleQueue[Values | Exception | None] = SimpleQueue()
        self._worker = threading.Thread(target=self._work, name="Z3")
        self._searching: Any = None  # the solver of Z3 that is at work
        self._lock = threading.Lock()  # it must not be freed while it is interrupted
        self._is_closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._is_closed = True
        self._questions.put(None)
        try:
            self._stop(time.monotonic() + STOP_SECONDS)
        finally:
            if self._worker.is_alive():
                threading.Thread(target=self._stop, name="Stopping Z3", daemon=True).start()

    def values(self, query: Query, seconds: float | None = None) -> Values | None:
        """Return values of the variables that make a formula true, or None if there are none."""
        if query.formula is False:
            return None
        script = query.script()
        if "(forall" in script:
            simpler = query._replace(formula=weakened(query.formula))
            if self.values(simpler, seconds) is None:
                return None
        self._questions.put((script, query.variables))
        if self._worker.ident is None:
            self._worker.start()
        start = time.monotonic()
        while True:
            self._tick()
            if seconds is not None and time.monotonic() > start + seconds:
                self._interrupt()  # Z3's own timer can hang, as it does under Wine
            with suppress(Empty):
                answer = self._answers.get(timeout=0.05)
                break
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _interrupt(self) -> None:
        """Z3 misses an interrupt that comes before its search starts, so callers repeat it."""
        with self._lock:
            if self._searching is not None:
                self._searching.interrupt()

    def _stop(self, deadline: float | None = None) -> None:
        while self._worker.is_alive() and (deadline is None or time.monotonic() < deadline):
            self._interrupt()
            self._worker.join(0.01)

    def _work(self) -> None:
        context = None
        while question := self._questions.get():
            try:
                context = context or self._z3.Context()
                self._answers.put(self._answer(context, *question))
            except Exception as error:  # a new one, as the traceback holds objects of Z3
                self._answers.put(UnknownError(str(error) or type(error).__name__))

    def _answer(self, context: Any, script: str, variables: tuple[str, ...]) -> Values | None:
        z3 = self._z3
        if "(forall" not in script:
            solver = z3.SimpleSolver(ctx=context)
        elif "(to_real" in script:
            solver = z3.Solver(ctx=context)
        else:
            solver = z3.Then("simplify", "qsat", ctx=context).solver()
        solver.set(ctrl_c=False)
        solver.from_string(script)
        try:
            self._searching = solver
            answer = z3.unknown if self._is_closed else solver.check()
        finally:
            with self._lock:
                self._searching = None
        if answer == z3.unsat:
            return None
        if answer != z3.sat:
            raise UnknownError(solver.reason_unknown())
        model = solver.model()
        values: Values = {True: True, False: False}
        for name in variables:
            if name[0] == "b":
                values[name] = z3.is_true(model.eval(z3.Bool(name, context), True))
            elif name[0] == "r":
                values[name] = whole(mpq(model.eval(z3.Real(name, context), True).as_string()))
        return values
