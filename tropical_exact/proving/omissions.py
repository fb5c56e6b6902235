"""Finding what a claim has left unsaid. With a `return` or an `assert` missing, it cannot fail.

The claim is run with wrong answers to its questions, one at a time. A test *counts* if that changes
the verdict, or the asserts that are reached, or what is asked in another test that counts. Each
test must count, and a claim that returns None must be able to fail an assertion. This needs no
source, and reads no bytecode.

The source, where Python has it, adds the statements that ask the library nothing, as `x is EPS`.
"""

import random
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import cycle, islice
from types import CodeType
from typing import TypeAlias

from ..falsification.claims import MIXED_RETURNS
from ..falsification.statements import acting_lines, asserting_lines, slips
from ..falsification.tracing import place
from ..kernels.watch import check_time
from ..strategies.domains import Domain
from .inspection import Coverage
from .instances import Instance
from .rehearsal import Bounds, Question, Rehearsal, Site

#: In `p or q`, q may always hold, so that p counts only when q is answered wrongly too. This many
#: runs start from random wrong answers: to one question in 2, in 4 and in 16, in turn.
RANDOM_RUNS, SHARES = 200, (2, 4, 16)

#: Tells which questions get the wrong answer.
_Answers: TypeAlias = Callable[[Question], bool]


def omissions(
    claim: Callable[..., object],
    domains: Sequence[Domain],
    paths: list[Instance],
    passes: set[bool | None],
    ran: Coverage,
) -> list[str]:
    """Return the reasons why a claim that has held on every path is still not proved.

    `paths` has an instance for each, and `passes` what the claim has returned on them.
    """
    if passes == {True, None}:
        return [MIXED_RETURNS]
    found = [slip for code in ran.lines for slip in slips(code)]
    found += [
        f"The generator {place(code, code.co_firstlineno)}, is never run, so nothing in it is "
        "checked. Is an all(...) missing?"
        for code in ran.generators
        if code not in ran.lines
    ]
    search = _Search(claim, domains, paths, ran, returns_bools=True in passes)
    found = found or search.complaints()
    if not search.states:
        found.append(
            "The claim returns no bool, and no `assert` in it is seen to depend on anything, so it "
            "states nothing. Is a `return` missing?"
        )
        if sys.flags.optimize:
            found.append("With python -O, `assert` does nothing.")
    return found


class _Search:
    """Goes on until every test counts and the claim `states` something, or it gives up."""

    def __init__(
        self,
        claim: Callable[..., object],
        domains: Sequence[Domain],
        paths: list[Instance],
        ran: Coverage,
        returns_bools: bool,
    ) -> None:
        self._claim, self._domains, self._paths = claim, domains, paths
        asserts = {(f, k) for f, lines in ran.lines.items() for k in asserting_lines(f) & lines}
        self._asserts, self._returns = asserts - ran.raises, ran.returns  # a caught one is none
        self.states = returns_bools or bool(self._asserts)
        self._unused: dict[Site, None] = {}
        self._overwritten: dict[Site, None] = {}  # only the last answer there is known to matter
        self._counting: set[Site] = set()
        self._steered_by: defaultdict[Site, set[Site]] = defaultdict(set)
        self._most_lines: int | None = None
        # Such as print("Found one!"). No instance gets there, so what it does cannot matter.
        self._forbidden = {
            (f, k) for f, lines in ran.lines.items() for k in acting_lines(f) - lines
        }

    def complaints(self) -> list[str]:
        self._run()
        cause = "is made in a loop, but only its last outcome is used."
        if self._unused:
            cause = "is neither returned nor asserted: its outcome does not change the verdict."
        return [f"The test {_where(site)}, {cause}" for site in self._unused or self._overwritten]

    def _run(self) -> None:
        paths = self._survey()
        for path in paths:
            self._vary(path, lambda _: False, is_thorough=True)
        self._vary(paths[0], lambda question: question.site.is_test)
        rng = random.Random(0)
        for share in islice(cycle(SHARES), RANDOM_RUNS):
            self._vary(rng.choice(paths), cache(lambda _, n=share: rng.randrange(n) == 0))

    def _survey(self) -> list[Instance]:
        """List the tests. Return the paths, first those with a new test: they are often enough."""
        first, rest, most = list[Instance](), list[Instance](), 0
        for path in self._paths:
            honest, known = self._rehearsal(path, lambda _: False), len(self._unused)
            tests = Counter(question.site for question in honest.questions if question.site.is_test)
            for site, times in tests.items():
                if times > 1 or not self._is_stated(site):
                    self._unused[site] = None
                if times > 1:
                    self._overwritten[site] = None
            (first if len(self._unused) > known else rest).append(path)
            most = max(most, len(honest.lines))
        self._most_lines = 1000 + 10 * most
        return first + rest

    def _is_stated(self, site: Site) -> bool:
        """Tell whether a test is within what is asserted or returned, all the way to the claim."""
        lines = ((step.code, step.line) for step in site.steps if _has_statements(step.code))
        return all(line in self._asserts or line in self._returns for line in lines)

    @property
    def _is_done(self) -> bool:
        return self.states and not self._unused and not self._overwritten

    def _vary(self, path: Instance, is_wrong: _Answers, is_thorough: bool = False) -> None:
        """Change one answer at a time, and note what else changes.

        Unless it `is_thorough`, this changes only the tests that are in doubt.
        """
        if self._is_done or (start := self._rehearsal(path, is_wrong)).verdict is None:
            return
        self.states |= start.is_asserted
        last = {question.site: question for question in start.questions}
        for changed in start.questions:
            site = changed.site
            is_open = site not in self._counting if is_thorough else site in self._unused
            is_earlier = site in self._overwritten and changed is not last[site]
            if self._is_done or not (is_open or is_earlier):
                continue
            other = self._rehearsal(path, is_wrong, changed)
            if is_earlier and _course(other) != _course(start):
                del self._overwritten[site]
            if other.verdict is not None:
                self._compare(start, other, site)

    def _compare(self, start: Rehearsal, other: Rehearsal, site: Site) -> None:
        is_stopped = site.is_test and other.verdict in ("raises", "refused")
        self.states |= other.is_asserted or (is_stopped and start.verdict == "holds")
        for question in set(start.questions) ^ set(other.questions):
            self._steered_by[question.site].add(site)
            if question.site in self._counting:
                self._count(site)
        other_asserts = (set(start.lines) ^ set(other.lines)) & self._asserts
        if other.verdict != start.verdict or other_asserts:
            self._count(site)

    def _count(self, site: Site) -> None:
        if site not in self._counting:
            self._counting.add(site)
            self._unused.pop(site, None)
            for earlier in self._steered_by[site]:
                self._count(earlier)

    def _rehearsal(
        self, path: Instance, is_wrong: _Answers, changed: Question | None = None
    ) -> Rehearsal:
        def is_wrong_here(question: Question) -> bool:
            return is_wrong(question) != (question == changed)

        arguments = [(d, d.build(entries)) for d, entries in zip(self._domains, path, strict=True)]
        # Until the claim is known to state something, such a line may be how it fails.
        bounds = Bounds(self._most_lines, self._forbidden if self.states else ())
        rehearsal = Rehearsal(self._claim, arguments, is_wrong_here, bounds)
        check_time()  # the claim may have caught the timeout
        return rehearsal


def _has_statements(code: CodeType) -> bool:
    """A lambda or a comprehension has none."""
    return not code.co_name.startswith("<")


def _course(rehearsal: Rehearsal) -> tuple[object, ...]:
    return rehearsal.verdict, rehearsal.lines, rehearsal.questions


def _where(site: Site) -> str:
    return ", called ".join(place(step.code, step.line) for step in reversed(site.steps))
