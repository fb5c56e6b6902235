"""Event graphs with numbered transitions: DIMACS cycle ratio files, and `.teg` files.

Each transition is named by its number in the file.
"""

import re
import reprlib
from collections.abc import Iterator

import numpy as np

from ..errors import ModelError
from ..kernels.watch import watched
from ..systems.event_graph import EventGraph
from ..systems.place import PlaceColumns
from .numbers import Numbers
from .place_table import PlaceTuple, place_at

#: The most transitions that a file may announce.
MAX_TRANSITIONS = 2_000_000

_N = "[0-9]{1,18}"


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
        self._first, self._places = first, list[PlaceTuple]()
        numbered = watched(range(first, first + count), "transitions")
        self._names = {name: name for name in map(str, numbered)}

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

    def plain_graph(self, rest: str, place: str, name: str = "") -> EventGraph | None:
        """Read all the places at once, if each line is as `place` matches and nothing is wrong.

        This is only a faster way for large files: on None, read them one by one.
        """
        parts, stretches = [], re.finditer(r"(?s).{1,16384}[^\n]*", rest)
        for stretch in watched(stretches, "stretches", cost=4096):
            if re.search(rf"^(?!({place})?[ \t]*$)", stretch[0], re.MULTILINE):
                return None
            if text := stretch[0].replace("a", " ").replace(":", " ").strip():
                parts.append(np.fromstring(text, np.int64, sep=" "))
        if not parts:
            return None
        source, target, time, tokens = np.concatenate(parts).reshape(-1, 4).T
        ends = np.stack([source, target]) - self._first
        if len(time) != self._announced or not 0 <= ends.min() <= ends.max() < len(self._names):
            return None
        times = time.tolist()
        columns = PlaceColumns(ends[0], ends[1], times, times, tokens)
        return EventGraph(list(self._names), columns, name=name)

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
    for line, match in _lines(text):
        words = match[0].split()
        kind = words[0].lower() if words else "c"
        if kind == "a" and len(words) == 5 and arcs:
            arcs.add(line, words[1], words[2], words[3], words[4])
        elif kind == "p" and len(words) >= 4 and not arcs:
            arcs, name = _ArcList(line, words[-2], words[-1], first=1), " ".join(words[1:-2])
            if graph := arcs.plain_graph(text[match.end() :], f"a(?:[ \t]+{_N}){{4}}", name):
                return graph
        elif kind != "c" and not kind.startswith("#"):
            expected = "a FROM TO TIME TOKENS" if arcs else "p NAME NODES ARCS"
            raise ModelError(f"line {line}: expected `{expected}`, not {reprlib.repr(match[0])}.")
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
    first, _, rest = text.partition("\n")
    place = f"[ \t]*{_N}[ \t]+{_N}:(?:[ \t]+{_N}){{2}}"
    if first.split() == [header, *counts] and (graph := arcs.plain_graph(rest, place)):
        return graph
    for line, source in words:
        target, colon, time, tokens = (next(words, (line, ""))[1] for _ in range(4))
        if colon != ":" or not tokens:
            raise ModelError(f"line {line}: expected `FROM TO: TIME TOKENS`.")
        arcs.add(line, source, target, time, tokens)
    return arcs.graph()


def _words(text: str) -> Iterator[tuple[int, str]]:
    for line, match in _lines(text):
        words = match[0].partition("#")[0].replace(":", " : ").split()
        for word in watched(words, "words"):
            yield line, word


def _lines(text: str) -> Iterator[tuple[int, re.Match[str]]]:
    return enumerate(watched(re.finditer(r"^.*", text, re.MULTILINE), "lines", 4), 1)
