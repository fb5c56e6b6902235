"""What a workbook shows is what is read: formats, formulas and merged cells."""

import re
from datetime import datetime

import pytest
import xlsxwriter

import tropical_exact as te

from ..instances import DATA

TITLES = ["from", "to", "time", "tokens"]
PAIR = te.EventGraph(["a", "b"], [])
DAY = 86_400


@pytest.fixture
def written(tmp_path):
    """Write rows with XlsxWriter. A cell may be a pair of a value and its number format."""

    def write(rows, merged=(), change=lambda book, sheet: None, **options):
        with xlsxwriter.Workbook(path := tmp_path / "book.xlsx", options) as book:
            sheet = book.add_worksheet()
            for area in merged:
                sheet.merge_range(area, None)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    value, form = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(r, c, value, book.add_format({"num_format": form}))
            change(book, sheet)
        return path

    return write


def loop(time):
    return [TITLES, ["a", "a", time, 1]]


@pytest.mark.parametrize(
    ("value", "form", "time", "unit"),
    [
        (1500, '0.0," s"', "1.5", "s"),
        (1540, '#,##0.0,\\ "sec"', "1.54", "s"),
        (2_500_000, '0.0,," s"', "2.5", "s"),
        (1500, '0,.0" s"', "1.5", "s"),
        (1500, '0.0,"k"', 1500, None),
        (1500, '#,##0" s"', 1500, "s"),
        (1500, "#\\ ##0", 1500, None),
        (30, '[>=60]0" min";0" s"', 30, "s"),
        (90, '[>=60]0" min";0" s"', 90, "min"),
        (500, '[>=1000000]0,," s";[>=1000]0," ms";0" us"', 500, "us"),
        (5000, '[Red][>=1000000]0,," s";[>=1000]0," ms";0" us"', 5, "ms"),
        (30, '[>=60]0" min";0', 30, None),
        (-3, '0" min";-0" s"', -3, "s"),
        (-3, '0" min";[Red]-0', -3, "min"),
        (0, '0" min";-0" min";"-"', 0, "min"),
        (2, '"a;b"0;0" s"', 2, None),
        (2, 'General" h"', 2, "h"),
        (2, '0" (min)"', 2, "min"),
        (2, "0\\ [$min-407]", 2, "min"),
        (2, "0.0 s", 2, "s"),
        (2, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', 2, None),
        (0.5, "0%", "0.5", None),
        (1.5, "# ?/?", "1.5", None),
        (1.5, "# ??/100", "1.5", None),
        (2, "Standard", 2, None),
        (2, 44, 2, None),  # the built-in format for accounts
        (0.5, 21, DAY // 2, "s"),
        (0.5, "hh:mm:00", DAY // 2, "s"),
        (0.5, "hh:mm:ss\\.000", DAY // 2, "s"),
        (1500, "0.00E+00", 1500, None),
        (0.5, '[<1]h:mm;0" d"', DAY // 2, "s"),
        (2, '[<1]h:mm;0" d"', 2, "d"),
    ],
)
def test_number_formats(written, value, form, time, unit):
    graph = te.load(written(loop((value, form))))
    assert (graph.places[0].time, graph.unit) == (te.scalar(time), unit)


@pytest.mark.parametrize("form", ["0.0,", "0\\.0", '0":"00', '0"000"', '0" h "00" min"', '0%" s"'])
def test_a_format_that_shows_another_number(written, form):
    with pytest.raises(te.ModelError, match="line 2: column 3 holds 130, but its format"):
        te.load(written(loop((130, form))))
    assert te.load(written([[*TITLES, "note"], ["a", "a", 2, 1, (130, form)]])).places[0].time == 2


def test_words_that_may_be_units(written):
    rows = [TITLES, ["a", "b", (2, '0" Std"'), (1, '0" pallet"')]]
    assert te.load(written([*rows, ["b", "a", (3, '0" Std"'), (4, '0" pallets"')]])).unit is None
    with pytest.warns(te.ModelWarning, match="column 3 show 'Std', 'Sek'"):
        te.load(written([*rows, ["b", "a", (3, '0" Sek"'), 1]]))


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("form", ["d hh:mm", "hh:mm", "[h]:mm:ss", "mm:ss.0", 'd" days "h" h"'])
def test_durations(written, form, from_1904):
    days = [0.25, 1, 1.25, 59.5, 60, 60.5, 61.5, 400.5, -0.5]
    rows = [TITLES, *(["a", "a", (x, form), 1] for x in days)]
    graph = te.load(written(rows, date_1904=from_1904))
    assert [place.time for place in graph.places] == [int(x * DAY) for x in days]


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize(
    "form",
    [
        *("yyyy-mm-dd hh:mm", "hh:mm:ss", "ddd h:mm AM/PM", "[$-407]d. mmm", 22, 31),
        *("yyyy-mm-dd hh:00", "yyyy-mm-dd hh:mm:ss\\+00:00", "hh:mm:ss:000", "hh:mm:ss.###"),
    ],
)
def test_dates_stay_dates(written, form, from_1904):
    moment = datetime(2026, 3, 2, 8, 0, 1, 500_000)
    path = written([["a"], [(moment, form)]], date_1904=from_1904)
    assert PAIR.estimate(path) == PAIR.estimate({"a": [moment]})


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_a_formula_that_was_never_calculated(written, mode):
    def set_mode(book, sheet):
        book.set_calc_mode(mode)

    for read, rows in [
        (te.load, loop("=60*2")),
        (te.load, [["# initial", "=1+1"], *loop(1)]),
        (te.load, [[*TITLES, "delay"], ["a", "a", 1, 1, "=1+1"]]),
        (PAIR.estimate, [["k", "a"], [1, "=1+1"]]),
    ]:
        with pytest.raises(te.ModelError, match="holds a formula whose result was not saved"):
            read(written(rows, change=set_mode))


def test_formulas_that_do_no_harm(written):
    def given(book, sheet):
        sheet.write_formula("C2", "=60*2", None, 120)

    def calculated(book, sheet):
        book.calc_on_load = False

    assert te.load(written(loop(0), change=given)).places[0].time == 120
    assert te.load(written(loop("=1-1"), change=calculated)).places[0].time == 0
    rows = [
        ["Total", "=SUM(C:C)"],
        [*TITLES, "note"],
        ["a", "a", 2, 1, "=C3"],
        ["# sum", "", "=C3"],
    ]
    assert te.load(written(rows)).places[0].time == 2


def test_a_result_of_zero_among_other_results(written):
    def given(book, sheet):
        sheet.write_formula("C2", "=60*2", book.add_format({"num_format": '0" s"'}), 120)
        sheet.write_formula("C3", "=1-1", book.add_format({"num_format": '0" s"'}), 0)

    with pytest.warns(te.ModelWarning, match="line 3: column 3 .* may not have been calculated"):
        graph = te.load(written([*loop(0), ["a", "a", 0, 1]], change=given))
    assert [place.time for place in graph.places] == [120, 0]


def test_a_spreadsheet_that_calculates_on_request(written):
    def as_excel_does(book, sheet):
        book.set_calc_mode("manual", calc_id=191029)

    assert te.load(written(loop("=1-1"), change=as_excel_does)).places[0].time == 0


def test_cells_that_are_merged_down_a_column(written):
    rows = [TITLES, ["a", "b", 1, 2], [None, "a", 3, None], ["b", "a", 4, 1]]
    places = [("a", "b", 1, 2), ("a", "a", 3, 2), ("b", "a", 4, 1)]
    assert te.load(written(rows, ["D2:D3", "A2:A3"])) == te.EventGraph(["a", "b"], places)
    log = [["sensor", "time"], ["a", 5], ["b", None], [None, 7]]
    expected = PAIR.estimate({"sensor": ["a", "b", "b"], "time": [5, 5, 7]})
    assert PAIR.estimate(written(log, ["B2:B3", "A3:A4"])) == expected


def test_merging_for_the_looks(written):
    rows = [["Plant"], TITLES, [], ["a", "a", 2, 1], [], ["# 2 more to come"]]
    tall = [f"{c}{line}:{c}{line + 1}" for c in "ABCD" for line in (2, 4)]
    assert te.load(written(rows, ["A1:D1", *tall, "A6:D6"])) == te.load(written(loop(2)))
    log = [["k", "Sensors"], [None, "a", "b"], [3, 5, 6]]
    expected = PAIR.estimate(written([["k", "a", "b"], log[2]]))
    assert PAIR.estimate(written(log, ["A1:A2", "B1:C1"])) == expected


def test_merged_cells_that_can_be_read_in_two_ways(written):
    with pytest.raises(te.ModelError, match="line 2: the cells C2:D2 are merged across columns"):
        te.load(written([TITLES, ["a", "b", 2]], ["C2:D2"]))
    with pytest.raises(te.ModelError, match="B2:C2 are merged across columns"):
        PAIR.estimate(written([["k", "a", "b"], [1, 5]], ["B2:C2"]))
    with pytest.raises(te.ModelError, match="D2:D3 hide a value"):
        te.load(written([TITLES, ["a", "b", 1, 2], ["b", "a", 3, 0]], ["D2:D3"]))


def test_an_empty_cell_in_the_last_corner():
    line = te.EventGraph(["saw", "unload"], [])
    assert len(line.estimate(DATA / "far.xlsx")) == 31


def test_text_in_several_styles(written):
    def in_two_runs(book, sheet):
        sheet.write_rich_string("A2", "s", book.add_format({"bold": True}), "aw")

    path = written([TITLES, [None, "saw", 2, 1]], change=in_two_runs)
    assert te.load(path).transitions == ("saw",)


def test_a_number_beyond_the_dates(written):
    with pytest.raises(te.ModelError, match=re.escape("line 2: column 3 holds 1000000000000")):
        te.load(written(loop((10**12, "yyyy-mm-dd"))))


def test_a_log_is_refused_only_for_the_columns_that_it_reads(written):
    rows = [["sensor", "time", "gap", "state"], ["a", 5, "=B2", "=1"], ["a", 7, (130, "0,"), 1]]
    assert PAIR.estimate(written(rows))["a"][0][1:] == [5, 7]
    with pytest.raises(te.ModelError, match="line 2: column 4 holds a formula"):
        PAIR.estimate(written(rows), where={"state": 1})
    with pytest.raises(te.ModelError, match="line 1: column 3 holds a formula"):
        PAIR.estimate(written([["k", "a", '="b"'], [1, 2, 3]]))
