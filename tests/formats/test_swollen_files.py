"""Small files that would take minutes or gigabytes to parse are refused; honest ones are read."""

import tomllib
import zipfile

import pytest
import xlsxwriter

import tropical_exact as te
from tropical_exact.formats import workbook_parts

LOOP = te.EventGraph(["a"], [("a", "a", 2, 1)])
SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
MODEL = 'transitions = ["a"]\nplaces = [{from = "a", to = "a", time = 2, tokens = 1}]\n'


@pytest.fixture
def changed(tmp_path):
    """Return a workbook of `LOOP`, in whose parts some text is put before some other."""
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["from", "to", "time", "tokens", "note"])
        sheet.write_row(1, 0, ["a", "a", 2, 1, "fine"])
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def change(*insertions):
        for name, before, text in insertions:
            assert before in parts[name]
            parts[name] = parts[name].replace(before, text + before, 1)
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in parts.items():
                archive.writestr(name, text)
        return path

    return change


@pytest.mark.parametrize(
    ("part", "before", "tag"),
    [
        ("xl/styles.xml", "</cellXfs>", "<xf/>"),
        ("xl/workbook.xml", "</sheets>", "<a/>"),
        ("xl/_rels/workbook.xml.rels", "</Relationships>", "<a/>"),
        (STRINGS, "</sst>", "<si/>"),
        (STRINGS, "</t>", "xxxxxxxxxxxxxxxxxxxxxxxx"),
        (SHEET, "</row>", "<c/>"),
        (SHEET, "</sheetData>", "<row/>"),
        (SHEET, "</worksheet>", "<a>"),
    ],
)
def test_a_swollen_part_is_refused_before_it_is_parsed(changed, part, before, tag):
    with pytest.raises(te.ModelError, match=f"the part {part} is too large for a real workbook"):
        te.load(changed((part, before, tag * 1_500_000)))


def test_parts_that_are_not_needed_are_not_parsed(changed):
    unread = ["docProps/core.xml", "xl/theme/theme1.xml", "[Content_Types].xml"]
    assert te.load(changed(*((part, "</", "<not XML") for part in unread))) == LOOP


def test_prefixes_and_guides_to_pronunciation(changed):
    prefix = 'xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    name = "<x:r><x:t>a</x:t></x:r> <x:rPh><x:t>ei</x:t></x:rPh>"
    cells = f'<x:c t="inlineStr"><x:is>{name}</x:is></x:c>' * 2
    row = f"<x:row {prefix}>{cells}<x:c><x:v>2</x:v></x:c><x:c><x:v>1</x:v></x:c></x:row>"
    assert te.load(changed((SHEET, "</sheetData>", row))).places == LOOP.places * 2


def test_as_many_styles_as_a_spreadsheet_allows(changed):
    style = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"><alignment/></xf>'
    assert te.load(changed(("xl/styles.xml", "</cellXfs>", style * 65_489))) == LOOP


def test_a_real_sheet_needs_no_spare_tags(changed, monkeypatch):
    monkeypatch.setattr(workbook_parts, "_SPARE_TAGS", 0)
    monkeypatch.setattr(workbook_parts, "_SPARE_BYTES", 0)
    cells = '<c r="A{0}" t="s"><v>5</v></c><c r="B{0}" t="s"><v>5</v></c><c r="C{0}"><v>2</v></c>'
    row = f'<row r="{{0}}">{cells}<c r="D{{0}}"><v>1</v></c></row>'
    path = changed((SHEET, "</sheetData>", "".join(map(row.format, range(3, 3001)))))
    assert te.load(path).places == LOOP.places * 2999


def test_a_repetitive_sheet_whose_cells_have_no_addresses(changed):
    ends = '<c t="s"><v>5</v></c>' * 2
    row = f"<row>{ends}<c><v>{{}}</v></c><c><v>1</v></c>{'<c/>' * 60}</row>"
    path = changed((SHEET, "</sheetData>", "".join(map(row.format, range(4000)))))
    assert [place.time for place in te.load(path).places] == [2, *range(4000)]


def test_a_cell_that_is_given_twice_alike(changed):
    assert te.load(changed((SHEET, '<c r="D2"', '<c r="C2"><v>2</v></c>'))) == LOOP


def test_empty_cells_in_the_last_column(changed):
    rows = "".join(f'<row r="{k}"><c r="XFD{k}" s="0"/></row>' for k in range(3, 5_000))
    assert te.load(changed((SHEET, "</sheetData>", rows))) == LOOP


def test_one_long_text_in_many_cells(changed):
    rows = '<row><c t="s"><v>6</v></c></row>' * 5_000
    with pytest.raises(te.ModelError, match="characters, which is too large"):
        te.load(changed((STRINGS, "fine", "x" * 30_000), (SHEET, "</sheetData>", rows)))


@pytest.mark.parametrize(
    ("part", "before", "text", "cause"),
    [
        (STRINGS, "<sst", '<!DOCTYPE sst [<!ENTITY a "aaaa">]>', "DOCTYPE"),
        (
            SHEET,
            "</worksheet>",
            '<mergeCell ref="F2:XFD1048576"/><mergeCell ref="A2"/>' * 99,
            "lap",
        ),
        (SHEET, "</row>", "<!--" + " " * 2_200_000, "far too long"),
        (SHEET, "</row>", '<c r="A1"><v>1</v></c>', "a cell twice"),
        ("xl/workbook.xml", "</sheets>", '<sheet name="B" r:id="rId1"/>', "the same part"),
        ("xl/styles.xml", "</cellXfs>", "<xf/>" * 100_000, "more than 100,000 styles"),
    ],
    ids=["entities", "merges", "comment", "cells", "sheets", "styles"],
)
def test_what_no_spreadsheet_writes(changed, part, before, text, cause):
    with pytest.raises(te.ModelError, match=f"damaged.*{cause}"):
        te.load(changed((part, before, text)))


@pytest.mark.parametrize("part", ["a.", '"a b" . ', "'#'.", "1."])
@pytest.mark.parametrize("form", ["{}z = 1", "[{}z]", "[[{}z]]", "initial = {{ {}z = 1 }}"])
@pytest.mark.parametrize("name", ['"it\'s #1"', "'''\"'''", '"""a\\""" ""x"""" # \''])
def test_a_long_dotted_key(load, monkeypatch, form, part, name):
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(te.ModelError, match="line 4: a dotted key has more than 8 parts"):
        load("toml", f"{MODEL}name = {name}\n{form.format(part * 30_000)}")


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_dots_in_texts_and_comments(load, quote):
    dots = "a." * 50
    assert load("toml", f"# {dots}\nname = {quote}{dots}{quote}\n{MODEL}").name == dots


@pytest.mark.parametrize("opening", ["[", "{a=", "[{a="])
def test_deep_nesting(load, opening):
    with pytest.raises(te.ModelError, match="nested too deeply"):
        load("toml", f"{MODEL}initial = {opening * 30_000}")
