"""`Problem`: the questions that a proof has put to the solver, for another solver to check."""

from collections.abc import Sequence
from contextvars import Context
from typing import NamedTuple

from .formulas import Formula, Query, all_of, any_of, negation
from .instances import Unknowns
from .lemmas import separation


class Decision(NamedTuple):
    """A formula, its truth on an instance, and how many definitions had been made by then."""

    formula: Formula
    truth: bool
    definitions: int


class Path(NamedTuple):
    """What one run of a claim has decided, and the names that those formulas use."""

    variables: tuple[str, ...]
    definitions: list[Formula]
    decisions: list[Decision]

    def turned(self, position: int) -> "Path":
        """Return the path that follows this one up to a decision, and then goes the other way."""
        *same, last = self.decisions[: position + 1]
        return self._replace(decisions=[*same, last._replace(truth=not last.truth)])

    def query(self, unknowns: Unknowns) -> Query:
        """Ask for an instance that takes this path, whatever its denominators."""
        definitions = self.definitions[: self.decisions[-1].definitions if self.decisions else 0]
        taken = (f if truth else negation(f) for f, truth, _ in self.decisions)
        return Query(self.variables, all_of([unknowns.conditions, *definitions, *taken]))


class Branch(NamedTuple):
    """The instances that leave a path at one of its decisions; with None, those that keep to it."""

    origin: Path
    position: int | None

    @property
    def path(self) -> Path:
        return self.origin if self.position is None else self.origin.turned(self.position)


class Problem:
    """Some branches, and the sizes at which they rely on `lemmas.separation`.

    The text repeats each decision for every branch after it, and can take many seconds and hundreds
    of megabytes. So it is written only when it is asked for.
    """

    def __init__(
        self, unknowns: Unknowns, branches: Sequence[Branch], separations: set[tuple[int, int]]
    ) -> None:
        self.unknowns, self.branches, self.separations = unknowns, branches, separations

    def script(self) -> str:
        """Return SMT-LIB text that asks for an instance on one of the branches."""
        queries = [branch.path.query(self.unknowns) for branch in self.branches]
        variables = [*self.unknowns.variables, *(x for query in queries for x in query.variables)]
        either = Query(tuple(dict.fromkeys(variables)), any_of(query.formula for query in queries))
        parts = [self.unknowns.discrete(either)]
        parts += [query for size in sorted(self.separations) for query in separation(*size)]
        names = tuple(name for query in parts for name in query.variables)
        script = Query(names, any_of(query.formula for query in parts)).script()
        return f"(set-logic ALL)\n{script}(check-sat)\n"

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """A pickle holds the text, which does not depend on how formulas are kept."""
        return str, (Context().run(self.script),)  # free of any limits
