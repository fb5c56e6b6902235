"""A campaign of batches, and what each batch finds."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any

from hypothesis import strategies as st

from ..errors import TimeLimitError
from ..strategies.domains import Domain
from .claims import Failure

#: Instances in a batch. Changing it changes what every seed gives.
BATCH_SIZE = 100


@dataclass(frozen=True)
class Search:
    """All that a worker needs. `max_rays` and `deadline` (a `time.time`) carry `limits` to it.

    `domains` is empty unless every strategy is one of ours.
    """

    claim: Callable[..., object]
    strategies: tuple[st.SearchStrategy[Any], ...]
    domains: tuple[Domain, ...]
    examples: int
    seed: int
    max_rays: int
    deadline: float | None

    @property
    def batches(self) -> int:
        return -(-self.examples // BATCH_SIZE)

    @property
    def is_late(self) -> bool:
        return self.deadline is not None and time.time() >= self.deadline

    def size(self, number: int) -> int:
        return min(BATCH_SIZE, self.examples - number * BATCH_SIZE)


@dataclass
class Outcome:
    """What a batch has found so far. It is filled in as the batch runs, so Ctrl-C loses nothing."""

    examples: int = 0
    discarded: int = 0
    failure: Failure | None = None
    #: Eight bytes for each instance that was tested, which are equal for equal instances.
    digests: bytearray = field(default_factory=bytearray)
    #: What the claim has returned where it held.
    passes: set[bool | None] = field(default_factory=set)

    def count(self, description: str) -> None:
        self.examples += 1
        self.digests += blake2b(description.encode(errors="replace"), digest_size=8).digest()

    def cut_short(self) -> None:
        """Note that the timeout has passed. A failure that was found before it stands."""
        if self.failure is None:
            self.failure = Failure.of(TimeLimitError("The search passed its timeout."))
        elif self.failure.error != TimeLimitError.__name__:
            note = "The timeout passed: this instance may not be fully shrunk."
            self.failure = self.failure.with_remark(note)
