"""The one place where numbers pass to SymPy and back.

SymPy runs on gmpy2, on python-flint or on Python's own numbers. On the last two it takes a gmpy2
number for a float, so numbers travel as pairs of Python integers.
"""

import sys
from functools import partial
from typing import Any

from gmpy2 import mpq, mpz

from ..kernels import EPS, TOP, Infinity, Scalar, watch, whole
from ..kernels.watch import awaited


def to_sympy(x: Scalar) -> Any:
    import sympy

    _teach_sympify()
    if isinstance(x, Infinity):
        return sympy.oo if x is TOP else -sympy.oo
    return sympy.Rational(int(x.numerator), int(x.denominator))


def immutable_matrix(shape: tuple[int, int], entries: list[Any]) -> Any:
    import sympy

    build = partial(sympy.ImmutableMatrix, *shape, entries)
    return awaited(build, "Converting to SymPy") if len(entries) > watch.STRIDE else build()


def is_sympy_number(value: object) -> bool:
    """Tell whether a value is a number of SymPy, or of one of the types that it runs on."""
    return type(value).__module__.startswith(
        ("sympy.core.numbers", "sympy.external.pythonmpq", "flint.types.fmp")
    )


def from_sympy(value: Any) -> Scalar | None:
    """Return the exact value of such a number; None if it has none, like π."""
    if getattr(value, "is_Float", False):
        import sympy

        value = sympy.Rational(value)
    if hasattr(getattr(value, "denominator", None), "__index__"):
        return whole(mpq(int(value.numerator), int(value.denominator)))
    return {"oo": TOP, "-oo": EPS}.get(str(value))


def _teach_sympify() -> None:
    """Keep exact the scalars that users hand to SymPy, as in `expression.subs(witness.values)`."""
    if module := sys.modules.get("sympy.core.sympify"):
        for kind in mpq, mpz:
            module.converter.setdefault(kind, to_sympy)


_teach_sympify()
