"""Dates and times of day, against Python's own `datetime`."""

import random
from datetime import UTC, date, datetime, time, timedelta, timezone
from fractions import Fraction

import numpy as np
import pytest

import tropical_exact as te

START = datetime(1970, 1, 1, tzinfo=UTC)


def line(gap=0, unit=None):
    """Any times of a fit, and b follows after the gap."""
    return te.EventGraph(["a", "b"], [("a", "b", gap, 0)], unit=unit)


def seconds(*stamps, **options):
    return list(line().estimate({"a": stamps}, **options)["a"][0])


def since_1970(moment):
    delta = moment.replace(tzinfo=moment.tzinfo or UTC) - START
    return Fraction(delta // timedelta(microseconds=1), 10**6)


@pytest.mark.parametrize(
    ("layout", "tick"),
    [
        ("%Y-%m-%dT%H:%M:%S.%f", 1),
        ("%Y-%m-%dT%H:%M:%S%z", 10**6),
        ("%Y-%m-%d %H:%M:%S.%f %z", 1),
        ("%Y%m%dT%H%M%S", 10**6),
        ("%Y/%m/%d %H:%M", 60 * 10**6),
        ("%d.%m.%Y %H:%M:%S", 10**6),
        ("%d/%m/%Y %H:%M:%S", 10**6),
        ("%m/%d/%Y %I:%M:%S %p", 10**6),
        ("%d-%b-%Y %H:%M:%S", 10**6),
        ("%B %d, %Y %I:%M %p", 60 * 10**6),
        ("%m/%d/%Y, %I:%M:%S %p", 10**6),
        ("%Y-%m-%d", 86_400 * 10**6),
    ],
)
def test_dates_are_read_exactly_and_written_back(layout, tick, tmp_path):
    rng, zone = random.Random(layout), timezone(timedelta(hours=-3, minutes=-30))
    first = datetime(2023, 12, 1, tzinfo=zone if "%z" in layout else None)
    moments = [
        first + timedelta(microseconds=tick * rng.randrange(10**14 // tick)) for _ in range(300)
    ]
    gap = timedelta(microseconds=4321 * tick)
    graph = line(Fraction(4321 * tick, 60 * 10**6), "min")
    (log := tmp_path / "log.csv").write_text("a\n" + "".join(f'"{m:{layout}}"\n' for m in moments))
    found = graph.estimate(log)
    assert found == graph.estimate({"a": [f"{m:{layout}}" for m in moments]})
    assert [60 * t for t in found["a"][0]] == list(map(since_1970, moments))
    assert found.written("b") == ([f"{m + gap:{layout}}" for m in moments],) * 2
    found.save(tmp_path / "out.csv")
    assert graph.estimate(tmp_path / "out.csv") == found


def test_no_digit_passes_through_a_float():
    stamp = "2026-03-02T08:01:08.123456789012Z"
    assert seconds(stamp) == [1_772_438_468 + Fraction(123456789012, 10**12)]
    assert line("1e-12").estimate({"a": [stamp]}).written("b")[0] == [stamp.replace("12Z", "13Z")]


def test_zones():
    same = ["T08:00:00Z", "T09:00+01:00", " 02:30:00-0530", " 08:00 UTC", " 10:00:00,0 GMT+2"]
    assert seconds(*(f"2026-03-02{rest}" for rest in same)) == [1_772_438_400] * 5
    before, after = seconds("2026-03-29T01:59:59+01:00", "2026-03-29T03:00:01+02:00")
    assert after - before == 2


def test_the_objects_of_python_and_numpy():
    moment = datetime(2026, 3, 2, 8, 0, 0, 250_000)
    expected = since_1970(moment)
    assert seconds(moment, np.datetime64(moment, "ns")) == [expected] * 2
    assert seconds(moment.replace(tzinfo=timezone(timedelta(hours=1)))) == [expected - 3600]
    assert seconds(date(1970, 1, 3)) == [2 * 86_400]
    assert seconds(time(1, 2, 3, 500_000)) == [Fraction(7447, 2)]
    assert seconds(timedelta(0), timedelta(milliseconds=1500)) == [0, Fraction(3, 2)]


def test_times_of_day_pass_midnight():
    rng, times = random.Random(1), [86_000]
    for _ in range(300):
        times.append(times[-1] + rng.choice([-900, 1, 50, 4000, 30_000, 80_000]))
    for layout in "%H:%M:%S", "%I:%M:%S %p":
        assert seconds(*(f"{START + timedelta(seconds=t):{layout}}" for t in times)) == times


def test_the_sensors_of_one_event_may_be_on_two_days():
    for log in {"a": ["23:59:58"], "b": ["00:00:03"]}, {"b": ["00:00:03"], "a": ["23:59:58"]}:
        assert line(5).estimate(log).written(0)[0] == ["23:59:58", "00:00:03"]


def test_a_sensor_that_starts_late_or_is_listed_last():
    log = {"a": ["06:00", "16:00", "19:00"], "b": [None, None, "19:01"]}
    assert line(60).estimate(log)["b"][0][2] == 19 * 3600 + 60
    grouped = {"sensor": [*"aaabbb"], "time": [*log["a"], "06:01", "16:01", "19:01"]}
    assert line(60).estimate(grouped)["b"][0][1] == 6 * 3600 + 60


def test_a_day_that_is_open_to_doubt_is_told():
    for gap, log in [
        (10 * 3600, {"a": ["16:00", "17:00", "08:00"]}),
        (13 * 3600, {"a": ["06:00", None], "b": [None, "19:00"]}),
    ]:
        assert "could be on another day" in str(line(gap).estimate(log))


def test_hours_beyond_24_are_elapsed_time():
    assert seconds("23:00:00", "01:00:00", "49:00:00") == [82_800, 3600, 176_400]
    assert seconds("0 days 00:00:01", "2 days 01:00:00") == [1, 176_400]
    assert line().estimate({"a": ["0 days 00:00:05"]}).written(0)[0] == ["00:00:05"] * 2
    assert line(90_000).estimate({"a": ["08:00:00"]}).written("b")[0] == ["33:00:00"]


def test_results_get_the_digits_that_they_need_or_are_rounded_outward():
    log = {"a": ["2026-03-02 08:00"]}
    assert line(60).estimate(log).written("b")[0] == ["2026-03-02 08:01"]
    assert line("1.25").estimate(log).written("b")[0] == ["2026-03-02 08:00:01.25"]
    thirds = line("1/3").estimate(log).written("b")
    assert thirds == (["2026-03-02 08:00:00.333333"], ["2026-03-02 08:00:00.333334"])
    early = line("1/3").estimate({"b": ["1969-12-31 23:59:59"]}).written("a")
    assert early == (["1969-12-31 23:59:58.666666"], ["1969-12-31 23:59:58.666667"])


def test_a_time_that_is_exact_but_rounded_is_saved_as_two_bounds(tmp_path):
    line("1/3").estimate({"a": ["08:00:00"]}).save(tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        "k,a,b.lower,b.upper",
        "0,08:00:00.000000,08:00:00.333333,08:00:00.333334",
    ]


def test_a_date_that_can_be_read_in_two_ways():
    stamp = "03/02/2026 08:00"
    with pytest.raises(te.ScalarError, match=r"3 February 2026 or 2 March 2026.*--dates dmy"):
        seconds(stamp)
    february, march = (since_1970(datetime(2026, *day, 8)) for day in [(2, 3), (3, 2)])
    assert seconds(stamp, dates="dmy") == [february]
    assert seconds(stamp, dates="mdy") == [march]
    assert seconds(stamp, "13/02/2026 08:00")[0] == february
    assert seconds(stamp, "03/13/2026 08:00")[0] == march
    assert seconds("03.02.2026 08:00") == [february]
    assert seconds("03.02.2026 08:00", dates="mdy") == [march]
    assert seconds("26/03/02 08:00", dates="ymd") == [march]
    with pytest.raises(te.ScalarError, match="ambiguous"):
        seconds("26/03/02 08:00")


def test_years_of_two_digits_run_from_1969_to_2068():
    for stamp in "31.12.68 08:00", "01.01.69 08:00", "01.01.00 08:00", "31.12.99 08:00":
        assert seconds(stamp) == [since_1970(datetime.strptime(stamp, "%d.%m.%y %H:%M"))]


def test_a_result_is_not_ambiguous_where_the_log_was_not():
    found = line(86_400).estimate({"a": ["03/03/2026 08:00"]})
    assert found.written(0)[0] == ["03/03/2026 08:00", "2026-03-04 08:00"]


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        (["2026-02-30 08:00"], "no date 2026-02-30"),
        (["2026-03-02 25:00"], "no time"),
        (["08:61"], "no time"),
        (["23:59:60"], "no time"),
        (["13:00 PM"], "no time"),
        (["01:08.5"], "may be minutes and seconds"),
        (["2026-03-02 08:00 CET"], "a zone must be Z, UTC or an offset"),
        (["2026-03-02 08:00Z", "2026-03-02 08:01"], "event 1 of a: .* no time zone"),
        (["2026-03-02 08:00", "08:01"], "event 1 of a: this is a time of day"),
        (["13/02/2026", "02/13/2026"], "in the order that the earlier dates have"),
        (["13/02/2026", "31/02/2026"], "no date 31/02/2026"),
        (["02.13.2026"], "--dates mdy"),
    ],
)
def test_bad_stamps(stamps, message):
    with pytest.raises(te.ScalarError, match=message):
        seconds(*stamps)
