"""Matrices and logs as text."""

import random

import pytest

import tropical_exact as te
from tropical_exact import EPS

from ..instances import ENTRIES, rows

A = te.Matrix([[EPS, "19/20", 3], [-2, -10, 0]])
LINE = te.EventGraph(["a", "B", "c"], [("a", "a", [1, 9], 1), ("a", "B", 1), ("a", "c", [0, 5])])
LOG = {"B": [0, "5/2", None, 8], "c": [0, 3, None, None]}


@pytest.mark.parametrize(
    "text",
    [
        "#([%0 0.95 3; -2 -10 %1])",
        "// from the tutorial\nA = #([%0, 0.95, ..\n 3\n -2, -10, 0]);\n",
        "maxplus([-%inf .95 3;-2 -10 0;])",
        "[[-inf, 0.95, 3],\n [-2, -10, 0]]",
        "-inf,0.95,3,\r\n,,,\r\n-2,-10,0,\r\n",
        '\ufeffTimes of week 3\nu,v,w\n"ε","0,95","3"\n−2, −10, 0',
        "sep=;\n-inf;0,95;3\n-2;-10;0",
        "-inf\t0,95\t3\n-2\t-10\t0",
        "# a remark\n  .  0,95   3\n -2   -10   0\n\n",
        "eps 19/20 3\n-2 -10 0",
        str(A),
        repr(A),
    ],
)
def test_spellings_of_a_matrix(text):
    assert te.parse_matrix(text) == A


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no matrix"),
        ("1 2\n3", "line 2: this row has 1 entry"),
        ("1,,2\n3,4,5", "line 1: entry 2 is empty"),
        ("x 2\n3 4", "line 1: entry 1: 'x'"),
        ("x 2 3\n3 4", "line 1: entry 1: 'x'"),
        ("nan,NA\n3,4", "line 1: entry 1: NaN"),
        ("0,1;\n2,0;", "line 2: '2,0;' may be one number with a decimal comma"),
        ("–inf,–5\n1,2\n3,4", "line 1: entry 1"),
        ("1 500\t2 500\n3 500\t4 500", "line 1: '1 500' may be one number or two"),
        ("1\u00a0500\n2\u202f500", "line 1: entry 1"),
        ("[1\u00a0500]", "line 1: entry 1"),
        ("#NV;1\n1;2", "line 1: entry 1"),
        ("####,1\n1,2", "line 1: entry 1"),
        ("[1,5 2,5; 3,5 4,5]", "line 1: in '1,5 2,5' the commas may be decimal marks"),
        ("#REF!,1\n3,4", "line 1: entry 1"),
        ("1,2;3,4", "one row with decimal commas, or several"),
        ("1\t1,000\n2\t3", "line 1: '1,000' is ambiguous"),
        ("#([1 - 2])", "entry 2: '-'"),
        ("#([1 2])'", "must end with"),
        ("#([1 2; 3 4]", "must end with"),
        ("[1 2] [3 4]", "blocks"),
        ("[[1 2] [3 4]]", "blocks"),
        ("[1,,2]", "empty"),
        ("5 6\n[1 2]", "line 1: there is something before"),
        ("[1 2]\n[3 1e999999999]", "line 2: entry 2: .*exponent"),
        ("[__import__('os').getpid()]", "not an exact number"),
    ],
)
def test_faults_in_a_matrix(tmp_path, text, message):
    (tmp_path / "A.txt").write_text(text, encoding="utf-8")
    with pytest.raises(te.ModelError, match=rf"A\.txt: .*{message}"):
        te.read_matrix(tmp_path / "A.txt")


@pytest.mark.parametrize("kind", ENTRIES)
def test_matrices_are_read_back(tmp_path, kind):
    rng = random.Random(kind)
    for _ in range(30):
        M = te.Matrix(rows(rng, rng.randint(1, 3), rng.randint(1, 3), kind, top=0.1))
        assert te.parse_matrix(te.format_matrix(M)) == M
        assert te.parse_matrix(te.format_matrix(M, "scilab")) == M
    for suffix in "csv", "sce":
        te.write_matrix(M, tmp_path / f"M.{suffix}")
        assert te.read_matrix(tmp_path / f"M.{suffix}") == M
    te.write_matrix(M, tmp_path / "M.tex")
    assert (tmp_path / "M.tex").read_text(encoding="utf-8") == M.to_latex() + "\n"


@pytest.mark.parametrize(
    "text",
    [
        "k,B,c\n0,0,0\n1,2.5,3\n2,,\n3,8,\n",
        "Shift 2\n\nC;b;Event;# operator\n0;0;0;Al\n;;;\n3;2,5;1\n;8;3\n",
        "step\tB\tc\n1\t5/2\t3\n\n3\t8\t\n",
    ],
)
def test_spellings_of_a_log(tmp_path, text):
    (tmp_path / "log.csv").write_text(text, encoding="utf-16")
    assert LINE.estimate(tmp_path / "log.csv") == LINE.estimate(LOG)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k,B,cc\n0,0,0", "line 1: column 3: there is no transition 'cc'"),
        ("B,b\n0,0", "line 1: the column 'B' comes twice"),
        ("0,0\n2,3", "line 1: there is no header"),
        ("k,B\n", "line 1: there is no reading"),
        ("k,B\n1,2\n1,3", "line 3: event 1 comes after event 1"),
        (f"k,B\n{10**15},2", "line 2: .* more than the limit"),
        ("B,c\n0,0\n,\n8,8", "line 3: this empty row may be an event"),
        ("B\n0\n\n8", "line 3: this empty row may be an event"),
        ("B,c\n0,0\n3", "line 3: the row has 1 cell,"),
        ("k,B\n1,NaN", "line 2: B: 'NaN' is no time. Leave a missed reading empty"),
        ("k,B\n1,soon", "line 2: B: 'soon'"),
        ("k,B\n1,2\n#N/A,", "line 3"),
        ("B\n0\n#N/A\n5", "line 3"),
        ("Title\nk,B\n1,2\n\n2,50", r"line 5: .*event 2, sensor B: it reads 50, .*\[3, 11\]"),
    ],
)
def test_faults_in_a_log(tmp_path, text, message):
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    with pytest.raises(te.TropicalError, match=rf"log\.csv: {message}"):
        LINE.estimate(tmp_path / "log.csv")


def test_numbered_transitions_do_not_turn_readings_into_a_header(tmp_path):
    chain = te.EventGraph(["0", "1", "2", "5"], [("1", "2", 1), ("2", "5", 1), ("5", "0", 1)])
    log = tmp_path / "log.csv"
    for text in "1\n0\n1,5\n3,5", "Week 3\n1\n0\n1,5\n3,5":
        log.write_text(text, encoding="utf-8")
        assert chain.estimate(log)["2"][0] == [0, "2.5", "4.5"]
    for text in "T1\n0\n0\n5", "k,T1\n1,2\n2,4":
        log.write_text(text, encoding="utf-8")
        with pytest.raises(te.ModelError, match=r"line 1: .*no transition 'T1'"):
            chain.estimate(log)
