"""The words of max-plus error messages that change when a min-plus call raises them."""

import re

_WORDS = {
    "TOP (+∞)": "−∞",
    "are TOP": "are −∞",
    "EPS for −∞": "TOP for +∞",
    'For −∞, write EPS or "-inf"': 'For +∞, write TOP or "inf"',
    **{f"{word} ε": f"{word} +∞" for word in ("all", "not", "only", "or")},
    "For ε, write Matrix.": "For +∞, write minplus.Matrix.",
    "are ε, pass": "are +∞, pass",
    "max_cycle_mean": "min_cycle_mean",
    "max-plus": "min-plus",
    "Z_max": "Z_min",
    "greatest X with X A ≤ B": "least X with X A ≥ B",
    "<= needs": ">= needs",
    ">= needs": "<= needs",
}


def in_min_plus_words(message: str) -> str:
    return re.sub("|".join(map(re.escape, _WORDS)), lambda found: _WORDS[found[0]], message)
