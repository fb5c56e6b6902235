"""The options that settle how a log is read, and what `watch` says of a doubtful one."""

import io

import pytest

import tropical_exact as te
from tropical_exact.formats.log_choices import Choices
from tropical_exact.formats.log_header import HeaderFinder
from tropical_exact.formats.log_stream import header_of

from ..formats.test_log_options import EXPORTS
from .test_log_commands import run


def both(model, name, *options, status=(0, 0)):
    """Run `estimate` and `watch` on one log."""
    model, log = EXPORTS / f"{model}.toml", EXPORTS / f"{name}.csv"
    options = "--tolerance", "0.5", *options
    return (
        run("estimate", model, log, *options, status=status[0]),
        run("watch", model, *options, given=log.read_bytes(), status=status[1]),
    )


@pytest.mark.parametrize(
    ("model", "name", "status", "told", "remedy", "events"),
    [
        ("feed", "wincc", (1, 1), "--time-column", "--time-column TimeString", 3),
        ("feed", "lifecycle", (0, 0), "--where", "--where lifecycle:transition=start", 2),
        ("feed", "edges", (0, 0), "--where", "--where Value=1 --where Tag=saw", 2),
        ("line", "spring", (1, 0), "--timezone", "--timezone Europe/Berlin", 30),
        ("line", "autumn", (1, 0), "--timezone", "--timezone Europe/Berlin", 30),
        ("line", "historian", (1, 1), "'tagpath', 't_stamp'", "--sensor-column tagpath", 30),
        (
            *("line", "german", (1, 1), "'Zeitstempel', 'Maschine'"),
            *("--time-column Zeitstempel --sensor-column Maschine", 30),
        ),
    ],
)
def test_the_option_is_named_and_settles_it(model, name, status, told, remedy, events):
    for result in both(model, name, status=status):
        assert told in result.stderr
    for result in both(model, name, *remedy.split()):
        assert ("count from 1970" in result.stderr) == (name == "historian")
        notes = "Note: The first", "Note: The times count from 1970"
        assert all(line.startswith(notes) for line in result.stderr.splitlines())
        assert result.stdout.splitlines()[-1].startswith(f"{events},")


@pytest.mark.parametrize(
    ("model", "name", "status", "told"),
    [
        ("feed", "start_complete", (0, 0), '--time-column "Start Timestamp"'),
        ("feed", "cut_last_line", (0, 0), "line 4: the last line seems to be cut off"),
        ("feed", "unsorted", (0, 0), "saw at line 3 is earlier than at line 2"),
        ("line", "overlap", (1, 0), "repeat those at line"),
        ("line", "swap", (1, 0), "unload at line 30 is earlier than at line 28"),
        ("line", "two_missed", (1, 0), "missing"),
    ],
)
def test_watch_tells_what_estimate_does(model, name, status, told):
    for result in both(model, name, status=status):
        assert told in result.stderr


def test_bad_options():
    for options, status, told in [
        (["--where", "Value"], 2, "write it like"),
        (["--where", "Value=1", "--where", "Value=0"], 2, "given twice"),
        (["--where", "Value=7"], 1, "keeps no row"),
        (["--where", "Wert=1"], 1, "'Timestamp', 'Tag', 'Value'"),
        (["--time-column", "Zeit"], 1, "'Timestamp', 'Tag', 'Value'"),
        (["--timezone", "Mars"], 1, "no zone 'Mars'"),
    ]:
        for result in both("feed", "edges", *options, status=(status, status)):
            assert told in result.stderr


def test_watch_writes_local_time_across_a_change():
    lines = both("line", "autumn", "--timezone", "Europe/Berlin")[1].stdout.splitlines()
    assert "2026-10-25 02:59:16.5+02:00" in lines[27]
    assert "2026-10-25 02:00:06.5+01:00" in lines[28]


@pytest.mark.parametrize("times", [["02:40", "02:50"], ["02:50", "03:00", "03:10"]])
def test_watch_tells_of_an_hour_that_the_order_leaves_open(times):
    given = "".join(["sensor,time\n", *(f"saw,2026-10-25 {time}\n" for time in times)])
    told = run("watch", EXPORTS / "feed.toml", "--timezone", "Europe/Berlin", given=given).stderr
    assert told.count("comes twice") == 1


@pytest.mark.parametrize(
    ("row", "most"),
    [
        ("2026-03-14 06:00:51,saw,P001,ok run", 1),
        ("14.03.2026 06:00:51;saw", 1),
        ("saw,1773468051000,1", 1),
        ("7,8.5,11", 1),
        ("06:00:51\t06:01:22", 1),
        ("saw 51", 1),
        ("51", 1),
        ("2026-03-14 06:00:51", 1),
        ("2026-03-14 06:00:51,door,P001", 3),
    ],
)
def test_rows_without_a_header_are_told_before_more_are_awaited(row, most):
    def refuse(message):
        raise te.ModelError(message)

    lines = io.StringIO(f"{row}\n" * (most + 1))
    with pytest.raises(te.ModelError, match=r"line 1: there is no header.*tail -n \+1 -f"):
        header_of(lines, HeaderFinder(["saw", "wash"], Choices()), refuse)
    assert lines.read() == f"{row}\n"


def test_watch_ends_on_the_rows_that_tail_gives():
    rows = (EXPORTS / "long.csv").read_bytes().splitlines(keepends=True)[-10:]
    told = run("watch", EXPORTS / "line.toml", given=b"".join(rows), status=1).stderr
    assert told.splitlines()[-1].startswith("Error: line 1: there is no header")


def test_a_preamble_is_not_taken_for_rows():
    result = run("watch", EXPORTS / "feed.toml", given="2026-03-14;06:00\nTag;Time\nsaw;06:01\n")
    assert "Still waiting" in result.stderr
    assert len(result.stdout.splitlines()) == 2
    given = "Exported;2026-03-14 06:00;by;Ann\n# saw;06:00\n\nTag;Time\nsaw;06:00:51\n"
    result = run("watch", EXPORTS / "feed.toml", given=given)
    assert (result.stderr, len(result.stdout.splitlines())) == ("", 2)


@pytest.mark.parametrize("preamble", ["2026-03-14\n", "Made: 05:00\nFrom: 06:00\nTo: 14:00\n"])
def test_a_preamble_with_times_is_passed_over_in_silence(preamble):
    result = run("watch", EXPORTS / "feed.toml", given=f"{preamble}tag,time\nsaw,06:01\n")
    assert (result.stderr, len(result.stdout.splitlines())) == ("", 2)


def test_a_preamble_may_name_transitions():
    given = "Machine,saw,since,2026-03-14\nMachine,wash,since,2026-03-14\ntag,time\nsaw,06:01\n"
    assert len(run("watch", EXPORTS / "feed.toml", given=given).stdout.splitlines()) == 2
