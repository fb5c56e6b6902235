"""A program written against a release keeps working: lines may join the record, but not leave."""

import pytest

import tropical_exact as te

from ..public_api import RECORD, public_api


def test_names_and_signatures_are_as_recorded():
    assert public_api() == RECORD.read_text(encoding="utf-8").splitlines()


def test_other_names_are_not_offered():
    assert set(dir(te)) == {*te.__all__, "__version__"}
    with pytest.raises(AttributeError, match="no attribute 'Grid'"):
        _ = te.Grid
