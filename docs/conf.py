"""The site: the pages of this folder, and a reference that is made from the docstrings."""

import inspect
import re
import sys
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from numpydoc.xref import DEFAULT_LINKS
from pygments.lexers.special import TextLexer

import tropical_exact as te

HERE = Path(__file__).parent

project, release = "tropical_exact", te.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
extensions += ["sphinx_copybutton"]
exclude_patterns = ["**/.ipynb_checkpoints"]
default_role, smartquotes = "code", False
highlight_language = "none"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tests run the notebooks, and compare what they print

autodoc_typehints = "none"
autodoc_member_order = "groupwise"
autosummary_generate = False
numpydoc_show_class_members = False
numpydoc_xref_param_type, numpydoc_xref_ignore = True, "all"
# Our classes get links. By default "bool" or "scalar" would too, to manuals that need a network.
numpydoc_xref_aliases = {name: f":obj:`!{name}`" for name in DEFAULT_LINKS} | {
    name: f"~tropical_exact.{name}" for name in te.__all__ if name[0].isupper()
}
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme, html_title = "furo", "tropical_exact"
html_math_renderer = "mathml"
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


def write_part(page: str, title: str, module: str, names: list[str], opening: str = "") -> None:
    """Write a page with a table of some names of a module, and then the docstring of each."""
    lines = [title, "=" * len(title), "", opening, f".. currentmodule:: {module}", ""]
    lines += [".. autosummary::", "   :nosignatures:", "", *(f"   {name}" for name in names), ""]
    for name in names:
        thing = getattr(sys.modules[module], name)
        if not inspect.isclass(thing):
            lines += [f".. autofunction:: {name}", ""]
        elif issubclass(thing, Exception):
            lines += [f".. autoexception:: {name}", "   :show-inheritance:", ""]
        else:
            lines += [f".. autoclass:: {name}", "   :members:", "   :inherited-members: tuple", ""]
    path, text = HERE / "api" / f"{page}.rst", "\n".join(lines)
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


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
        write_part(name, f"te.{name}", full, documented(module), f".. automodule:: {full}\n")


def add_contents(app: object, page: str, source: list[str]) -> None:
    """Make the side bar from the links of index.md, so that the pages stay plain Markdown."""
    if page == "reference":
        parts = "\n".join(f"api/{rooms[0]}" for rooms in PARTS.values())
        modules = "\n".join(f"api/{name}" for name in MODULES)
        first, _, rest = source[0].partition("\n## ")
        source[0] = f"{first}\n```{{toctree}}\n:maxdepth: 1\n{parts}\n{modules}\n```\n\n## {rest}"
    elif page == "index":
        for section in source[0].split("\n## ")[1:]:
            links = "\n".join(re.findall(r"^\| \[.*?\]\(([\w/]+)\.\w+\)", section, re.M))
            caption = section.partition("\n")[0]
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n{links}\n```\n"


def write_formula(writer, node) -> None:
    """Write MathML, which browsers draw themselves. So the site needs no network."""
    inline = isinstance(node, nodes.math)
    formula = convert(node.astext(), display="inline" if inline else "block")
    block = f'<div style="overflow-x: auto; padding: 0.5em 0">{formula}</div>'
    writer.body.append(formula if inline else block)
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.add_lexer("csv", TextLexer)
    app.connect("builder-inited", write_reference, priority=100)
    app.connect("source-read", add_contents)
