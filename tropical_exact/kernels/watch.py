"""Limits and progress for computations whose size cannot be known in advance."""

import sys
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeAlias

from ..errors import RayLimitError, TimeLimitError

#: Called often by a kernel with (steps done, steps in all or 0, rays held); raises to stop it.
Watch: TypeAlias = Callable[[int, int, int], None]

DEFAULT_MAX_RAYS = 1_000_000
#: Seconds for which a computation runs before it shows progress.
QUIET_SECONDS = 2


class Limits(NamedTuple):
    max_rays: int = DEFAULT_MAX_RAYS
    timeout: float | None = None
    deadline: float | None = None  # on the clock of time.monotonic
    progress: bool | None = None  # None: only on a terminal or in a notebook


LIMITS: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (immutable)


class Watcher:
    """The `Watch` of one computation, for a `with` block that also reports memory errors."""

    __slots__ = ("_bar", "_limits", "_show_at", "_state", "_task", "_unit")

    def __init__(self, task: str, unit: str) -> None:
        self._task, self._unit = task, unit
        self._limits = LIMITS.get()
        self._show_at = time.monotonic() + QUIET_SECONDS
        self._state = (0, 0, 0)
        self._bar: Any = None

    def __enter__(self) -> Watch:
        return self._check

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self._bar is not None:
            self._bar.close()
        if isinstance(error, MemoryError) and not isinstance(error, RayLimitError):
            raise RayLimitError(f"{self._task} ran out of memory {self._position()}.") from None

    def _check(self, done: int, total: int, rays: int) -> None:
        self._state = done, total, rays
        limits = self._limits
        if rays > limits.max_rays:
            raise RayLimitError(
                f"{self._task} passed max_rays = {limits.max_rays:,} {self._position()}. "
                "To go further, run it inside `with limits(max_rays=...)`."
            )
        now = time.monotonic()
        if limits.deadline is not None and now > limits.deadline:
            raise TimeLimitError(
                f"{self._task} passed the timeout of {limits.timeout} s {self._position()}."
            )
        if now > self._show_at and limits.progress is not False:
            self._show_at = now + 0.1
            self._show(done, total, rays)

    def _position(self) -> str:
        done, total, rays = self._state
        held = f", holding {rays:,} rays" if rays else ""
        of_total = f" of {total:,}" if total else ""
        return f"after {done:,}{of_total} {self._unit}{held}"

    def _show(self, done: int, total: int, rays: int) -> None:
        if self._bar is None:
            from tqdm import tqdm

            shown = self._limits.progress or "ipykernel" in sys.modules
            count = "|{bar:20}| {n_fmt}/{total_fmt}" if total else "{n_fmt}"
            self._bar = tqdm(
                desc=self._task,
                total=total,
                leave=False,
                disable=False if shown else None,
                bar_format=f"{{desc}}: {count} {self._unit} [{{elapsed}}{{postfix}}]",
            )
        self._bar.n = done
        self._bar.set_postfix_str(f"{rays:,} rays" if rays else "")
