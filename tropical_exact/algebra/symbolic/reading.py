"""From SymPy expressions and text to maxima of affine forms, and back."""

import ast
import operator
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from keyword import iskeyword
from typing import Any

from ...errors import ArgumentError, ScalarError
from ...kernels import EPS, TOP
from ...kernels.watch import watched
from ..scalars import scalar, scalar_at, spells_scalar
from ..sympy_numbers import to_sympy
from .forms import Condition, Form, Maximum, Symbol, maximum, ordered, times

_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.GtE: ">=", ast.Gt: ">"}


def read_maximum(value: Any, place: str, known: Sequence[Symbol] = ()) -> Maximum:
    """Read a number, a SymPy expression, or text such as "max(a + 1, 2*b)".

    In text, the name of a `known` symbol stands for that symbol.
    """
    import sympy

    if isinstance(value, str) and not spells_scalar(value):
        value = _parsed(value, place, known)
    if not isinstance(value, sympy.Expr) or (value.is_Atom and not value.is_Symbol):
        x = scalar_at(value, place)
        if x is TOP:
            raise ScalarError(f"{place}: TOP (+∞) has no place in a symbolic matrix.")
        return frozenset() if x is EPS else frozenset([Form.of(x)])
    if value.is_Symbol:
        if value.is_integer or value.is_real is False or (value.is_nonzero and not _sign(value)):
            raise ArgumentError(
                f"{place}: symbols range over intervals of numbers, but {value} is declared "
                "otherwise. Only its sign may be declared."
            )
        return frozenset([Form.of(0, {value: 1})])
    if value.is_Add:
        return reduce(times, (read_maximum(term, place) for term in value.args))
    if isinstance(value, sympy.Max):
        return maximum(form for term in value.args for form in read_maximum(term, place))
    factor, rest = value.as_coeff_Mul()
    if factor != 1 and factor.is_finite:
        c, forms = scalar_at(factor, place), read_maximum(rest, place)
        if c > 0 or len(forms) == 1:
            return frozenset(Form.of(0).plus(form, c) for form in forms)
    raise ArgumentError(f"{place}: {value} is not a maximum of affine forms in the symbols.")


def read_form(value: Any, place: str, known: Sequence[Symbol] = ()) -> Form:
    forms = read_maximum(value, place, known)
    if len(forms) != 1:
        raise ArgumentError(f"{place} must be a finite number or an affine form, not {value}.")
    return next(iter(forms))


def read_conditions(value: Any, place: str, known: Sequence[Symbol] = ()) -> Iterator[Condition]:
    """Read a SymPy inequality or equation, or text such as "0 <= a <= b"."""
    import sympy

    if isinstance(value, str):
        value = _parsed(value, place, known)
    if isinstance(value, bool | sympy.logic.boolalg.BooleanAtom):
        if not value:  # SymPy settles some relations by itself, and Python all of a == b
            raise ArgumentError(f"{place} is False. For an equation, write sympy.Eq(a, b).")
    elif isinstance(value, sympy.And):
        for part in value.args:
            yield from read_conditions(part, place)
    elif getattr(value, "rel_op", None) in _RELATIONS.values():
        low, high = value.args if value.rel_op in ("<", "<=", "==") else reversed(value.args)
        top = read_form(high, f"{place}: the larger side")
        if value.rel_op == "==":
            yield Condition(read_form(low, f"{place}: each side").plus(top, -1))
        for form in read_maximum(low, place):
            yield Condition(top.plus(form, -1), strict=value.rel_op in ("<", ">"))
    else:
        raise ArgumentError(f"{place} must be a linear inequality such as a <= b, not {value!r}.")


def declared_conditions(symbol: Symbol) -> list[Condition]:
    """Return what `Symbol("a", positive=True)` and the like say."""
    signs = [1] * bool(symbol.is_nonnegative) + [-1] * bool(symbol.is_nonpositive)
    return [Condition(Form.of(0, {symbol: sign}), bool(symbol.is_nonzero)) for sign in signs]


def _sign(symbol: Symbol) -> bool:
    return bool(symbol.is_positive or symbol.is_negative)


def form_expression(form: Form) -> Any:
    import sympy

    return sympy.Add(*(to_sympy(c) * symbol for symbol, c in form.terms), to_sympy(form.constant))


def expression(forms: Maximum) -> Any:
    import sympy

    terms = [form_expression(form) for form in watched(ordered(forms), "terms", 256)]
    return sympy.Max(*terms, evaluate=False) if len(terms) > 1 else [*terms, -sympy.oo][0]


def relation(condition: Condition) -> Any:
    """Write a condition with the positive terms on the right of < or <=."""
    import sympy

    form, strict = condition
    high = Form.of(max(form.constant, 0), {s: c for s, c in form.terms if c > 0})
    sides = form_expression(high.plus(form, -1)), form_expression(high)
    return sympy.Rel(*sides, "<" if strict else "<=", evaluate=False)


def source(value: Any) -> str:
    """Return text that is read back as this expression or relation."""
    import sympy

    spelt = {s: sympy.Symbol(sympy.srepr(s)) for s in value.free_symbols if not _is_plain(s)}
    with sympy.evaluate(False):
        return str(value.xreplace(spelt)).replace("Max(", "max(")


def _is_plain(symbol: Symbol) -> bool:
    import sympy

    name = symbol.name
    usable = name.isascii() and name.isidentifier() and not (iskeyword(name) or spells_scalar(name))
    return bool(usable and symbol == sympy.Symbol(name))


def _parsed(text: str, place: str, known: Sequence[Symbol]) -> Any:
    """Build a SymPy expression from the syntax tree of a text. The text is never run."""
    import sympy

    text = text.strip().replace("≤", "<=").replace("≥", ">=").replace("−", "-")
    try:
        built = _built(ast.parse(text, mode="eval").body, text)
        return built.xreplace({sympy.Symbol(str(symbol)): symbol for symbol in known})
    except ScalarError as error:
        raise ScalarError(f"{place}: {error}") from None
    except (SyntaxError, ValueError, TypeError, KeyError, RecursionError):
        raise ArgumentError(
            f"{place}: cannot read {text!r}. Write sums of numbers and symbols, such as "
            '"max(a + 1, 2*b)" or "a <= b".'
        ) from None


def _built(node: ast.expr, text: str, in_max: bool = False) -> Any:
    import sympy

    word = ast.get_source_segment(text, node) or ""
    match node:
        case ast.Constant() | ast.Name() | ast.UnaryOp() if spells_scalar(word):
            if abs(scalar(word)) == TOP and not in_max:
                raise ScalarError(
                    f"{word} spells an infinity, which cannot be part of a sum or an assumption. "
                    f"For a parameter of that name, write Symbol({word.lstrip('+-')!r})."
                )
            return to_sympy(scalar(word))
        case ast.Name():
            return sympy.Symbol(word)
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign):
            return (-1 if isinstance(sign, ast.USub) else 1) * _built(node.operand, text)
        case ast.BinOp():
            return _ARITHMETIC[type(node.op)](_built(node.left, text), _built(node.right, text))
        case ast.Call(func=ast.Name(id="max" | "Max"), keywords=[]):
            return sympy.Max(
                *(_built(part, text, in_max=True) for part in node.args), evaluate=False
            )
        case ast.Call(func=ast.Name(id="Symbol" | "Dummy" as kind), args=[name]):
            options = {str(k.arg): ast.literal_eval(k.value) for k in node.keywords}
            return getattr(sympy, kind)(ast.literal_eval(name), **options)
        case ast.Compare():
            sides = pairwise(_built(part, text) for part in [node.left, *node.comparators])
            signs = (_RELATIONS[type(op)] for op in node.ops)
            return sympy.And(
                *(sympy.Rel(*two, sign) for two, sign in zip(sides, signs, strict=True))
            )
    raise ValueError(node)
