"""Names in a table of places that may be misspelt, and so would split a transition in two."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence

from ..kernels.watch import watched

_DIGITS = re.compile(r"\d+")
_PUNCTUATION = re.compile(r"[\W_]+")


def folded_name(name: str) -> str:
    """Return a name without its letter case, width, invisible characters and runs of spaces."""
    if not name.isascii():
        visible = (
            c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf"
        )
        name = "".join(visible)
    return " ".join(name.casefold().split())


def likely_slips(
    names: Sequence[str], sources: Collection[str], targets: Collection[str]
) -> Iterator[tuple[str, str]]:
    """Yield the pairs (name that may be misspelt, name that may be meant).

    The first has no incoming places, or no outgoing ones, and the second has those. The two differ
    in punctuation or by a slip of one letter, but never in their numbers.
    """
    each = watched(names, "names", 32)
    one_sided = [name for name in each if (name in sources) != (name in targets)]
    numbers = {tuple(_DIGITS.findall(name)) for name in watched(one_sided, "names", 32)}
    by_key: dict[tuple[str, ...], list[str]] = {}
    for name in watched(names if one_sided else (), "names", 32):
        if tuple(_DIGITS.findall(name)) in numbers:
            for key in _keys(name):
                by_key.setdefault(key, []).append(name)
    reported = set()
    for name in watched(one_sided, "names", 32):
        lacking = targets if name in sources else sources
        near = (other for key in _keys(name) for other in by_key[key][:20] if other in lacking)
        meant = next((other for other in near if _is_slip(name, other)), None)
        if meant is not None and (meant, name) not in reported:
            reported.add((name, meant))
            yield name, meant


def _letters(name: str) -> str:
    return _PUNCTUATION.sub("", folded_name(name))


def _keys(name: str) -> list[tuple[str, ...]]:
    """Two names that differ by one slip share a key: what is left when a letter is dropped."""
    numbers, letters = _DIGITS.findall(name), _letters(name)
    shorter = (letters[:k] + letters[k + 1 :] for k in range(min(len(letters), 40)))
    return [(rest, *numbers) for rest in (letters, *shorter)]


def _is_slip(name: str, other: str) -> bool:
    short, long = sorted(map(_letters, (name, other)), key=len)
    if short == long:
        return bool(short)
    # Short names, and those that end in a label like "lineA" and "lineB", differ on purpose.
    if len(short) < 3 or any(re.search(r"([\W_][^\W\d_]|[A-Z])$", n) for n in (name, other)):
        return False
    if len(short) < len(long):
        return True
    differing = [k for k, (a, b) in enumerate(zip(short, long, strict=True)) if a != b]
    swapped = sorted(short) == sorted(long) and differing[-1] == differing[0] + 1
    return swapped or (len(differing) == 1 and len(short) > 4)
