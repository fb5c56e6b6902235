"""The types of scalars."""

from typing import Any, TypeAlias

from gmpy2 import mpq

from .infinity import Infinity

#: A finite scalar. It is an `int` whenever it is whole.
Rational: TypeAlias = int | mpq
#: A rational, `EPS` or `TOP`. In the proofs of limits, symbols stand in for some rationals.
Scalar: TypeAlias = int | mpq | Infinity
#: A NumPy array. NumPy's own type is no help here: it loses track of arrays in each reduction.
Array: TypeAlias = Any


def whole(x: Any) -> Any:
    """Return x, as an `int` if it is a whole rational."""
    return int(x) if type(x) is mpq and x.denominator == 1 else x
