"""What differs on Windows: legacy code pages, and NumPy 1's default integer of 32 bits."""

import ast
import io
import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP
from tropical_exact.graphs.digraph import grouped

from .test_values import VALUES


def printed(encoding, make):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding, newline="")) as stream:
        print(make(), flush=True)
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "ascii"])
def test_every_value_can_be_printed_without_an_escape(encoding):
    for value in [*VALUES, te.Matrix.identity(50), te.Semimodule.full(50)]:
        assert "\\u" not in printed(encoding, lambda value=value: value)
    observer = te.MatrixModel([[EPS]], [], [[0]]).observer()
    assert printed(encoding, observer.equations) == "['x1(k+1) = -inf']\n"
    assert "-inf" in printed(encoding, observer.summary)


def test_ascii_spellings_keep_columns_aligned_and_names_whole():
    A = te.Matrix([[EPS, 10], [1, TOP]])
    assert printed("cp1252", lambda: A) == "[-inf   10]\n[   1  inf]\n"
    assert printed("utf-8", lambda: A) == "[ε  10]\n[1   ⊤]\n"
    place = te.Place("Säge", "βελ", 1)
    assert printed("cp1252", lambda: place).startswith("Säge -> \\u03b2\\u03b5\\u03bb: time 1")


def test_errors_can_be_printed():
    with pytest.raises(te.DeadlockError) as caught:
        te.EventGraph(["a"], [("a", "a", 1)])
    assert "a -> a" in printed("cp1252", lambda: caught.value)


def test_every_symbol_in_the_librarys_messages_has_a_spelling():
    texts = []
    for path in Path(te.__file__).parent.rglob("*.py"):
        if path.parent.name not in ("cli", "examples", "plots", "formats"):
            nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts += [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
    symbols = {c for text in texts if isinstance(text, str) for c in text if c.isprintable()}
    spelt = {c: printed("ascii", lambda c=c: te.TropicalError(c)) for c in symbols}
    assert {c for c in symbols if spelt[c].startswith(("\\u", "\\x"))} <= set("μϵ")  # only read


@pytest.fixture
def narrow_numpy(monkeypatch):
    """Give 32 bits wherever NumPy would choose the type of an integer itself."""

    def narrowed(function):
        def call(*arguments, **options):
            result = function(*arguments, **options)
            given = [*arguments, *options.values()]
            stated = [a.dtype if isinstance(a, np.ndarray | np.generic) else a for a in given]
            chosen = result.dtype == np.int64 and not any(
                isinstance(a, type | np.dtype) and a == np.int64 for a in stated
            )
            return result.astype(np.int32) if chosen else result

        return call

    for name in "arange", "array", "cumsum", "full":
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))


@pytest.mark.usefixtures("narrow_numpy")
def test_large_graphs_and_numbers_with_a_narrow_default_integer():
    assert np.arange(3).dtype == np.cumsum(np.ones(3, bool)).dtype == np.int32
    n = 50_000  # n·n passes 2³¹
    assert grouped(np.arange(n)[::-1]).tolist() == list(range(n))[::-1]
    names = list(map(str, range(n)))
    ring = [(names[i - 1], names[i], 2**40, 1) for i in range(n)]
    loops = [(names[i], names[i], time, 1) for i, time in ((7, 2**41), (n // 2, 2**40 + 1))]
    assert te.EventGraph(names, ring + loops).analyze().worst.circuits == (("7",),)
    A = te.Matrix([[2**40, 1], [3, -(2**40)]])
    assert (te.permanent(A), te.max_cycle_mean(A)) == (4, 2**40)
    assert te.find_solution([[2**40, EPS]], [[EPS, 0]]) == [-(2**40), 0]
    assert te.span([[0, 0], [0, 2**40]]).volume() == 2**40 + 1


@pytest.mark.skipif(not (shutil.which("cc") and sys.platform == "linux"), reason="needs cc")
def test_the_c_loops_compile_without_gnu_extensions_and_leave_restrict_alone(tmp_path):
    folder = Path(te.__file__).parent / "kernels" / "c"
    flags = ["-std=c99", "-pedantic-errors", "-Werror=vla", "-fsyntax-only", f"-I{folder}"]
    for source in "product.c", "cover.c", "pairs.c", "cpu.c":
        lines = ["#include <stddef.h>", "#include <stdint.h>", "#undef __GNUC__"]
        lines += [f'#include "{source}"', "#ifdef restrict", "#error MSVC uses it", "#endif", ""]
        (tmp_path / "whole.c").write_text("\n".join(lines), encoding="ascii")
        subprocess.run(["cc", *flags, tmp_path / "whole.c"], check=True)
