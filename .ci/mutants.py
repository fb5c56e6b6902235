"""Plant a seeded sample of small faults, one at a time, and list those that no test notices.

Cosmic Ray makes the faults. Each runs, in a copy of the checkout, against the tests that cover its
line, quickest first. Needs the `mutation` extra, and Linux or macOS.
"""

import argparse
import ast
import difflib
import json
import multiprocessing
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import Queue

import coverage
import pytest
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).resolve().parents[1]
CORE = "tropical_exact/(kernels|graphs|algebra|geometry|control|systems)/"

# Near misses only. Most other replacements, such as << for +, crash at once and flatter the tests.
NEAR_MISSES = re.compile(
    "core/(ReplaceBinaryOperator_(Add_Sub|Sub_Add|Mul_Add|(Floor)?Div_Mul|Mod_FloorDiv|Pow_Mul"
    "|BitAnd_BitOr|BitOr_BitAnd|LShift_RShift|RShift_LShift)"
    "|ReplaceComparisonOperator_(Lt_LtE|LtE_Lt|Gt_GtE|GtE_Gt|Eq_NotEq|NotEq_Eq|Is_IsNot|IsNot_Is)"
    "|ReplaceUnaryOperator_Delete_.*|Replace.*With.*|AddNot|NumberReplacer|ZeroIterationForLoop)"
)
OPPOSITES = dict(
    pair
    for words in ["max min", "maximum minimum", "argmax argmin", "any all", "EPS TOP"]
    for pair in (words.split(), words.split()[::-1])
)
# Imported once, and not again for each mutant.
PRELOADED = ["__main__", "click", "gmpy2", "hypothesis", "matplotlib.figure", "networkx", "sympy"]


class Opposite(Operator):
    """The slips of this field: min for max, some for all, ⊤ for ε."""

    def mutation_positions(self, node):
        if node.type == "name" and node.value in OPPOSITES and not node.is_definition():
            yield node.start_pos, node.end_pos

    def mutate(self, node, index):
        node.value = OPPOSITES[node.value]
        return node

    @classmethod
    def examples(cls):
        return ()


def sites(path):
    """Map each position in a file, outside its annotations, to the mutations that it allows."""
    source = path.read_text(encoding="utf-8")
    hints = [
        ((hint.lineno, hint.col_offset), (hint.end_lineno, hint.end_col_offset))
        for node in ast.walk(ast.parse(source))
        for hint in [getattr(node, "annotation", None) or getattr(node, "returns", None)]
        if hint
    ]
    names = sorted(filter(NEAR_MISSES.fullmatch, operator_names()))
    found, nodes = defaultdict(list), list(ast_nodes(get_ast(source)))
    for operator in [Opposite(), *(get_operator(name)() for name in names)]:
        starts = (start for node in nodes for start, _ in operator.mutation_positions(node))
        for occurrence, start in enumerate(starts):
            if not any(first <= start < last for first, last in hints):
                found[start].append((operator, occurrence))
    return found


def sample(tree, files, seed, count):
    """Return tuples (file, line, mutated source), at distinct positions."""
    rng = random.Random(seed)
    paths = sorted(p for p in tree.glob("tropical_exact/**/*.py") if re.search(files, p.as_posix()))
    everywhere = [(path, *site) for path in paths for site in sorted(sites(path).items())]
    return [
        (path.relative_to(tree), line, mutate_code(path.read_text("utf-8"), *rng.choice(choices)))
        for path, (line, _), choices in rng.sample(everywhere, min(count, len(everywhere)))
    ]


class Stopwatch:
    """A pytest plugin that notes how long each test takes."""

    def __init__(self, path):
        self.path, self.seconds = path, defaultdict(float)

    def pytest_runtest_logreport(self, report):
        self.seconds[report.nodeid] += report.duration

    def pytest_sessionfinish(self):
        self.path.write_text(json.dumps(self.seconds))


class Selection:
    """A pytest plugin that runs some tests in order. It ends the process if one of them hangs."""

    def __init__(self, seconds):
        self.seconds = seconds

    def pytest_collection_modifyitems(self, items):
        chosen = (item for item in items if item.nodeid in self.seconds)
        items[:] = sorted(chosen, key=lambda item: self.seconds[item.nodeid])

    def pytest_runtest_setup(self, item):
        signal.alarm(15 + int(3 * self.seconds[item.nodeid]))


def _pytest(tree, arguments, plugin):
    os.setsid()
    os.chdir(tree)
    os.environ |= {"PYTHONPATH": str(tree), "TROPICAL_EXACT_THREADS": "1"}
    sys.path.insert(0, str(tree))
    resource.setrlimit(resource.RLIMIT_DATA, (6 * 2**30,) * 2)
    with open("pytest.log", "w") as log:
        for stream in sys.stdout, sys.stderr:
            os.dup2(log.fileno(), stream.fileno())
    signal.alarm(3600 if isinstance(plugin, Stopwatch) else 120)
    quiet = ["-W", "ignore::pytest.PytestAssertRewriteWarning", "--tb=line"]
    sys.exit(pytest.main(["-q", "-x", *quiet, *arguments], [plugin]))


def passes(tree, arguments, plugin):
    process = multiprocessing.get_context("forkserver").Process(
        target=_pytest, args=(tree, arguments, plugin)
    )
    process.start()
    process.join()
    return process.exitcode == 0


def measure(tree):
    """Copy the checkout, with its compiled kernel, and record which tests run each line."""
    shutil.rmtree(tree.parent, ignore_errors=True)
    listed = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT)
    built = (path.relative_to(ROOT) for path in ROOT.glob("tropical_exact/kernels/_native.*.so"))
    for name in [*listed.decode().splitlines(), *built]:
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(ROOT / name, tree / name)
    options = ["--cov=tropical_exact", "--cov-context=test", "--cov-report="]
    if not passes(tree, options, Stopwatch(tree / "seconds.json")):
        sys.exit(f"The tests fail without a mutant: see {tree / 'pytest.log'}")


def covering(tree, path, line, budget):
    """Return the quickest tests that run a line, with their seconds, up to a total."""
    data = coverage.CoverageData(tree / ".coverage")
    data.read()
    by_line = data.contexts_by_lineno(str(tree / path))
    statements = [
        node
        for node in ast.walk(ast.parse((tree / path).read_text("utf-8")))
        if isinstance(node, ast.stmt) and node.lineno <= line <= node.end_lineno
    ]
    lines = [line] if line in by_line else [statements[-1].lineno]
    in_function = any(isinstance(node, ast.FunctionDef) for node in statements[:-1])
    # A constant or a default runs once, on import, and then bears on every user of the file.
    contexts = {c for k in (lines if in_function else by_line) for c in by_line.get(k, ())}
    seconds = json.loads((tree / "seconds.json").read_text())
    chosen = {}
    for test in sorted({c.rpartition("|")[0] for c in contexts} & set(seconds), key=seconds.get):
        if budget > 0:
            chosen[test] = seconds[test]
            budget -= seconds[test]
    return chosen


def survives(tree, path, mutated, tests):
    file = tree / path
    original = file.read_bytes()
    try:
        file.write_text(mutated, encoding="utf-8")
        shutil.rmtree(file.parent / "__pycache__", ignore_errors=True)
        files = sorted({test.partition("::")[0] for test in tests})
        return not tests or passes(tree, files, Selection(tests))
    finally:
        file.write_bytes(original)
        shutil.rmtree(file.parent / "__pycache__", ignore_errors=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=300, help="mutants in the sample")
    parser.add_argument("--files", default=CORE, help="a pattern for the files to mutate")
    parser.add_argument("--only", type=int, nargs="+", help="run these numbers of the sample")
    parser.add_argument("--budget", type=float, default=60, help="seconds of tests for a mutant")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--folder", type=Path, default=ROOT / "build")
    parser.add_argument("--reuse", action="store_true", help="keep the last run's copy")
    options = parser.parse_args()
    multiprocessing.set_forkserver_preload(PRELOADED)
    clean = options.folder.resolve() / "mutants" / "clean"
    if not options.reuse:
        measure(clean)
    mutants, idle = sample(clean, options.files, options.seed, options.count), Queue()
    for job in range(options.jobs):
        idle.put(shutil.copytree(clean, clean.with_name(f"job{job}"), dirs_exist_ok=True))

    def run(number):
        (path, line, mutated), tree = mutants[number], idle.get()
        tests = covering(clean, path, line, options.budget)
        survived = survives(tree, path, mutated, tests)
        idle.put(tree)
        change = difflib.ndiff((clean / path).read_text("utf-8").split("\n"), mutated.split("\n"))
        shown = "".join(f"\n    {row}" for row in change if survived and row[0] in "+-")
        verdict = f"SURVIVED {len(tests)} tests" if survived else "caught"
        print(f"{number} {path}:{line} {verdict}{shown}", flush=True)
        return survived

    with ThreadPoolExecutor(options.jobs) as pool:
        outcomes = list(pool.map(run, options.only or range(len(mutants))))
    print(f"{outcomes.count(False)} of {len(outcomes)} mutants were caught.")


if __name__ == "__main__":
    main()
