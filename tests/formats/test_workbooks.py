"""Workbooks and data frames give what the same table gives as CSV."""

import random
import subprocess
import sys
import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tropical_exact as te
from tropical_exact.formats import workbook_parts

from .test_real_logs import CELL, LOGS, PLAIN

TITLES, *LINES = (
    line.split(",") for line in (LOGS / "plain.csv").read_text(encoding="utf-8").splitlines()
)
ROWS = [TITLES, *(list(map(float, line)) for line in LINES)]
FIRST = CELL.estimate({"mill": [None, "8.5"]})
PLACES = [["from", "to", "time", "tokens"], ["a", "b", 0.1, None], ["b", "a", "[2, 5]", 2]]
GRAPH = te.EventGraph(["a", "b"], [("a", "b", "0.1", 0), ("b", "a", [2, 5], 2)])


@pytest.fixture
def book(tmp_path):
    def saved(*sheets, active=0, change=lambda sheet: None):
        made = openpyxl.Workbook()
        made.remove(made.active)
        for number, rows in enumerate(sheets):
            sheet = made.create_sheet(f"S{number}")
            for row in rows:
                sheet.append(row)
            change(sheet)
        made.active = active
        made.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return saved


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, change(data) if "sheet1" in name else data)
    return path


def test_a_log_and_a_table_of_places(book):
    assert CELL.estimate(book([["Shift report"], [], *ROWS])) == CELL.estimate(LOGS / "plain.csv")
    assert te.load(book(PLACES)) == GRAPH
    both = book(PLACES, ROWS)
    assert (te.load(both), CELL.estimate(both)) == (GRAPH, PLAIN)


def test_dates_are_read_to_the_millisecond(book):
    rng, line = random.Random(0), te.EventGraph(["a"], [])
    moments = [
        datetime(2026, 3, 2) + timedelta(milliseconds=rng.randrange(10**11)) for _ in range(500)
    ]
    rows = [["Sensor", "Timestamp"], *(["a", moment] for moment in moments)]
    assert line.estimate(book(rows))["a"][0][1:] == line.estimate({"a": moments})["a"][0]


def test_times_of_day_durations_and_a_date_beside_a_time(book):
    line = te.EventGraph(["a"], [])
    assert line.estimate(book([["a"], [time(23, 59)], [time(0, 1)]]))["a"][0] == [86_340, 86_460]
    assert line.estimate(book([["a"], [timedelta(hours=1)], [timedelta(hours=49)]]))["a"][0] == [
        3600,
        176_400,
    ]
    rows = [["Date", "Time", "Sensor"], [datetime(1970, 1, 3), time(0, 0, 5), "a"]]
    assert line.estimate(book(rows))["a"][0][1] == 172_805


def test_a_unit_in_the_format_of_a_cell(book):
    def in_minutes(sheet):
        sheet["B2"].number_format = '0.0 "min"'

    found = CELL.estimate(book([["k", "mill"], [1, 0.125]], change=in_minutes))
    assert found["mill"][0][1] == 7.5


def test_formulas(book):
    path = book([["k", "mill"], [1, "=8+0.5"]])
    with pytest.raises(te.ModelError, match="sheet 'S0': line 2: column 2 holds a formula whose"):
        CELL.estimate(path)
    result = b"<v>8.500000000000002</v>"
    saved = rewritten(path, lambda xml: xml.replace(b"<v />", result).replace(b"<v></v>", result))
    assert CELL.estimate(saved) == FIRST


def test_the_choice_of_a_sheet(book):
    with pytest.warns(te.ModelWarning, match="the sheet 'S1' is read, but not 'S0'"):
        assert CELL.estimate(book(ROWS[:2], ROWS, active=1)) == PLAIN
    with pytest.raises(te.ModelError, match=r"no header.*other sheets"):
        CELL.estimate(book([["x"]], [["y"]]))
    with pytest.raises(te.ModelError, match=r"sheet 'S0': line 4: mill: .*#DIV/0!"):
        CELL.estimate(book([[], *ROWS[:2], [2, "#DIV/0!", 1]]))


def test_a_workbook_that_unpacks_too_far_is_not_unpacked(book, monkeypatch):
    path = book(ROWS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(workbook_parts.MAX_UNPACKED_BYTES))
    monkeypatch.delattr(zipfile.ZipFile, "open")
    for read in CELL.estimate, te.load:
        with pytest.raises(te.ModelError, match="more than the limit of 256 MiB"):
            read(path)


def test_a_far_cell_does_not_fill_the_memory(book):
    def far(sheet):
        sheet["XFD5000"] = 1

    with pytest.raises(te.ModelError, match="more than 20,000,000 cells"):
        CELL.estimate(book(ROWS, change=far))


def test_damaged_workbooks(book):
    rng, refused = random.Random(0), 0

    def damaged(xml):
        at = rng.randrange(len(xml))
        return xml[:at] + rng.choice([b"", b"<", b"9" * 30, b"A", b"-"]) + xml[at + 1 :]

    for _ in range(60):
        try:
            CELL.estimate(rewritten(path := book(ROWS), damaged))
        except te.TropicalError as error:
            refused += str(error).startswith(str(path))
    assert refused > 20
    for data, cause in [
        (book(ROWS).read_bytes()[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), r"old \.xls"),
    ]:
        path.write_bytes(data)
        with pytest.raises(te.ModelError, match=cause):
            te.load(path)


def test_without_the_extra(book, monkeypatch):
    path = book(ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    for call in CELL.estimate, PLAIN.save:
        with pytest.raises(te.MissingExtraError, match="xlsx"):
            call(path)


def test_names_and_long_numbers_are_written_as_text(tmp_path):
    names = ["=1+1", "#N/A", "007", "@x"]
    graph = te.EventGraph(names, [])
    found = graph.estimate(
        {n: [t] for n, t in zip(names, ["0.5", 10**20, "1/3", -2], strict=True)}, "unknown"
    )
    for name in "out.xlsx", "out.csv":
        found.save(tmp_path / name)
        assert graph.estimate(tmp_path / name, "unknown") == found
    titles, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in titles[1:]] == [(n, "s") for n in names]
    assert [cell.value for cell in row] == [0, 0.5, str(10**20), "1/3", -2]
    assert (tmp_path / "out.csv").read_text(encoding="utf-8").startswith("k,'=1+1,'#N/A,007,'@x\n")


def test_a_name_that_a_workbook_cannot_hold(tmp_path):
    for name in "a\ufffe", "a" * 40_000:
        with pytest.raises(te.TropicalError, match="CSV"):
            te.EventGraph([name], []).estimate([()]).save(tmp_path / "out.xlsx")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["plain", "units", "unit_header", "clock", "iso", "long"])
def test_frames(name):
    assert CELL.estimate(pd.read_csv(LOGS / f"{name}.csv")) == CELL.estimate(LOGS / f"{name}.csv")


def test_the_types_of_pandas():
    frame = pd.read_csv(LOGS / "iso.csv", index_col="k").apply(pd.to_datetime)
    expected = CELL.estimate(LOGS / "iso.csv")
    assert CELL.estimate(frame) == expected
    assert CELL.estimate(frame.apply(lambda c: c.dt.tz_convert("Etc/GMT-9"))) == expected
    assert CELL.estimate(frame.apply(lambda c: c.dt.tz_localize(None))) == expected
    for gaps in [None, 8.5], [pd.NA, "8.5"], pd.to_timedelta([None, 8500], "ms"):
        assert CELL.estimate(pd.DataFrame({"mill": gaps})) == FIRST
    tenths = pd.DataFrame({"mill": np.array([0, 8.1], np.float32)})
    assert CELL.estimate(tenths)["mill"][0][1] == te.scalar("8.1")
    nanoseconds = pd.to_datetime(["1970-01-01 00:00:01.000000001"])
    for title in "sensor", "Tag":
        indexed = pd.DataFrame({title: ["mill"]}, nanoseconds)
        assert CELL.estimate(indexed)["mill"][0][1] == te.scalar("1.000000001")


def test_a_frame_of_places():
    frame = pd.DataFrame(PLACES[1:], columns=PLACES[0])
    assert te.load(frame) == te.EventGraph(["a", "b"], frame) == GRAPH


def test_faults_in_a_frame_name_its_row():
    with pytest.raises(te.ModelError, match="The data frame: row 1: mill: "):
        CELL.estimate(pd.DataFrame({"mill": [0, "soon"]}))
    with pytest.raises(te.ContradictionError, match="The data frame: row 1: "):
        CELL.estimate(pd.DataFrame({"sensor": ["mill", "mill"], "time": [8, 99]}))
    with pytest.raises(te.ModelError, match="'time' has 1 row, but 'sensor' has 2"):
        CELL.estimate({"sensor": ["mill", "mill"], "time": [8]})


def test_pandas_and_openpyxl_are_not_imported_for_a_csv_file():
    code = (
        "import sys, tropical_exact as te; "
        "te.example('bottling').estimate(te.example_log('bottling'), tolerance=1); "
        "assert not {'pandas', 'openpyxl'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
