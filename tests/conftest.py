"""Fixtures that several files of tests share."""

import pytest

import tropical_exact as te
from tropical_exact.kernels.watch import Watcher

#: These go through several stages, each of which counts from 0.
IN_STAGES = "Solving,The star,The product,Reducing to extremal rays,Finding inequalities"


@pytest.fixture(autouse=True)
def _progress_makes_sense(monkeypatch):
    """Whatever a test computes, each count that a user could be shown is checked."""
    check = Watcher.check

    def checked(self, done, total, rays):
        assert min(done, total, rays) >= 0
        assert done <= (total or done)
        assert self._unit or (done, total, rays) == (0, 0, 0)
        assert self._task in IN_STAGES or done >= self._state[0]
        assert not rays or self._task in ("Solving", "Finding inequalities", "Iterating")
        check(self, done, total, rays)

    monkeypatch.setattr(Watcher, "check", checked)


@pytest.fixture
def load(tmp_path):
    def write_and_load(suffix, text, encoding="utf-8"):
        (tmp_path / f"model.{suffix}").write_bytes(text.encode(encoding))
        return te.load(tmp_path / f"model.{suffix}")

    return write_and_load
