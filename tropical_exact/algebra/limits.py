"""`limits`: bounds on the size and the time of computations, and their progress bars."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from numbers import Real
from typing import ParamSpec, TypeVar

from ..errors import ArgumentError, TimeLimitError
from ..kernels.watch import LIMITS, computation
from .checks import natural

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@contextmanager
def limits(
    *, max_rays: int | None = None, timeout: float | None = None, progress: bool | None = None
) -> Iterator[None]:
    """Set limits for everything that the library computes inside a `with` block.

    A computation that exceeds a limit raises a `LimitError`, which says how far it got where it
    can; it never returns part of an answer. What is not given stays as it is outside the block.

    Parameters
    ----------
    max_rays : int, optional
        The most rays (generators) that any cone may have on the way. The default is 1,000,000.
        Exceeding it raises `RayLimitError`.
    timeout : float, optional
        Seconds for the whole block. By default there is no timeout, and an inner block cannot
        extend that of an outer one. Exceeding it raises `TimeLimitError`.
    progress : bool, optional
        Whether a computation that has run for two seconds shows a progress bar. By default it does
        on a terminal and in a notebook.

    Returns
    -------
    context manager
        The limits hold from the start of its `with` block to the end.

    Raises
    ------
    ArgumentError
        If `max_rays` is negative, or `timeout` is negative or no number.
    ArgumentTypeError
        If `max_rays` is not an integer.

    Examples
    --------
    >>> with limits(max_rays=3):
    ...     solve_le([[0, 0, EPS, EPS]], [[EPS, EPS, 0, 0]])
    Traceback (most recent call last):
    tropical_exact.errors.RayLimitError: Solving passed max_rays = 3 after 0 of 1 inequalities...
    """
    chosen = LIMITS.get()
    if max_rays is not None:
        chosen = chosen._replace(max_rays=natural(max_rays, "max_rays"))
    if timeout is not None:
        if not (isinstance(timeout, Real) and float(timeout) >= 0):
            raise ArgumentError(f"timeout must be a number of seconds, but it is {timeout!r}.")
        deadline = time.monotonic() + float(timeout)
        if chosen.deadline is None or deadline < chosen.deadline:
            chosen = chosen._replace(timeout=timeout, deadline=deadline)
    if progress is not None:
        chosen = chosen._replace(progress=bool(progress))
    token = LIMITS.set(chosen)
    try:
        yield
    finally:
        LIMITS.reset(token)


def composite(
    task: str,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Mark a `computation` whose steps are others, such as permanents or stars.

    A timeout then names it, and not the step that was running, which the user did not ask for.
    """

    def decorated(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        compute = computation(task)(function)

        @wraps(function)
        def run(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
            try:
                return compute(*arguments, **options)
            except TimeLimitError as error:
                if not error.args[0].startswith(task):
                    error.args = (f"{task} passed the timeout of {LIMITS.get().timeout} s.",)
                raise

        return run

    return decorated
