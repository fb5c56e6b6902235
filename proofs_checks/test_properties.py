"""The guards of the checks themselves."""

import re
from pathlib import Path

import pytest

from .properties import Tally

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    ("sides", "outcomes", "message"),
    [
        ((), [], "Too few non-trivial"),
        ((), [True] * 29 + [False] * 71, "Too few non-trivial instances: 29% of 100"),
        (("yes", "no"), ["yes"] * 93 + ["no"] * 7, "Too few are 'no'"),
        (("yes", "no"), [True], "Unknown side"),
    ],
)
def test_a_property_that_says_too_little_fails(sides, outcomes, message):
    def count():
        tally = Tally(sides)
        for outcome in outcomes:
            tally.add(outcome)
        tally.check()

    with pytest.raises(AssertionError, match=message):
        count()


def test_each_check_named_in_the_manual_exists():
    manual = (HERE.parent / "docs" / "paper.md").read_text(encoding="utf-8")
    code = "".join(path.read_text(encoding="utf-8") for path in HERE.glob("test_*.py"))
    prefixes = re.findall(r"`(test_\w+)`", manual)
    assert prefixes
    assert [prefix for prefix in prefixes if f"def {prefix}" not in code] == []
