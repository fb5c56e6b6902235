"""Octave's own text files, whose comments say what the numbers mean."""

import re

from .. import kernels
from ..errors import ModelError
from ..kernels import Grid
from .matrix_market import array_grid, listed_grid, require_count
from .matrix_rows import line_at, table_grid, uncommented, words_by_line
from .numbers import Numbers

_READ = r"(?:(?:float|bool|u?int\d+|sparse(?: bool)?) )?(?:matrix|scalar)|bool"
_IN_FULL = "whose other entries could be 0 or ε. Save full({}), with -Inf for ε"
#: The other types, and why each is refused.
_REFUSED = {
    r"(?:float )?(?:diagonal|permutation) matrix": _IN_FULL,
    r"(?:double_)?range": "which is saved by its ends and its step. Save [{}]",
    r"[a-z ]*complex[a-z ]*|(?:\w+_)?string|cell|(?:scalar )?struct|function handle": (
        "which is no matrix of real numbers"
    ),
}
_VARIABLE = re.compile(
    rf"^# name: (.+)\n# type: (?:global )?({'|'.join([_READ, *_REFUSED])}) *$", re.MULTILINE
)
_SIZE = re.compile(r"^# (rows|columns|nnz|ndims): (\d{1,18}) *$", re.MULTILINE)


def octave_grid(text: str, doubts: list[str]) -> Grid | None:
    """Return the one matrix that Octave's `save` wrote, or None for a text of another kind."""
    variables = list(_VARIABLE.finditer(text)) if "# type: " in text else []
    if not variables:
        return None
    (name, kind), line = variables[0].groups(), line_at(text, variables[0].start())
    if len(variables) > 1 and not kind.endswith(("cell", "struct")):  # those hold variables
        names = ", ".join(variable[1] for variable in variables[:10])
        raise ModelError(
            f"line {line_at(text, variables[1].start())}: the file holds {len(variables)} "
            f"variables ({names}). Save one alone, as in `save -text {name}.txt {name}`."
        )
    for pattern, reason in _REFUSED.items():
        if re.fullmatch(pattern, kind):
            raise ModelError(f"line {line}: {name} is Octave's {kind}, {reason.format(name)}.")
    sizes = {key: int(value) for key, value in _SIZE.findall(text)}
    text = uncommented(text)
    if "ndims" in sizes:
        (line, cells), *body = words_by_line(text) or [(line, [])]
        if len(cells) != 2:
            raise ModelError(f"line {line}: {name} must have 2 dimensions, not {len(cells)}.")
        m, n = (Numbers().count(cell, line, "a size") for cell in cells)
        return array_grid((m, n), body, line)
    if kind.startswith("sparse"):
        if not {"rows", "columns", "nnz"} <= sizes.keys():
            raise ModelError(f"line {line}: a sparse matrix needs its nnz, rows and columns.")
        require_count(body := words_by_line(text), sizes["nnz"], line)
        if sizes["nnz"] < sizes["rows"] * sizes["columns"]:
            doubts.append(
                f"line {line}: {name} is sparse, and its absent entries could be 0 or ε. They are "
                f"read as ε. To settle it, save full({name}), with -Inf for ε."
            )
        return listed_grid((sizes["rows"], sizes["columns"]), body)
    if not {"rows", "columns"} <= sizes.keys():
        return table_grid(text, doubts)
    shape = sizes["rows"], sizes["columns"]
    if 0 in shape and not text.strip():
        return kernels.epsilon(*shape)
    grid = table_grid(text, [])  # the header leaves no doubt
    if grid.shape != shape:
        raise ModelError(
            f"line {line}: {name} should be {shape[0]}x{shape[1]}, but its entries are "
            f"{len(grid)}x{grid.ncols}."
        )
    return grid
