"""Limits and progress. Every loop that can run for long reports here, many times a second."""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextvars import ContextVar
from functools import wraps
from itertools import chain, islice
from typing import Any, Generic, NamedTuple, ParamSpec, TypeAlias, TypeVar

from ..errors import OutOfMemoryError, RayLimitError, TimeLimitError

#: Called often by a kernel with (steps done, steps in all or 0, rays held); raises to stop it.
Watch: TypeAlias = Callable[[int, int, int], None]

DEFAULT_MAX_RAYS = 1_000_000
#: Seconds for which a computation runs before it shows progress.
QUIET_SECONDS = 2
#: A loop reports after this many items, if each takes a few operations.
STRIDE = 4096

_Item = TypeVar("_Item")
_Arguments = ParamSpec("_Arguments")


class Limits(NamedTuple):
    max_rays: int = DEFAULT_MAX_RAYS
    timeout: float | None = None
    deadline: float | None = None  # on the clock of time.monotonic
    progress: bool | None = None  # None: only on a terminal or in a notebook


LIMITS: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (immutable)
_OUTERMOST: "ContextVar[Watcher | None]" = ContextVar("outermost", default=None)


class Watcher:
    """The `Watch` of one computation, for a `with` block that also reports memory errors.

    Computations inside another share its clock and its progress bar, so that many short ones add
    up to a long one. `if_long` is called, again and again, once progress is due.
    """

    __slots__ = ("_bar", "_if_long", "_limits", "_outer", "_show_at", "_state", "_task", "_unit")

    def __init__(
        self, task: str, unit: str = "", total: int = 0, if_long: Callable[[], None] | None = None
    ) -> None:
        self._task, self._unit, self._state, self._if_long = task, unit, (0, total, 0), if_long
        self._limits, self._outer = LIMITS.get(), _OUTERMOST.get()
        self._show_at = 0 if self._outer else time.monotonic() + QUIET_SECONDS
        self._bar: Any = None

    def __enter__(self) -> Watch:
        outer = self._outer
        if self._limits.deadline is not None or (outer and time.monotonic() > outer._show_at):
            self.check(*self._state)
        if not outer:
            _OUTERMOST.set(self)
        return self.check

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if not self._outer:
            _OUTERMOST.set(None)
            self.close()
        if isinstance(error, MemoryError) and not isinstance(error, RayLimitError):
            position = self._position() if any(self._state) else ""
            detail = f" {str(error).rstrip('.')}." if str(error) else ""  # NumPy tells the size
            raise OutOfMemoryError(f"{self._task} ran out of memory{position}.{detail}") from None

    def check(self, done: int, total: int, rays: int) -> None:
        self._state = done, total, rays
        limits, outermost = self._limits, self._outer or self
        if rays > limits.max_rays:
            raise RayLimitError(
                f"{self._task} passed max_rays = {limits.max_rays:,}{self._position()}. "
                "To go further, run it inside `with limits(max_rays=...)`."
            )
        now = time.monotonic()
        if limits.deadline is not None and now >= limits.deadline:  # a coarse clock may not move
            raise TimeLimitError(
                f"{self._task} passed the timeout of {limits.timeout} s{self._position()}."
            )
        if now > outermost._show_at:
            if self._if_long:
                self._if_long()
            if limits.progress is not False:
                outermost._show_at = now + 0.1
                outermost._show(self)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _position(self) -> str:
        done, total, rays = self._state
        held = f", holding {rays:,} rays" if rays else ""
        of_total = f" of {total:,}" if total else ""
        return f" after {done:,}{of_total} {self._unit}{held}" if self._unit else ""

    def _show(self, inner: "Watcher") -> None:
        done, total, rays = self._state
        if self._bar is None:
            from tqdm import tqdm

            shown = inner._limits.progress or "ipykernel" in sys.modules
            count = "|{bar:20}| {n_fmt}/{total_fmt}" if total else "{n_fmt}"
            counter = f": {count} {self._unit}" if self._unit else ""
            self._bar = tqdm(
                desc=self._task,
                total=total,
                leave=False,
                disable=False if shown else None,
                bar_format=f"{{desc}}{counter} [{{elapsed}}{{postfix}}]",
            )
        self._bar.n = done
        detail = f"{rays:,} rays" if rays else ""
        if inner is not self:
            task = inner._task.lower() if inner._task != self._task else ""
            detail = (task + inner._position().removeprefix(" after")).strip()
        self._bar.set_postfix_str(detail)


class _Watched(Generic[_Item]):
    def __init__(self, items: Iterable[_Item], unit: str, stride: int) -> None:
        self._items, self._unit, self._stride = items, unit, stride

    def __iter__(self) -> Iterator[_Item]:
        return chain.from_iterable(self._stretches())

    def _stretches(self) -> Iterator[Iterable[_Item]]:
        total = len(self._items) if isinstance(self._items, Sized) else 0
        # No `with` block: the caller's code runs between two stretches, and is no part of this.
        watcher, rest = Watcher(_task(), self._unit), iter(self._items)
        try:
            for number, first in enumerate(rest):
                watcher.check(number * self._stride, total, 0)
                yield (first,)
                yield islice(rest, self._stride - 1)
        finally:
            watcher.close()


def watched(items: Iterable[_Item], unit: str = "items", cost: int = 1) -> Iterable[_Item]:
    """Return the items, so that going through them obeys the limits and shows progress.

    `cost` is the work for one item, in units of a few operations: the limits are checked every
    `STRIDE / cost` items. Nothing is read ahead. A short list is returned as it is, so for a queue
    that grows during the loop, pass `iter(queue)`.
    """
    try:
        if len(items) * cost <= STRIDE:  # type: ignore[arg-type]
            return items
    except TypeError:
        pass
    return _Watched(items, unit, max(1, STRIDE // max(cost, 1)))


def check_time() -> None:
    """Obey the timeout where there is nothing to count. This starts no progress bar of its own."""
    Watcher(_task()).check(0, 0, 0)


def _task() -> str:
    return outermost._task if (outermost := _OUTERMOST.get()) else "The computation"


def computation(task: str) -> Callable[[Callable[_Arguments, _Item]], Callable[_Arguments, _Item]]:
    """Make the stages of a function count as one computation, with one progress bar."""

    def decorated(function: Callable[_Arguments, _Item]) -> Callable[_Arguments, _Item]:
        @wraps(function)
        def run(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Item:
            with Watcher(task):
                return function(*arguments, **options)

        return run

    return decorated


def awaited(function: Callable[[], _Item], task: str) -> _Item:
    """Run another library's Python code, which cannot report, in a thread that can be stopped.

    It is stopped wherever it is, so it must change nothing that outlives it.
    """
    results: list[_Item] = []
    failures: list[BaseException] = []

    def work() -> None:
        try:
            results.append(function())
        except BaseException as failure:
            failures.append(failure)

    thread = threading.Thread(target=work, daemon=True)
    with Watcher(task) as watch:
        thread.start()
        try:
            while thread.is_alive():
                watch(0, 0, 0)
                thread.join(0.05)
        finally:
            if thread.is_alive() and thread.ident is not None:
                import ctypes

                stop = ctypes.c_ulong(thread.ident), ctypes.py_object(SystemExit)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(*stop)
                thread.join()
    if failures:
        raise failures[0]
    return results[0]
