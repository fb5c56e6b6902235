"""Every public call that can run for seconds, with an instance whose work grows with `size`.

`test_timeouts.py` runs them small, and `python -m benchmarks timeouts` large. Each entry takes a
size (about the number of entries, places or events) and a folder, and returns the call.
"""

import json
import random
from datetime import datetime, timedelta
from fractions import Fraction
from functools import partial
from math import isqrt

import openpyxl

import tropical_exact as te
from tropical_exact import EPS

FASTER = [[0, EPS], [EPS, 1]]
MACHINE = te.LinearSystem([[3]], [[0]], [[3]])


def table(m, n, seed=0, low=-99, high=99):
    rng = random.Random(seed)
    return [rng.choices(range(low, high + 1), k=n) for _ in range(m)]


def fractions(size):
    n = isqrt(size)
    return [[Fraction(x, 7) for x in row] for row in table(n, n)]


def wide(size, seed=0, high=99):
    """A square matrix beyond machine integers."""
    n = isqrt(size)
    return te.Matrix([[x * 10**20 for x in row] for row in table(n, n, seed, high=high)])


def wide_span(size, seed=0):
    return te.span([[x * 10**20 for x in row] for row in table(isqrt(size) // 3, 30, seed)])


def system(size):
    return [te.Matrix(table(5, 2 * size.bit_length(), seed)) for seed in (1, 2)]


def cone(size, seed=0):
    dim = max(4, size.bit_length() - 8)
    return te.span(table(2 * dim, dim, seed))


def program(size):
    return te.polyhedron(wide(size), None, wide(size, 1) + wide(size), wide(size, 2)[0])


def steered(size):
    X = te.span(table(size.bit_length() // 3, size.bit_length() // 4))
    return table(X.ambient_dim, X.ambient_dim, 1), te.Matrix.identity(X.ambient_dim), X


def endless(size):
    """A problem whose chain gains a ray at each step, and the steps to take."""
    A = [[2, EPS, EPS], [EPS, 4, EPS], [EPS, 0, 0]]
    K = te.span([[-3, 0, EPS], [-3, EPS, 0], [EPS, 0, EPS], [EPS, EPS, 0]])
    return te.Matrix(A), te.Matrix([[EPS], [EPS], [0]]), K, 5 + size // 400


def dual(size):
    A, B, K, steps = endless(size)
    return A.T, B.T, K.generators.T, steps


def places(size, tokens=None):
    """A ring with short chords, a tenth of whose places are uncertain."""
    rng, n = random.Random(0), size // 2
    ends = [(i, (i + step) % n) for i in range(n) for step in (1, rng.randint(-30, 30))]
    times = ([t, t + (rng.random() < 0.1)] for t in rng.choices(range(1, 999), k=len(ends)))
    return [f"t{i}" for i in range(n)], [
        (f"t{i}", f"t{j}", time, tokens or rng.randint(int(j <= i), 2))
        for (i, j), time in zip(ends, times, strict=True)
    ]


def plant(size, tokens=None):
    names, arcs = places(size, tokens)
    return te.EventGraph(names, arcs, names[::3])


def dense_plant(size):
    return plant(min(size // 40, 8000), tokens=1)


def written(path, lines):
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def saved(size, path):
    plant(size).save(path)
    return path


def numbered(size):
    return [(int(u[1:]), int(v[1:]), t[0], m) for u, v, t, m in places(size)[1]]


def dimacs(size, path, last=""):
    arcs = (f"a {u + 1} {v + 1} {t} {m}" for u, v, t, m in numbered(size))
    return written(path, [f"p ring {size // 2} {size}", *arcs, last])


def teg(size, path):
    arcs = (f"{u} {v}: {t}.5 {m}" for u, v, t, m in numbered(size))
    return written(path, [f"TimedEventGraph {size // 2} {size}", *arcs])


def flowshop(size, path):
    n = isqrt(size // 2)
    rows = (f"m{i},{','.join(map(str, row))}" for i, row in enumerate(table(n, n, low=1)))
    return written(path, [",".join(f"p{j}" for j in range(n + 1)), *rows])


def petri_net(size, path):
    net = {"places": [], "transitions": [{"id": i} for i in range(size // 2)], "arcs": []}
    for p, (u, v, t, m) in enumerate(numbered(size)):
        net["places"].append({"id": p, "tokens": m})
        net["arcs"] += [{"from": f"T{u}", "to": f"P{p}", "duration": t}]
        net["arcs"] += [{"from": f"P{p}", "to": f"T{v}"}]
    return written(path, [json.dumps({"nets": [net]})])


def shop_run(size):
    return te.example("flow_shop").simulate(size // 4, seed=0)


def log_file(size, path):
    rows = (",".join(map(str, y)) for y in shop_run(size).outputs)
    return written(path, ["x3,x6,x8", *rows])


def dated_file(size, path):
    """A row for each firing, with a date."""
    run, start = shop_run(size // 3), datetime(2026, 3, 2)
    rows = (
        f"{name},{start + timedelta(seconds=time)}"
        for y in run.outputs[1:]
        for name, time in zip(("x3", "x6", "x8"), y, strict=True)
    )
    return written(path, ["sensor,timestamp", *rows])


def shop_estimate(size):
    return te.example("flow_shop").estimate(shop_run(size))


def workbook(size, path):
    te.example("flow_shop").estimate(shop_run(size // 8)).save(path)
    book = openpyxl.load_workbook(path)
    for cell in book.active[1]:
        cell.value = f"# {cell.value}" if "." in cell.value else cell.value
    book.save(path)
    return path


def symbols(size):
    n = isqrt(size // 16)
    return te.SymbolicMatrix([[f"max(a + {x}, b)" for x in row] for row in table(n, n)])


def tangent_lines(size):
    return te.SymbolicMatrix(
        [[f"max({', '.join(f'{k}*a - {k * k}' for k in range(isqrt(size) // 4))})"]]
    )


def drawn(function, *arguments):
    from matplotlib.figure import Figure

    return lambda: function(*arguments, ax=Figure().subplots())


def to_the_end(points):
    return lambda: sum(1 for _ in points())


#: The key starts with the names, from the record of the public interface, that the entry covers.
LONG_CALLS = {
    "Matrix": lambda n, _: partial(te.Matrix, fractions(n)),
    "Matrix.from_entries": lambda n, _: partial(
        te.Matrix.from_entries, (n, n), {(k, k // 2): f"{k}.5" for k in range(n)}
    ),
    "Matrix.entries": lambda n, _: te.Matrix(fractions(n)).entries,
    "Vector": lambda n, _: partial(te.Vector, [f"{k}.5" for k in range(n)]),
    "Matrix.tolist Vector.tolist": lambda n, _: te.Matrix(fractions(n)).tolist,
    "Matrix.to_latex Vector.to_latex": lambda n, _: te.Matrix(fractions(n)).to_latex,
    "Matrix.to_sympy Vector.to_sympy": lambda n, _: te.Matrix(fractions(n)).to_sympy,
    "Matrix (repr)": lambda n, _: te.Matrix(fractions(n)).__repr__,
    "Matrix.__add__ Vector.__add__": lambda n, _: partial(wide(2 * n).__add__, wide(2 * n, 1)),
    "Matrix.__and__ Vector.__and__": lambda n, _: partial(wide(2 * n).__and__, wide(2 * n, 1)),
    "Matrix.__mul__ Vector.__mul__": lambda n, _: partial(wide(n).__mul__, "1/3"),
    "Matrix.__matmul__ Matrix.__rmatmul__": lambda n, _: partial(
        wide(n // 4).__matmul__, wide(n // 4)
    ),
    "Matrix.__pow__": lambda n, _: partial(pow, te.Matrix([[0, -1], [-1, 0]]), 2 ** (n // 4)),
    "Matrix.vstack Matrix.hstack": lambda n, _: partial(te.Matrix.vstack, *table(n // 4, 4)),
    "Matrix.block": lambda n, _: partial(te.Matrix.block, table(n // 16, 4)),
    "Matrix.diagonal": lambda n, _: partial(te.Matrix.diagonal, [f"{k}.5" for k in range(n)]),
    "Matrix.from_floats Vector.from_floats": lambda n, _: partial(
        te.Matrix.from_floats, [[x / 7 for x in row] for row in table(n // 32, 8)], 3
    ),
    "Matrix.to_networkx": lambda n, _: te.Matrix(fractions(n // 4)).to_networkx,
    "minplus": lambda n, _: partial(te.minplus.permanent, fractions(n)),
    "is_singular": lambda n, _: partial(te.is_singular, wide(n)),
    "optimal_permutations": lambda n, _: partial(
        te.optimal_permutations, [[0] * 12] * 12, limit=n // 8
    ),
    "cramer": lambda n, _: partial(te.cramer, wide(n // 4)[1:]),
    "tropical_rank": lambda n, _: partial(
        te.tropical_rank, te.Matrix(table(k := n.bit_length() - 5, k - 2)) @ table(k - 2, k, 1)
    ),
    "bias": lambda n, _: partial(te.bias, wide(n)),
    "covector": lambda n, _: partial(te.covector, wide(n), wide(n, 1)[0]),
    "cells": lambda n, _: partial(te.cells, table(3, isqrt(n) // 8)),
    "Semimodule.ominus": lambda n, _: partial(cone(n).ominus, te.span(cone(n, 1).rays[:2])),
    "Semimodule.inequalities (minimal)": lambda n, _: partial(cone(n // 16).inequalities, True),
    "polyhedron Polyhedron": lambda n, _: partial(te.polyhedron, fractions(n), None, wide(n), None),
    "convex_hull": lambda n, _: partial(te.convex_hull, table(n // 16, 12)),
    "Polyhedron.minimize": lambda n, _: partial(program(n).minimize, wide(n)[0]),
    "Polyhedron.maximize": lambda n, _: partial(program(n).maximize, wide(n)[0]),
    "Polyhedron.__le__ Polyhedron.__lt__": lambda n, _: partial(
        program(n // 64).__le__, program(n // 64) & program(n // 64)
    ),
    "Polyhedron.__and__ Polyhedron.__rmatmul__": lambda n, _: partial(
        te.convex_hull(cone(n // 2).rays).__and__, te.convex_hull(cone(n // 2, 1).rays)
    ),
    "Polyhedron.inequalities": lambda n, _: te.convex_hull(cone(2 * n).rays).inequalities,
    "LinearSystem.response": lambda n, _: partial(MACHINE.response, range(n // 8)),
    "LinearSystem.latest_inputs": lambda n, _: partial(MACHINE.latest_inputs, range(n // 8)),
    "LinearSystem.impulse_response": lambda n, _: partial(MACHINE.impulse_response, n // 8),
    "LinearSystem.series LinearSystem.parallel LinearSystem.closed_loop": lambda n, _: partial(
        (S := te.LinearSystem(*[wide(n // 16)] * 3)).closed_loop, S, tokens=1
    ),
    "EventGraph.to_system": lambda n, _: (
        te.EventGraph((p := places(n, 2))[0], [(u, v, t[0], m) for u, v, t, m in p[1]]).to_system
    ),
    "plots.plot_polyhedron": lambda n, _: drawn(
        te.plots.plot_polyhedron,
        te.convex_hull([[k, -k] for k in range(min(200, isqrt(n) // 3))]),
    ),
    "left_residual": lambda n, _: partial(te.left_residual, wide(n // 4), wide(n // 4)),
    "right_residual": lambda n, _: partial(te.right_residual, wide(n // 4), wide(n // 4)),
    "star": lambda n, _: partial(te.star, wide(n // 4, high=0)),
    "plus": lambda n, _: partial(te.plus, wide(n // 4), complete=True),
    "permanent": lambda n, _: partial(te.permanent, wide(n)),
    "max_cycle_mean cycle_times eigenvalues": lambda n, _: partial(te.max_cycle_mean, wide(n)),
    "critical_circuits": lambda n, _: partial(te.critical_circuits, [[0] * 12] * 12, limit=n // 4),
    "cyclicity": lambda n, _: partial(te.cyclicity, te.Matrix([[0] * isqrt(n)] * isqrt(n))),
    "transient": lambda n, _: partial(te.transient, [[0, -(2 ** (n // 64))], [0, -1]]),
    "eigenspace": lambda n, _: partial(te.eigenspace, wide(n // 4)),
    "SymbolicMatrix": lambda n, _: partial(symbols, n),
    "SymbolicMatrix.__matmul__ SymbolicMatrix.__rmatmul__": lambda n, _: partial(
        symbols(n // 4).__matmul__, symbols(n // 4)
    ),
    "SymbolicMatrix.__add__ SymbolicMatrix.__mul__": lambda n, _: partial(symbols(n).__mul__, "c"),
    "SymbolicMatrix.__pow__": lambda n, _: partial(
        pow, te.SymbolicMatrix([["a", "b", 0], ["c", "d", 1], [0, "e", "f"]]), 2 + n // 5000
    ),
    "SymbolicMatrix.simplify": lambda n, _: tangent_lines(n).simplify,
    "SymbolicMatrix.witness SymbolicMatrix.__le__ SymbolicMatrix.__lt__": lambda n, _: partial(
        symbols(n).witness, symbols(n)
    ),
    "SymbolicMatrix.subs": lambda n, _: partial(symbols(n).subs, a=1),
    "SymbolicMatrix.tolist SymbolicMatrix.to_sympy": lambda n, _: symbols(n).to_sympy,
    "SymbolicMatrix.to_latex": lambda n, _: symbols(n).to_latex,
    "span image Semimodule kernel Congruence": lambda n, _: partial(te.span, table(n // 16, 12)),
    "solve_le": lambda n, _: partial(te.solve_le, *(M[: 2 + n // 50_000] for M in system(n))),
    "solve": lambda n, _: partial(te.solve, *(M[: 1 + n // 50_000] for M in system(n))),
    "find_solution": lambda n, _: partial(te.find_solution, wide(n), wide(n, 1)),
    "preimage": lambda n, _: partial(te.preimage, cone(n, 1).generators[:, :-2], cone(n)),
    "Semimodule.__and__ Congruence.join": lambda n, _: partial(cone(n).__and__, cone(n, 1)),
    "Semimodule.__add__ Congruence.__and__": lambda n, _: partial(
        wide_span(n).__add__, wide_span(n, 1)
    ),
    "Semimodule.__le__ Semimodule.__lt__ Congruence.__le__ Congruence.__lt__": lambda n, _: partial(
        wide_span(n).__le__, wide_span(n, 1)
    ),
    "Semimodule.__rmatmul__": lambda n, _: partial(wide_span(n).__rmatmul__, wide(900)),
    "Semimodule.inequalities": lambda n, _: cone(8 * n).inequalities,
    "Semimodule.volume": lambda n, _: te.span(table(6, 4, low=0, high=n // 2)).volume,
    "Semimodule.points": lambda n, _: to_the_end(te.span([[0, 0], [0, n]]).points),
    "Congruence.pairs": lambda n, _: te.kernel(cone(n // 2).generators.T[: 2 + n // 50_000]).pairs,
    "Congruence.generated_by": lambda n, _: partial(
        te.Congruence.generated_by, [(x, x) for x in table(n // 16, 3)]
    ),
    "is_controlled_invariant": lambda n, _: partial(
        te.is_controlled_invariant, wide_span(n), wide(900), wide(900)
    ),
    "is_conditioned_invariant": lambda n, _: partial(
        te.is_conditioned_invariant, wide_span(n).orthogonal(), wide(900), wide(900)
    ),
    "max_controlled_invariant": lambda n, _: partial(te.max_controlled_invariant, *endless(n)),
    "max_viable": lambda n, _: partial(te.max_viable, *steered(n)),
    "min_conditioned_invariant": lambda n, _: partial(
        te.min_conditioned_invariant, (d := dual(n))[1], d[0], te.kernel(d[2]), max_steps=d[3]
    ),
    "design_observer": lambda n, _: partial(te.design_observer, *dual(n)),
    "MatrixModel.observer": lambda n, _: partial(
        te.MatrixModel(*dual(n)[:3]).observer, max_steps=dual(n)[3]
    ),
    "InvariantResult.iterate": lambda n, _: partial(
        te.max_controlled_invariant(*endless(0)).iterate, endless(n)[3] + 5
    ),
    "Certificate.verify Certificate.to_json Certificate.save": lambda n, _: (
        te.max_controlled_invariant(*endless(min(n, 100_000))).certificate.verify
    ),
    "feedback": lambda n, _: partial(te.feedback, *steered(n)),
    "viable_control": lambda n, _: partial(
        te.viable_control,
        (X := cone(n)).generators[:, ::2],
        cone(n, 1).generators[:, ::2],
        X,
        X.rays[0],
    ),
    "Observer.run PlantObserver.run": lambda n, _: partial(
        te.example("flow_shop").observer().run, [0] * 9, shop_run(n // 4).outputs
    ),
    "EventGraph": lambda n, _: partial(te.EventGraph, *places(n)),
    "EventGraph.places": lambda n, _: partial(getattr, plant(n), "places"),
    "EventGraph.cycle_time": lambda n, _: plant(n).cycle_time,
    "EventGraph.analyze": lambda n, _: plant(n).analyze,
    "EventGraph.reconstructed": lambda n, _: plant(n).reconstructed,
    "EventGraph.sensors_for": lambda n, _: partial((graph := plant(n)).sensors_for, graph.sensors),
    "EventGraph.simulate (many steps)": lambda n, _: partial(shop_run, n),
    "EventGraph.simulate (many places)": lambda n, _: partial(plant(n).simulate, 3, seed=0),
    "EventGraph.estimate (a run)": lambda n, _: partial(
        te.example("flow_shop").estimate, shop_run(n)
    ),
    "EventGraph.estimate (a file)": lambda n, folder: partial(
        te.example("flow_shop").estimate, log_file(n, folder / "log.csv")
    ),
    "EventGraph.estimate (many places)": lambda n, _: partial(
        (graph := plant(n // 4)).estimate, graph.simulate(3, seed=0)
    ),
    "EventGraph.estimate (a tolerance)": lambda n, _: partial(
        te.example("flow_shop").estimate, shop_run(n // 8), "unknown", tolerance=1
    ),
    "EventGraph.estimate (dates)": lambda n, folder: partial(
        te.example("flow_shop").estimate, dated_file(n // 4, folder / "log.csv")
    ),
    "EventGraph.estimate (a workbook)": lambda n, folder: partial(
        te.example("flow_shop").estimate, workbook(n, folder / "log.xlsx")
    ),
    "Estimate.written": lambda n, _: partial(shop_estimate(2 * n).written, "x2"),
    "Estimate.save": lambda n, folder: partial(shop_estimate(n).save, folder / "bounds.csv"),
    "EventGraph.monitor Monitor": lambda n, _: plant(n // 4).monitor,
    "Monitor.update Monitor.record": lambda n, _: partial(
        te.example("flow_shop").monitor().update, {}, n // 8
    ),
    "EventGraph.observer": lambda n, _: dense_plant(n).observer,
    "EventGraph.matrices": lambda n, _: dense_plant(n).matrices,
    "EventGraph.interval_system": lambda n, _: dense_plant(n).interval_system,
    "EventGraph.to_dot": lambda n, _: plant(n).to_dot,
    "EventGraph.to_networkx": lambda n, _: plant(n).to_networkx,
    "EventGraph.save (TOML)": lambda n, folder: partial(plant(n).save, folder / "plant.toml"),
    "EventGraph.save (CSV)": lambda n, folder: partial(plant(n).save, folder / "plant.csv"),
    "MatrixModel.save": lambda n, folder: partial(
        te.MatrixModel(fractions(n), [], []).save, folder / "model.toml"
    ),
    "IntervalSystem.simulate": lambda n, _: partial(
        te.IntervalSystem([[1]], [[2]]).simulate, n // 2
    ),
    "Trajectory.__getitem__": lambda n, _: partial(shop_run(2 * n).__getitem__, "x1"),
    "load (TOML)": lambda n, folder: partial(te.load, saved(n // 2, folder / "plant.toml")),
    "load (CSV)": lambda n, folder: partial(te.load, saved(n, folder / "plant.csv")),
    "load (DIMACS)": lambda n, folder: partial(te.load, dimacs(n, folder / "plant.d")),
    "load (DIMACS, line by line)": lambda n, folder: partial(
        te.load, dimacs(n, folder / "plant.d", "c")
    ),
    "load (teg)": lambda n, folder: partial(te.load, teg(n, folder / "plant.teg")),
    "load (flow shop)": lambda n, folder: partial(te.load, flowshop(n, folder / "plant.flowshop")),
    "load (JSON)": lambda n, folder: partial(te.load, petri_net(n // 2, folder / "plant.json")),
    "parse_matrix": lambda n, _: partial(te.parse_matrix, te.format_matrix(fractions(n), "scilab")),
    "read_matrix": lambda n, folder: partial(
        te.read_matrix, written(folder / "A.csv", [te.format_matrix(fractions(n))])
    ),
    "format_matrix write_matrix": lambda n, _: partial(te.format_matrix, te.Matrix(fractions(n))),
    "plots.plot_graph": lambda n, _: drawn(te.plots.plot_graph, plant(min(400, n // 100))),
    "plots.plot_gantt": lambda n, _: drawn(
        te.plots.plot_gantt, graph := plant(min(150, n // 100)), graph.simulate(10, seed=0)
    ),
    "plots.plot_semimodule plots.plot_chain": lambda n, _: drawn(
        te.plots.plot_semimodule, te.span([[0, k, -k] for k in range(min(200, isqrt(n) // 3))])
    ),
}
