"""The same input and seed give what they gave in the first release; see `released.py`."""

import pytest

import tropical_exact as te

from ..released import GROUPS, digest

DIGESTS = {
    "runs": "a19dca36097b3199",
    "estimates": "dfeb22443e242d96",
    "observers": "15b985403bae7580",
    "chains": "e3482d3b76ee427b",
    "closed_forms": "5a1e336a28682c5e",
    "controls": "1ed50a52fecea6b4",
    "circuits": "cb6a74eca0558d76",
}


@pytest.mark.parametrize("group", GROUPS)
def test_results_are_those_of_the_release(group):
    assert digest(group) == DIGESTS[group.__name__]


def test_a_graph_without_a_unit_has_the_repr_of_the_release():
    start = "EventGraph(transitions=('a',), places=(), sensors=(), name='', initial=Vector([0])"
    assert repr(te.EventGraph(["a"], [])) == f"{start})"
    assert repr(te.EventGraph(["a"], [], unit="h")) == f"{start}, unit='h')"
