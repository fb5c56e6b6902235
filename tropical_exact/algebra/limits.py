"""`limits`: bounds on the size and the time of computations, and their progress bars."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real

from ..errors import ArgumentError
from ..kernels.watch import LIMITS
from .checks import natural


@contextmanager
def limits(
    *, max_rays: int | None = None, timeout: float | None = None, progress: bool | None = None
) -> Iterator[None]:
    """Set limits for everything that the library computes inside a `with` block.

    A computation that passes a limit raises a `LimitError` that says how far it got; it never
    returns part of an answer. What is not given stays as it is outside the block.

    Parameters
    ----------
    max_rays
        The most rays that any cone may have on the way. The default is 1,000,000.
    timeout
        Seconds for the whole block. By default there is no timeout.
    progress
        Whether a computation that has run for two seconds shows a progress bar. By default it
        does on a terminal and in a notebook.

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
