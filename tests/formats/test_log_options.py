"""`time_column`, `sensor_column` and `where`, and the logs that can be read in two ways."""

import re
from datetime import datetime, timedelta

import openpyxl
import pandas as pd
import pytest

import tropical_exact as te

from ..instances import DATA

EXPORTS = DATA / "logs" / "exports"
FEED, LINE = te.load(EXPORTS / "feed.toml"), te.load(EXPORTS / "line.toml")
LONG = LINE.estimate(EXPORTS / "long.csv", tolerance="0.5")


@pytest.fixture
def estimate(tmp_path):
    def of_lines(*lines, graph=FEED, end="\n", **options):
        (tmp_path / "log.csv").write_text("\n".join(lines) + end, encoding="utf-8")
        return graph.estimate(tmp_path / "log.csv", "unknown", **options)

    return of_lines


def at(seconds):
    return datetime(2026, 3, 14, 6) + timedelta(seconds=seconds)


def saw(found):
    """Return the times of the saw, in seconds from the first."""
    times = found["saw"][0][1:]
    return [time - times[0] for time in times]


def durations(found):
    start = found["saw"][0][1]
    return [[t - start for t in side[1:]] for name in found.names for side in found[name]]


@pytest.mark.parametrize(
    ("name", "time", "sensor"),
    [
        ("gtfs", "arrival_time", "stop_id"),
        ("historian", "t_stamp", "tagpath"),
        ("german", "Zeitstempel", "Maschine"),
    ],
)
@pytest.mark.parametrize("form", ["csv", "xlsx", "frame", "columns"])
def test_unknown_titles_are_listed_and_can_be_named(name, time, sensor, form, tmp_path):
    log = EXPORTS / f"{name}.csv"
    frame = pd.read_csv(log, sep=";" if name == "german" else ",")
    if form == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["Report"])
        book.active = sheet = book.create_sheet()
        for row in [list(frame), *frame.values.tolist()]:
            sheet.append(row)
        book.save(log := tmp_path / "log.xlsx")
    elif form != "csv":
        log = frame if form == "frame" else frame.to_dict("list")
    with pytest.raises(te.ModelError, match=r"time_column.*sensor_column") as error:
        LINE.estimate(log)
    assert all(repr(title) in str(error.value) for title in frame)
    found = LINE.estimate(log, tolerance="0.5", time_column=time, sensor_column=sensor.upper())
    assert durations(found) == durations(LONG)


def test_numbers_from_1970_do_not_follow_the_initial_state_of_a_closed_plant():
    log = {"saw": [None, 1773468051]}
    found, unknown = LINE.estimate(log), LINE.estimate(log, "unknown")
    assert (found.lower, found.upper) == (unknown.lower, unknown.upper)
    assert "count from 1970" in found.notes[0]
    assert unknown.notes == ()
    assert FEED.estimate(log)[0] == ([0, 0], [0, 0])
    with pytest.raises(te.ContradictionError, match="unknown"):
        LINE.estimate(log, LINE.initial)


def test_a_run_that_lasts_for_decades_keeps_its_start():
    weekly = te.EventGraph(["a", "b"], [("a", "b", [80, 84], 0), ("b", "a", 84, 1)], unit="h")
    log = {"a": [None] * 2000 + ["334000 h"]}
    assert weekly.estimate(log) == weekly.estimate(log, weekly.initial)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
def test_one_named_column_beside_a_known_one(estimate, delimiter):
    for header, options in [
        ("Ort~Time", {"sensor_column": "Ort"}),
        ("Tag~Zeit (MEZ)", {"time_column": "Zeit (MEZ)"}),
    ]:
        lines = ["Shift report", "", header, f"saw~{at(0)}", f"saw~{at(7)}"]
        lines = [line.replace("~", delimiter) for line in lines]
        assert saw(estimate(*lines, **options)) == [0, 7]
        with pytest.raises(te.ModelError, match="line 3: the header has no known title"):
            estimate(*lines)


def test_named_columns_between_spaces(estimate):
    lines = "Zeit Ort Teil", "06:00:01 saw P1", "06:00:09 saw P2"
    with pytest.raises(te.ModelError, match="'Zeit', 'Ort', 'Teil'"):
        estimate(*lines)
    assert saw(estimate(*lines, time_column="Zeit", sensor_column="Ort")) == [0, 8]


def test_a_named_time_keeps_its_unit_and_its_date(estimate):
    assert saw(estimate("tag,Dauer [min]", "saw,1", "saw,3", time_column="Dauer [min]")) == [0, 120]
    rows = [f"saw,2026-03-01,23:00,2026-03-0{day},08:00" for day in (2, 4)]
    header = "tag,Start Date,Start Time,Done Date,Done Time"
    assert saw(estimate(header, *rows, time_column="Done Time")) == [0, 2 * 86_400]
    with pytest.warns(te.ModelWarning, match="'Uhrzeit' is ignored"):
        estimate("tag,Datum,Uhrzeit", "saw,14.03.2026,08:00", time_column="Datum")


def test_the_index_of_a_frame_may_hold_the_times():
    frame = pd.DataFrame({"Ort": ["saw", "saw"], "on": [True, True]}, index=[at(0), at(9)])
    assert saw(FEED.estimate(frame, sensor_column="Ort", where={"on": True})) == [0, 9]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_column": "Zeit"}, "time_column.* no column 'Zeit'.* 'Timestamp', 'Tag', 'Value'"),
        ({"sensor_column": "Ort"}, "sensor_column.* no column 'Ort'.* 'Timestamp', 'Tag', 'Value'"),
        ({"where": {"Wert": 1}}, "where.* no column 'Wert'.* 'Timestamp', 'Tag', 'Value'"),
        ({"where": {"Value": 2}}, "keeps no row: none has '2' under 'Value'.* holds '1', '0'"),
        ({"where": {"Value": 1, "value": 0}}, "two values for 'Value'"),
        ({"sensor_column": "Value"}, "no row names a transition.*not under 'Value'"),
        ({"time_column": "Tag", "sensor_column": "Tag"}, "are both 'Tag'"),
        ({"time_column": 0}, "must be the title of a column"),
        ({"sensor_column": " "}, "it is empty"),
        ({"where": "Value=1"}, "must map titles to values"),
        ({"where": {"Value": [0, 1]}}, "one value for 'Value'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(te.TropicalError, match=message):
        FEED.estimate(EXPORTS / "edges.csv", **options)


def test_options_that_the_log_cannot_take(estimate):
    with pytest.raises(te.ArgumentError, match="need a log with titles"):
        LINE.estimate([[1, 2]], where={"a": 1})
    with pytest.raises(te.ModelError, match="has a column for each sensor"):
        estimate("k,saw", "1,2", time_column="saw")
    with pytest.raises(te.ModelError, match="line 2: there is no header above this row"):
        estimate("", f"saw,{at(0)}", f"saw,{at(5)}")
    with pytest.raises(te.ModelError, match="looks like data, but the header is on line 2"):
        estimate("saw,5", "sensor,time", "saw,9")


def test_where_on_a_row_for_each_event(estimate):
    rows = "line,shift,saw", "A,１,5", "B,1,6", "a,1.0,9", "A,2,11"
    assert list(estimate(*rows, where={"line": "A", "shift": 1})["saw"][0]) == [5, 9]
    with pytest.raises(te.ModelError, match="keeps no row"):
        estimate("line,saw", "1,5", where={"line": 2})


@pytest.mark.parametrize("cell", ["", "NaN", "#VALUE!"])
def test_where_tells_of_a_row_without_a_value(estimate, cell):
    rows = "tag,t,on", "saw,1,1E+00", "saw,2,0", f"saw,3,{cell}", "saw,5,1"
    with pytest.warns(te.ModelWarning, match="line 4: where .* no value under 'on'"):
        assert saw(estimate(*rows, where={"on": 1})) == [0, 4]


@pytest.mark.parametrize(
    ("name", "title", "value"),
    [("lifecycle", "lifecycle:transition", "complete"), ("edges", "Value", "1")],
)
def test_two_rows_for_each_firing(name, title, value):
    advice = f'where={{"{title}": "{value}"}} (--where {title}={value})'
    with pytest.warns(te.ModelWarning, match=re.escape(advice)):
        assert len(saw(FEED.estimate(EXPORTS / f"{name}.csv"))) == 4
    assert saw(FEED.estimate(EXPORTS / f"{name}.csv", where={title: value})) == [0, 60]


def with_column(title, values):
    return f"sensor;time;{title}", *(f"saw;{at(9 * k)};{v}" for k, v in enumerate(values.split()))


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Phase", "START START COMPLETE COMPLETE"),
        ("State", "off on off"),
        ("Value", "TRUE TRUE FALSE"),
        ("Wert", "1,0 0,0 " * 30),
        ("Wert", "0 255 " * 5 + "255 0 " * 5),
        ("Zustand", "EIN AUS " * 2),
        ("Schritt", "geplant Beginn Ende " * 2),
        ("Phase", "complete " * 60 + "start complete " * 5),
        ("Value", "1 " * 60 + "0 1"),
        ("Input", "1 1 0 0 0 0 1 1 0"),
        ("Vorgang", "Anfang Anfang Ende"),
        ("Phase", "queued assigned running closed " * 3),
        ("Status", "1 2 " * 4),
    ],
)
def test_other_columns_that_tell_the_stages_of_a_firing(estimate, title, values):
    with pytest.warns(te.ModelWarning, match=f"the column '{title}' has .*where=") as caught:
        estimate(*with_column(title, values))
    assert len(caught) == 1
    assert len(saw(estimate(*with_column(f"#{title}", values)))) == len(values.split())


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Value", "0 1 2 3 4"),
        ("Value", "0 0 1 1 2 2"),
        ("Value", "0 1 2 3 " * 6),
        ("Valid", "1 1 0 1 1 0"),
        ("Quality", "Good Bad " * 2),
        ("Type", "A B " * 9),
        ("Nest", "N1 N2 N3 " * 9),
        ("Operator", "Ann Bob " * 9),
        ("Status", "ok ok late ok late late ok"),
        ("Alarm state", "0 0 0 1 0 0 0"),
        ("Comment", "start " + "- " * 9 + "end"),
    ],
)
def test_columns_that_tell_no_stages(estimate, title, values):
    assert len(saw(estimate(*with_column(title, values)))) == len(values.split())


@pytest.mark.parametrize("labels", [("left", "right"), (0, 1), ("Sedan", "Coupe", "Van")])
def test_values_that_take_turns_but_have_no_bearing_on_the_pauses(labels):
    log = pd.read_csv(EXPORTS / "long.csv")
    log["Fixture"] = [labels[k % len(labels)] for k in log.groupby("Sensor").cumcount()]
    assert LINE.estimate(log, tolerance="0.5") == LONG


def test_edges_under_a_title_that_might_have_held_the_sensors(estimate):
    with pytest.warns(te.ModelWarning, match="the column 'Signal' has '1', '0'"):
        estimate("Signal,Machine,Time", "1,saw,5", "0,saw,7")


def test_unknown_stages_that_last_half_a_cycle(estimate):
    starts = [55 * k + k * k % 7 for k in range(15)]
    rows = [f"saw,{t + late},{word}" for t in starts for late, word in [(0, "開始"), (27, "完了")]]
    with pytest.warns(te.ModelWarning, match="the column '状態' has"):
        estimate("sensor,time,状態", *rows)


def test_numbers_that_disagree_with_the_stamps_beside_them():
    with pytest.raises(te.ModelError, match=r"line 2: .*'Time_ms' and 'TimeString'.*time_column"):
        FEED.estimate(EXPORTS / "wincc.csv")
    assert saw(FEED.estimate(EXPORTS / "wincc.csv", time_column="TimeString")) == [0, 51, 108]


def test_the_days_of_a_spreadsheet_beside_their_stamps(estimate):
    lines = "tag,Zeit,time", f"saw,{at(0)},46095.25", f"saw,{at(864)},46095.26"
    with pytest.raises(te.ModelError, match=r"'time' and 'Zeit'.*time_column"):
        estimate(*lines)
    in_days = te.EventGraph(["saw"], [], unit="d")
    assert [100 * t for t in saw(estimate(*lines, graph=in_days))] == [0, 1]


def test_a_start_and_an_end():
    log = EXPORTS / "start_complete.csv"
    with pytest.warns(te.ModelWarning, match="'Start Timestamp'.*'Complete Timestamp'.*time_col"):
        assert FEED.estimate(log) == FEED.estimate(log, time_column="Start Timestamp")
    found = FEED.estimate(log, time_column="Complete Timestamp")
    assert found.written("saw")[0][1] == "2026/03/14 06:00:51.000"


def two_times(titles, first, second, rows=3):
    return f"sensor,{titles}", *(f"saw,{first(50 * k)},{second(50 * k)}" for k in range(rows))


@pytest.mark.parametrize(
    "lines",
    [
        two_times("Timestamp,Ende", at, lambda t: at(t + 9)),
        two_times("Timestamp,End Time", at, lambda t: at(t + 3600)),
        two_times("Time,Departure", lambda t: at(t).time(), lambda t: at(t + 20).time()),
        two_times("Time,Finished", at, lambda t: at(t + (t > 14_000)), rows=300),
        two_times("Start time,Stop", str, lambda t: t + 4),
        two_times("Time [s],TimeString", lambda t: 2 * t, at),
        two_times("Time_ms,TimeString", str, at, rows=1),
        two_times("Time,Logged", str, lambda t: at(t // 50)),
        two_times("Time,time_end", str, lambda t: t + 4),
        two_times("Start time,Finished", at, lambda t: at(t + 9) if t else "-"),
    ],
)
def test_a_second_column_of_other_times(estimate, lines):
    _, first, second = lines[0].split(",")
    with pytest.warns(te.ModelWarning, match=re.escape(f"{first!r}, but {second!r}")):
        assert estimate(*lines) == estimate(*lines, time_column=first)


@pytest.mark.parametrize(
    "lines",
    [
        two_times("Timestamp,Local time", at, lambda t: at(t + 7200)),
        two_times("Timestamp,Time", lambda t: at(t + 0.25), lambda t: f"{at(t):%H:%M}"),
        two_times("Timestamp,Exported", at, lambda t: at(1000)),
        two_times("Timestamp,Cycle time", at, lambda t: f"00:00:{t % 60:02}"),
        two_times("Timestamp,Due date", at, lambda t: at(10_000 * t).date()),
        two_times("Time_ms,TimeString", lambda t: 1000 * t, at),
        two_times("epoch,Time string", lambda t: 1773468000 + t, at),
        two_times("Time,Weight", str, lambda t: t + 4),
        two_times("Time,Duration", str, lambda t: f"00:00:{30 + t % 7}"),
        two_times("Time,Completed", str, lambda t: 1 + t // 50),
    ],
)
def test_a_second_column_that_is_no_rival(estimate, lines):
    assert saw(estimate(*lines)) == [0, 50, 100]


def test_a_second_column_of_sensors(estimate):
    with pytest.warns(te.ModelWarning, match="'station', but 'source' .*sensor_column"):
        estimate("source,station,time", "saw,wash,5")
    assert saw(estimate("source,station,time", "saw,wash,5", sensor_column="source")) == [0]


def test_a_stamp_that_is_cut_off():
    with pytest.warns(te.ModelWarning) as caught:
        FEED.estimate(EXPORTS / "cut_last_line.csv")
    assert "line 4: the last line seems to be cut off" in str(caught[0].message)


@pytest.mark.filterwarnings("ignore:.*(go back|repeat)")
@pytest.mark.parametrize("header", ["k,saw", "sensor,time"])
@pytest.mark.parametrize(
    "spell",
    [
        lambda t: f"{at(t):%Y-%m-%dT%H:%M:%S.%f}"[:-3] + "+01:00",
        lambda t: f"{at(t + 30_000):%m/%d/%Y %I:%M:%S %p}",
        lambda t: f"{at(t):%H:%M:%S}",
        lambda t: f"{1773468000 + t:.3f}",
    ],
)
def test_no_cut_in_the_last_time_passes_in_silence(estimate, header, spell):
    times = [spell(t) for t in (11.125, 75.375, 142.625)]
    *lines, last = header, *(f"{k if 'k' in header else 'saw'},{t}" for k, t in enumerate(times))
    estimate(*lines, last, end="")
    for cut in range(1, len(times[-1])):
        with pytest.raises((te.ModelError, te.ModelWarning), match="line 4"):
            estimate(*lines, last[:-cut], end="")


def test_a_last_line_that_is_only_short(estimate):
    assert saw(estimate("tag,t", "saw,1.5", "saw,2.5", "saw,3.5", "saw,4.5", "saw,5", end=""))
    assert saw(estimate("tag,t", "saw,08:00:01", "saw,08:00:31", "saw,08:01")) == [0, 30, 59]
