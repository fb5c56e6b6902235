"""Pictures of an estimate have the log's own times on their axis."""

import pytest
from matplotlib.figure import Figure

import tropical_exact as te

LINE = te.EventGraph(["a", "$b$"], [("a", "a", [10, 40], 1), ("a", "$b$", [2, 3], 0)])
NIGHT = LINE.estimate({"a": ["31.12.2026 23:59:20", "31.12.2026 23:59:50", "01.01.2027 00:00:25"]})


def ticks(axis):
    axis.figure.draw_without_rendering()
    return {
        label.get_text(): at
        for label, at in zip(axis.get_ticklabels(), axis.get_ticklocs(), strict=True)
    }


def test_the_bars_stand_at_the_times_that_the_axis_shows():
    ax = te.plots.plot_timeline(NIGHT, ax=Figure().subplots())
    midnight = ticks(ax.xaxis)["00:00:00\n01.01.2027"]
    bars = [s[:, 0] - midnight for lines in ax.collections for s in lines.get_segments()]
    expected = [(-40, -40), (-38, -37), (-10, -10), (-8, -7), (25, 25), (27, 28)]
    assert sorted(map(tuple, bars)) == expected
    ax.set_xlim(midnight + 0.9, midnight + 1.6)
    assert ticks(ax.xaxis)["00:00:01.2"] == pytest.approx(midnight + 1.2)


def test_curves_against_the_event():
    ax = te.plots.plot_trajectories(NIGHT, ["a"], Figure().subplots())
    assert list(ax.lines[0].get_ydata() - ticks(ax.yaxis)["00:00:00\n01.01.2027"]) == [-40, -10, 25]


def test_numbers_keep_the_unit_of_the_log():
    found = LINE.estimate({"a": ["0 ms", "20000 ms"]})
    ax = te.plots.plot_timeline(found, ["a"], Figure().subplots(), events=[1])
    assert (ax.get_xlabel(), *ax.lines[0].get_xdata()) == ("time [ms]", 20_000, 20_000)


def test_times_that_nothing_bounds():
    for log in {"a": [None, "08:00", None]}, {"a": [None]}:
        ax = te.plots.plot_timeline(LINE.estimate(log, "unknown"), ax=Figure().subplots())
        assert ticks(ax.xaxis)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"events": [3]}, "the last is 2"), ({"transitions": ["c"]}, "no transition 'c'")],
)
def test_bad_arguments(options, message):
    with pytest.raises(te.TropicalError, match=message):
        te.plots.plot_timeline(NIGHT, ax=Figure().subplots(), **options)
