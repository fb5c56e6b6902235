"""Minimum vertex cuts, from as many disjoint paths as there can be (Menger's theorem)."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count, pairwise

from ..kernels.watch import watched

#: How many more paths can go from one node to another. A path makes room the other way.
_Room = dict[int, dict[int, int]]


def minimum_cut(
    successors: Mapping[int, Sequence[int]],
    starts: Collection[int],
    ends: Collection[int],
    allowed: Collection[int],
) -> list[int]:
    """Return the fewest allowed nodes that meet every path from a start to an end.

    There must be such nodes. Of the smallest sets, this is the nearest to the starts.
    """
    # Node i becomes the arc 2i → 2i + 1, which one path alone may take if i is allowed.
    plenty = len(successors) + 1
    room: _Room = {}
    for i in watched(successors, "nodes"):
        room[2 * i], room[2 * i + 1] = {2 * i + 1: 1 if i in allowed else plenty}, {2 * i: 0}
    for i, following in watched(successors.items(), "nodes", 4):
        for j in following:
            if j != i:
                room[2 * i + 1][2 * j], room[2 * j][2 * i + 1] = plenty, 0
    entries, exits = [2 * i for i in watched(starts)], {2 * i + 1 for i in watched(ends)}
    while not exits.isdisjoint(depth := _depths(room, entries)):
        _add_paths(room, entries, exits, depth)
    return sorted(i for i in watched(successors) if 2 * i in depth and 2 * i + 1 not in depth)


def _depths(room: _Room, entries: list[int]) -> dict[int, int]:
    """Map each node that a further path can reach to the fewest arcs that it takes."""
    depth, queue = dict.fromkeys(entries, 0), list(entries)
    for a in watched(iter(queue), "nodes", 4):
        for b, left in room[a].items():
            if left and b not in depth:
                depth[b] = depth[a] + 1
                queue.append(b)
    return depth


def _add_paths(room: _Room, entries: list[int], exits: set[int], depth: dict[int, int]) -> None:
    """Add paths that go one deeper at each arc, until no other fits (a phase of Dinic's method)."""
    untried = {
        a: [b for b, left in room[a].items() if left and depth[b] > depth[a]]
        for a in watched(depth, "nodes", 4)
    }
    waiting, path = list(entries), list[int]()
    for _ in watched(count(), "steps"):
        onward = untried[path[-1]] if path else waiting
        if path and path[-1] in exits:
            for a, b in pairwise(watched(path)):
                room[a][b] -= 1
                room[b][a] += 1
                if not room[a][b]:
                    untried[a].pop()
            path.clear()
        elif onward:
            path.append(onward[-1])
        elif path:  # a dead end
            path.pop()
            (untried[path[-1]] if path else waiting).pop()
        else:
            return
