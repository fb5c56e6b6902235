"""Gives the examples in docstrings and documents the library's public names."""

import pytest

import tropical_exact as te


@pytest.fixture(autouse=True, scope="session")
def _public_names(doctest_namespace):
    doctest_namespace.update({name: getattr(te, name) for name in te.__all__}, te=te)
