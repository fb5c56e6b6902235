"""The formats of other tools, tables as people save them, and writing models back."""

import json
import os
import random
from fractions import Fraction

import pytest

import tropical_exact as te

from ..plants import random_plant

PLACES = 'from,to,time,tokens\nSäge,fräse,0.95,1\nfräse,Säge,"[-1.5, 7]",2\nfräse,end,3,0\n'
GRAPH = te.EventGraph(
    ["Säge", "fräse", "end"],
    [("Säge", "fräse", "19/20", 1), ("fräse", "Säge", ["-3/2", 7], 2), ("fräse", "end", 3, 0)],
)
DIMACS = "c a ring\np ring 3 3\na 1 2 4 0\na 2 1 3 2\na 2 3 1 0\n"
TEG = "TimedEventGraph 3 3\n\n0 1: 4 0\n1 0: 3 2\n1 2: 1 0\n"
FLOWSHOP = "# shop\nnpieces: 2\nnmachines: 2\nnm: 1 2\nnp: 1 3\npieces: A B\nM: 2 0.5\nN: 4 nan\n"
NET = {
    "places": [{"id": 0, "caption": "buffer", "tokens": 2}, {"id": 4, "tokens": 0}],
    "transitions": [{"id": 0, "caption": "cut"}, {"id": 1, "caption": ""}],
    "arcs": [
        {"from": "T0", "to": "P0", "duration": 0.1},
        {"from": "P0", "to": "T1"},
        {"from": "T1", "to": "P4", "duration": 3},
        {"from": "P4", "to": "T0"},
    ],
}
PETRI = json.dumps({"type": "Petri net", "nets": [NET]}, indent=1)
SAMPLES = {"csv": PLACES, "d": DIMACS, "teg": TEG, "flowshop": FLOWSHOP, "json": PETRI}


def places_of(graph):
    return [(p.source, p.target, p.time, p.tokens) for p in graph.places]


def test_each_format(load):
    assert load("csv", PLACES) == GRAPH
    assert places_of(load("d", DIMACS)) == [("1", "2", 4, 0), ("2", "1", 3, 2), ("2", "3", 1, 0)]
    assert places_of(load("teg", TEG)) == [("0", "1", 4, 0), ("1", "0", 3, 2), ("1", "2", 1, 0)]
    assert places_of(load("json", PETRI)) == [
        ("cut", "T1", Fraction(1, 10), 2),
        ("T1", "cut", 3, 0),
    ]
    assert places_of(load("flowshop", FLOWSHOP)) == [
        ("M.A", "M.B", 2, 0),
        ("M.B", "M.A", 0.5, 1),
        ("N.A", "N.A", 4, 2),
        ("M.A", "N.A", 2, 0),
        ("N.A", "M.A", 4, 1),
        ("M.B", "M.B", 0.5, 3),
    ]


def test_reading_at_once_and_line_by_line_agree(load):
    assert load("d", DIMACS + "c a comment forces the slow way") == load("d", DIMACS)
    assert load("teg", "TimedEventGraph\n3 3 0 1:4 0 1\n0 : 3,0 2 01 2: 1 0") == load("teg", TEG)


@pytest.mark.parametrize("suffix", SAMPLES)
def test_encodings_and_unknown_suffixes(load, suffix):
    text, graph = SAMPLES[suffix], load(suffix, SAMPLES[suffix])
    for encoding in "utf-8-sig", "utf-16", "cp1252":
        assert load(suffix.upper(), text.replace("\n", "\r\n"), encoding) == graph
    assert load("txt", text) == graph


@pytest.mark.parametrize(
    "text",
    [
        PLACES.replace('"', ""),
        PLACES.replace("\n", ",Machine\n"),
        PLACES.replace("-", "−").replace("ä", "a\u0308"),
        PLACES.replace("from,to,time,tokens", " FROM ,To,\xa0Time,TOKENS,,"),
        'Line 3, "from May\n,,,\n\n' + PLACES.replace("\nfräse", "\n,,,\n\n# a remark\nfräse"),
        "sep=;\nfrom;to;time;tokens\nSäge;fräse;0,95;1\nfräse;Säge;[-1,5; 7];2\nfräse;end;3;",
        'from;to;time;tokens\nSäge;fräse;0,950;1,0\nfräse;Säge;"[-1,5, 7]";2\nfräse;end;3;0',
        "tokens\ttime\tto\tfrom\n1\t0,95\tfräse\tSäge\n2\t[-1,5 7]\tSäge\tfräse\n0\t3\tend\tfräse",
        'Note,max,min,to,from,tokens\n"two\nlines",.95,19/20,fräse,Säge,1\n,7,-1.5,Säge,fräse,2\n'
        ",3,3,end,fräse,0",
        ",from,to,time,min,max,tokens,#cost\n0,Säge,fräse,95e-2,,,1,5\n1,fräse,Säge,,-1.5,7,2\n"
        "2,fräse,end,3,,,0,",
    ],
)
def test_tables_as_people_save_them(load, text):
    assert load("csv", text) == GRAPH


def test_doubtful_encodings_are_refused(load):
    with pytest.raises(te.ModelError, match="line 4: this text is in a code page"):
        load("csv", PLACES.replace("ä", "a").replace("end", "конец"), "cp1251")
    with pytest.raises(te.ModelError, match=r"line 4: .* stray byte"):
        load("csv", PLACES.encode().decode("cp1252").replace("end", "énd"), "cp1252")


def with_net(**changes):
    return json.dumps({"nets": [NET | changes]})


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        ("csv", PLACES + "End,Säge,1,1", "line 5: from: 'End' looks like 'end'"),
        ("csv", PLACES + "Säge,e\u200bnd,1,1", r"line 5: to: 'e\\u200bnd' looks like"),
        ("csv", PLACES + "a b,a\u00a0b,1,1", "line 5: to: .* looks like 'a b'"),
        ("csv", PLACES + "#end,Säge,1,1", "line 5: '#end' may be a comment or data"),
        ("csv", "# sensors: end\n" + PLACES, "line 1: this is nearly a setting"),
        ("csv", "# sensor,end\n" + PLACES, "line 1: this is nearly a setting"),
        ("csv", PLACES.replace("tokens", "token"), "line 1: .*Did you mean 'tokens'"),
        ("csv", PLACES.replace("\n", ",Maximum\n"), "line 1: unknown column 'Maximum'"),
        ("csv", PLACES.replace(",tokens", ","), "line 2: the row has 4 cells"),
        ("csv", PLACES.replace("time", "min"), "line 1: the column 'max' is missing"),
        ("csv", PLACES.replace("tokens", "Time"), "line 1: the column 'time' comes twice"),
        ("csv", PLACES.replace("0.95", "0,95"), "line 2: the row has 5 cells.* needs quotes"),
        ("csv", PLACES.replace("0.95", '"1,250"'), "line 2: '1,250' is ambiguous"),
        ("csv", "from;to;time\na;b;1\nb;c;1.250", "line 3: '1.250' is ambiguous"),
        ("csv", "from;to;time\na;b;1,250\nb;c;1.5", "line 2: '1,250' is ambiguous"),
        ("csv", "from;to;time\na;b;[1,5,7]", "line 2: .* is not an interval"),
        ("csv", "from;to;time\na;b;1.234,5", "line 2: time: .* not an exact number"),
        ("csv", PLACES.replace("3,0", "3"), "line 4: the row has 3 cells"),
        ("csv", PLACES.replace("3,0", ",0"), "line 4: the place needs a time"),
        ("csv", PLACES.replace("3,0", "3,0.5"), "line 4: tokens must be a whole number"),
        ("csv", PLACES.replace("3,0", "1e999999999,0"), "line 4: .*exponent"),
        ("csv", PLACES.replace("3,0", "inf,0"), "line 4: time must be finite"),
        ("csv", PLACES.replace("-1.5", "9"), "line 3: .*reversed"),
        ("csv", PLACES.replace("end", ""), "line 4: the cell under 'to' is empty"),
        ("csv", 'from,to,time,note\na,b,1,"oops\nb,c,2,\n', "line 2: a quote is not closed"),
        ("csv", "a,b,1,1\n" + PLACES, "line 1: this looks like data"),
        ("csv", "a,b,1,1\n", "line 1: there is no header"),
        ("csv", "from,to,time\n", "line 1: there is no place"),
        ("csv", "from,to,time\na,b,1\nb,a,1", "Deadlock: the circuit a → b → a"),
        ("d", DIMACS.replace("3 3", "3 4"), "line 2: the header announces 4 places"),
        ("d", DIMACS.replace("3 3", f"{10**12} 3"), "line 2: .* more than the limit"),
        ("d", DIMACS.replace("a 2 3", "a 2 0"), "line 5: there is no transition 0"),
        ("d", DIMACS.replace("3 2\n", "3\n"), "line 4: expected `a FROM TO TIME TOKENS`"),
        ("d", DIMACS.replace("3 2\n", f"3 {10**30}\n"), "line 4: tokens must be"),
        ("teg", TEG.replace("1 2:", "1 3:"), "line 5: there is no transition 3"),
        ("teg", TEG.replace("3 2\n", "3\n"), "line 5: expected `FROM TO"),
        ("flowshop", FLOWSHOP.replace(" nan", ""), "line 8: N has 1 values, not 2"),
        ("flowshop", FLOWSHOP.replace("N:", "M:"), "line 8: 'M' comes twice"),
        ("flowshop", FLOWSHOP.replace("N: 4 nan", ""), "line 3: nmachines is 2"),
        ("flowshop", FLOWSHOP.replace("np: 1 3", ""), "`np: …` is missing"),
        ("json", PETRI.replace("3\n", "3,\n"), r"line \d+: this is not valid JSON"),
        ("json", PETRI.replace("duration", "durée"), "P0 .*no 'duration'"),
        ("json", PETRI.replace("0.1", "1e999999999"), "P0 .*exponent"),
        ("json", PETRI.replace('"id": 4', '"id": 0'), "places: entry 2 needs"),
        ("json", with_net(arcs=NET["arcs"][:3]), "no event graph: the place P4 has 0 outgoing"),
        (
            "json",
            with_net(arcs=[*NET["arcs"], {"from": "T1", "to": "P0"}]),
            r"no event graph: the place P0 \('buffer'\) has 2 incoming arcs \(cut, T1\)",
        ),
        ("json", "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_name_the_file_the_line_and_the_cause(load, suffix, text, message):
    with pytest.raises(te.ModelError, match=rf"model\.{suffix}: .*{message}"):
        load(suffix, text)


NAMES = ["=1+1", "'=a", "@x", "-", "#3", " a", 'a,"b";c', "from", "旋盤", "$\\x{", "12", "[1"]


@pytest.mark.parametrize("suffix", ["toml", "csv"])
def test_save_then_load(tmp_path, suffix):
    rng, path = random.Random(8), tmp_path / f"saved.{suffix}"
    for _ in range(60):
        plain = random_plant(rng, rng.randint(1, 8), 0.3)
        scale = te.scalar(rng.choice([1, "1/3", "2.002", "1e30", "1e-40"]))
        name = dict(zip(plain.transitions, rng.sample(NAMES, 8), strict=False))
        graph = te.EventGraph(
            name.values(),
            [
                (name[p.source], name[p.target], [p.lower * scale, p.upper * scale], p.tokens)
                for p in plain.places
            ],
            [name[s] for s in plain.sensors],
            rng.choice(["", *NAMES]),
            [rng.choice([x, x, te.EPS]) for x in plain.initial],
        )
        graph.save(path)
        assert te.load(path) == graph
        assert suffix == "toml" or not any(f"{c}=" in path.read_text("utf-8") for c in ',\n"')


def test_the_saved_forms_stay_as_they_are(tmp_path):
    graph = te.EventGraph(["a", "b"], [("b", "a", ["1/3", 2.5], 2)], ["b"], "Cell", {"a": 1})
    saved = {
        "toml": 'name = "Cell"\ntransitions = ["a", "b"]\nsensors = ["b"]\ninitial = { "a" = 1 }\n'
        'places = [\n  { from = "b", to = "a", time = ["1/3", 2.5], tokens = 2 },\n]\n',
        "csv": "# name,Cell\n# transitions,a,b\n# sensors,b\n# initial,1,0\n"
        'from,to,time,tokens\nb,a,"[1/3, 2.5]",2\n',
    }
    for suffix, text in saved.items():
        graph.save(tmp_path / f"cell.{suffix}")
        assert (tmp_path / f"cell.{suffix}").read_text(encoding="utf-8") == text


@pytest.mark.parametrize(
    "model",
    [
        te.example("example_1"),
        te.EventGraph([], []),
        te.EventGraph(["e\u0301 ", "é"], [], name="\n"),
    ],
)
def test_toml_keeps_odd_models(tmp_path, model):
    model.save(tmp_path / "odd.toml")
    assert te.load(tmp_path / "odd.toml") == model


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    GRAPH.save(path := tmp_path / "plant.csv")
    with pytest.raises(te.ArgumentError, match=r"save as \.toml"):
        te.EventGraph(["a "], []).save(path)
    with pytest.raises(te.ArgumentError, match=r"not as \.teg"):
        GRAPH.save(tmp_path / "plant.teg")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(te.FileAccessError, match="No space"):
        te.example("flow_shop").save(path)
    assert (te.load(path), list(tmp_path.iterdir())) == (GRAPH, [path])


def test_a_row_that_is_commented_out_is_no_place(tmp_path):
    (tmp_path / "plant.csv").write_bytes(
        f"{PLACES}# end,Säge,9,1\n# back, measured in May".encode()
    )
    assert te.load(tmp_path / "plant.csv") == GRAPH


def test_names_that_look_alike_can_be_saved(tmp_path):
    graph = te.EventGraph(["a", "A"], [("a", "A", 1, 1)])
    graph.save(tmp_path / "plant.csv")
    assert te.load(tmp_path / "plant.csv") == graph


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
def test_writing_to_an_open_descriptor_keeps_what_its_file_holds(tmp_path):
    with (tmp_path / "all.txt").open("a") as file:
        print("first", file=file, flush=True)
        te.write_matrix([[1]], f"/dev/fd/{file.fileno()}", "csv")
    assert (tmp_path / "all.txt").read_text(encoding="utf-8") == "first\n1\n"
