"""`FalsificationReport`: what a search for a counterexample found."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Literal, NoReturn

from gmpy2 import mpq

from ..algebra.display import counted
from ..algebra.scalars import plain_text
from ..errors import ArgumentTypeError, UndecidedError
from ..spelling import for_printing
from .floats import has_floats

Status = Literal["refuted", "unrefuted", "vacuous", "interrupted", "error"]


class Report:
    """How the reports of `falsify` and `prove` are shown. A subclass is a dataclass."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def _headline(self) -> str:
        raise NotImplementedError

    def __bool__(self) -> NoReturn:
        raise ArgumentTypeError("A report is neither true nor false. Test its .status.")

    def __repr__(self) -> str:
        names = (f.name for f in fields(self) if not f.name.startswith("_"))
        values = (f"{name}={source(getattr(self, name))}" for name in names)
        return f"{type(self).__name__}({', '.join(values)})"

    def _repr_latex_(self) -> str:
        return rf"$\text{{{self._headline()}}}$"

    def _repr_markdown_(self) -> str:
        """Notebooks prefer this to LaTeX, from which code could not be copied."""
        headline, _, code = str(self).partition("\n")
        return f"{headline}\n\n```python\n{code}\n```" if code else headline


@dataclass(frozen=True, repr=False)
class FalsificationReport(Report):
    """What `falsify` found. Printing it gives any counterexample as code.

    A report is neither true nor false, so `if report:` raises an error. Test its `status`.

    Attributes
    ----------
    status : str
        "refuted" if there is a counterexample. "unrefuted" if the claim held on every instance,
        which proves nothing. "vacuous" if every instance was discarded. "interrupted" after
        Ctrl-C. "error" if the claim, a strategy or a worker failed in some other way.
    examples, discarded : int
        How many instances were tested, up to the first that failed; and how many more the claim
        discarded with `hypothesis.assume`. Those tried while shrinking count for neither.
    requested, seed : int
        Passing these to `falsify` as `examples` and `seed` gives this report again.
    names : tuple of str
        The names of the claim's parameters.
    arguments : tuple or None
        The values that refuted the claim or made it raise an error.
    detail : str
        The message of the failed assertion, or the traceback of the error; and any caveat, such
        as that the claim computed with floats.
    distinct : int or None
        How many different instances were among those tested.

    Examples
    --------
    >>> report = falsify(lambda x: x < 3, strategies.scalars(), seed=0)
    >>> report.status, report.names, report.counterexample
    ('refuted', ('x',), (3,))
    """

    status: Status
    examples: int
    discarded: int
    requested: int
    seed: int
    names: tuple[str, ...]
    arguments: tuple[Any, ...] | None = field(default=None, hash=False)  # may hold lists
    detail: str = ""
    distinct: int | None = None  # unknown in a pickle of the first release

    @property
    def counterexample(self) -> tuple[Any, ...] | None:
        """The arguments that refute the claim, or None. Raises `UndecidedError` after an error.

        A claim that crashed has been neither refuted nor tested, and must not pass for either.
        """
        if self.status == "error":
            raise UndecidedError(f"The search did not finish, so it has no answer.\n{self}")
        return self.arguments

    @for_printing
    def __str__(self) -> str:
        remarks = self.detail.splitlines()
        if self.distinct:
            remarks.append(f"Distinct instances: {self.distinct:,}.")
        if self.status == "unrefuted":
            remarks.append(
                "This proves nothing. `prove` can decide a claim for every instance of small sizes."
            )
        return as_code(self._headline(), self.names, self.arguments, remarks)

    def _headline(self) -> str:
        tested = counted(self.examples, "instance")
        run = f"({self.discarded:,} discarded, seed {self.seed})"
        if self.status == "unrefuted" and self.examples < self.requested:
            run += f"; the strategies did not yield the {self.requested:,} asked for"
        if self.status == "refuted" and has_floats(self.detail):
            return f"Perhaps refuted after {tested} {run}, but floats may be to blame."
        return {
            "refuted": f"Refuted after {tested} {run}.",
            "unrefuted": f"No counterexample in {tested} {run}.",
            "vacuous": f"Nothing was tested: no instance met the assumptions {run}.",
            "interrupted": f"Interrupted, with no counterexample in {tested} {run}.",
            "error": f"Stopped by an error, not a counterexample, after {tested} {run}.",
        }[self.status]


def as_code(
    headline: str, names: Sequence[str], arguments: Sequence[Any] | None, remarks: Iterable[str]
) -> str:
    """Return a headline, and under it code that makes the arguments, with remarks as comments."""
    lines = [headline]
    if arguments is not None:
        lines.append("from tropical_exact import *")
        lines += [f"{name} = {source(x)}" for name, x in zip(names, arguments, strict=True)]
    return "\n".join(lines + [f"# {line}".rstrip() for line in remarks])


def source(value: object) -> str:
    """Return `repr(value)`, but with `scalar` for a fraction or a huge integer."""
    if type(value) is mpq or (type(value) is int and value.bit_length() > 12_000):
        return f"scalar({plain_text(value)!r})"
    if type(value) is list:
        return f"[{', '.join(map(source, value))}]"
    if type(value) is tuple:
        return f"({', '.join(map(source, value))}{',' * (len(value) == 1)})"
    if type(value) is dict:
        return f"{{{', '.join(f'{source(k)}: {source(v)}' for k, v in value.items())}}}"
    return repr(value)
