"""No field that changes a model is passed over: capacities, delays, kinds of arc, units."""

import heapq
import json
import pickle
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

import tropical_exact as te
from tropical_exact.cli import commands

from ..plants import random_plant
from .test_formats import places_of

BUFFER = te.EventGraph(["a", "b"], [("a", "b", 6, 0, 1), ("b", "a", 0, 3)])


def ring(free=(), busy=(), end=(), taking=(), giving=(), net=(), file=()):
    """A net with a free and a busy place, and the given fields added to its parts."""
    parts = {
        "places": [{"id": 0, "tokens": 3, **dict(free)}, {"id": 1, "tokens": 0, **dict(busy)}],
        "transitions": [{"id": 0, "caption": "start"}, {"id": 1, "caption": "end", **dict(end)}],
        "arcs": [
            {"from": "P0", "to": "T0", **dict(taking)},
            {"from": "T0", "to": "P1", "duration": 6},
            {"from": "P1", "to": "T1"},
            {"from": "T1", "to": "P0", "duration": 0, **dict(giving)},
        ],
    }
    return json.dumps({"type": "Timed Petri net", "nets": [parts | dict(net)], **dict(file)})


def token_game(places, delays, firings):
    """Play a timed Petri net, one firing at a time, and return each transition's firing times.

    A place is (from, to, duration, tokens, capacity, weight). Tokens on their way take up room.
    """
    marking, held = [0] * len(places), [place[3] for place in places]
    flights = sorted((place[2], p, place[3]) for p, place in enumerate(places))
    times, since, now = {t: [] for t in delays}, {}, 0

    def enabled(t):
        return all(
            (v != t or marking[p] >= w) and (u != t or c is None or held[p] + w * (v != t) <= c)
            for p, (u, v, _, _, c, w) in enumerate(places)
        )

    while True:
        while flights and flights[0][0] <= now:
            _, p, count = heapq.heappop(flights)
            marking[p] += count
        since = {t: since.get(t, now) for t in delays if enabled(t) and len(times[t]) < firings}
        if due := [t for t in since if since[t] + delays[t] <= now]:
            times[t := due[0]].append(now)
            del since[t]
            for p, (u, v, duration, _, _, w) in enumerate(places):
                marking[p] -= w * (v == t)
                held[p] += w * ((u == t) - (v == t))
                if u == t:
                    heapq.heappush(flights, (now + duration, p, w))
        elif coming := [since[t] + delays[t] for t in since] + [f[0] for f in flights[:1]]:
            now = min(coming)
        else:
            return times


def test_capacities_delays_and_weights_give_the_times_of_the_token_game(load):
    rng, played, slowed = random.Random(3), 0, 0
    for _ in range(150):
        n = rng.randint(1, 4)
        ends = [(i, (i + 1) % n) for i in range(n)] + [rng.choices(range(n), k=2) for _ in "ab"]
        places = []
        for u, v in ends:
            tokens, weight = rng.randint(0, 4), rng.choice([1, 1, 1, 2])
            capacity = rng.choice([None, max(tokens + rng.randint(0, 2), weight)])
            places.append((u, v, rng.randint(0, 9), tokens, capacity, weight))
        delays = {t: rng.choice([0, 0, 4]) for t in range(n)}
        net = {
            "places": [],
            "transitions": [{"id": t, "delay": d} for t, d in delays.items()],
            "arcs": [],
        }
        for p, (u, v, duration, tokens, capacity, weight) in enumerate(places):
            net["places"].append({"id": p, "tokens": tokens, "capacity": capacity})
            net["arcs"].append(
                {"from": f"T{u}", "to": f"P{p}", "duration": duration, "weight": weight}
            )
            net["arcs"].append({"from": f"P{p}", "to": f"T{v}", "weight": weight})
        times = token_game(places, delays, 12)
        if min(map(len, times.values())) < 12:
            with pytest.raises(te.ModelError, match=r"Deadlock|capacity"):
                load("json", json.dumps({"nets": [net]}))
            continue
        run = load("json", json.dumps({"nets": [net]})).simulate(12)
        assert {t: run[f"T{t}"].tolist()[1:] for t in delays} == times
        played += 1
        slowed += times != token_game([(*p[:4], None, p[5]) for p in places], delays, 12)
    assert played > 50
    assert slowed > 15


def test_a_capacity_is_a_place_back():
    rng, changed = random.Random(5), 0
    for _ in range(90):
        plain = random_plant(rng, rng.randint(2, 6), 0.3)
        rooms = {p: rng.choice([1, 1, 2]) for p in range(len(plain.places)) if rng.random() < 0.7}
        limited = replace(
            plain,
            places=[
                te.Place(
                    q.source,
                    q.target,
                    q.time,
                    q.tokens,
                    q.tokens + rooms[p] if p in rooms else None,
                )
                for p, q in enumerate(plain.places)
            ],
        )
        back = [(plain.places[p].target, plain.places[p].source, 0, m) for p, m in rooms.items()]
        spelt_out = replace(plain, places=[*plain.places, *back])
        assert limited.cycle_time() == spelt_out.cycle_time()
        assert limited.observer() == spelt_out.observer()
        run, same = limited.simulate(8, seed=1), spelt_out.simulate(8, seed=1)
        assert run.states == same.states
        assert len(run.holding_times[0]) == len(plain.places) + len(limited.inputs)
        assert limited.estimate(run) == spelt_out.estimate(same)
        owners = [*range(len(plain.places)), *rooms]
        assert set(limited.analyze().worst.places) == {
            owners[p] for p in spelt_out.analyze().worst.places
        }
        changed += limited.cycle_time() != plain.cycle_time()
    assert changed > 20


def test_a_capacity_in_each_format_and_each_view(load):
    toml = 'transitions = ["a", "b"]\nplaces = [{ from = "a", to = "b", time = 6, capacity = 1 },\n'
    toml += '{ from = "b", to = "a", time = 0, tokens = 3, capacity = inf }]'
    assert load("toml", toml) == BUFFER == pickle.loads(pickle.dumps(BUFFER))
    assert load("csv", "from,to,time,tokens,Capacity\na,b,6,0,1\nb,a,0,3,\n") == BUFFER
    assert BUFFER.cycle_time() == load("json", ring(busy={"capacity": 1})).cycle_time() == (6, 6)
    assert BUFFER.analyze().worst.places == (0,)
    assert str(BUFFER) == "Event graph: 2 transitions, 2 places (0 uncertain, 1 with a capacity)"
    assert str(BUFFER.places[0]) == "a → b: time 6, tokens 0, capacity 1"
    assert r"\text{a}(k) \ge \text{b}(k - 1)" in BUFFER._repr_latex_()
    assert [c for *_, c in BUFFER.to_networkx().edges(data="capacity")] == [1, None]
    assert BUFFER.to_dot().count("(at most 1)") == 1
    labels = [t.get_text() for t in te.plots.plot_graph(BUFFER, ax=Figure().subplots()).texts]
    assert "6 (≤ 1 ●)" in labels
    chart = te.plots.plot_gantt(BUFFER, BUFFER.simulate(3), ax=Figure().subplots())
    assert len(chart.get_yticks()) == 2
    with pytest.raises(te.ModelError, match=r"Place 1 \(a → b\) has room for 2 tokens"):
        te.EventGraph(["a", "b"], [("a", "b", 1, 1, 3)]).interval_system()
    system = te.EventGraph(["a", "b"], [("a", "b", 5, 1, 2)]).interval_system()
    assert system.lower == [[te.EPS, 0], [5, te.EPS]]


@pytest.mark.parametrize(
    ("place", "message"),
    [
        (("a", "b", 1, 2, 1), "2 tokens do not fit a capacity of 1"),
        (("a", "b", 1, 0, 0), "capacity must be 1 or more"),
        (("a", "b", 1, 0, 1.5), "capacity must be an integer"),
        (("b", "a", 1, 2, 2), "Deadlock.* full to its capacity"),
    ],
)
def test_capacities_that_cannot_be(place, message):
    with pytest.raises(te.ModelError, match=message):
        te.EventGraph(["a", "b"], [place, ("b", "a", 1, 0)])


def test_fields_of_a_petri_net(load):
    assert load("json", ring(free={"tokens": 1}, end={"delay": 10})).cycle_time() == (16, 16)
    harmless = ring(
        end={"priority": 3, "note": "x", "#mine": 1}, taking={"kind": "normal"}, net={"actions": []}
    )
    assert load("json", harmless) == load("json", ring())
    twice = json.loads(ring())
    with pytest.warns(te.ModelWarning, match="2 nets, and only the first"):
        load("json", json.dumps({"nets": twice["nets"] * 2}))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"taking": {"kind": "inhibitor"}}, r"arc 1 \('P0' → 'T0'\): its 'kind' is 'inhibitor'"),
        ({"taking": {"kind": "reset"}}, "arc 1 .* 'reset'"),
        ({"taking": {"color": "Good"}}, "arc 1 .* 'color'"),
        ({"giving": {"color": "Bad"}}, "arc 4 .* 'color'"),
        ({"taking": {"weight": 2}}, "the place P0: .* same 'weight'"),
        ({"taking": {"weight": 0}, "giving": {"weight": 0}}, "the place P0: .* 'weight', 1 or"),
        ({"free": {"capacity": 2}}, "the place P0: 3 tokens do not fit"),
        ({"busy": {"lifetime": 2}}, "the place P1: it has the field 'lifetime'"),
        ({"end": {"guard": "a"}}, r"the transition T1 \('end'\): it has the field 'guard'"),
        ({"end": {"delay": -1}}, "the transition T1 .* 'delay' must be"),
        ({"net": {"transitions": [{"id": 0}, {"id": 1}, {"id": 2, "delay": 1}]}}, "T2: .* input"),
        ({"net": {"actions": [{"place_id": 0}]}}, "the net: it has the field 'actions'"),
        ({"file": {"type": "GRAFCET"}}, "'type' is GRAFCET"),
    ],
)
def test_what_an_event_graph_cannot_express_is_refused_by_name(load, fields, message):
    with pytest.raises(te.ModelError, match=message):
        load("json", ring(**fields))


@pytest.mark.parametrize(
    ("text", "unit", "times"),
    [
        ("from,to,time,unit,tokens\na,b,30,s,1\nb,a,2,min,0", "s", [30, 120]),
        ("from,to,time,Units,tokens\na,b,1.5,Hours,1\nb,a,0,,0", "h", [Fraction(3, 2), 0]),
        ("from,to,Time [min],tokens\na,b,30,1\nb,a,2,0", "min", [30, 2]),
        ("from;to;time;tokens\na;b;0,5 s;1\nb;a;20µs;0", "us", [500_000, 20]),
        (
            'from,to,time,tokens\na,b,[1, 2] min,1\nb,a,"[500 ms, 1 s]",0',
            "ms",
            [(60_000, 120_000), (500, 1000)],
        ),
        ("from,to,min (s),max (min),tokens\na,b,30,1,1\nb,a,60,1,0", "s", [(30, 60), 60]),
        ("# unit,min\nfrom,to,time,tokens\na,b,30 s,1\nb,a,2,0", "min", [Fraction(1, 2), 2]),
        ("# Times are in days.\nfrom,to,time,tokens\na,b,3,1\nb,a,2,0", "d", [3, 2]),
        ("# units to be decided\nfrom,to,time,unit,tokens\na,b,3,,1\nb,a,2,,0", None, [3, 2]),
    ],
)
def test_units(load, text, unit, times):
    graph = load("csv", text)
    assert (graph.unit, [place.time for place in graph.places]) == (unit, times)


def with_column(title, cell):
    return f"from,to,time,tokens,{title},#\na,b,6,1,,\nb,a,2,0,{cell},x\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_column("unit", "s"), "line 2: this time has no unit"),
        (with_column("unit", "m"), "line 3: unit: 'm' is no unit of time"),
        ("from,to,time [s],unit\na,b,1,min", "line 2: the time has two units: min and s"),
        ("from,to,time [weeks]\na,b,1", "line 1: .* 'weeks' is no unit"),
        ("# unit,weeks\nfrom,to,time\na,b,1", "line 1: unit: 'weeks'"),
        ("# initial,1,2\nfrom,to,time\na,b,1 s\na,b,1 h", "line 1: .* several units"),
        ("# format version,3\nfrom,to,time\na,b,1", "format version 3, but this release"),
        (with_column("capacity", "0"), "line 3: capacity must be 1 or more"),
        *(
            (
                with_column(title, cell),
                f"line 3: the column '{title}' is not read, but its '{cell}'",
            )
            for title, cell in [
                ("capacty", "2"),
                ("Buffer size", "2"),
                ("delay", "0.5"),
                ("weight", "2"),
                ("kind", "Inhibitor"),
                ("sensor", "x"),
                ("enabled", "no"),
                ("initial", "4"),
                ("Einheit", "min"),
            ]
        ),
    ],
)
def test_columns_that_would_be_misread_are_refused(load, text, message):
    with pytest.raises(te.ModelError, match=message):
        load("csv", text)


def test_columns_that_change_nothing(load):
    plain = load("csv", with_column("note", "5"))
    for title, cell in ("weight", "1"), ("delay", "0.0"), ("kind", "normal"), ("buffer", "B2"):
        assert load("csv", with_column(title, cell)) == plain
    for title, named in ("cost", "'cost'"), ("", "5"):
        with pytest.warns(te.ModelWarning, match=f"line 3: the column {named} holds values"):
            assert load("csv", with_column(title, "12")) == plain


def line_through(first, second):
    rows = f"load,{first},5,0\n{second},unload,3,0\nunload,load,1,1\n{first},{first},2,1\n"
    return f"from,to,time,tokens\n{rows}"


@pytest.mark.parametrize(
    ("meant", "slip"),
    [("cut", "cut."), ("cut", "cutt"), ("cut", "ctu"), ("press 1", "pres_1"), ("drill", "drull")],
)
def test_a_likely_misspelling_gets_a_warning_that_names_both(load, tmp_path, meant, slip):
    with pytest.warns(te.ModelWarning, match=f"model.csv: line 3: '{slip}' and '{meant}'") as seen:
        graph = load("csv", line_through(meant, slip))
    assert ([w.filename.endswith("conftest.py") for w in seen], graph.cycle_time()) == (
        [True],
        (2, 2),
    )
    result = CliRunner().invoke(commands, ["analyze", str(tmp_path / "model.csv"), "--json"])
    assert result.stderr.startswith("Warning: ")
    assert json.loads(result.stdout)["cycle_time"]["worst"] == "2"
    graph.save(tmp_path / "meant.csv")
    assert te.load(tmp_path / "meant.csv") == graph  # with no warning


@pytest.mark.parametrize(
    "names",
    [
        ("m1", "m2"),
        ("m1.12", "m11.2"),
        ("lineA", "lineB"),
        ("feed a", "feed b"),
        ("pick", "pack"),
        ("u", "v"),
    ],
)
def test_names_that_differ_on_purpose_get_none(load, names):
    assert set(names) < set(load("csv", line_through(*names)).transitions)


KEYS = "nconveyors: 3\nnmachines: 2\nnm: 1 1\nnp: 1 2 1\nconveyors: lid box tray\n"
KEYS += "saw: 4 2.5 1\ndrill: 3 -inf 6\n"
TABLE = "# Two boxes go round.\nmachine\\conveyor,lid,box*2,tray\nsaw,4,2.5,1\ndrill,3,,6\n"


@pytest.mark.parametrize(
    "text",
    [
        KEYS,
        *(KEYS.replace("-inf", word) for word in ("eps", "%0", "NaN")),
        *(TABLE.replace(",,", f",{word},") for word in ("", "-", "-inf", "eps")),
        TABLE.replace("box*2", '"box" * 2').replace("saw", "saw*1"),
        "Line 3;;;\n"
        + TABLE.replace(",", ";").replace("2.5", "2,5").replace("\n", ";\n")
        + ";;;;\n",
        TABLE.replace(",", "\t").replace("machine\\conveyor", ""),
    ],
)
def test_the_layouts_of_a_flow_shop(load, text):
    first_layout = KEYS.replace("conveyors", "pieces").replace("-inf", "nan")
    assert load("flowshop", text) == load("flowshop", first_layout)
    assert load("flowshop", text).cycle_time() == (9, 9)


def test_names_in_the_table_of_a_flow_shop(load):
    graph = load("flowshop", 'x,"C*1"*2,"a,""b"""\n"#M*2",1,2\n')
    assert places_of(graph)[2:] == [("#M*2.C*1",) * 2 + (1, 2), ('#M*2.a,"b"',) * 2 + (2, 1)]
    assert load("txt", TABLE) == load("txt", KEYS)
    with pytest.warns(te.ModelWarning, match="line 1: these numbers are read as the names"):
        load("flowshop", "saw,4,2.5\ndrill,3,6\n")
    for text, message in [
        (TABLE.replace(",6", ""), "line 4: drill has 2 values, not 3"),
        (TABLE.replace(",6", ",6,7"), "line 4: drill has 4 values, not 3"),
        (TABLE.replace("*2", "*x"), "line 2: the count after 'box'"),
        (TABLE.replace("tray", "lid"), "line 2: 'lid' is listed twice"),
        (TABLE.replace("saw", '"saw'), "line 3: a quote is not closed"),
        (TABLE.replace("box*2", '"box*2"').replace("2.5", '"2.5"'), "may be a name, or a name and"),
        (KEYS + "capacity: 1 1 1", "the times of 3: saw, drill, capacity"),
    ]:
        with pytest.raises(te.ModelError, match=message):
            load("flowshop", text)


@pytest.mark.parametrize("suffix", ["pnml", "xml", "toml", "json", "csv", "flowshop"])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('<?xml version="1.0"?>\n<!-- <b> from -->\n<pnml xmlns="x">\n<net/></pnml>', "PNML"),
        ('<sdf3 type="sdf"\n name="a"></sdf3>', "SDF3"),
        ('<?xml version="1.0"?><model formalismUrl="x"/>', "GRML"),
        ("<?xml?><!DOCTYPE plant><x:plant/>", r"an XML file \(<plant>\)"),
        ("// drawn\ndigraph G {\n a -> b\n}", "Graphviz"),
    ],
)
def test_other_formats_are_named_with_those_that_are_read(load, suffix, text, name):
    with pytest.raises(te.ModelError, match=rf"{name}.* cannot be read.*\.toml.*\.flowshop"):
        load(suffix, text)


def test_a_format_that_cannot_be_told(load):
    with pytest.raises(te.ModelError, match=r"neither the name nor the content.*\.toml.*not valid"):
        load("yaml", "framework:\n  workflows: {}\n")
    with pytest.raises(te.ModelError, match="format version 3, but this release reads 1 to 2"):
        load("toml", "version = 3\nlifts = []")


def test_the_unit_is_shown(tmp_path):
    replace(BUFFER, unit="Minutes").save(path := str(tmp_path / "plant.toml"))
    assert "times in min\n" in CliRunner().invoke(commands, ["analyze", path]).stdout
    assert (
        json.loads(CliRunner().invoke(commands, ["analyze", path, "--json"]).stdout)["unit"]
        == "min"
    )
    with pytest.raises(te.ModelError, match="unit: 60 is no unit of time"):
        replace(BUFFER, unit=60)
