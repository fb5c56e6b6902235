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
    (log := tmp_path / "log.csv").write_text(
        "a\n" + "".join(f'"{m:{layout}}"\n' for m in moments), encoding="utf-8"
    )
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
    assert seconds("1970-01-02t00:00+23:59", "1970-01-02 00:00-23:59") == [60, 172_740]


def test_the_objects_of_python_and_numpy():
    moment = datetime(2026, 3, 2, 8, 0, 0, 250_000)
    expected = since_1970(moment)
    assert seconds(moment, np.datetime64(moment, "ns")) == [expected] * 2
    assert seconds(moment.replace(tzinfo=timezone(timedelta(hours=1)))) == [expected - 3600]
    assert seconds(date(1970, 1, 3)) == [2 * 86_400]
    assert seconds(time(1, 2, 3, 500_000)) == [Fraction(7447, 2)]
    assert seconds(timedelta(0), timedelta(milliseconds=1500)) == [0, Fraction(3, 2)]
    assert seconds(np.timedelta64(0, "h"), np.timedelta64(7, "ns")) == [0, Fraction(7, 10**9)]


def test_the_nanoseconds_of_a_duration_count():
    class Finer(timedelta):  # as pandas has it
        nanoseconds = 7

    assert seconds(timedelta(0), Finer(seconds=2)) == [0, 2 + Fraction(7, 10**9)]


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


@pytest.mark.parametrize(
    ("gap", "back", "same_day", "doubted"),
    [
        (0, 3600, True, False),
        (0, 3601, False, False),
        (7200, 3600, True, False),
        (7200, 3601, True, True),
        (7200, 7200, True, True),
        (7200, 7201, False, False),
        (10**6, 43_200, True, True),
        (10**6, 43_201, False, False),
    ],
)
def test_how_far_a_time_of_day_may_step_back(gap, back, same_day, doubted):
    found = line(gap).estimate({"a": ["20:00:00", f"{START + timedelta(0, 72_000 - back):%X}"]})
    assert found["a"][0] == [72_000, 72_000 - back + 86_400 * (not same_day)]
    assert ("another day" in str(found)) == doubted


@pytest.mark.parametrize(
    ("gap", "times", "doubted"),
    [
        (43_199, ["06:00", "07:00", "09:00"], False),
        (43_200, ["06:00", "07:00", "09:00"], True),  # the plant takes half a day
        (0, ["06:00", "22:00", "23:00"], False),  # near the row before it
        (0, ["06:00", "22:00", "23:01"], True),
    ],
)
def test_the_day_of_a_sensors_first_reading(gap, times, doubted):
    graph = te.EventGraph(["a", "b", "c"], [("a", "c", gap, 0)])
    found = graph.estimate({"a": [*times[:2], None], "b": [None, None, times[2]]})
    assert 0 < found["b"][0][2] < 86_400
    assert ("another day" in str(found)) == doubted


def test_hours_beyond_24_are_elapsed_time():
    assert seconds("23:00", "24:00", "00:30") == [82_800, 86_400, 88_200]
    assert seconds("23:00", "24:01", "00:30") == [82_800, 86_460, 1800]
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


@pytest.mark.parametrize(
    ("stamps", "gap", "unit", "later"),
    [
        (["2026-03-02"], 86_400, None, "2026-03-03"),
        (["2026-03-02"], 60, None, "2026-03-02 00:01"),
        (["2026-03-02"], 43_200, None, "2026-03-02 12:00"),
        (["2026-03-02 08:00"], 30, None, "2026-03-02 08:00:30"),
        (["2026-03-02", "2026-03-02T08:00"], 60, None, "2026-03-02T08:01"),
        (["03/13/2026", "03/13/2026 08:00 PM"], 60, None, "03/13/2026 08:01 PM"),
        (["03/13/2026", "03/13/2026 11:00:05 PM"], 60, None, "03/13/2026 11:01:05 PM"),
        (["2026-03-02T07:00", "2026-03-02 08:00"], 60, None, "2026-03-02T08:01"),
        (["07:00:00", "08:00"], 60, None, "08:01:00"),
        (["20:00:00"], 43_199, None, "07:59:59"),
        (["20:00:00"], 43_200, None, "32:00:00"),  # "08:00:00" would look like an earlier time
        (["20:00"], 11, "h", "07:00"),
        (["20:00"], 12, "h", "32:00"),
        (["0 days 00:00:00"], -1, None, "-00:00:01"),
        (["9999-12-31 23:59:58"], 1, None, "9999-12-31 23:59:59"),
        (["9999-12-31 23:59:58"], 2, None, "253402300800 s"),
        (["30 Sept 2026"], 86_400, None, "01 Oct 2026"),
        (["30 September 2026"], 86_400, None, "01 October 2026"),
        (["28.02.2026", "1.3.2026"], 86_400, None, "2.3.2026"),
        (["2026-03-01", "2026/3/2"], 86_400, None, "2026-03-03"),
        ([0], "-0.1", None, "-0.1"),
        (["0.1"], "-0.1", None, "0"),
        (["1 s", "1500 ms", "2 s"], 1, "s", "3000 ms"),
        (["1500 ms", "1 min"], 1, "s", "61000 ms"),
        (["1 min", "90 s"], 1, "h", "3690 s"),
        (["1 h", "90 min"], 1, "d", "1530 min"),
    ],
)
def test_how_a_later_time_is_written(stamps, gap, unit, later):
    lower, upper = line(gap, unit).estimate({"a": stamps}, "unknown").written("b")
    assert lower[-1] == upper[-1] == later


@pytest.mark.parametrize("zeros", [0, 3, 6, 9])
def test_the_range_of_numbers_that_count_from_1970(zeros):
    low, high = 10 ** (9 + zeros), 4 * 10 ** (9 + zeros)
    for n, since in (low - 1, False), (low, True), (high - 1, True), (high, False):
        found = line(0, "min").estimate({"a": [0, n, n + 1]}, "unknown")
        unit = Fraction(1, 60 * 10**zeros) if since else 1
        assert found["a"][0] == [0, n * unit, (n + 1) * unit]


def test_the_year_may_stand_before_the_name_of_a_month():
    early, late = (since_1970(datetime(*day)) for day in [(2026, 3, 2), (2002, 3, 26)])
    assert seconds("26-Mar-02", dates="ymd") == seconds("02-Mar-2026", dates="ymd") == [early]
    assert seconds("26-Mar-02") == seconds("26-Mar-02", dates="dmy") == [late]


def test_a_time_that_is_exact_but_rounded_is_saved_as_two_bounds(tmp_path):
    line("1/3").estimate({"a": ["08:00:00"]}).save(tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines() == [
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
        (["02.13. 2026"], "--dates mdy"),
        (["Mar/Apr/2026"], "no date Mar/Apr/2026"),
        (["1/2/3"], "no date 1/2/3"),
        (["2026-03-02 08:00+24:00"], "a zone must be"),
        (["2026-03-02 08:00+01:60"], "a zone must be"),
        (["2026-03-02 08:00", "2026-03-02 08:01Z"], "a time zone, but earlier times have none"),
        (["08:00:00\n1"], "no time stamp"),
        (["٠٨:٠٠"], "no time stamp"),
        ([":30"], "no time stamp"),
    ],
)
def test_bad_stamps(stamps, message):
    with pytest.raises(te.ScalarError, match=message):
        seconds(*stamps)
