"""Claims as they are when typed at a prompt, where Python keeps no source."""

import inspect
import textwrap
import types


def without_source(function):
    """Compile a function again, with those of its module that it calls, and without pytest."""
    names = {**function.__globals__, **inspect.getclosurevars(function).nonlocals}
    waiting, done = [function], set()
    while waiting:
        done.add(current := waiting.pop())
        exec(compile(textwrap.dedent(inspect.getsource(current)), "<typed>", "exec"), names)
        waiting += [
            helper
            for helper in map(function.__globals__.get, _names(current.__code__))
            if inspect.isfunction(helper) and helper.__module__ == function.__module__
            if helper not in done
        ]
    return names[function.__name__]


def _names(code):
    inner = (const for const in code.co_consts if isinstance(const, types.CodeType))
    return {*code.co_names, *(name for const in inner for name in _names(const))}
