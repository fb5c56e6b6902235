"""A timeout names the call that was made, whichever of its steps was running."""

from itertools import count
from types import SimpleNamespace

import pytest

import tropical_exact as te
from tropical_exact.kernels import watch

SQUARE = [[0, 1, 2], [0, 5, 3], [4, 0, 1]]


@pytest.mark.parametrize(
    ("name", "A", "task"),
    [
        ("tropical_rank", SQUARE, "Finding the rank"),
        ("permanent", SQUARE, "The permanent"),
        ("is_singular", SQUARE, "Testing singularity"),
        ("optimal_permutations", SQUARE, "Listing permutations"),
        ("cramer", SQUARE[:2], "Cramer's rule"),
        ("eigenspace", SQUARE, "Finding eigenvectors"),
        ("transient", SQUARE, "Finding the transient"),
    ],
)
def test_a_timeout_at_each_look_at_the_clock(name, A, task, each_kernel, monkeypatch):
    for looks in count(1):
        # The clock jumps past any deadline after so many looks.
        readings = iter([0] * looks)
        clock = SimpleNamespace(monotonic=lambda readings=readings: next(readings, 10**18))
        monkeypatch.setattr(watch, "time", clock)
        try:
            with te.limits(timeout=5, progress=False):
                getattr(te, name)(A)
            break
        except te.TimeLimitError as error:
            message = str(error)
        assert message.startswith(f"{task} passed the timeout of 5 s")
    assert looks > 2
