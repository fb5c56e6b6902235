"""An option of `estimate`, as messages advise it: for Python, and for the command line."""

import json
import re


def option_text(name: str, value: str, title: str | None = None) -> str:
    """Return a text such as `timezone="UTC" (--timezone UTC)`. `where` takes a `title` too."""
    python, word = _quoted(value), value
    if title is not None:
        python, word = f"{{{_quoted(title)}: {python}}}", f"{title}={value}"
    word = word if re.fullmatch(r"[\w/:=.+-]+", word) else _quoted(word)
    return f"{name}={python} (--{name.replace('_', '-')} {word})"


def _quoted(text: str) -> str:
    return json.dumps(text[:100], ensure_ascii=False)
