"""The site: the pages of this folder, and a reference that is made from the docstrings."""

import inspect
import re
import sys
from pathlib import Path

from pygments.lexers.special import TextLexer

import tropical_exact as te

HERE = Path(__file__).parent

project, release = "tropical_exact", te.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
extensions += ["sphinx_copybutton"]
exclude_patterns = ["**/.ipynb_checkpoints"]
default_role = "py:obj"
highlight_language = "none"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tests run the notebooks, and compare what they print

autodoc_typehints = "none"
autodoc_member_order = "groupwise"
autosummary_generate = False
numpydoc_show_class_members = False
add_module_names = False

html_theme, html_title = "furo", "tropical_exact"
html_show_copyright = html_show_sourcelink = html_copy_source = False
copybutton_prompt_text, copybutton_prompt_is_regexp = r">>> |\.\.\. ", True

#: The parts of the reference, and the rooms whose public names each one lists.
PARTS = {
    "Algebra": ("algebra", "kernels"),
    "Geometry": ("geometry",),
    "Control": ("control",),
    "Plants and logs": ("systems",),
    "Files and examples": ("formats", "examples"),
    "Conjectures": ("falsification", "proving"),
    "Errors": ("errors",),
}
MODULES = ["minplus", "strategies", "minplus.strategies", "plots"]


def write_page(name: str, title: str, body: str) -> None:
    path, text = HERE / "api" / f"{name}.rst", f"{title}\n{'=' * len(title)}\n\n{body}"
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


def write_part(page: str, title: str, module: str, names: list[str], opening: str = "") -> None:
    """Write a table of some names of a module, and a page for each of them."""
    current = f".. currentmodule:: {module}\n\n"
    pages = []
    for name in names:
        thing = getattr(sys.modules[module], name)
        if not inspect.isclass(thing):
            entry = f".. autofunction:: {name}\n"
        elif issubclass(thing, Exception):
            entry = f".. autoexception:: {name}\n   :show-inheritance:\n"
        else:
            entry = f".. autoclass:: {name}\n   :members:\n   :inherited-members: tuple\n"
        # Some file systems take `Polyhedron` and `polyhedron` for one name.
        pages.append(f"{page}.{name}{'-class' * inspect.isclass(thing)}")
        write_page(pages[-1], name, current + entry)
    table = ".. autosummary::\n   :nosignatures:\n\n" + "".join(f"   {name}\n" for name in names)
    contents = "\n.. toctree::\n   :hidden:\n\n" + "".join(f"   {name}\n" for name in pages)
    write_page(page, title, opening + current + table + contents)


def documented(module: object) -> list[str]:
    return sorted((n for n in module.__all__ if callable(getattr(module, n))), key=str.lower)


def write_reference(app: object) -> None:
    (HERE / "api").mkdir(exist_ok=True)
    left = documented(te)
    for title, rooms in PARTS.items():
        names = [name for name in left if getattr(te, name).__module__.split(".")[1] in rooms]
        left = [name for name in left if name not in names]
        write_part(rooms[0], title, te.__name__, names)
    if left:
        raise LookupError(f"No part of the reference lists {left}.")
    sys.modules["tropical_exact.minplus.strategies"] = te.minplus.strategies
    for name in MODULES:
        module = te.minplus.strategies if "." in name else getattr(te, name)
        full = f"{te.__name__}.{name}"
        write_part(name, f"te.{name}", full, documented(module), f".. automodule:: {full}\n\n")


def add_contents(app: object, page: str, source: list[str]) -> None:
    """Make the side bar from the links of index.md, so that the pages stay plain Markdown."""
    if page == "reference":
        parts = "\n".join([*(f"api/{rooms[0]}" for rooms in PARTS.values())])
        modules = "\n".join(f"api/{name}" for name in MODULES)
        first, _, rest = source[0].partition("\n## ")
        source[0] = f"{first}\n```{{toctree}}\n:maxdepth: 1\n{parts}\n{modules}\n```\n\n## {rest}"
    elif page == "index":
        for section in source[0].split("\n## ")[1:]:
            links = "\n".join(re.findall(r"^\| \[.*?\]\(([\w/]+)\.\w+\)", section, re.M))
            caption = section.partition("\n")[0]
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n{links}\n```\n"


def setup(app):
    app.add_lexer("csv", TextLexer)
    app.connect("builder-inited", write_reference, priority=100)
    app.connect("source-read", add_contents)
