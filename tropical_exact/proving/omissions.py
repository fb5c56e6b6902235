"""Finding what a claim has left unsaid. With a `return` or an `assert` missing, it cannot fail.

The claim is run with wrong answers to its questions, one at a time. A test *counts* if that changes
the verdict, or changes what is asked in another test that counts. Each test must count, and a claim
that returns None must be able to fail an assertion. This needs no source, and reads no bytecode.

The source, where Python has it, adds the statements that ask the library nothing, as `x is EPS`.
"""

import random
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import cycle, islice
from types import CodeType
from typing import TypeAlias

from ..falsification.claims import MIXED_RETURNS
from ..falsification.statements import asserting_lines, slips
from ..falsification.tracing import place
from ..kernels.watch import check_time
from ..strategies.domains import Domain
from .instances import Instance
from .rehearsal import Question, Rehearsal, Site

#: In `p or q`, q may always hold, so that p counts only when q is answered wrongly too. This many
#: runs start from random wrong answers, with each of these shares in turn.
RANDOM_RUNS, SHARES = 200, (2, 4, 16)

#: Tells which questions get the wrong answer.
_Answers: TypeAlias = Callable[[Question], bool]


def omissions(
    claim: Callable[..., object],
    domains: Sequence[Domain],
    paths: list[Instance],
    passes: set[bool | None],
    ran: dict[CodeType, set[int]],
) -> list[str]:
    """Return the reasons why a claim that has held on every path is still not proved.

    `paths` has an instance for each, `passes` what the claim returned, and `ran` its lines.
    """
    if passes == {True, None}:
        return [MIXED_RETURNS]
    found = [slip for code in ran for slip in slips(code)]
    states = True in passes or any(lines & asserting_lines(code) for code, lines in ran.items())
    if not found and (not states or any(map(_has_statements, ran))):
        search = _Search(claim, domains, paths, states)
        search.run()
        found, states = list(map(_unused, search.unused)), search.states
    if not states:
        found.append(
            "The claim neither returns a bool nor asserts, so it states nothing. Is a `return` "
            "missing?"
        )
        if sys.flags.optimize:
            found.append("With python -O, `assert` does nothing.")
    return found


def _has_statements(code: CodeType) -> bool:
    """A lambda or a comprehension has none, so it cannot forget a `return`."""
    return not code.co_name.startswith("<")


def _unused(site: Site) -> str:
    where = ", called ".join(place(step.code, step.line) for step in reversed(site.steps))
    return (
        f"The test {where}, is neither returned nor asserted: its outcome does not change the "
        "verdict."
    )


class _Search:
    """Goes on until every test counts and the claim `states` something, or it gives up."""

    def __init__(
        self,
        claim: Callable[..., object],
        domains: Sequence[Domain],
        paths: list[Instance],
        states: bool,
    ) -> None:
        self._claim, self._domains, self._paths, self.states = claim, domains, paths, states
        self._tests: dict[Site, None] = {}
        self._counting: set[Site] = set()
        self._steered_by: defaultdict[Site, set[Site]] = defaultdict(set)
        self._most_events: int | None = None

    @property
    def unused(self) -> list[Site]:
        return [site for site in self._tests if site not in self._counting]

    def run(self) -> None:
        # The paths that ask something new come first, and are usually enough.
        first, rest, most = list[Instance](), list[Instance](), 0
        for path in self._paths:
            honest, known = self._rehearsal(path, lambda _: False), len(self._tests)
            sites = (question.site for question in honest.questions if question.site.is_test)
            self._tests |= {s: None for s in sites if any(_has_statements(x.code) for x in s.steps)}
            (first if len(self._tests) > known else rest).append(path)
            most = max(most, honest.events)
        self._most_events = 10_000 + 10 * most
        for path in first + rest:
            if not self._is_done:
                self._vary(path, lambda _: False, lambda site: site not in self._counting)
        rng = random.Random(0)
        for share in islice(cycle(SHARES), RANDOM_RUNS):
            if not self._is_done:
                is_wrong = cache(lambda _, share=share: rng.randrange(share) == 0)
                self._vary(rng.choice(self._paths), is_wrong, lambda site: site in self.unused)

    @property
    def _is_done(self) -> bool:
        return self.states and not self.unused

    def _vary(self, path: Instance, is_wrong: _Answers, is_open: Callable[[Site], bool]) -> None:
        """Change one answer at a time, and note what else changes."""
        start = self._rehearsal(path, is_wrong)
        if start.verdict is None:
            return
        self.states |= start.is_asserted
        for changed in start.questions:
            if self._is_done or not is_open(changed.site):
                continue
            other = self._rehearsal(path, is_wrong, changed)
            if other.verdict is None:
                continue
            is_stopped = changed.site.is_test and other.verdict in ("raises", "refused")
            self.states |= other.is_asserted or (is_stopped and start.verdict == "holds")
            for question in start.questions.keys() ^ other.questions.keys():
                self._steered_by[question.site].add(changed.site)
                if question.site in self._counting:
                    self._count(changed.site)
            if other.verdict != start.verdict:
                self._count(changed.site)

    def _count(self, site: Site) -> None:
        if site not in self._counting:
            self._counting.add(site)
            for earlier in self._steered_by[site]:
                self._count(earlier)

    def _rehearsal(
        self, path: Instance, is_wrong: _Answers, changed: Question | None = None
    ) -> Rehearsal:
        def is_wrong_here(question: Question) -> bool:
            return is_wrong(question) != (question == changed)

        arguments = [(d, d.build(entries)) for d, entries in zip(self._domains, path, strict=True)]
        rehearsal = Rehearsal(self._claim, arguments, is_wrong_here, self._most_events)
        check_time()  # the claim may have caught the timeout
        return rehearsal
