"""Event graphs with numbered transitions: DIMACS cycle ratio files, and `.teg` files.

Each transition is named by its number in the file.
"""

import reprlib
from collections.abc import Iterator

from ..errors import ModelError
from ..systems.event_graph import EventGraph
from ..systems.place import Place
from .numbers import Numbers
from .place_table import place_at

#: The most transitions that a file may announce.
MAX_TRANSITIONS = 2_000_000


class _ArcList:
    def __init__(self, line: int, transitions: str, places: str, first: int) -> None:
        self._numbers = numbers = Numbers()
        count = numbers.count(transitions, line, "the number of transitions")
        if count > MAX_TRANSITIONS:
            raise ModelError(
                f"line {line}: {count:,} transitions are more than the limit of "
                f"{MAX_TRANSITIONS:,}."
            )
        self._line, self._announced = line, numbers.count(places, line, "the number of places")
        self._first, self._places = first, list[Place]()
        self._names = {name: name for name in map(str, range(first, first + count))}

    def add(self, line: int, source: str, target: str, time: str, tokens: str) -> None:
        names, numbers = self._names, self._numbers
        place = place_at(
            line,
            names.get(source) or self._name(source, line),
            names.get(target) or self._name(target, line),
            numbers.read(time, line, "time"),
            numbers.count(tokens, line, "tokens"),
        )
        self._places.append(place)

    def graph(self, name: str = "") -> EventGraph:
        self._numbers.finish()
        if len(self._places) != self._announced:
            raise ModelError(
                f"line {self._line}: the header announces {self._announced:,} places, but the "
                f"file has {len(self._places):,}."
            )
        return EventGraph(list(self._names), self._places, name=name)

    def _name(self, text: str, line: int) -> str:
        name = str(self._numbers.count(text, line, "a transition"))
        if name not in self._names:
            raise ModelError(
                f"line {line}: there is no transition {name}; they are numbered from "
                f"{self._first} to {self._first + len(self._names) - 1}."
            )
        return self._names[name]


def parse_dimacs(text: str) -> EventGraph:
    arcs, name = None, ""
    for line, content in enumerate(text.split("\n"), 1):
        words = content.split()
        kind = words[0].lower() if words else "c"
        if kind == "a" and len(words) == 5 and arcs:
            arcs.add(line, words[1], words[2], words[3], words[4])
        elif kind == "p" and len(words) >= 4 and not arcs:
            arcs, name = _ArcList(line, words[-2], words[-1], first=1), " ".join(words[1:-2])
        elif kind != "c" and not kind.startswith("#"):
            expected = "a FROM TO TIME TOKENS" if arcs else "p NAME NODES ARCS"
            raise ModelError(f"line {line}: expected `{expected}`, not {reprlib.repr(content)}.")
    if not arcs:
        raise ModelError("line 1: the header `p NAME NODES ARCS` is missing.")
    return arcs.graph(name)


def parse_teg(text: str) -> EventGraph:
    words = _words(text)
    line, header = next(words, (1, ""))
    counts = [next(words, (line, ""))[1] for _ in range(2)]
    if header.lower() != "timedeventgraph" or not all(counts):
        raise ModelError(f"line {line}: expected `TimedEventGraph TRANSITIONS PLACES`.")
    arcs = _ArcList(line, counts[0], counts[1], first=0)
    for line, source in words:
        target, colon, time, tokens = (next(words, (line, ""))[1] for _ in range(4))
        if colon != ":" or not tokens:
            raise ModelError(f"line {line}: expected `FROM TO: TIME TOKENS`.")
        arcs.add(line, source, target, time, tokens)
    return arcs.graph()


def _words(text: str) -> Iterator[tuple[int, str]]:
    for line, content in enumerate(text.split("\n"), 1):
        for word in content.partition("#")[0].replace(":", " : ").split():
            yield line, word
