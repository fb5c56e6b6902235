"""Benchmarks of invariant spaces, observers, and the import."""

import compileall
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import tropical_exact as te

from . import instances
from .measure import Row, best_of, geometric_mean, require
from .peers import Settings
from .release import beside_release


def invariants(settings: Settings) -> Iterator[Row]:
    problems = instances.invariant_problems(2000, 4)  # one run: a second would find K's caches warm
    seconds, results = best_of(lambda: [te.max_controlled_invariant(*p) for p in problems], runs=1)
    require(all(result.certificate.verify() for result in results), "invariants")
    statuses = ", ".join(f"{n:,} {s}" for s, n in Counter(r.status for r in results).most_common())
    yield Row("2,000 invariant spaces of dimension 4", seconds, statuses)


def dense_invariants(settings: Settings) -> Iterator[Row]:
    rows = []
    for k in range(14):
        work = f"Invariant space, dense, dimension 10, seed {k}"
        rows.append(beside_release(settings, work, "invariant", k, timeout=15))
        yield rows[-1]
    yield from geometric_mean("Those that the release finished", rows)


def observers(settings: Settings) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "shop.toml"
        for side in 10, 20, 32:
            path.write_text(instances.flow_shop_file(side), encoding="utf-8")
            seconds, observer = best_of(lambda: te.load(path).observer())
            A, C, _ = te.load(path).matrices()
            require(observer.F @ A == observer.U @ observer.F + observer.V @ C, "observer")
            known = f"{len(observer.reconstructed)} reconstructed"
            yield Row(f"Observer of {side * side:,} transitions, from its file", seconds, known)
        yield Row(
            "The same, as `observer --json`",
            _python("-m", "tropical_exact", "observer", str(path), "--json"),
        )


def imports(settings: Settings) -> Iterator[Row]:
    compileall.compile_dir(te.__path__[0], quiet=1)  # as pip does on installing
    ours, numpy = _python("-c", "import tropical_exact"), _python("-c", "import numpy")
    yield Row("`import tropical_exact`", ours, "`import numpy`", numpy)
    with_files = _python("-c", "from tropical_exact import load")
    yield Row("The same, with the rooms that `load` needs", with_files, "`import numpy`", numpy)


def _python(*arguments: str) -> float:
    run = partial(
        subprocess.run, [sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL
    )
    return best_of(run, runs=15)[0]
