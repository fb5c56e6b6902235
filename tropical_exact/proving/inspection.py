"""Watching a claim's own code for the few things that no stand-in can notice.

A claim could tell a stand-in from a real value with `type`, `id` or `hasattr`. It could also catch
an error that Python raises only because it was given a stand-in.
"""

import builtins
import dis
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType, FrameType, GeneratorType
from typing import Any, TypeAlias

from hypothesis.errors import UnsatisfiedAssumption

from ..errors import PositiveCircuitError
from ..falsification.tracing import Tracer, is_by_the_user, place

#: A stand-in causes none of these, unless the value that it stands for does.
_ORDINARY = AssertionError, PositiveCircuitError, StopIteration, UnsatisfiedAssumption


Line: TypeAlias = tuple[CodeType, int]


@dataclass
class Coverage:
    """What the user's functions have done, on all paths together."""

    lines: defaultdict[CodeType, set[int]] = field(default_factory=lambda: defaultdict(set))
    #: Where a bool was returned, and where an exception passed.
    returns: set[Line] = field(default_factory=set)
    raises: set[Line] = field(default_factory=set)
    #: Those that were kept in a variable or passed on, whether or not they were run.
    generators: dict[CodeType, None] = field(default_factory=dict)

    def add(self, frame: FrameType, event: str, details: Any) -> None:
        if event == "line":
            self.lines[frame.f_code].add(frame.f_lineno)
        elif event == "exception":
            self.raises.add((frame.f_code, frame.f_lineno))
        elif event == "return":
            if type(details) is bool:
                self.returns.add((frame.f_code, frame.f_lineno))
            for x in details, *frame.f_locals.values():
                if type(x) is GeneratorType and x.gi_frame and is_by_the_user(x.gi_frame):
                    self.generators[x.gi_code] = None


class Inspector(Tracer):
    """Calls `note` with a description of each of those things, and adds to what has run."""

    def __init__(self, note: Callable[[str], None], ran: Coverage) -> None:
        super().__init__()
        self._note, self._ran = note, ran

    def see(self, frame: FrameType, event: str, details: Any) -> None:
        if is_by_the_user(frame):
            self._ran.add(frame, event, details)
        if event == "call":
            for name in _telltales(frame):
                self._note(f"{name}(), in {frame.f_code.co_name}")
        elif event == "exception":
            kind = details[0]
            if issubclass(kind, Exception) and not issubclass(kind, _ORDINARY):
                self._note(f"a {kind.__name__} {place(frame.f_code, frame.f_lineno)}")


def _telltales(frame: FrameType) -> list[str]:
    """Return those of `type`, `id` and `hasattr` that a function can reach."""
    names = frame.f_code.co_names
    values = [*map(frame.f_globals.get, names), *frame.f_locals.values()]
    reachable = _globals(frame.f_code)
    if "builtins" in names or any(value is builtins for value in values):
        reachable = set(names)
    return [
        builtin.__name__
        for builtin in (type, id, hasattr)
        if builtin.__name__ in reachable or any(value is builtin for value in values)
    ]


@lru_cache
def _globals(code: CodeType) -> set[str]:
    loads = "LOAD_GLOBAL", "LOAD_NAME", "IMPORT_FROM"
    return {op.argval for op in dis.get_instructions(code) if op.opname in loads}
