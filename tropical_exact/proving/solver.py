"""Asking Z3, within the limits."""

import threading
from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from ..errors import MissingExtraError
from ..kernels import whole
from .formulas import Query, weakened


class UnknownError(Exception):
    """Z3 gave up, or ran out of the time for one question."""


class Solver:
    """`tick` is called many times a second, and may raise to stop a search."""

    def __init__(self, tick: Callable[[], object]) -> None:
        try:
            import z3
        except ImportError:
            raise MissingExtraError(
                "prove needs Z3. Run `pip install z3-solver`, or install the library with its "
                "`prove` extra."
            ) from None
        self._z3, self._context, self._tick = z3, z3.Context(), tick

    def values(self, query: Query, seconds: float | None = None) -> dict[bool | str, Any] | None:
        """Return values of the variables that make a formula true, or None if there are none."""
        if query.formula is False:
            return None
        z3, script = self._z3, query.script()
        if "(forall" not in script:
            solver = z3.SimpleSolver(ctx=self._context)
        elif self.values(query._replace(formula=weakened(query.formula)), seconds) is None:
            return None
        elif "(to_real" in script:
            solver = z3.Solver(ctx=self._context)
        else:
            solver = z3.Then("simplify", "qsat", ctx=self._context).solver()
        solver.set(ctrl_c=False, **({} if seconds is None else {"timeout": int(1000 * seconds)}))
        solver.from_string(script)
        answer = self._checked(solver)
        if answer == z3.unsat:
            return None
        if answer != z3.sat:
            raise UnknownError(solver.reason_unknown())
        model = solver.model()
        values: dict[bool | str, Any] = {True: True, False: False}
        for name in query.variables:
            if name[0] == "b":
                values[name] = z3.is_true(model.eval(z3.Bool(name, self._context), True))
            elif name[0] == "r":
                values[name] = whole(
                    mpq(model.eval(z3.Real(name, self._context), True).as_string())
                )
        return values

    def _checked(self, solver: Any) -> Any:
        """Z3 works in a thread, so that this one can see Ctrl-C and the clock."""
        answers, done = [], threading.Event()

        def work() -> None:
            try:
                answers.append(solver.check())
            except self._z3.Z3Exception:
                answers.append(self._z3.unknown)
            finally:
                done.set()

        self._tick()
        threading.Thread(target=work, daemon=True).start()
        try:
            while not done.wait(0.05):
                self._tick()
        finally:
            while not done.is_set():
                self._context.interrupt()
                done.wait(0.01)
        return answers[0]
