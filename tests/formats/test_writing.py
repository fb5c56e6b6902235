"""A file holds what its name promises, and a write that fails or is ended leaves nothing."""

import json
import os
import signal
import subprocess
import sys
import tempfile

import openpyxl
import pytest
from click.testing import CliRunner

import tropical_exact as te
from tropical_exact.cli import commands
from tropical_exact.formats import drafts

CELL = te.example("assembly")
FOUND = CELL.estimate({"mill": [None, "8.5"]})
PROOF = te.max_controlled_invariant([[0]], [], te.span([[0]])).certificate


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    CELL.save("cell.toml")
    return lambda line: CliRunner().invoke(commands, line.split())


def test_a_simulated_log_in_each_format(run, tmp_path):
    for name in "run.csv", "run.XLSX", "run.tsv", "run.json", "run.out":
        assert run(f"simulate cell.toml --seed 1 --steps 3 --all -o {name}").exit_code == 0
    text = (tmp_path / "run.csv").read_text("utf-8")
    assert (tmp_path / "run.out").read_text("utf-8") == text
    assert (tmp_path / "run.tsv").read_text("utf-8") == text.replace(",", "\t")
    assert json.loads((tmp_path / "run.json").read_bytes())["steps"] == 3
    titles, *rows = (line.split(",") for line in text.split())
    cells = list(map(list, openpyxl.load_workbook("run.XLSX").active.values))
    assert cells == [titles, *(list(map(float, row)) for row in rows)]
    assert CELL.estimate("run.XLSX") == CELL.estimate("run.csv")
    assert run("estimate cell.toml run.csv -o bounds.json").exit_code == 0
    assert json.loads((tmp_path / "bounds.json").read_bytes())["events"] == 4


@pytest.mark.parametrize("command", ["simulate cell.toml", "estimate cell.toml absent.csv"])
@pytest.mark.parametrize("output", ["x.xls", "x.csv.gz", "x.png", "x.xlsx --json", "x.csv --json"])
def test_commands_refuse_a_name_for_another_format(run, command, output):
    result = run(f"{command} -o {output}")
    assert (result.exit_code, os.listdir()) == (1, ["cell.toml"])
    assert "but not as ." in result.stderr


def test_methods_refuse_a_name_for_another_format(tmp_path):
    for save, suffixes in (FOUND.save, "json ods parquet"), (PROOF.save, "xlsx csv toml"):
        for suffix in suffixes.split():
            with pytest.raises(te.ArgumentError, match=f"but not as .{suffix}"):
                save(tmp_path / f"x.{suffix}")
    with pytest.raises(te.ArgumentError, match=r"but not as \.xlsx"):
        te.write_matrix([[0]], tmp_path / "x.xlsx", "csv")
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(("name", "style"), [("A.html", "latex"), ("A.mat", "csv")])
def test_a_style_that_is_given_outranks_the_suffix(tmp_path, name, style):
    te.write_matrix([[1, 2]], tmp_path / name, style)
    assert te.read_matrix(tmp_path / name) == [[1, 2]]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o cell.toml/run.xlsx", "cannot write the file"),
        (f"-o {'x' * 300}.xlsx", "cannot write the file"),
        ("-o run.xlsx --steps 1048575", "at most 1,048,576 rows"),
    ],
    ids=["folder", "name", "rows"],
)
def test_a_workbook_that_cannot_be_written(run, options, cause):
    result = run(f"simulate cell.toml {options}")
    assert (result.exit_code, os.listdir()) == (1, ["cell.toml"])
    assert cause in result.stderr


def test_a_workbook_needs_no_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    names = ["a_x000D_b", "<a> & b", "pos_x1000_y"]
    graph = te.EventGraph(names, [])
    found = graph.estimate({name: [1] for name in names}, "unknown")
    found.save(tmp_path / "out.xlsx")
    assert graph.estimate(tmp_path / "out.xlsx", "unknown") == found


def test_a_number_that_is_too_long_for_a_cell(tmp_path):
    found = te.EventGraph(["a"], []).estimate({"a": [10**40_000]}, "unknown")
    with pytest.raises(te.ArgumentError, match="too long for a workbook"):
        found.save(tmp_path / "out.xlsx")


def test_a_file_system_without_links(tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    before = signal.getsignal(signal.SIGTERM)
    drafts.replace_file(tmp_path / "x", [b"a", b"b"])
    assert ((tmp_path / "x").read_bytes(), os.listdir(tmp_path)) == (b"ab", ["x"])
    assert signal.getsignal(signal.SIGTERM) is before


ENDED = """
import os, runpy, signal, sys, threading, time
from pathlib import Path
replace_file = runpy.run_path(sys.argv[1])["replace_file"]
def pieces():
    yield b"new"
    os.kill(os.getpid(), signal.{signal})
    time.sleep(0 if {status} == 0 else 60)
    yield b"er"
def write():
    replace_file(Path("x").absolute(), pieces())
{setup}
"""
NAMED = "os.O_TMPFILE = 0; "


@pytest.mark.skipif(os.name != "posix", reason="Windows ends a process without a signal")
@pytest.mark.parametrize(
    ("name", "setup", "status"),
    [
        ("SIGTERM", "write()", -15),
        ("SIGTERM", NAMED + "write()", -15),
        ("SIGHUP", NAMED + "signal.signal(1, signal.SIG_DFL); write()", -1),
        ("SIGTERM", NAMED + "signal.signal(15, lambda *_: sys.exit(7)); write()", 7),
        ("SIGTERM", NAMED + "signal.signal(15, lambda *_: None); write()", 0),
        ("SIGTERM", NAMED + "signal.signal(15, signal.SIG_IGN); write()", 0),
        ("SIGTERM", "threading.Thread(target=write).start()", -15),
        ("SIGKILL", "write()", -9),
    ],
)
def test_a_signal_leaves_no_draft(tmp_path, name, setup, status):
    if name == "SIGKILL" or "Thread" in setup:
        if not (nameless := drafts._nameless_file(tmp_path)):
            pytest.skip("this file system has no files without a name")
        nameless.close()
    (tmp_path / "x").write_bytes(b"old")
    code = ENDED.format(signal=name, setup=setup, status=status)
    ended = subprocess.run([sys.executable, "-c", code, drafts.__file__], cwd=tmp_path, check=False)
    assert (ended.returncode, os.listdir(tmp_path)) == (status, ["x"])
    assert (tmp_path / "x").read_bytes() == (b"old" if status else b"newer")


@pytest.mark.parametrize(
    ("line", "name", "said"),
    [
        ("simulate cell.toml -o {}", "x.csv", "a log of firing times.*tropical-exact estimate"),
        ("simulate cell.toml -o {}", "x.xlsx", "a log of firing times"),
        ("simulate cell.toml -o {}", "x.json", "output of `tropical-exact simulate --json`"),
        ("analyze cell.toml --plot {}", "x.dot", "a Graphviz drawing"),
        ("analyze cell.toml --json", "x.json", "output of `tropical-exact analyze --json`"),
        ("observer cell.toml --json", "x.txt", "output of `tropical-exact observer --json`"),
        ("sensors cell.toml --for pack --json", "x.json", "`tropical-exact sensors --json`"),
        ("solve [[0,1]] [[1,0]] --json", "x.json", "output of `tropical-exact solve --json`"),
        ("example bottling --log", "x.csv", "a log of firing times"),
    ],
)
def test_load_names_the_output_of_a_command(run, tmp_path, line, name, said):
    result = run(line.format(name))
    if "{}" not in line:
        (tmp_path / name).write_text(result.stdout, "utf-8")
    with pytest.raises(te.ModelError, match=said):
        te.load(name)


def test_load_names_the_other_files_that_we_write(tmp_path):
    def matrix(path):
        te.write_matrix([[te.EPS, "1/3"], [2, "0.5"]], path)

    for save, suffixes, said in [
        (PROOF.save, "json txt", "a certificate.*tropical-exact verify"),
        (FOUND.save, "csv xlsx", "a table of bounds|a log"),
        (matrix, "csv sce tex", "a matrix.*read_matrix"),
        (lambda path: path.write_bytes(b"\x89PNG\r\n\x1a\n"), "png", "a PNG picture"),
        (lambda path: path.write_bytes(b'{"places": []}'), "json", "JSON, but no Petri net"),
        (lambda path: path.write_bytes(b"[[1, 2]]"), "json", "JSON, but no Petri net"),
    ]:
        for suffix in suffixes.split():
            save(path := tmp_path / f"x.{suffix}")
            with pytest.raises(te.ModelError, match=said):
                te.load(path)


def test_a_faulty_model_is_not_taken_for_another_file(load):
    with pytest.raises(te.ModelError, match="line 2: time: 'soon'"):
        load("csv", "k,from,to,time,tokens\n1,a,a,soon,1")
