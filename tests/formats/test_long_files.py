"""The quick readers of long, regular files give what the careful ones give, faults included."""

import random

import pytest

import tropical_exact as te
from tropical_exact.formats import logs, toml_model
from tropical_exact.systems.stamps import TimeReader

from ..plants import random_plant

CELLS = ["0", "7", "007", "-12", "1.5", "-0.25", "0.125", "1234.567", "", "9" * 18, "1.0000"]
ODD = ["1.234", "-123.456", "9" * 19, "-", ".5", "5.", "1.2.3", "1-2", "--1", "-.5", "1e3", "1 2"]
ODD += [" 3", "3 ", "  3", "# x", '"4"', "1/3", "2,5", "2.5", "٣", "\n", ":", "/", "+1", "1,234"]


def outcome(read):
    try:
        return read()
    except te.TropicalError as error:
        return type(error), str(error)


def log_of(text):
    log = logs.parse_log(text, ["a", "b"], TimeReader(None, None, 0))
    return log.sensors, log.readings, list(log.lines)


@pytest.mark.parametrize("piece", [20, 1000])
def test_logs(piece, monkeypatch):
    rng, quick, read_plain = random.Random(piece), [], logs._read_plain
    monkeypatch.setattr(logs, "_PIECE", piece)
    for _ in range(1500):
        titles = rng.choice(["k a b", "a b", "b k", "a", "k a note", "b a k"]).split()
        delimiter, mark = rng.choice([",.", ",.", ";,", ";.", "\t,", " .", "|.", (", ", ".")])
        lines, k = ["# a remark"] * rng.randint(0, 1) + [delimiter.join(titles)], -1
        for _ in range(rng.randint(0, 6)):
            k += rng.choice([1] * 30 + [0, 2, 3, -1])
            cells = [str(k) if t == "k" else rng.choice(CELLS).replace(".", mark) for t in titles]
            if rng.random() < 0.12:
                cells[rng.randrange(len(cells))] = rng.choice(ODD)
            lines.append(delimiter.join(cells[: rng.choice([9] * 50 + [1])]))
        text = "\n".join(lines) + "\n" * rng.randint(0, 2)
        monkeypatch.setattr(logs, "_read_plain", lambda *_: None)
        expected = outcome(lambda text=text: log_of(text))
        monkeypatch.setattr(
            logs, "_read_plain", lambda *a: quick.append(read_plain(*a)) or quick[-1]
        )
        assert outcome(lambda text=text: log_of(text)) == expected, text
    assert sum(log is not None for log in quick) > 350


def test_a_plain_log_is_not_read_row_by_row(monkeypatch):
    monkeypatch.delattr(logs, "_read_rows")
    _, readings, lines = log_of("k;b;a\n1;1,234;\n3;-0,5;4\n")
    gap = [te.TOP] * 2
    assert te.Matrix(readings.rows()) == [gap, ["1.234", te.TOP], gap, ["-0.5", 4]]
    assert lines == [2, 2, 3, 3]


DAMAGE = [
    ("places = [", 'name = """\nplaces = [\n]\n"""\nplaces = ['),
    ("places = [", "[initial]\nplaces = ["),
    ("places = [", "places = []\nplaces = ["),
    ("places = [", "places = [ # a remark"),
    ("},", "}"),
    ("},\n]", "}]"),
    ("},\n]", "},\n] x"),
    ('to = "t', 'to = "\\u0074'),
    ('to = "t', 'to = "u'),
    ("tokens = ", "tokens = 0"),
    ("tokens = ", "tokens = -"),
    (" },", ", capacity = 9 },"),
    (" },", ", capacity = 0 },"),
    (" },", ", tokens = 1 },"),
    ("time = ", "time = 0"),
    ("time = ", "time = -"),
    ("time = [", "time = [9"),
    (", tokens = 1", ""),
    (" = ", "="),
]


def test_toml(monkeypatch):
    rng, quick = random.Random(0), 0
    for _ in range(12):
        saved = toml_model.model_text(random_plant(rng, 5, 0.4))
        for text in saved, *(saved.replace(*change, rng.choice([1, -1])) for change in DAMAGE):
            expected = outcome(lambda text=text: toml_model.parse_model(text))
            with monkeypatch.context() as patch:
                patch.setattr(toml_model, "_LONG_TEXT", 0)
                patch.setattr(toml_model, "awaited", lambda read, _: read())
                assert outcome(lambda text=text: toml_model.parse_model(text)) == expected, text
                quick += toml_model._with_plain_places(text) is not None
                assert text != saved or toml_model._with_plain_places(text)
    assert quick > 80
