"""What the name of a file promises of its content."""

import os

from ..errors import ArgumentError
from .files import suffix_of

#: Any other suffix, such as .txt or .out, may stand for any text.
_PROMISING = frozenset(
    """
    .csv .tsv .json .toml .yaml .yml .xml .html .htm .tex .sce .sci .dot .gv .ipynb
    .xlsx .xlsm .xlsb .xltx .xls .ods .numbers .docx .doc .odt .pptx
    .parquet .feather .arrow .h5 .hdf5 .mat .npy .npz .pkl .pickle .sqlite .db
    .png .jpg .jpeg .gif .tif .tiff .webp .svg .pdf .eps .ps
    .zip .gz .bz2 .xz .zst .7z .tar
    """.split()  # noqa: SIM905 (a list would take a line for each)
)


def require_suffix(path: str | os.PathLike[str], what: str, *fitting: str) -> str:
    """Return the suffix of a file to be written. Refuse one that stands for another format."""
    suffix = suffix_of(path)
    if suffix in _PROMISING and suffix not in fitting:
        raise ArgumentError(
            f"{path}: {what} can be saved as {' or '.join(fitting)}, but not as {suffix}."
        )
    return suffix
