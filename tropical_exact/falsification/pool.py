"""A pool of local processes that can be stopped at any moment.

Python's own pool shares its pipes among the workers. Killing one in the middle of a message can
leave that pool waiting for ever, above all on Windows. Here each worker has a pipe of its own, and
a thread that talks to it.
"""

import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe, wait
from multiprocessing.context import SpawnProcess
from queue import SimpleQueue
from types import ModuleType
from typing import Any


@contextmanager
def local_pool(size: int) -> Iterator[Executor]:
    """Give a pool of processes that leave Ctrl-C to this one, and are stopped at the end."""
    workers: list[_Worker] = []
    pool = _Pool(size)
    try:
        for _ in range(size):
            workers.append(_Worker())
            workers[-1].start()
            pool.idle.put(workers[-1])
        yield pool
    finally:
        for worker in workers:
            worker.kill()
        pool.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()


class _Pool(ThreadPoolExecutor):
    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.idle: SimpleQueue[_Worker] = SimpleQueue()

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        return super().submit(self._remotely, function, arguments)

    def _remotely(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        worker = self.idle.get()
        try:
            return worker.call(function, arguments)
        finally:
            self.idle.put(worker)


class _Worker:
    def __init__(self) -> None:
        self._pipe, self._far_end = Pipe()
        self._process = SpawnProcess(target=_serve, args=(self._far_end,))
        self._is_ready = False

    def start(self) -> None:
        """Start without running the user's script again: cloudpickle brings what is needed."""
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            self._process.start()
        finally:
            sys.modules["__main__"] = main
            self._far_end.close()

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            if not self._is_ready:  # until then, the pipe would not break if the process died
                self._is_ready = self._received()
            self._pipe.send((function, arguments))
            result, error = self._received()
        except (EOFError, OSError):
            raise BrokenProcessPool("its process has ended.") from None
        if error:
            raise RuntimeError(error)
        return result

    def _received(self) -> Any:
        if self._pipe not in wait([self._pipe, self._process.sentinel]):
            raise EOFError
        return self._pipe.recv()

    def kill(self) -> None:
        if self._process.pid is not None:
            self._process.kill()

    def close(self) -> None:
        if self._process.pid is not None:
            self._process.join()
        self._pipe.close()


def _serve(pipe: Connection) -> None:
    """Answer calls, until the other end of the pipe is closed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            function, arguments = pipe.recv()
            try:
                answer = function(*arguments), ""
            except BaseException as error:
                answer = None, f"{type(error).__name__}: {error}"
            pipe.send(answer)
