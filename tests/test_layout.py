"""Imports point up the list of rooms, and the import of the library stays light."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import tropical_exact as te

ROOMS = [
    "checker",
    "spelling",
    "errors",
    "kernels",
    "algebra",
    "geometry",
    "control",
    "systems",
    "formats",
]
ROOMS += ["strategies", "falsification", "plots", "examples", "cli", "__main__"]

# Public methods that take a path. Each imports its reader or writer when it is called.
EXCEPTIONS = {
    ("control/certificate.py", "formats.files"),
    ("systems/event_graph.py", "formats.logs"),
    ("systems/event_graph.py", "formats.models"),
    ("systems/matrix_model.py", "formats.models"),
}


def imported_modules(path, package):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            whole = module == "tropical_exact"
            yield from (f"{module}.{alias.name}" if whole else module for alias in node.names)


def test_imports_follow_the_order_of_the_rooms():
    root, downward = Path(te.__file__).parent, set()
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
    heavy = {"click", "cloudpickle", "hypothesis", "matplotlib", "networkx", "sympy", "tqdm"}
    assert heavy & set(run.stdout.split()) == set()
