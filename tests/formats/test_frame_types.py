"""A column gives the same times in each library's types."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tropical_exact as te

LINE = te.EventGraph(["a"], [])


@pytest.mark.parametrize("width", ["f2", "f4"])
def test_narrow_floats(width):
    times = np.array([0, 0.1, np.nan, 8.3], width)
    with_null = pa.array(times, mask=np.isnan(times))
    columns = [times, pd.arrays.ArrowExtensionArray(with_null), pd.arrays.SparseArray(times)]
    if width == "f4":
        coded = pd.arrays.ArrowExtensionArray(with_null.dictionary_encode())
        columns += [pd.array(times, "Float32"), pd.Categorical(times), coded]
    frames = [pd.DataFrame({"a": column}) for column in columns]
    frames += [pa.table({"a": with_null}), pl.DataFrame({"a": times}).fill_nan(None)]
    for frame in frames:
        assert LINE.estimate(frame) == LINE.estimate({"a": [0, "0.1", None, "8.3"]})


def test_tables_of_places():
    times = pa.array([[0.1, 0.2], [1.1, 1.1]], pa.list_(pa.float32()))
    ends = {"from": ["a", "b"], "to": ["b", "a"]}
    table = pa.table({**ends, "time": times, "tokens": [None, 2**53 + 1]})
    graph = te.EventGraph(["a", "b"], [("a", "b", ["0.1", "0.2"]), ("b", "a", "1.1", 2**53 + 1)])
    for frame in table, pl.from_arrow(table), table.to_pandas(types_mapper=pd.ArrowDtype):
        assert te.load(frame) == te.EventGraph(["a", "b"], frame) == graph


def test_dates_and_durations():
    moment = datetime(2026, 3, 2, 8, tzinfo=UTC)
    for column, expected in [
        (pa.array([None, timedelta(seconds=1.5)]), "1.5"),
        (pa.array([None, moment], pa.timestamp("us", "Asia/Tokyo")), int(moment.timestamp())),
        (pa.array([None, 10**9 + 1], pa.timestamp("ns")), "1.000000001"),
    ]:
        table = pa.table({"a": column})
        for frame in table, pl.from_arrow(table), table.to_pandas(types_mapper=pd.ArrowDtype):
            assert LINE.estimate(frame)["a"][0][1] == te.scalar(expected)
