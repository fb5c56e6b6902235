"""List the public interface. `python -m tests.public_api` rewrites the record of it."""

import dataclasses
import inspect
from pathlib import Path
from types import ModuleType

import click

import tropical_exact as te
from tropical_exact.cli import commands

RECORD = Path(__file__).parent / "data" / "public_api.txt"
OPERATORS = [
    "add",
    "and",
    "contains",
    "getitem",
    "iter",
    "le",
    "len",
    "lt",
    "matmul",
    "mul",
    "pow",
    "rmatmul",
]


def signature(function):
    """Names, kinds and defaults of the arguments: what a caller relies on."""
    found = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values() if p.name != "self"]
    return str(inspect.Signature(bare))


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("tropical_exact")


def described(name, thing):
    if isinstance(thing, ModuleType):
        for member in thing.__all__:
            yield from described(f"{name}.{member}", getattr(thing, member))
    elif not inspect.isclass(thing):
        yield name + signature(thing) if callable(thing) else name
    elif issubclass(thing, Exception):
        yield f"{name}: {', '.join(base.__name__ for base in thing.__bases__)}"
    else:
        yield name + signature(thing.__init__)
        members = {key for base in filter(is_ours, thing.__mro__) for key in vars(base)}
        if dataclasses.is_dataclass(thing):
            members |= {field.name for field in dataclasses.fields(thing)}
        for key in sorted(members):
            member = getattr(thing, key, None)
            if key.strip("_") in OPERATORS and key.startswith("__"):
                yield f"{name}.{key}"
            elif not key.startswith("_"):
                yield f"{name}.{key}{signature(member) if inspect.isfunction(member) else ''}"


def public_api():
    lines = [line for name in te.__all__ for line in described(name, getattr(te, name))]
    for name, command in sorted(commands.commands.items()):
        words = (
            "/".join(p.opts) if isinstance(p, click.Option) else p.name.upper()
            for p in command.params
        )
        lines.append(f"tropical-exact {name} {' '.join(words)}")
    return lines


if __name__ == "__main__":
    RECORD.write_text("\n".join(public_api()) + "\n", encoding="utf-8")
