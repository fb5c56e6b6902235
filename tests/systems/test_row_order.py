"""Rows that repeat, are out of order or are missing, in a log with a row for each firing."""

import re

import pandas as pd
import pytest

import tropical_exact as te

from ..formats.test_log_options import EXPORTS, FEED, LINE, at

ROWS = pd.read_csv(EXPORTS / "long.csv")


def contradiction(log):
    with pytest.raises(te.ContradictionError) as error:
        LINE.estimate(log, tolerance="0.5")
    return str(error.value)


def test_stamps_that_go_back_or_repeat():
    with pytest.warns(te.ModelWarning) as caught:
        FEED.estimate(EXPORTS / "unsorted.csv")
    repeated, early = (str(warning.message) for warning in caught)
    assert "saw at line 5 repeat those at line 4" in repeated
    assert "saw at line 3 is earlier than at line 2" in early
    assert caught[0].filename == __file__


@pytest.mark.parametrize("start", [0, 1773468000, 10**30])
def test_numbers_that_go_back_where_nothing_can_overtake(start):
    log = {"sensor": ["wash"] * 3, "time": [start + 90, start + 40, start + 99]}
    with pytest.warns(te.ModelWarning, match="wash at row 1 is earlier than at row 0"):
        FEED.estimate(log, "unknown")


def test_rows_sorted_by_sensor_are_in_order():
    by_sensor = ROWS.sort_values("Sensor", kind="stable")
    assert LINE.estimate(by_sensor, tolerance=1) == LINE.estimate(ROWS, tolerance=1)


def test_a_machine_that_is_faster_than_its_clock_may_repeat_a_stamp():
    press = te.EventGraph(["a"], [("a", "a", "0.4", 1)])
    assert len(press.estimate({"tag": ["a"] * 3, "t": [at(0), at(0), at(1)]}, tolerance=1)) == 4


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("overlap", "at lines 32 to 37 repeat those at lines 26 to 31.* The log then fits"),
        ("swap", "unload at line 30 is earlier than at line 28.* The log then fits"),
        ("two_missed", "unload may lack rows.* 1 row before line 29 and 1 row before line 44"),
    ],
)
def test_the_rows_at_fault_are_named(name, cause):
    assert re.search(cause, contradiction(EXPORTS / f"{name}.csv"))


@pytest.mark.parametrize(
    ("sensor", "missing"), [("saw", [8, 9]), ("saw", [5, 12, 20]), ("unload", range(10, 16))]
)
def test_a_sensor_that_lacks_rows(sensor, missing):
    own = ROWS.index[ROWS["Sensor"] == sensor]
    assert f"The sensor {sensor} may lack rows" in contradiction(ROWS.drop(own[list(missing)]))


def test_two_sensors_that_lack_rows():
    told = contradiction(ROWS.drop([20, 23, 25]))
    assert re.search("long pause of .*unload before row .* rows may be missing", told)


def test_a_true_run_in_which_firings_come_at_once():
    shop = te.example("flow_shop")
    run = shop.simulate(30, seed=0)
    rows = sorted((at(int(t)), name) for name in shop.sensors for t in run[name][1:])
    assert len(set(rows)) < len(rows)
    assert len(shop.estimate(pd.DataFrame(rows, columns=["time", "sensor"]))) == 31


def test_stamps_may_go_back_if_no_other_order_fits():
    shop = te.example("flow_shop")
    run = shop.simulate(70, seed=0)
    rows = [(at(int(t)), name) for name in shop.sensors for t in run[name][1:]]
    frame = pd.DataFrame(rows, columns=["time", "sensor"])
    assert len(shop.estimate(frame)) == 71
    with pytest.raises(te.ContradictionError):
        shop.estimate(frame.sort_values("time"))


def test_a_log_that_is_there_twice():
    assert "rows 60 to 119 repeat those at rows 0 to 59" in contradiction(pd.concat([ROWS, ROWS]))
