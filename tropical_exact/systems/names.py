"""The names that users give to transitions and states."""

import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

from ..algebra.conversion import is_sequence
from ..errors import ModelError
from ..kernels.watch import watched

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_LATEX = str.maketrans(
    {c: rf"}}\{c}\text{{" for c in "#%&_"}
    | {c: rf"}}{command}\text{{" for c, command in [("\\", r"\backslash"), ("~", r"{\sim}")]}
    | {"$": r"}\$\text{", "^": r"}\hat{}\text{", "{": r"}\lbrace\text{", "}": r"}\rbrace\text{"}
)


def distinct_names(names: Iterable[object], what: str) -> tuple[str, ...]:
    """Return a list of names as a tuple, after checking that each is usable and comes once."""
    if not is_sequence(names):
        raise ModelError(f'{what} must be a list of names, such as ["a", "b"], not {names!r}.')
    seen: dict[str, None] = {}
    for name in watched(names, "names"):
        if not isinstance(name, str) or not name.strip():
            found = "a number" if type(name) is int else repr(name)
            raise ModelError(f"{what}: a name must be text in quotes, not empty; found {found}.")
        if not name.isprintable() and _CONTROL.search(name):
            raise ModelError(f"{what}: the name {name!r} holds a control character.")
        if name in seen:
            raise ModelError(f"{what}: {name!r} is listed twice.")
        seen[str(name)] = None
    return tuple(seen)


def model_name(name: object) -> str:
    if not isinstance(name, str) or _SURROGATE.search(name):
        raise ModelError("name must be valid text, in quotes.")
    return name


def position_of(name: object, positions: Mapping[str, int], place: str, kind: str) -> int:
    if not isinstance(name, str) or name not in positions:
        raise ModelError(f"{place}: there is no {kind} {name!r}. {suggestion(name, positions)}")
    return positions[name]


def suggestion(wrong: object, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest choice, or lists the first few."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if close := get_close_matches(str(wrong).strip().casefold(), by_folded, n=1, cutoff=0.7):
        return f"Did you mean {by_folded[close[0]]!r}?"
    names = list(by_folded.values())
    return f"The choices are: {', '.join(names[:12]) or 'none'}{', …' if names[12:] else '.'}"


def unused_name(name: str, taken: set[str]) -> str:
    """Return the name, primed until no other has it, and mark it as taken."""
    while name in taken:
        name += "'"
    taken.add(name)
    return name


def numbered(letter: str, count: int) -> tuple[str, ...]:
    return tuple(f"{letter}{k}" for k in range(1, count + 1))


def listed(names: Sequence[str], separator: str = ", ", most: int = 40) -> str:
    """Join names for a message, leaving out the middle of a long list."""
    if len(names) > most:
        names = [*names[: most - 1], f"… ({len(names) - most:,} more)", names[-1]]
    return separator.join(names) or "none"


def circuit_text(names: Sequence[str]) -> str:
    return listed([*names, names[0]], " → ")


def latex_name(name: str) -> str:
    """Return a name as text for math mode. LaTeX's special characters become symbols."""
    return rf"\text{{{name.translate(_LATEX)}}}"
