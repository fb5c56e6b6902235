"""Fixtures for the tests, and for the examples in docstrings and documents."""

import pytest

import tropical_exact as te
from tropical_exact.kernels import dispatch


@pytest.fixture(autouse=True, scope="session")
def _public_names(doctest_namespace):
    doctest_namespace.update({name: getattr(te, name) for name in te.__all__}, te=te)


@pytest.fixture(autouse=True)
def _examples_write_to_a_scratch_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(params=sorted({te.backend(), "python"}))
def each_kernel(request, monkeypatch):
    """Run a test on the plain kernel, and on the compiled one if it is in use."""
    if request.param == "python":
        monkeypatch.setattr(dispatch, "native", None)
    assert te.backend() == request.param
