"""`estimate` with the options for real logs, and `watch`."""

import csv
import json
import os
import shutil
import subprocess
import sys

import openpyxl
import pytest
from click.testing import CliRunner

import tropical_exact as te
from tropical_exact.cli import commands

from ..formats.test_real_logs import CELL, LOGS

MODEL = LOGS / "cell.toml"


def run(*words, status=0, given=None):
    result = CliRunner().invoke(commands, list(map(str, words)), given, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def watch(lines, *options, status=0):
    text = lines if isinstance(lines, bytes) else "\n".join(lines) + "\n"
    result = run("watch", MODEL, *options, status=status, given=text)
    return list(csv.DictReader(result.stdout.splitlines())), result.stderr


def test_the_options_of_estimate(tmp_path):
    log = LOGS / "rounded.csv"
    assert "log is 1/4 (0.25)" in run("estimate", MODEL, log, status=1).stderr
    CELL.estimate(log, tolerance={"mill": 1, "pack": "0.5"}).save(tmp_path / "expected.csv")
    for options in [
        ["--tolerance", "mill=1,pack=500ms"],
        ["--tolerance", "0.5", "--tolerance", "mill=1"],
        ["--tolerance", "30s", "--tolerance", "mill=1", "--unit", "min"],
    ]:
        printed = run("estimate", MODEL, log, *options).stdout
        assert printed == (tmp_path / "expected.csv").read_text(encoding="utf-8")
    for options in ["--tolerance", "1", "--tolerance", "2"], ["--offset", "2"]:
        run("estimate", MODEL, log, *options, status=2)


def test_results_come_in_the_logs_spelling(tmp_path):
    rows = list(csv.DictReader(run("estimate", MODEL, LOGS / "iso.csv").stdout.splitlines()))
    assert (rows[0]["k"], rows[0]["join"]) == ("1", "2026-03-02T08:01:09.5Z")
    fields = json.loads(run("estimate", MODEL, LOGS / "clock.csv", "--json").stdout)
    assert fields["upper"]["join"][1] == "08:01:09.5"
    assert run("estimate", MODEL, LOGS / "unit_header.csv").stdout.startswith("k,load [s],")
    run("estimate", MODEL, LOGS / "clock.csv", "-o", tmp_path / "out.xlsx")
    assert "08:01:09.5" in list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)[1]


def test_what_is_assumed_goes_to_standard_error(tmp_path):
    (log := tmp_path / "log.csv").write_text(
        "sensor,time\nmill,20\ndoor,21\npack,23\n", encoding="utf-8"
    )
    result = run("estimate", MODEL, log, "--unknown-start")
    assert "'door' (1 row, from line 3)" in result.stderr
    assert "--offset NAME=n" in result.stderr
    assert result.stdout.startswith("k,")


@pytest.mark.parametrize("name", ["plain", "units", "clock", "iso"])
def test_watch_gives_the_estimate_of_the_log_so_far(name, tmp_path):
    lines = (LOGS / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows, told = watch(lines)
    assert (len(rows), told) == (len(lines) - 1, "")
    for k, row in enumerate(rows, 1):
        (log := tmp_path / "log.csv").write_text(
            "\n".join([*lines[: k + 1], f"{k + 1},,"]), encoding="utf-8"
        )
        found = CELL.estimate(log)
        for step, word in (k, ""), (k + 1, ".next"):
            for texts, side in zip(found.written(step), ("lower", "upper"), strict=True):
                assert [row[f"{v}{word}.{side}"] for v in CELL.transitions] == texts


def test_watch_writes_times_far_from_0():
    [row], _ = watch(["mill", str(10**20)], "--unknown-start")
    assert row["mill.lower"] == row["mill.upper"] == str(10**20)


def test_watch_tells_of_a_late_reading_and_carries_on():
    truth = CELL.simulate(20, seed=1)
    lines = [f"{k},{float(truth['mill'][k] + 50 * (k == 8))}" for k in range(1, 21)]
    rows, told = watch(["k,mill", *lines])
    assert [(row["k"], row["note"][:12]) for row in rows if row["note"]] == [("8", "mill late by")]
    assert told.startswith("line 9: The log contradicts the model at event 8, sensor mill")
    assert "a longer time in load → mill" in told
    assert te.scalar(rows[-1]["join.lower"]) <= truth["join"][20]
    objects = run("watch", MODEL, "--json", given="k,mill\n1,8\n2,99\n").stdout.splitlines()
    first, second = map(json.loads, objects)
    assert (first["next_lower"]["mill"], first["contradictions"]) == ("7.5", [])
    assert second["contradictions"][0]["lateness"] == "173/2"
    assert ["load", "mill"] in second["contradictions"][0]["places"]


def test_watch_carries_on_after_bad_rows():
    rows, told = watch(["k,mill", "1,8", "2,soon", "x,9", "# a remark", "k,mill", "3,9"], status=1)
    assert [(row["k"], row["mill.upper"]) for row in rows] == [
        ("1", "8"),
        ("2", "12.5"),
        ("3", "9"),
    ]
    assert [line[:13] for line in told.splitlines()] == ["Error: line 3", "Error: line 4"]


def test_watch_on_a_row_for_each_firing():
    lines = ["Export of cell 4", "time;sensor", "19;mill", "1;door", "2;door", "20;mill", "22;pack"]
    rows, told = watch(lines, "--unknown-start")
    assert [(row["k"], row["pack.upper"]) for row in rows][::2] == [("1", "inf"), ("1", "22")]
    assert told.count("'door'") == 1
    rows, _ = watch(lines[:3], "--unknown-start", "--offset", "mill=2")
    assert rows[0]["k"] == "3"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_watch_reads_what_windows_writes(encoding):
    rows, _ = watch("k;mill;note\r\n1;8,5;Säge\r\n".encode(encoding))
    assert rows[0]["mill.lower"] == "8.5"


def test_watch_stops_where_every_row_would_be_wrong():
    assert "--dates dmy" in watch(["mill", "03/02/2026 08:00"], status=1)[1]
    assert "no header" in watch(["a,b", "1,2"], status=1)[1]
    assert "no header" in watch(b"", status=1)[1]


def test_watch_answers_each_line_before_the_next_is_written():
    command = [sys.executable, "-m", "tropical_exact", "watch", MODEL]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        print("k,mill\n1,8", file=process.stdin, flush=True)
        assert process.stdout.readline().startswith("k,load.lower,")
        assert process.stdout.readline().startswith("1,3.5,3.5,")
        print("2,99", file=process.stdin, flush=True)
        assert "late by 86.5" in process.stderr.readline()
        process.stdin.close()
        assert process.wait() == 0


def test_one_bad_row_does_not_spoil_the_later_ones(tmp_path):
    te.example("bottling").save(model := tmp_path / "line.toml")
    lines = [
        line[11:]
        for line in te.example_log("bottling").read_text(encoding="utf-8").splitlines()[1:30]
    ]

    def follow(row, status):
        given = "\n".join(["Event;Night shift", "Time;Sensor;B;Q", *lines[:20], row, *lines[21:]])
        result = run("watch", model, "--tolerance", "0.5", given=given, status=status)
        return result.stdout.splitlines()[-1].split(",")[0], result.stderr.count("contradicts")

    last, alarms = follow(lines[20], 0)
    assert alarms == 0
    assert follow(f"{lines[20]};x", 1) == (last, 0)
    assert follow(f"12:00:00{lines[20][8:]}", 0) == (last, 1)


def test_watch_quotes_stamps_that_hold_a_comma():
    rows, told = watch(["sensor;time", "mill;3/13/2026, 8:00:01 AM"])
    assert (rows[0]["mill.lower"], told) == ("3/13/2026, 8:00:01.0 AM", "")


def test_no_command_writes_over_what_it_reads(tmp_path):
    model, log = (shutil.copy(path, tmp_path) for path in (MODEL, LOGS / "plain.csv"))
    os.link(log, other_name := tmp_path / "link.csv")
    for words, role in [
        (["estimate", model, log, "-o", log], "log"),
        (["estimate", model, log, "--json", "-o", other_name], "log"),
        (["estimate", model, log, "-o", model], "model"),
        (["simulate", model, "-o", model], "model"),
    ]:
        assert f"is the {role}, which would be lost" in run(*words, status=1).stderr
    assert te.load(model) == CELL
    assert other_name.read_bytes() == (LOGS / "plain.csv").read_bytes()


def test_a_log_in_the_place_of_the_model():
    assert "The model comes first" in run("estimate", LOGS / "plain.csv", MODEL, status=1).stderr


def test_watch_says_once_that_the_rows_may_be_miscounted(tmp_path):
    te.example("bottling").save(model := tmp_path / "line.toml")
    lines = te.example_log("bottling").read_text(encoding="utf-8").splitlines()
    late = [*lines[:41], lines[41].replace(":21;", ":32;"), *lines[42:]]
    for given, alarms, notes in (late, range(1, 4), 0), (lines[:41] + lines[42:], range(9, 99), 1):
        told = run("watch", model, "--tolerance", "0.5", given="\n".join(given)).stderr
        assert told.count("contradicts") in alarms
        assert told.count("the alarms keep coming") == notes
