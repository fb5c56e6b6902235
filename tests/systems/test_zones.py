"""Local time, across the changes of summer time."""

import pickle
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import tropical_exact as te

from ..formats.test_log_options import EXPORTS, FEED, LINE, LONG, durations

BERLIN = "Europe/Berlin"
FREE = te.EventGraph(["a", "b", "c"], [("a", "c", 600, 0), ("b", "c", 0, 0)], unit="s")
#: Zones, and instants at which their clocks change.
CHANGES = [
    (BERLIN, datetime(2026, 3, 29, 1, tzinfo=UTC)),
    (BERLIN, datetime(2026, 10, 25, 1, tzinfo=UTC)),
    ("America/Chicago", datetime(2025, 3, 9, 8, tzinfo=UTC)),
    ("America/Chicago", datetime(2025, 11, 2, 7, tzinfo=UTC)),
    ("America/Santiago", datetime(2024, 4, 7, 3, tzinfo=UTC)),
    ("Australia/Lord_Howe", datetime(2024, 4, 6, 15, tzinfo=UTC)),
]


def local(instant, zone):
    return instant.astimezone(ZoneInfo(zone)).replace(tzinfo=None, fold=0)


def firings(rows):
    return {"sensor": [name for name, _ in rows], "time": [time for _, time in rows]}


def night(*times):
    return [f"2026-10-25 {time}" for time in times]


@pytest.mark.parametrize("name", ["spring", "autumn"])
def test_a_log_across_a_change(name):
    with pytest.raises(te.ContradictionError, match=r"line 29: summer time.*timezone=") as error:
        LINE.estimate(EXPORTS / f"{name}.csv", tolerance="0.5")
    assert "tolerance" not in str(error.value)
    found = LINE.estimate(EXPORTS / f"{name}.csv", tolerance="0.5", timezone=BERLIN)
    assert durations(found) == durations(LONG)


@pytest.mark.parametrize(("zone", "change"), CHANGES)
@pytest.mark.parametrize("order", ["by time", "by sensor", "newest first", "by event"])
@pytest.mark.filterwarnings("ignore:.*from the last to the first")
def test_stamps_are_read_and_written_back(zone, change, order):
    a = [change + timedelta(seconds=420 * k + 5) for k in range(-20, 20)]
    b = [instant + timedelta(seconds=100) for instant in a]
    pairs = [
        (name, t) for both in zip(a, b, strict=True) for name, t in zip("ab", both, strict=True)
    ]
    pairs = {"by sensor": sorted(pairs), "newest first": pairs[::-1]}.get(order, pairs)
    log = firings([(name, local(t, zone)) for name, t in pairs])
    if order == "by event":
        log = {"a": [local(t, zone) for t in a], "b": [local(t, zone) for t in b]}
    found = pickle.loads(pickle.dumps(FREE.estimate(log, timezone=zone)))
    assert list(found["a"][0][-40:]) == [int(t.timestamp()) for t in a]
    written = found.written("c")[0][-40:]
    for text, instant in zip(written, a, strict=True):
        expected = (instant + timedelta(seconds=600)).astimezone(ZoneInfo(zone))
        twice = expected.utcoffset() != expected.replace(fold=1 - expected.fold).utcoffset()
        assert text == str(expected if twice else expected.replace(tzinfo=None))
    assert FREE.estimate({"c": written}, timezone=zone)["c"][0] == found["c"][0][-40:]


@pytest.mark.parametrize(("zone", "change"), CHANGES[:5])
def test_a_change_is_told_even_if_the_log_fits(zone, change):
    times = [local(change + timedelta(seconds=70 * k), zone) for k in range(-5, 5)]
    with pytest.warns(te.ModelWarning, match="at event 5: summer time .*timezone="):
        FREE.estimate({"a": times})


@pytest.mark.parametrize(
    ("zone", "change"),
    [
        CHANGES[5],
        ("Australia/Lord_Howe", datetime(2024, 10, 5, 15, 30, tzinfo=UTC)),
        ("America/Havana", datetime(2024, 3, 10, 5, tzinfo=UTC)),
    ],
)
def test_a_contradiction_names_the_change_of_a_small_zone(zone, change):
    times = [local(change + timedelta(seconds=70 * k), zone) for k in range(-5, 5)]
    with pytest.raises(te.ContradictionError, match=r"ummer time .*timezone="):
        te.EventGraph(["a"], [("a", "a", 70, 1)]).estimate({"a": times})


def test_pauses_that_are_no_change():
    for times in [
        ["2026-03-22 01:59", "2026-03-22 03:01"],
        ["2026-03-29 01:59Z", "2026-03-29 03:01Z"],
        ["2026-03-28 22:00", "2026-03-30 06:00"],
    ]:
        assert FREE.estimate({"a": times}, tolerance=30).notes == ()
    found = FREE.estimate({"a": ["2026-03-29 01:59", "2026-03-29 03:01"]}, timezone="UTC")
    assert found["a"][0][1] - found["a"][0][0] == 62 * 60


def test_a_slow_plant_and_a_log_without_dates():
    kiln = te.EventGraph(["a"], [("a", "a", 8, 1)], unit="h")
    with pytest.raises(te.ContradictionError, match="Summer time ends"):
        kiln.estimate({"a": ["2026-10-24 14:00", "2026-10-24 22:00", "2026-10-25 05:00"]})
    saw = te.EventGraph(["a"], [("a", "a", 60, 1)])
    with pytest.raises(te.ContradictionError, match=r"summer time.*needs dates"):
        saw.estimate({"a": ["01:58", "01:59", "03:00"]})
    with pytest.warns(te.ModelWarning, match="timezone.* is not used"):
        saw.estimate(firings([("a", "01:58")]), timezone=BERLIN)


def test_the_rows_of_another_sensor_can_settle_the_hour():
    rows = zip("abaaba", night("02:05", "02:10", "02:55", "02:05", "02:40", "02:55"), strict=True)
    lower, _ = FREE.estimate(firings(list(rows)), timezone=BERLIN)["b"]
    assert lower[2] - lower[1] == 90 * 60


def test_an_hourly_log():
    found = FREE.estimate({"a": night("01:30", "02:30", "02:30", "03:30")}, timezone=BERLIN)
    assert [t - found["a"][0][0] for t in found["a"][0]] == [0, 3600, 7200, 10_800]


@pytest.mark.parametrize(
    ("times", "taken", "minutes"),
    [
        (["01:50", "02:10", "02:20"], "earlier", 30),
        (["02:40", "02:50", "03:00"], "later", 20),
        (["02:10", "02:11", "02:12:00", "02:11:58", "02:13"], "earlier", 3),
    ],
)
def test_an_hour_that_the_order_leaves_open(times, taken, minutes):
    with pytest.warns(te.ModelWarning, match=f"comes twice.* the {taken} one"):
        lower, _ = FREE.estimate({"a": night(*times)}, timezone=BERLIN)["a"]
    assert lower[-1] - lower[0] == 60 * minutes


def test_a_stamp_in_the_skipped_hour():
    log = firings([("a", "2026-03-29 01:59"), ("a", "2026-03-29 02:30")])
    with pytest.raises(te.ModelError, match="row 1: a: there is no time 2026-03-29 02:30 in Eur"):
        FREE.estimate(log, timezone=BERLIN)


def test_times_that_need_no_zone_are_left_alone():
    for time in "2026-07-01T08:00:00-03:00", 1773468000:
        given, plain = (
            FEED.estimate({"saw": [time]}, "unknown", timezone=z) for z in (BERLIN, None)
        )
        assert (given, str(given)) == (plain, str(plain))


def test_days_in_a_zone_are_written_with_their_hours():
    line = te.EventGraph(["a", "b"], [("a", "b", 2, 0)], unit="d")
    found = line.estimate({"a": ["2026-03-28"]}, timezone=ZoneInfo("Europe/London"))
    assert found.written("b")[0] == ["2026-03-30 01:00"]


@pytest.mark.parametrize(
    ("zone", "message"),
    [
        ("Europe/Berln", "Did you mean 'Europe/Berlin'"),
        ("berlin", "Did you mean 'Europe/Berlin'"),
        *((name, "no zone") for name in ["", "Europe", "../x", "+01:00", "a\0", "x" * 999]),
        (1, "must be an IANA name"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_an_unknown_zone(zone, message):
    with pytest.raises(te.TropicalError, match=message):
        FEED.estimate({"saw": [0]}, timezone=zone)


def test_the_axis_of_a_picture_follows_the_change():
    from matplotlib.figure import Figure

    found = LINE.estimate(EXPORTS / "spring.csv", tolerance="0.5", timezone=BERLIN)
    ax = te.plots.plot_timeline(found, ax=Figure().subplots(), events=range(10, 20))
    hours = {label.get_text()[:2] for label in ax.get_xticklabels()}
    assert hours == {"01", "03"}
