"""Fixtures that several files of tests share."""

import pytest

import tropical_exact as te


@pytest.fixture
def load(tmp_path):
    def write_and_load(suffix, text, encoding="utf-8"):
        (tmp_path / f"model.{suffix}").write_bytes(text.encode(encoding))
        return te.load(tmp_path / f"model.{suffix}")

    return write_and_load
