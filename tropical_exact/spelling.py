"""ASCII spellings, for a standard output that cannot encode ε, ⊕ and the like."""

import codecs
import sys
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

_Value = TypeVar("_Value")

_ASCII = {
    "ε": "-inf",
    "⊤": "inf",
    "∞": "inf",
    "⊕": "(+)",
    "⊗": "(x)",
    "⊖": "(-)",
    "⊥": "perp",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "⊆": "<=",
    "⊇": ">=",
    "⊊": "<",
    "∈": "in",
    "−": "-",
    "·": "*",
    "×": "x",
    "±": "+/-",
    "∩": "&",
    "→": "->",
    "…": "...",
    "⋮": ":",
    "λ": "lambda",
    "φ": "phi",
    "ψ": "psi",
    "Ā": "A",
    "●": "*",
    "ⱼ": "_j",
    "ₖ": "_k",
    "ᵢ": "_i",
    "χ": "chi",
    **{raised: f"^{plain}" for raised, plain in zip("ᵗᵏᶜ⁺⁻¹²", "tkc+-12", strict=True)},
    **dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)),
}


def printable(text: str) -> str:
    """Return the text, with an ASCII spelling of each character that standard output lacks."""
    encoding = getattr(sys.stdout, "encoding", None)
    if text.isascii() or not isinstance(encoding, str) or encoding.lower().startswith("utf"):
        return text
    return text.encode(encoding, "tropical_exact.ascii").decode(encoding)


def for_printing(method: Callable[[_Value], str]) -> Callable[[_Value], str]:
    """Make the result of a method, such as `__str__`, `printable`."""

    @wraps(method)
    def spelt(self: _Value) -> str:
        return printable(method(self))

    return spelt


def _respell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    at, letter = error.start, error.object[error.start]
    # Inside a word, as in a user's name, ε is a letter like any other: an escape keeps it.
    in_word = sum(map(str.isalpha, error.object[max(at - 1, 0) : at + 2])) > 1
    if letter in _ASCII and not (in_word and letter in "ελφψĀ"):
        return _ASCII[letter], at + 1
    return letter.encode("ascii", "backslashreplace").decode(), at + 1


codecs.register_error("tropical_exact.ascii", _respell)
