"""Imports point up the list of rooms, each room keeps its secrets, and the import stays light."""

import ast
import subprocess
import sys
from collections import defaultdict
from importlib.util import resolve_name
from pathlib import Path

import tropical_exact as te

ROOMS = """
    checker spelling errors kernels graphs algebra geometry control minplus systems formats
    strategies
    falsification proving plots examples cli __main__
""".split()  # noqa: SIM905
ROOT = Path(te.__file__).parent

# Public methods that take a path. Each imports its reader or writer when it is called.
EXCEPTIONS = {
    ("control/limits/certificate.py", "formats.files"),
    ("systems/estimate.py", "formats.results"),
    ("systems/event_graph.py", "formats.logs"),
    ("systems/event_graph.py", "formats.models"),
    ("systems/matrix_model.py", "formats.models"),
}

STORAGE = {"_data": ["kernels"], "_den": ["kernels"], "_grid": ["algebra"], "_cone": ["geometry"]}


def imported_modules(path, package):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            whole = module == "tropical_exact"
            yield from (f"{module}.{alias.name}" if whole else module for alias in node.names)


def test_imports_follow_the_order_of_the_rooms():
    root, downward = ROOT, set()
    for path in set(root.rglob("*.py")) - {root / "__init__.py"}:
        place = path.relative_to(root)
        own = ROOMS.index(place.parts[0].removesuffix(".py"))
        for module in imported_modules(path, ".".join([root.name, *place.parts[:-1]])):
            top, _, inner = module.partition(".")
            if (
                top == root.name
                and inner != "__version__"
                and ROOMS.index(inner.split(".")[0]) > own
            ):
                downward.add((place.as_posix(), inner))
    assert downward == EXCEPTIONS


def trees():
    for path in ROOT.rglob("*.py"):
        place = path.relative_to(ROOT)
        yield place, ast.parse(path.read_text(encoding="utf-8"))


def private_names(tree):
    """Return the private names that some code defines, and those it takes from an object."""
    defined, used = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined.add(node.name)
        elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            defined.add(node.target.id)
        elif isinstance(node, ast.Attribute):
            owner = getattr(node.value, "id", "")
            if owner == "self" and isinstance(node.ctx, ast.Store):
                defined.add(node.attr)
            elif owner != "sys":
                used.add(node.attr)
        elif isinstance(node, ast.ImportFrom) and node.level:
            used.update(alias.name for alias in node.names)
    protocols = {"_asdict", "_fields", "_replace"}  # of named tuples
    return defined, {n for n in used - protocols if n.startswith("_") and not n.endswith("_")}


def test_no_room_uses_the_private_names_of_another():
    defined, used = defaultdict(set), {}
    for place, tree in trees():
        own, used[place] = private_names(tree)
        defined[place.parts[0]] |= own
    assert {"_data", "_den"} <= defined["kernels"]
    assert "_grid" in used[Path("algebra/matrix.py")]
    foreign = {place: names - defined[place.parts[0]] for place, names in used.items()}
    assert {place: names for place, names in foreign.items() if names} == {}
    homes = {name: [room for room in defined if name in defined[room]] for name in STORAGE}
    assert homes == STORAGE


def test_only_the_kernels_know_how_numbers_are_held():
    for place, tree in trees():
        if place.parts[0] != "kernels":
            modules = imported_modules(ROOT / place, ".".join([ROOT.name, *place.parts[:-1]]))
            inner = {module for module in modules if module.startswith("tropical_exact.kernels.")}
            assert inner <= {"tropical_exact.kernels.watch"}, place
            attributes = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
            assert not attributes & {"hasobject", "iinfo"}, place
            calls = (node.func for node in ast.walk(tree) if isinstance(node, ast.Call))
            assert "Grid" not in {getattr(function, "id", "") for function in calls}, place


def test_the_checker_of_certificates_needs_only_pythons_own_library():
    imported = set(imported_modules(Path(te.__file__).with_name("checker.py"), te.__name__))
    assert {module.partition(".")[0] for module in imported} <= sys.stdlib_module_names
    assert "fractions" in imported
    assert "importlib" not in imported


def test_heavy_libraries_wait_until_they_are_needed():
    code = (
        "import sys, tropical_exact as te; te.example('flow_shop').observer(); print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    heavy = {"click", "cloudpickle", "hypothesis", "matplotlib", "networkx", "sympy", "tqdm", "z3"}
    assert heavy & set(run.stdout.split()) == set()
