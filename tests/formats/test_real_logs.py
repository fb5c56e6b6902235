"""Logs as plants export them: the recorded cases, units, and a row for each firing."""

import random
import re

import pytest

import tropical_exact as te

from ..instances import DATA

LOGS = DATA / "logs"
CELL = te.load(LOGS / "cell.toml")
PLAIN, FREE = (CELL.estimate(LOGS / "plain.csv", x0) for x0 in (None, "unknown"))


@pytest.fixture
def estimate(tmp_path):
    def of_lines(*lines, graph=CELL, **options):
        (tmp_path / "log.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return graph.estimate(tmp_path / "log.csv", **options)

    return of_lines


def same_but_for(shift, found, expected):
    return all(
        list(ours) == [t + shift for t in theirs]
        for name in found.names
        for ours, theirs in zip(found[name], expected[name], strict=True)
    )


@pytest.mark.parametrize(("name", "least"), [("rounded", "1/4"), ("jitter", "1/2000")])
def test_rounded_readings(name, least):
    found = CELL.estimate(LOGS / f"{name}.csv", tolerance="1/2")
    for k in range(len(found)):
        assert found[k][0] <= PLAIN[k][0] <= PLAIN[k][1] <= found[k][1]
    with pytest.raises(te.ContradictionError, match=rf"{name}\.csv: line \d.*log is {least} "):
        CELL.estimate(LOGS / f"{name}.csv")
    CELL.estimate(LOGS / f"{name}.csv", tolerance=least)


@pytest.mark.parametrize(
    ("name", "shift", "spelt"),
    [
        ("clock", 8 * 3600 + 60, "08:01:11.5"),
        ("iso", 1_772_438_460, "2026-03-02T08:01:11.5Z"),
    ],
)
def test_time_stamps_imply_an_unknown_start(name, shift, spelt):
    found = CELL.estimate(LOGS / f"{name}.csv")
    assert same_but_for(shift, found, FREE)
    assert found.written("pack")[0][1] == spelt


@pytest.mark.parametrize("name", ["epoch", "midrun_k1"])
def test_numbers_do_not(name):
    assert "pack" in CELL.estimate(LOGS / f"{name}.csv", "unknown").exact
    with pytest.raises(te.ContradictionError, match="--unknown-start"):
        CELL.estimate(LOGS / f"{name}.csv")


def test_a_log_from_mid_run():
    found = te.load(LOGS / "midrun.toml").estimate(LOGS / "midrun.csv", "unknown")
    assert found["a"] == ([100, 103, 106],) * 2


def test_units(estimate):
    for name in "units", "unit_header":
        assert CELL.estimate(LOGS / f"{name}.csv") == PLAIN
    first = CELL.estimate({"mill": [None, "8.5"], "pack": [None, "11.5"]})
    for titles, cells in [
        ("mill (ms),pack_ms", "8500,11500"),
        ("mill,pack in seconds", "8500ms,11.5"),
        ("mill,pack", "17/120 min,11500 ms"),
    ]:
        assert estimate(f"k,{titles}", f"1,{cells}") == first
    in_minutes = estimate("k,mill [s],pack [s]", "1,510,690", unit="min")
    assert in_minutes == first
    assert in_minutes.written("join") == (["0", "570"], ["0", "570"])
    assert estimate("k,mill", "1,8500 ms").written("load")[0] == ["0 ms", "3500 ms"]


@pytest.mark.parametrize(("unit", "gap"), [("s", 90), ("min", "3/2"), ("h", "1/40")])
@pytest.mark.parametrize("zeros", ["", "000", "000000", "000000000"])
def test_numbers_that_count_from_1970(estimate, unit, gap, zeros):
    line = te.EventGraph(["a", "b"], [("a", "b", gap, 0)], unit=unit)
    found = estimate("a", f"1772438400{zeros}", graph=line, x0="unknown")
    assert found.written("b") == ([f"1772438490{zeros}"],) * 2


def test_a_model_in_milliseconds_is_warned_of_epoch_seconds(estimate):
    line = te.EventGraph(["a", "b"], [("a", "b", 500, 0)], unit="ms")
    with pytest.warns(te.ModelWarning, match="seconds since 1970"):
        found = estimate("a", "1772438400", graph=line, x0="unknown")
    assert found.written("b")[0] == ["1772438400.5"]
    assert estimate("a [ms]", "1772438400", graph=line, x0="unknown")["b"][0] == [1772438900]


def test_a_row_for_each_firing():
    assert CELL.estimate(LOGS / "long.csv") == CELL.estimate(LOGS / "long_as_wide.csv")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("sensor,timestamp", "{name},{time}"),
        ("Time;Quality;Tag Name;Value", "{time};Good;{name};1"),
        ("id\tEvent_Time\tsensor_id", "7\t{time}\t{name}"),
        ("case:concept:name,concept:name,time:timestamp", "c,{name},{time}"),
        ("source,station,t [s]", "PLC 4,{name},{time}"),
        ("event,sensor,time", "3,{name},{time}"),
        ("sensor time", "{name} {time}"),
    ],
)
def test_the_kth_row_of_a_sensor_is_its_kth_firing(estimate, header, row):
    rng, run = random.Random(header), CELL.simulate(9, seed=2)
    times = {"mill": [None, *run["mill"][1:]], "pack": [None, *run["pack"][1:7], None, None, None]}
    turns, counts, lines = ["mill"] * 9 + ["pack"] * 6, {"mill": 0, "pack": 0}, [header]
    rng.shuffle(turns)
    for name in turns:
        counts[name] += 1
        lines.append(row.format(name=name, time=float(times[name][counts[name]])))
    assert estimate(*lines) == CELL.estimate(times)


def test_a_date_and_a_time_in_two_columns(estimate):
    found = estimate("Date,Time,Sensor", "2026-03-02,23:59:59,mill", "2026-03-03,00:00:02,pack")
    assert found.written("join")[0][1] == "2026-03-03 00:00:00.0"


def test_rows_of_other_sensors_are_reported(estimate):
    rows = "sensor,time", "door,?", "mill,8.5", "mil,9", "door,2"
    with pytest.warns(te.ModelWarning, match=r"'door' \(2 rows, from line 2\), 'mil' \(1 row, fr"):
        assert estimate(*rows) == CELL.estimate({"mill": [None, "8.5"]})
    with pytest.raises(te.ModelError, match=r"no row names a transition.*Did you mean 'mill'"):
        estimate("sensor,time", "mil,9")


def test_sensors_whose_counts_do_not_line_up(estimate):
    run = CELL.simulate(30, seed=3)
    rows = [f"{s},{float(t)}" for s, first in [("mill", 12), ("pack", 10)] for t in run[s][first:]]
    with pytest.raises(te.ContradictionError, match=r"offsets=\{'mill': 2\} \(--offset mill=2\)"):
        estimate("sensor,time", *rows, x0="unknown")
    for offsets in {"mill": 2}, {"pack": -2}:
        found = estimate("sensor,time", *rows, x0="unknown", offsets=offsets)
        assert all(found[k - 9][0] <= run[k] <= found[k - 9][1] for k in range(10, 31))
        assert found.notes == ("The first row is taken to be event 3 for mill, 1 for pack.",)
    assumed = estimate("sensor,time", "mill,20", "pack,23", x0="unknown")
    assert "first rows of mill, pack are taken to belong to the same event" in str(assumed)


@pytest.mark.parametrize("shift", [-3, -1, 1, 3])
@pytest.mark.parametrize("start", [None, "unknown"])
def test_the_offsets_that_are_suggested(estimate, shift, start):
    graph = te.EventGraph(["a", "b"], [("a", "a", 10, 1), ("a", "b", 2, 0)])
    rows = [f"{s},{10 * k + d}" for s, d in [("a", 0), ("b", 2 + 10 * shift)] for k in range(9, 15)]
    with pytest.raises(te.ContradictionError) as error:
        estimate("sensor,time", *rows, graph=graph, x0=start)
    also = 'x0="unknown" (--unknown-start) and ' * (start is None)
    assert f"fits with {also}offsets={ {'b' if shift > 0 else 'a': abs(shift)} }" in str(
        error.value
    )


def test_a_reading_keeps_its_line_when_it_is_moved(estimate):
    for lines, line in [
        (["sensor,time", "a,10", "a,20", "a,30", "b,22", "b,33"], 6),
        (["a,b", "10,22", "20,33", "30,"], 3),
    ]:
        with pytest.raises(te.ContradictionError, match=f"line {line}: .* it reads 33"):
            estimate(*lines, graph=ANY, x0="unknown", offsets={"b": 1})


def test_the_newest_row_may_come_first(estimate):
    run = CELL.simulate(12, seed=1)
    rows = [f"pack,{float(t)}" for t in run["pack"][1:]]
    with pytest.warns(te.ModelWarning, match="from the last to the first"):
        assert estimate("sensor,time", *rows[::-1]) == estimate("sensor,time", *rows)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["sensor,time", "mill,8.5", ",9"], "line 3: the cell under 'sensor' is empty"),
        (["sensor,time", "mill,8.5", "mill"], "line 3: the row has 1 cell"),
        (["sensor,time", "mill,soon"], "line 2: mill: .*soon"),
        (["sensor,time", "mill,about 7.5"], "line 2: mill: 'about 7.5' is not an exact number"),
        (["sensor,time", "mill,N/A"], "line 2: mill: 'N/A' is no time"),
        (["sensor,time,Time", "mill,1,2"], "line 1: the column 'time' comes twice"),
        (["sensor,time [kg]", "mill,1"], "line 1: column 2: .*no unit of time"),
        (["sensor,time"], "line 1: there is no reading"),
        (["k,mill [s]", "1,8 min"], "line 2: mill: the time has two units"),
        (["k,mill,pack", "1,8500 ms,11.5"], "line 2: pack: some times have a unit"),
        (["k,mill", "1,8", "2,08:00"], "line 3: mill: this is a time of day, but"),
        (["sensor,time", "mill,8.5", "pack,11.5", "pack,99"], "line 4: The log contradicts"),
    ],
)
def test_a_bad_row_gets_its_line(estimate, lines, message):
    with pytest.raises((te.ModelError, te.ContradictionError), match=rf"log\.csv: {message}"):
        estimate(*lines)


def test_the_example_fits_with_half_a_second():
    line, log = te.example("bottling"), te.example_log("bottling")
    lower, upper = line.estimate(log, tolerance="0.5")[30]
    assert all(b - a < 20 for a, b in zip(lower, upper, strict=True))
    with pytest.raises(te.ArgumentError, match=r"no log\. These have one: bottling"):
        te.example_log("assembly")


ANY = te.EventGraph(["a", "b"], [("a", "b", 2, 0)], unit="s")


@pytest.mark.parametrize(
    ("header", "row", "time"),
    [
        ("Machine,Date,End Time", "b,2026-03-02,08:00:01", "2026-03-02 08:00:01"),
        ("Asset,Event Date,Event Time", "b,2026-03-02,08:00:01", "2026-03-02 08:00:01"),
        ("Tag,Date,Time (CET)", "b,2026-03-02T00:00:00,08:00:01", "2026-03-02 08:00:01"),
        ("Tag,Date,Time", "b,20260302,08:00:01", "20260302 08:00:01"),
        ("Date,Time,Millitm,Tagname", "03/13/2026,08:00:01,90,b", "03/13/2026 08:00:01.090"),
        ("Tag,Time,ms,AM/PM", "b,8:00:01,5,PM", "8:00:01.005 PM"),
        ("VarName,TimeString", "b,2026-03-02-08:00:01.5", "2026-03-02-08:00:01.5"),
        ("Sensor,Time,Unit", "b,5000,ms", "5000 ms"),
        ("Sensor,Time,Unit,Due date", "b,5000,Press 4,2026-03-02", "5000"),
        ("Sensor,Timestamp,Cycle time", "b,2026-03-02 00:00:00,0:17", "2026-03-02 00:00:00"),
    ],
)
def test_a_time_in_several_columns(estimate, header, row, time):
    found = estimate(header, row, graph=ANY, x0="unknown")
    assert found[1] == ANY.estimate({"b": [time]}, "unknown")[0]
    assert found.written("b")[0][1] == time


@pytest.mark.parametrize("zeros", ["", "000", "000000", "000000000"])
def test_the_size_of_an_epoch_time_tells_its_unit(estimate, zeros):
    found = estimate("sensor,epoch", f"b,1772438408{zeros}", graph=ANY, x0="unknown")
    assert found["a"][0][1] == 1772438406


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["Tag,Start Time,End Time", "b,8:00,8:01"], "line 1: both 'Start Time' and 'End Time'"),
        (["Tag,Date,Uhrzeit", "b,2026-03-02,08:00"], "line 2: the column 'Uhrzeit' may hold the"),
        (["Tag,Date,Time", "b,20260302,080059"], "line 2: the column 'Date' needs a time such"),
        (["Tag,Time,ms", "b,08:00:00,1500"], "line 2: the column 'ms' must hold milliseconds"),
        (["Anlage,Timestamp", "b,08:00"], "line 1: .* Title that column 'sensor'"),
        (["Sensor,Zeit", "b,5"], "line 1: .* Title that column 'timestamp'"),
    ],
)
def test_columns_that_cannot_be_told(estimate, lines, message):
    with pytest.raises(te.ModelError, match=message):
        estimate(*lines, graph=ANY)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["Tag,Day,Time", "b,2026-03-02,08:00"], "'Day' is ignored.* title it 'date'"),
        (["Tag,Time,Value,Unit", "b,5,3,ms"], "'Unit' is ignored"),
        (["k,Tag,Time", "1,b,5", "3,b,9", "4,b,12"], "line 3: the column k is ignored"),
        (["Part,Tag,Time", "# 12,b,5", "13,b,9", "# 14,b,12"], "line 2: .* taken for comments"),
    ],
)
def test_what_is_ignored_but_may_matter_gives_one_warning(estimate, lines, message):
    with pytest.warns(te.ModelWarning, match=message) as caught:
        estimate(*lines, graph=ANY)
    assert len(caught) == 1


def test_sensors_with_the_names_of_titles(estimate):
    graph = te.EventGraph(["station", "time"], [])
    assert estimate("k,station [ms],time [ms]", "1,1000,2000", graph=graph)[1][0] == [1, 2]


def test_hints_at_a_log_that_means_something_else(estimate):
    with pytest.raises(te.ContradictionError, match=r"log is 1/120 min\.$"):
        estimate("k,mill [s],pack [s]", "1,510,689", unit="min")
    with pytest.raises(te.ContradictionError, match="milliseconds since 1970"):
        estimate(
            "turn", "1772438408000", "1772438412000", "1772438416000", "1772438420000", x0="unknown"
        )
    with pytest.raises(te.ContradictionError, match="fits without its first row"):
        estimate("a,b", "0,0", "5,7", graph=ANY, x0="unknown")
    with pytest.raises(te.ContradictionError, match="on different days"):
        estimate("turn", "08:00:00", "08:00:04", "08:00:08", "08:00:12", "06:00:00")


def test_a_missing_or_a_repeated_row_is_named_and_the_remedy_works(estimate):
    graph = te.example("bottling")
    lines = te.example_log("bottling").read_text(encoding="utf-8").splitlines()
    for n in range(9, 100, 7):
        name = lines[n].split(";")[1]
        for faulty, cause in [
            (lines[:n] + lines[n + 1 :], rf"a row of {name} is missing before line (\d+)"),
            (lines[: n + 1] + lines[n:], rf"the row of {name} at line (\d+) is one too many"),
        ]:
            with pytest.raises(te.ContradictionError, match=cause) as error:
                estimate(*faulty, graph=graph, tolerance="0.5")
            at = int(re.search(cause, str(error.value))[1]) - 1
            rest = [f";{name};;", *faulty[at:]] if "missing" in cause else faulty[at + 1 :]
            assert len(estimate(*faulty[:at], *rest, graph=graph, tolerance="0.5")) == 61


@pytest.mark.parametrize("start", [None, "unknown"])
def test_a_row_is_blamed_only_if_enough_rows_after_it_agree(estimate, start):
    machine = te.EventGraph(["a"], [("a", "a", 10, 1)])
    for after, blamed in (3, False), (4, True):
        rows = [f"a,{10 * k}" for k in range(1, 7 + after) if k != 6]
        with pytest.raises(te.ContradictionError) as error:
            estimate("sensor,time", *rows, graph=machine, x0=start)
        assert ("a row of a is missing before line 7" in str(error.value)) == blamed


def test_a_delay_is_not_blamed_on_a_row(estimate):
    lines = te.example_log("bottling").read_text(encoding="utf-8").splitlines()
    lines[41] = lines[41].replace(":21;", ":32;")
    with pytest.raises(te.ContradictionError) as error:
        estimate(*lines, graph=te.example("bottling"), tolerance="0.5")
    assert "around it" not in str(error.value)


def test_whole_seconds_without_a_tolerance_get_a_note():
    advice = 'rounds them to 1 s, give tolerance="0.5 s" (--tolerance 0.5s).'
    [note] = CELL.estimate({"mill": ["08:00:00", "08:00:04"]}).notes
    assert note.endswith(advice)
    [note] = CELL.estimate({"mill": ["08:00"]}).notes
    assert 'to 60 s, give tolerance="30 s"' in note
    with pytest.raises(te.ContradictionError, match=re.escape(advice)):
        CELL.estimate({"mill": ["08:00:00", "08:00:00", "08:00:00", "08:00:00", "08:00:00"]})
    assert CELL.estimate({"mill": ["08:00:00"]}, tolerance=1).notes == ()
    assert CELL.estimate({"mill": ["08:00:00.125"]}).notes == ()
