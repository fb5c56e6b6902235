"""Every public name explains itself at the prompt, in the numpydoc layout."""

import dataclasses
import inspect
import pydoc
import re
from types import ModuleType

import pytest
from numpydoc.docscrape import NumpyDocString

import tropical_exact as te

from ..public_api import is_ours


def public(name, thing):
    """Yield the names and values of a public thing, and of its members."""
    if isinstance(thing, ModuleType):
        for member in thing.__all__:
            yield from public(f"{name}.{member}", getattr(thing, member))
    elif inspect.isclass(thing):
        yield name, thing
        members = {key for base in filter(is_ours, thing.__mro__) for key in vars(base)}
        for key in sorted(members - set(fields(thing))):
            if not key.startswith("_"):
                yield f"{name}.{key}", getattr(thing, key)
    elif callable(thing):
        yield name, thing


def fields(kind):
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
    return list(getattr(kind, "_fields", ()))


def entries(section):
    """Return the names that a section explains, in order."""
    for entry in section:
        assert entry.desc, f"{entry.name or entry.type} has no explanation"
    return [name.strip("\\* ") for entry in section for name in entry.name.split(",")]


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "_")]


EVERYTHING = dict(public("te", te))
CLASSES = {name: thing for name, thing in EVERYTHING.items() if inspect.isclass(thing)}
FUNCTIONS = {name for name, thing in EVERYTHING.items() if callable(thing)} - CLASSES.keys()
PROPERTIES = EVERYTHING.keys() - CLASSES.keys() - FUNCTIONS


def parsed(name):
    doc = NumpyDocString(inspect.getdoc(EVERYTHING[name]) or "")
    assert re.search(r"\.['\"”)]?$", " ".join(doc["Summary"])), "there is no first sentence"
    return doc


def check_raises(doc):
    for entry in doc["Raises"]:
        assert entry.desc
        for name in entry.type.split(", "):
            error = getattr(te, name, None) or getattr(te.minplus, name, None) or __builtins__[name]
            assert issubclass(error, BaseException)


def has_example(doc):
    return any(line.startswith(">>> ") for line in doc["Examples"])


@pytest.mark.parametrize("name", sorted(FUNCTIONS))
def test_functions(name):
    doc, function = parsed(name), EVERYTHING[name]
    assert entries(doc["Parameters"]) == arguments(function)
    if inspect.signature(function).return_annotation not in (None, "None"):
        assert entries(doc["Returns"] or doc["Yields"]), "what comes back is not explained"
    assert doc["Raises"] or not arguments(function), "what a bad argument raises is not said"
    check_raises(doc)
    assert has_example(doc)


@pytest.mark.parametrize("name", sorted(CLASSES))
def test_classes(name):
    """A class that users build has Parameters; one that the library returns, Attributes."""
    doc, kind = parsed(name), CLASSES[name]
    if doc["Parameters"]:
        assert entries(doc["Parameters"]) == arguments(kind)
        assert doc["Raises"] or issubclass(kind, Exception)
    assert set(fields(kind)) <= {*entries(doc["Parameters"]), *entries(doc["Attributes"])}
    check_raises(doc)
    assert has_example(doc)


@pytest.mark.parametrize("name", sorted(PROPERTIES))
def test_properties(name):
    owner, _, attribute = name.rpartition(".")
    if hasattr(EVERYTHING[name], "__get__"):
        assert parsed(name)["Summary"]
    else:  # a plain attribute, which has no docstring of its own
        assert attribute in entries(parsed(owner)["Attributes"])


def test_nothing_is_passed_over():
    assert {"te.star", "te.minplus.Matrix.trace", "te.minplus.strategies.matrices"} <= FUNCTIONS
    assert "te.Matrix.T" in PROPERTIES


def test_the_tour_fits_a_screen():
    page = pydoc.render_doc(te, renderer=pydoc.plaintext)
    tour = page.partition("PACKAGE CONTENTS")[0]
    assert len(tour.splitlines()) <= 40
    assert len(page.splitlines()) <= 70
    named = re.findall(
        r"\w+", re.sub(r"\(.*?\)", "", " ".join(re.findall(r"\w  +(\w.*,.*)", tour)))
    )
    assert len(named) > 20
    assert set(named) <= set(te.__all__)
