"""The min-plus docstrings are put together on import, so they are checked as `help` shows them."""

import doctest
import inspect
import pydoc
import re
from operator import attrgetter

import pytest

import tropical_exact as te
from tropical_exact import minplus
from tropical_exact.minplus import manual

from ..public_api import described

NAMES = [re.match(r"[\w.]+", line)[0] for line in described("minplus", minplus)]
PUBLIC = {name: attrgetter(name)(te) for name in NAMES if "__" not in name}
#: What is true in one algebra alone. A section that holds any of it cannot be shared.
OF_THE_ORDER = re.compile(
    r"greate|least|small|heav|\b(max|min)(imum|imize|\b|[ᵢⱼₖ])|_mean|[Pp]ositive|above|below"
    r"|decreasing|unbounded\"|[≤≥<>]|EPS|-inf|-oo|⊤"
)
TRUE_IN_BOTH = {("separate", "Returns")}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run(name):
    names = {key: getattr(te, key) for key in te.__all__} | {"te": te}
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), names, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert not failed
    assert tried or isinstance(PUBLIC[name], property)
    assert not tried or any("minplus." in example.source for example in test.examples)


def test_only_sections_that_do_not_speak_of_the_order_are_shared():
    shared = 0
    for name, thing in PUBLIC.items():
        path = name.replace("min_cycle", "max_cycle").split(".")[1:]
        if path[0] in ("strategies", "NegativeCircuitError"):
            continue
        namesake = getattr(te, path[0])
        namesake = getattr(namesake, path[1], None) if path[1:] else namesake
        theirs = manual.parts(manual.completed("A summary.", namesake))[1]
        for title, body in manual.parts(thing.__doc__)[1].items():
            if body == theirs.get(title) and (path[-1], title) not in TRUE_IN_BOTH:
                shared += 1
                assert not OF_THE_ORDER.search(body), (name, title)
    assert shared > 100


def test_every_page_belongs_to_a_public_name():
    for name in manual.algebra.PAGES | manual.geometry.PAGES:
        assert f"minplus.{name}" in PUBLIC


@pytest.mark.parametrize("name", PUBLIC)
def test_help_shows_nothing_of_max_plus(name):
    page = pydoc.render_doc(PUBLIC[name], renderer=pydoc.plaintext)
    assert not re.search(r"ε|max_cycle_mean|tropical_exact\.(algebra\.matrix|geometry)", page)
