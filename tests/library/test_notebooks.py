"""The notebooks run cleanly, and what they store is what they print today.

The site shows the stored outputs. To renew them, run `python -m tests.library.test_notebooks`.
"""

import copy
import importlib
import json
import os
import re
import sys
import tempfile
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

import tropical_exact as te

DOCS = Path(__file__).resolve().parents[2] / "docs"
NOTEBOOKS = sorted(DOCS.glob("notebooks/*.ipynb"))
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
RENEW = "If the new output is right, run `python -m tests.library.test_notebooks`."
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def kernel_in(folder):
    """Return the manager of a kernel that runs this interpreter, without the user's settings."""
    library = str(Path(te.__file__).parents[1])
    # A busy machine would show progress bars.
    quiet = "--c=__import__('tropical_exact').kernels.watch.QUIET_SECONDS = 999"
    spec = {
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", quiet],
        "display_name": "Python 3",
        "language": "python",
        "env": {
            "IPYTHONDIR": str(folder / "ipython"),
            "MATPLOTLIBRC": os.devnull,
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "PYTHONPATH": os.pathsep.join(filter(None, [library, os.getenv("PYTHONPATH")])),
        },
    }
    (folder / "python3").mkdir()
    (folder / "python3" / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    # Kernels that start at the same time can pick the same port, so use files where possible.
    sockets = {"transport": "ipc", "ip": str(folder / "socket")} if os.name == "posix" else {}
    return AsyncKernelManager(
        kernel_name="python3",
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(folder)]),
        connection_file=str(folder / "connection.json"),
        **sockets,
    )


def executed(notebook):
    """Return a copy with new outputs, from a run in a scratch folder. An error in a cell raises."""
    # The first import on a machine lists its fonts, and may say so.
    importlib.import_module("matplotlib.font_manager")
    notebook = copy.deepcopy(notebook)
    with tempfile.TemporaryDirectory() as folder:  # `tmp_path` can be too long for a socket
        client = NotebookClient(
            notebook,
            kernel_in(Path(folder)),
            timeout=300,
            startup_timeout=300,
            record_timing=False,
            coalesce_streams=True,
        )
        client.execute(cwd=folder, cleanup_kc=True)
    notebook.metadata = nbformat.from_dict(METADATA)
    return notebook


def shown(cell):
    """Return a cell's outputs as they are compared: text in full, and pictures by their kind."""
    outputs = []
    for output in cell.get("outputs", []):
        if output.output_type == "stream":
            outputs.append(output.text)
        else:
            outputs.append("a picture" if "image/png" in output.data else output.data)
    return outputs


def complaints(notebook):
    """Return what the cells wrote to standard error, where warnings go."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output.text for output in outputs if output.get("name") == "stderr"]


def test_the_notebooks_are_found():
    assert {"conjecture", "paper", "plant"} <= {path.stem for path in NOTEBOOKS}


@each_notebook
def test_stored_outputs_are_those_of_a_clean_run(path):
    stored = read(path)
    fresh = executed(stored)
    assert complaints(fresh) == []
    for old, new in zip(stored.cells, fresh.cells, strict=True):
        assert shown(new) == shown(old), f"{old.source}\n\n{RENEW}"


def test_a_warning_is_noticed():
    cell = nbformat.v4.new_code_cell("import warnings; warnings.warn('careful')")
    [text] = complaints(executed(nbformat.v4.new_notebook(cells=[cell])))
    assert "careful" in text


@each_notebook
def test_files_are_small_and_tell_nothing_of_the_machine(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert path.stat().st_size < 200_000
    assert notebook.metadata == METADATA
    assert not any("execution" in cell.metadata for cell in notebook.cells)
    outputs = [output for cell in notebook.cells for output in shown(cell)]
    assert "a picture" in outputs
    assert not re.search(r"(?<![\w/])/\w+/\w|\b[A-Z]:\\| at 0x", str(outputs))


@each_notebook
def test_links_lead_to_pages_of_the_manual(path):
    text = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
    for target in re.findall(r"\]\(([^)#]+)", text):
        page = (path.parent / target).resolve()
        assert page.is_file(), target
        assert page.is_relative_to(DOCS), target


def renew():
    for path in NOTEBOOKS:
        notebook = executed(read(path))
        if complaints(notebook):
            sys.exit(f"{path.name} is left as it was, since it warns:\n{complaints(notebook)[0]}")
        with path.open("w", encoding="utf-8", newline="\n") as file:
            nbformat.write(notebook, file)
        print(f"Renewed {path.name}")


if __name__ == "__main__":
    renew()
