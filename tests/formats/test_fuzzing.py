"""A damaged file gives a result or a `TropicalError`, and nothing else."""

import os
import random
import re

import pytest

import tropical_exact as te
from tropical_exact.examples.catalogue import example_path

from .test_data_files import LINE
from .test_formats import SAMPLES

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "400"))
PIECES = [
    *"\n\t ,;:\"'[]{}()#=-−./0179eak\\\x00\x1c²٣\u2028",
    "",
    "nan",
    "inf",
    "eps",
    "null",
    "true",
]
PIECES += [
    "1e999999999",
    "9" * 5000,
    "1/0",
    "0.5",
    "[]",
    "{}",
    '"x"',
    "-1",
    "\\ud800",
    "from",
    "P0",
]
CASES = {
    **{f"model.{suffix}": (text, te.load) for suffix, text in SAMPLES.items()},
    "model.toml": (example_path("assembly").read_text("utf-8"), te.load),
    "model.txt": ("# transitions;a;b\n# initial;1;2\nfrom;to;min;max\na;b;1,5;2\n", te.load),
    "A.sce": ("A = #([%0 2 3; -2 -10 -1]);", te.read_matrix),
    "A.csv": ("u,v\n1,2.5\n-inf,4\n", te.read_matrix),
    "index.csv": (",0,1\n0,3.0,7\n1,2,-inf\n", te.read_matrix),
    "A.mtx": ("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 7\n", te.read_matrix),
    "A.tex": (te.format_matrix([["1/2", "-inf"], [0, 1]], "latex"), te.read_matrix),
    "saved.txt": ("# name: A\n# type: matrix\n# rows: 1\n# columns: 2\n 3 4\n", te.read_matrix),
    "shown.txt": ("A =\n 1e+03 *\n Columns 1 and 2:\n 1 2\n Column 3:\n 5\n", te.read_matrix),
    "log.csv": ("k,B,c\n0,0,0\n1,2.5,3\n2,,\n3,8,\n", LINE.estimate),
    "dates.csv": (
        "Tag;Time;Value\nB;13/02/2026 11:59:58,5 PM;1\nc;13/02/2026 11:59:59 PM;1\nB;;1\nx;1;2\n",
        LINE.estimate,
    ),
    "zones.csv": ("b\n2026-03-02T08:01:08.5+01:00\n20260302T070110Z\n", LINE.estimate),
    "clock.csv": ("k,b (UTC),c\n1,23:59:58,23:59:59\n2,0:00:01,\n", LINE.estimate),
    "units.csv": ("k,b [ms],c\n1,2500,3 s\n", LINE.estimate),
}


def damaged(text, rng):
    tokens = re.findall(r'"\w*"|\w+|\W', text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens) + 1)
        tokens[at : at + rng.choice([0, 1, 1, 1, 5])] = [rng.choice(rng.choice([PIECES, tokens]))]
    data = bytearray("".join(tokens).encode(rng.choice(["utf-8"] * 5 + ["utf-16"])))
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data


@pytest.mark.filterwarnings("ignore::tropical_exact.ModelWarning")
@pytest.mark.parametrize("name", CASES)
def test_damaged_files(tmp_path, name):
    (text, read), rng, path = CASES[name], random.Random(name), tmp_path / name
    accepted, messages = 0, []
    for _ in range(ROUNDS):
        path.write_bytes(damaged(text, rng))
        try:
            result = read(path)
        except te.TropicalError as error:
            messages.append(str(error))
            continue
        accepted += 1
        str(result.analyze() if isinstance(result, te.EventGraph) else result).encode()
    assert 0 < accepted < ROUNDS
    assert [m for m in messages if not m.startswith(str(path)) or "\n" in m] == []
