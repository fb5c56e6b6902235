from fractions import Fraction

import pytest

import tropical_exact as te

GRAPH = """\
transitions = ["Säge", "b"]
sensors = ["b"]
places = [
  { from = "Säge", to = "b", time = [0.1, "7/2"], tokens = 1 },
  { from = "b", to = "Säge", time = 0.95, tokens = 1 },
]
"""
MATRICES = 'states = ["p", "q"]\nA = [[1, 3], [-inf, "."]]\nC = [["eps", 2]]\nE = [[0, -inf]]\n'


@pytest.fixture
def load(tmp_path):
    def write_and_load(content):
        path = tmp_path / "model.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return te.load(path)

    return write_and_load


def test_decimals_are_read_exactly(load):
    times = [place.time for place in load(GRAPH).places]
    assert times == [(Fraction(1, 10), Fraction(7, 2)), Fraction(19, 20)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(load, encoding, newline):
    assert load(GRAPH.replace("\n", newline).encode(encoding)) == load(GRAPH)


def test_the_form_with_matrices(load):
    model = load(MATRICES)
    assert model.observer().equations() == ["p(k+1) = max(p(k) + 1, y1(k) + 1)"]
    assert model.observer().measured == ("q",)
    assert model.observer(["q"]).equations() == ["p(k+1) = max(p(k) + 1, q(k) + 3)"]
    assert model.observer([]).unknown == ("p", "q")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRAPH.replace('to = "b"', 'to = "bb"'), r"Place 1 \(Säge → bb\): there is no transition"),
        (GRAPH.replace('["b"]', '["säge"]'), "sensors: .* Did you mean 'Säge'"),
        (GRAPH.replace('["b"]', '"b"'), "sensors must be a list"),
        (GRAPH.replace('"Säge", "b"', '"b", "b"'), "'b' is listed twice"),
        (GRAPH.replace('"Säge", "b"', '"Säge", 1.5'), "must be text.* 1.5"),
        (GRAPH.replace("0.1", "4"), r"Place 1 .*\[4, 7/2\] is reversed"),
        (GRAPH.replace("0.1", "1, 2"), "Place 1 .* list of 3"),
        (GRAPH.replace("0.95", "nan"), "Place 2 .*NaN"),
        (GRAPH.replace("0.95", "inf"), "Place 2 .*finite"),
        (GRAPH.replace("0.95", "true"), "Place 2 .*not a number"),
        (GRAPH.replace("0.95", "1e999999999"), "Place 2 .*exponent"),
        (GRAPH.replace("0.95", "1e" + "9" * 30), "exponent"),
        (GRAPH.replace("0.95", "9" * 5000), "too many digits"),
        (GRAPH.replace("time = 0.95, ", ""), "Place 2 .*'time' is missing"),
        (GRAPH.replace("tokens", "token"), "Place 1 .*'token'. Did you mean 'tokens'"),
        (GRAPH.replace("tokens = 1", "tokens = 1.5"), "Place 1 .*tokens must be an integer"),
        (GRAPH.replace("tokens = 1", "tokens = -2"), r"line 4: Place 1 \(Säge → b\).* 0 or more"),
        (GRAPH.replace(", tokens = 1", ""), "Deadlock: the circuit Säge → b → Säge"),
        (GRAPH.replace("tokens = 1", f"tokens = {10**19}"), "tokens must be from 0 to"),
        (GRAPH.replace("7/2", "7" * 100_001), "line 4: a number has more than 100,000"),
        (GRAPH + "initial = { c = 1 }", "initial: there is no transition 'c'"),
        (GRAPH + "initial = [1]", "initial must have length 2"),
        (GRAPH.replace("sensors", "sensor"), "'sensor'. Did you mean 'sensors'"),
        (GRAPH.replace("0.95,", "0.95"), "not valid TOML.*line 5"),
        (GRAPH + "A = [[0]]", "one or the other"),
        (MATRICES.replace("[1, 3]", "[1]"), "A is ragged: row 1"),
        (MATRICES.replace('["eps", 2]', "[2]"), "C must have 2 columns"),
        (MATRICES.replace("E = [[0, -inf]]", ""), "'E' is missing"),
        (MATRICES.replace('"p", ', ""), "states has 1 name"),
        ("A = " + "[" * 5000, "nested too deeply|not valid TOML"),
        ("", "no model here"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_faults_name_the_file_the_place_and_the_cause(load, text, message):
    with pytest.raises(te.ModelError, match=rf"model\.toml: .*({message})"):
        load(text)


def test_files_that_cannot_be_read(tmp_path):
    with pytest.raises(FileNotFoundError, match="no such file"):
        te.load(tmp_path / "absent.toml")
    with pytest.raises(te.FileAccessError, match="cannot read"):
        te.load(tmp_path)
