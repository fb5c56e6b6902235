"""The docstrings of the min-plus functions and members, which have no source of their own.

A page says what a name computes in min-plus, and gives an example. A section that it lacks, such
as Parameters or Raises, comes from the max-plus namesake with the two infinities exchanged. No
other word is changed, so a page must have its own version of a section that speaks of the order.
"""

import inspect
import re
from collections.abc import Callable
from typing import Any

from . import algebra, geometry

_PAGES = algebra.PAGES | geometry.PAGES
_SECTIONS = "Parameters", "Attributes", "Returns", "Yields", "Raises", "Notes", "Examples"
_INFINITIES = {"ε": "+∞", "`TOP`": "−∞"}


def page(name: str, original: object) -> str | None:
    """Return the docstring for a name such as "star" or "Matrix.trace"; an operator has none."""
    return completed(_PAGES.get(name), original)


def completed(own: str | None, original: object) -> str | None:
    """Return a min-plus docstring, with the sections that it leaves to its max-plus namesake."""
    if own is None:
        return None
    opening, sections = parts(own)
    for title, body in parts(original.__doc__ or "")[1].items():
        if title != "Examples":
            sections.setdefault(title, re.sub("ε|`TOP`", lambda x: _INFINITIES[x[0]], body))
    titles = [title for title in _SECTIONS if title in sections]
    return "\n\n".join([opening, *(f"{t}\n{'-' * len(t)}\n{sections[t]}" for t in titles)])


def parts(doc: str) -> tuple[str, dict[str, str]]:
    """Return the text before the first section, and each section by its title."""
    opening, *rest = re.split(r"\n\n(\w[\w ]+)\n-{3,}\n", inspect.cleandoc(doc).rstrip())
    return opening, dict(zip(rest[::2], rest[1::2], strict=True))


def presented(call: Any, original: Any, name: str) -> Callable[..., Any]:
    """Give a min-plus form its name, its docstring, and the parameters of its original.

    The annotations are left out, since they name max-plus classes.
    """
    parameters = inspect.signature(original).parameters.values()
    call.__signature__ = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    call.__name__, call.__qualname__ = name.rpartition(".")[2], name
    call.__module__, call.__doc__ = "tropical_exact.minplus", page(name, original)
    return call  # type: ignore[no-any-return]
