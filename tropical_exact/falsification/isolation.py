"""Keeping a run of Hypothesis apart from its surroundings, where it has no setting for that.

This is the only module that touches its internals. If they are renamed, the patches do nothing,
and the test of a bare script with workers fails.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from hypothesis import configuration
from hypothesis.internal.conjecture.providers import HypothesisProvider

_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def isolated() -> Iterator[None]:
    """Make draws depend on the seed alone, and keep caches out of the working directory.

    Hypothesis mixes in the literals of whatever modules happen to be imported, so a seed would
    give other instances in a worker, or after an import.
    """
    with (
        _ONE_AT_A_TIME,
        TemporaryDirectory() as folder,
        patch.object(configuration, "__hypothesis_home_directory", Path(folder), create=True),
        patch.object(HypothesisProvider, "_maybe_draw_constant", _no_constant, create=True),
    ):
        yield


def _no_constant(*args: object, **kwargs: object) -> None:
    return None
