"""Exact scalars: reading them from what users have, and spelling them."""

import re
import reprlib
from collections.abc import Callable
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any

from gmpy2 import mpq, mpz, remove

from ..errors import ScalarError
from ..kernels import EPS, TOP, Infinity, Scalar, whole
from .sympy_numbers import from_sympy, is_sympy_number

#: The largest power of ten in a text such as "1e300". Integers of any size are accepted.
MAX_EXPONENT = 10_000

#: While this is set, a scalar is shown as its opposite. That is how `minplus` prints its values.
AS_MIN_PLUS: ContextVar[bool] = ContextVar("as_min_plus", default=False)
#: During a call of `minplus`, which negates its arguments: finds what the user gave for a value.
AS_GIVEN: ContextVar[Callable[[Any], Any] | None] = ContextVar("as_given", default=None)

_INFINITIES = {
    **dict.fromkeys(["-inf", "-infinity", "-oo", "-∞", "eps", "epsilon", "ε", "ϵ", "%0", "."], EPS),
    **dict.fromkeys(["inf", "infinity", "oo", "∞", "+inf", "+infinity", "+oo", "+∞"], TOP),
    **dict.fromkeys(["top", "⊤", "%top"], TOP),
}
_FRACTION = re.compile(r"([+-]?)(\d+)\s*/\s*(\d+)", re.ASCII)
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?", re.ASCII)


def scalar(value: object) -> Scalar:
    """Return a value as an exact scalar: a rational number, `EPS` (ε = −∞) or `TOP` (⊤ = +∞).

    Every entry of a matrix or a vector is read in this way. On scalars, Python's `max` is the
    max-plus sum ⊕, and `+` is the product ⊗.

    Parameters
    ----------
    value : number or str
        An integer, a fraction, a decimal, or a gmpy2, NumPy or SymPy number; or text such as "3/2",
        "0.95", "1e3", "-inf" or "ε". A float is accepted only when it is exactly the number that it
        prints, as 2.5 is and 0.1 is not.

    Returns
    -------
    scalar
        An `int` if it is whole, else a `gmpy2.mpq`; or `EPS` or `TOP`.

    Raises
    ------
    ScalarError
        If the value is an inexact float, NaN, a Boolean or no number at all, or is text with an
        exponent beyond ±10,000.

    Examples
    --------
    >>> scalar("0.95"), scalar("1e3"), scalar(2.5), scalar("ε")
    (mpq(19,20), 1000, mpq(5,2), EPS)
    >>> scalar(0.1)
    Traceback (most recent call last):
    tropical_exact.errors.ScalarError: the float 0.1 is not exactly 0.1. Write "0.1" or "1/10"...
    """
    kind = type(value)
    if kind is int or kind is Infinity:
        return value
    if kind is mpq:
        return whole(value)
    if kind is Fraction:  # common enough to spare it the slow tests below
        return _from_ratio(value)
    if isinstance(value, str | Decimal):
        return _from_text(str(value))
    if is_sympy_number(value) and (exact := from_sympy(value)) is not None:
        return _as_printed(value, exact) if getattr(value, "is_Float", False) else exact
    if isinstance(value, Integral) and kind is not bool and kind.__name__ != "timedelta64":
        return int(value)
    if isinstance(value, Rational) and not isinstance(value, Integral):
        return _from_ratio(value)
    if (
        isinstance(value, Real)
        and not isinstance(value, Integral)
        and hasattr(value, "as_integer_ratio")
    ):
        return _from_float(value)
    if is_sympy_number(value):
        return _from_text(str(value))  # which says what is wrong with it
    raise ScalarError(
        f"{quoted(value)} is not a number. Give an integer, a fraction, text such as "
        f'"3/2", or EPS for −∞.'
    )


def scalar_at(value: object, place: str) -> Scalar:
    """Convert as `scalar` does, naming the place in any error."""
    try:
        return scalar(value)
    except ScalarError as error:
        raise ScalarError(f"{place}: {error}") from None


def as_given(value: Any) -> Any:
    """Return an argument that holds scalars, or a part of one, as an error should show it."""
    find = AS_GIVEN.get()
    return value if find is None else find(value)


def quoted(value: object) -> str:
    return reprlib.repr(as_given(value))


def spells_scalar(text: str) -> bool:
    try:
        _from_text(text)
    except ScalarError:
        return False
    return True


def _from_ratio(value: Any) -> Scalar:
    numerator, denominator = int(value.numerator), int(value.denominator)
    return numerator if denominator == 1 else mpq(numerator, denominator)


def _from_text(text: str) -> Scalar:
    spelling = text.strip().lower().replace("−", "-")
    if spelling in _INFINITIES:
        return _INFINITIES[spelling]
    if match := _FRACTION.fullmatch(spelling):
        sign, numerator, denominator = match.groups()
        if not mpz(denominator, 10):
            raise ScalarError(f"{reprlib.repr(text)} divides by zero.")
        value = mpq(mpz(numerator, 10), mpz(denominator, 10))
    elif match := _DECIMAL.fullmatch(spelling):
        sign, digits, decimals, exponent = match.groups("")
        power = mpz(exponent.lstrip("+") or "0", 10)
        if abs(power) > MAX_EXPONENT:
            raise ScalarError(f"{reprlib.repr(text)} has an exponent beyond ±{MAX_EXPONENT:,}.")
        value = mpz(digits + decimals, 10) * mpq(10) ** (power - len(decimals))
    elif "nan" in spelling and len(spelling) <= 5:
        raise ScalarError('NaN is not a number. For −∞, write EPS or "-inf".')
    else:
        raise ScalarError(
            f"{reprlib.repr(text)} is not an exact number. Write it like 3, -1.25, 3/2 or -inf."
        )
    return whole(-value if sign == "-" else value)


def _from_float(value: Any) -> Scalar:
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        return int(value)  # these print all their digits
    if type(printed := _from_text(str(value))) is Infinity:
        return printed
    return _as_printed(value, mpq(*map(int, value.as_integer_ratio())))


def _as_printed(value: object, exact: Scalar) -> Scalar:
    """Return the exact value of a float, if that is the number which it prints."""
    if (printed := _from_text(str(value))) != exact:
        raise ScalarError(
            f"the float {value!s} is not exactly {value!s}. "
            f'Write "{value!s}" or "{plain_text(printed)}", with the quotes.'
        )
    return printed


def plain_text(x: Scalar) -> str:
    """Spell a scalar in ASCII, as files and JSON do: 3, 3/2, -inf, inf."""
    return str(mpz(x) if type(x) is int else x)  # Python's own str refuses very long integers


def decimal_text(x: Scalar) -> str:
    """Spell a scalar as a decimal if one is exact: spreadsheets take 7/2 for a date."""
    if isinstance(x, Infinity) or x.denominator == 1:
        return plain_text(x)
    rest, twos = remove(x.denominator, 2)
    rest, fives = remove(rest, 5)
    if rest != 1 or (places := max(twos, fives)) > 30:
        return plain_text(x)
    digits = str(mpz(abs(x) * 10**places)).rjust(places + 1, "0")
    return f"{'-' * (x < 0)}{digits[:-places]}.{digits[-places:]}"


def display_text(x: Scalar) -> str:
    """Spell a scalar for reading: 3, 3/2, ε, ⊤."""
    if AS_MIN_PLUS.get():
        return plain_text(-x).replace("inf", "∞")
    return "ε" if x is EPS else "⊤" if x is TOP else plain_text(x)


def source_text(x: Scalar) -> str:
    """Spell a scalar as Python that needs no import: 3, '3/2', '-inf'."""
    text = plain_text(-x if AS_MIN_PLUS.get() else x)
    return text if type(x) is int and len(text) < 4000 else repr(text)


def latex_text(x: Scalar) -> str:
    if type(x) is Infinity:
        spellings = (r"\infty", r"-\infty") if AS_MIN_PLUS.get() else (r"\varepsilon", r"\top")
        return spellings[x is TOP]
    x = -x if AS_MIN_PLUS.get() else x
    if type(x) is int:
        return plain_text(x)
    return rf"{'-' if x < 0 else ''}\frac{{{abs(x.numerator)}}}{{{x.denominator}}}"
