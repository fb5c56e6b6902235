"""What the source of a claim says. Python keeps none for `exec`, nor at every prompt."""

import ast
import linecache
from collections.abc import Iterable, Iterator
from functools import lru_cache
from types import CodeType

from .tracing import place

_FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef
#: These functions give a truth value.
_PREDICATES = {"all", "any", "bool", "isinstance"}
_PREDICATES |= {"is_conditioned_invariant", "is_controlled_invariant", "is_singular"}


def asserting_lines(code: CodeType) -> set[int]:
    """Return the lines on which a function asserts a comparison, or the like."""
    return _lines(
        statement
        for statement in _statements(code)
        if isinstance(statement, ast.Assert) and _is_test(statement.test)
        if _is_in(code, statement, statement.test)
    )


def acting_lines(code: CodeType) -> set[int]:
    """Return the lines on which a function starts something for its effect, such as a `print`."""
    return {s.lineno for s in _statements(code) if isinstance(s, ast.With) or _called(s)}


def slips(code: CodeType) -> list[str]:
    """Return a sentence on each statement of a function that only seems to check something."""
    found = []
    for statement in _statements(code):
        where = place(code, statement.lineno)
        match statement:
            case ast.Expr(value=test) | ast.Assert(msg=ast.expr() as test) if _is_test(test):
                found.append(
                    f"The comparison {where}, is neither returned nor asserted, so it is not "
                    "checked."
                )
            case ast.Assert(test=ast.GeneratorExp() | ast.ListComp() | ast.Tuple()):
                found.append(
                    f"The assertion {where}, is of a collection, so what that holds is not "
                    "checked. Write all(...), and put no brackets around a test and its message."
                )
            case _ if _called(statement) == "AssertionError":
                found.append(f"The AssertionError {where}, is not raised.")
    return found


def _lines(statements: Iterable[ast.stmt]) -> set[int]:
    return {k for s in statements for k in range(s.lineno, (s.end_lineno or s.lineno) + 1)}


def _called(statement: ast.stmt) -> str:
    """Return the function of a statement that is only a call, or ""."""
    match statement:
        case ast.Expr(value=ast.Call(func=function)):
            return ast.unparse(function)
    return ""


def _is_test(node: ast.expr) -> bool:
    match node:
        case (
            ast.Compare()
            | ast.UnaryOp(op=ast.Not())
            | ast.Constant(value=bool())
            | ast.GeneratorExp()
        ):
            return True
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            return name in _PREDICATES
        case ast.BoolOp(values=[*_, last]) | ast.ListComp(elt=last):
            return _is_test(last)
        case ast.IfExp():
            return _is_test(node.body) and _is_test(node.orelse)
        case ast.Tuple():
            return any(map(_is_test, node.elts))
    return False


def _statements(code: CodeType) -> list[ast.stmt]:
    """Return a function's statements, at any depth."""
    source = "".join(linecache.getlines(code.co_filename))
    function = _functions(source).get((code.co_name, code.co_firstlineno))
    return list(_nested(function)) if function else []


def _is_in(code: CodeType, *nodes: ast.stmt | ast.expr) -> bool:
    """Tell whether a step of some code ends with one of these. Its file may have been edited."""
    ends = {(node.end_lineno, node.end_col_offset) for node in nodes}
    return any((line, column) in ends for _, line, _, column in code.co_positions())


def _nested(node: ast.AST) -> Iterator[ast.stmt]:
    """Leave out inner functions, and `with raises(...)`, where the point is the error."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.stmt):
            yield child
        expects_error = (
            isinstance(child, ast.With) and "raises" in ast.unparse(child.items[0]).lower()
        )
        if not (expects_error or isinstance(child, (*_FUNCTIONS, ast.ClassDef, ast.expr))):
            yield from _nested(child)


@lru_cache(maxsize=16)
def _functions(source: str) -> dict[tuple[str, int], ast.AST]:
    """Return the functions of a module, by name and first line."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return {}
    return {
        (node.name, min(part.lineno for part in [node, *node.decorator_list])): node
        for node in ast.walk(tree)
        if isinstance(node, _FUNCTIONS)
    }
