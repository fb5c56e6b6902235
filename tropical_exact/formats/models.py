"""`load` and `save`: between a file and a model."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import ArgumentError, LimitError, ModelError, TropicalError
from ..kernels.watch import computation
from ..systems.event_graph import EventGraph
from ..systems.matrix_model import MatrixModel
from .arc_lists import parse_dimacs, parse_teg
from .files import faults_in, normalized, suffix_of, write_text
from .flowshop import parse_flowshop
from .foreign import unknown_format, what_else
from .frames import faults_in_frame, frame_text, is_frame
from .petri_json import parse_petri_net
from .place_columns import Header, columns_that_matter
from .place_table import parse_places, places_table, places_text
from .tables import Table
from .toml_model import model_text, parse_model
from .workbooks import is_workbook, table_text

_Parser = Callable[[str], EventGraph | MatrixModel]

#: For each format: its suffixes, a sign of it at the start of a line, and its parser.
_FORMATS: list[tuple[tuple[str, ...], str, _Parser]] = [
    ((".toml",), r"(transitions|places|name|states|[ACE])[ \t]*=", parse_model),
    ((".json",), r'(\{.*)?"nets"', parse_petri_net),
    ((".teg",), r"TimedEventGraph\s", parse_teg),
    ((".flowshop",), r"n(pieces|conveyors)[ \t]*:|machine\\conveyor", parse_flowshop),
    ((".d", ".dimacs"), r"p[ \t].*[ \t]\d+[ \t]+\d+[ \t]*$", parse_dimacs),
    ((".csv", ".tsv", ".xlsx"), r".*\bfrom\b", parse_places),
]


@computation("Loading")
def load(path: str | os.PathLike[str] | Any) -> EventGraph | MatrixModel:
    """Read a model from a file or a data frame.

    Decimals are read exactly. What is read but doubtful, such as a name that looks misspelt, gives
    a `ModelWarning`.

    Parameters
    ----------
    path : str, Path or data frame
        The suffix tells the format: `.toml`; `.csv`, `.tsv` or `.xlsx` for a table of places; `.d`
        or `.dimacs`; `.teg`, `.flowshop` or `.json` of TimedPetriNetEditor. With any other suffix,
        the content does. A data frame is read as a table of places.

    Returns
    -------
    EventGraph or MatrixModel
        The second comes from a TOML file that gives the matrices A, C and E.

    Raises
    ------
    ModelError
        If the file has a fault, or a field that an event graph cannot express. It names the file,
        the place in it and the cause. Of a file that is no model, such as a certificate or a log,
        it says what it is.
    DeadlockError
        If a circuit has no token.
    FileAccessError
        If the file cannot be read.

    Examples
    --------
    >>> rows = ["from,to,time,tokens", "load,cut,2.5,0", "cut,load,1,2"]
    >>> with open("cell.csv", "w") as file:
    ...     print(*rows, sep="\\n", file=file)
    >>> load("cell.csv").cycle_time()
    (mpq(7,4), mpq(7,4))
    """
    if is_frame(path):
        with faults_in_frame():
            return parse_places(frame_text(path))
    name, text = table_text(path, _checked_table, columns_that_matter)
    with faults_in(name), _named_if_foreign(text):
        parser = parse_places if is_workbook(name, path) else _parser(suffix_of(path), text)
        return parser(text)


@computation("Saving")
def save(model: EventGraph | MatrixModel, path: str | os.PathLike[str]) -> None:
    suffix = suffix_of(path)
    if suffix == ".csv" and isinstance(model, EventGraph):
        text = places_text(model)
    elif suffix in (".toml", ".txt", ""):
        text = model_text(model)
    else:
        kinds = ".toml or .csv" if isinstance(model, EventGraph) else ".toml"
        raise ArgumentError(f"{path}: this model can be saved as {kinds}, but not as {suffix}.")
    try:
        whole = _parser(suffix, text)(normalized(text.encode().decode())) == model
    except LimitError:
        raise
    except (TropicalError, UnicodeError):
        whole = False
    if not whole:
        raise ArgumentError(
            f"{path}: not written, since it would not be read back the same. "
            + (
                "CSV cannot keep every name, such as one that ends in a space: save as .toml."
                if suffix == ".csv"
                else "A number is beyond the limit for files, or a name is not valid Unicode."
            )
        )
    write_text(path, [text])


def _checked_table(text: str) -> Table:
    with _named_if_foreign(text):
        Header(table := places_table(text))
    return table


@contextmanager
def _named_if_foreign(text: str) -> Iterator[None]:
    try:
        yield
    except ModelError:
        if message := what_else(text):
            raise ModelError(message) from None
        raise


def _parser(suffix: str, text: str) -> _Parser:
    for suffixes, _, parser in _FORMATS:
        if suffix in suffixes:
            return parser
    start = "\n".join(line.strip()[:200] for line in text[:100_000].split("\n"))
    for _, sign, parser in _FORMATS:
        if re.search(f"^{sign}", start, re.MULTILINE | re.IGNORECASE):
            return parser
    return _parse_unknown


def _parse_unknown(text: str) -> EventGraph | MatrixModel:
    try:
        return parse_model(text)
    except ModelError as error:
        raise ModelError(unknown_format(str(error))) from None
