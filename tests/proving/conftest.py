import pytest

from tropical_exact.proving import search


@pytest.fixture(autouse=True)
def _by_the_solver_alone(monkeypatch):
    """Random trials would find most counterexamples, and so hide a fault in the encoding."""
    monkeypatch.setattr(search, "TRIALS", 0)
