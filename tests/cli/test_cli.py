import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from tropical_exact.cli import commands
from tropical_exact.examples import printed
from tropical_exact.examples.catalogue import example_path

FLOW_SHOP = str(example_path("flow_shop"))


def run(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


def test_observer_in_words():
    lines = run("observer", FLOW_SHOP).stdout.splitlines()
    said = {line.split()[0]: line.partition(": ")[2] for line in lines[2:5]}
    assert said == {
        "Measured": "x3, x6, x8",
        "Reconstructed": "x1, x4, x7, x9",
        "Unknown": "x2, x5",
    }
    assert "  x9(k+1) = max(x6(k) + 2, x8(k) + 4)" in lines
    assert [line for line in lines if line.endswith(" =")] == ["F =", "U =", "V ="]
    assert lines[-3].split() == ["x9", "ε", "2", "4"]


def test_observer_as_json():
    answer = json.loads(run("observer", FLOW_SHOP, "--json").stdout)
    assert (answer["status"], answer["chain"], len(answer["states"])) == (
        "converged",
        [12, 9, 6],
        15,
    )
    assert [answer[name] for name in "FUV"] == [printed.F, printed.U, printed.V]
    assert answer["V"][3] == ["-inf", "2", "4"]


@pytest.mark.parametrize(
    ("options", "measured"),
    [(["x5, x2"], ["x2", "x5"]), ([""], []), (["x2", "--sensors", "x1"], ["x1", "x2"])],
)
def test_sensors_replace_those_of_the_file(options, measured):
    answer = json.loads(run("observer", FLOW_SHOP, "--json", "--sensors", *options).stdout)
    assert answer["measured"] == measured
    assert run("observer", FLOW_SHOP, "--sensors", *options).exit_code == 0


def test_an_undecided_observer_says_so():
    assert "Undecided" in run("observer", FLOW_SHOP, "--max-steps", 1).stdout
    answer = json.loads(run("observer", FLOW_SHOP, "--max-steps", 1, "--json").stdout)
    assert answer["status"] == "undecided"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["observer", "absent.toml"], "absent.toml: there is no such file"),
        (["observer", FLOW_SHOP, "--sensors", "x0"], "no transition 'x0'"),
        (["example", "nothing"], "no example 'nothing'"),
        (["reproduce", "--plots", f"{FLOW_SHOP}/below"], "cannot write"),
    ],
)
def test_errors_are_one_line(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert message in result.stderr


def test_reproduce_draws_the_figures(tmp_path):
    result = run("reproduce", "--plots", tmp_path / "new")
    assert result.exit_code == 0
    assert "MISMATCH" not in result.stdout
    assert "not published" in result.stdout
    pictures = {path.name: path.read_bytes()[1:4] for path in (tmp_path / "new").iterdir()}
    assert pictures == {f"figure{number}.png": b"PNG" for number in (1, 2, 3)}


@pytest.mark.parametrize("name", "EACFUV")
def test_reproduce_fails_on_a_mismatch(name, monkeypatch):
    monkeypatch.setattr(printed, name, 1 * getattr(printed, name))
    result = run("reproduce")
    assert result.exit_code == 1
    assert (
        result.stdout.count("MISMATCH") == result.stdout.count(f"MISMATCH  Section 6: {name} ") == 1
    )


def test_plots_without_matplotlib(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "`plot` extra" in run("reproduce", "--plots", tmp_path).stderr


def test_an_example_can_be_saved_and_used(tmp_path):
    assert "flow_shop" in json.loads(run("example", "--json").stdout)["examples"]
    (tmp_path / "mine.toml").write_text(run("example", "flow_shop").stdout, encoding="utf-8")
    assert run("observer", tmp_path / "mine.toml").stdout == run("observer", FLOW_SHOP).stdout


def test_the_module_runs_on_a_console_without_unicode():
    result = subprocess.run(
        [sys.executable, "-m", "tropical_exact", "reproduce", "--json"],
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        capture_output=True,
        check=True,
    )
    answer = json.loads(result.stdout)
    assert answer["x7"] == answer["z3"]
    assert len(answer["x7"]) == 21
