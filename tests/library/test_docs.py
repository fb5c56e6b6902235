"""The examples that are not doctests: commands, model files, shown output and links."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import tropical_exact as te
from tropical_exact.cli import commands

ROOT = Path(__file__).resolve().parents[2]
PAGES = {p: p.read_text(encoding="utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
each_page = pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)


def run(line):
    """Run a `tropical-exact` command line, which may end in `> FILE`, and return its output."""
    line, _, target = line.partition(" > ")
    tail, _, line = line.rpartition(" | ")  # the file that `tail` follows is read to its end
    given = Path(tail.split()[-1]).read_bytes() if tail else None
    words = shlex.split(line, comments=True)[1:]
    result = CliRunner().invoke(commands, words, given, catch_exceptions=False)
    assert result.exit_code == 0, f"{line}\n{result.output}"
    if target:
        Path(target.split()[0]).write_text(result.stdout, encoding="utf-8")
    return result.stdout


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@each_page
def test_blocks(page):
    """A file is saved under the name in its first comment; `text` shows the last output."""
    output = ""
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", PAGES[page], re.M | re.S):
        if language in ("toml", "csv"):
            named = re.match(r"# (\w+\.\w+)\n", block)
            path = Path(named[1] if named else f"model.{language}")
            path.write_text(block, encoding="utf-8")
            assert te.load(path).observer().F.ncols
        elif language == "sh":
            for line in block.splitlines():
                if line.startswith(("tropical-exact", "tail ")):
                    output = run(line)
                elif " tropical-exact " in (line := line.replace("/bin/", " ")):
                    # After the set-up, which .ci/installs runs, this is a command like the others.
                    command = line[line.index("tropical-exact ") :]
                    output = run(
                        command.replace(
                            " tropical_exact/", f" {shlex.quote(str(ROOT))}/tropical_exact/"
                        )
                    )
                else:  # .ci/run runs these: the tests themselves, the benchmarks and the site
                    assert re.search(r"\bpytest\b|-m benchmarks|sphinx-build", line)
        elif language == "text":
            assert block.strip() in output
        else:
            assert (language, block[:4]) == ("python", ">>> ")


def test_examples_in_the_help_of_each_command():
    te.example("flow_shop").save("plant.toml")
    te.example("example_1").observer().result.certificate.save("certificate.json")
    te.write_matrix([[0, 1]], "F.csv")
    te.write_matrix([[1, 0]], "G.csv")
    for name in ["", *commands.commands]:
        lines = re.findall(
            r"^ +((?:tail|tropical-exact) .*)", run(f"tropical-exact {name} --help"), re.M
        )
        assert lines, name
        for line in lines:
            assert run(line)


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([\w-]+))?\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", PAGES[path], re.M)
            assert anchor in {re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles}
