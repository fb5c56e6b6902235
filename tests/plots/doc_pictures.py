"""`python -m tests.plots.doc_pictures` runs docs/pictures.md, and keeps the pictures it saves."""

import contextlib
import doctest
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

DOCS = Path(__file__).resolve().parents[2] / "docs"


def main():
    matplotlib.use("agg")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        page = str(DOCS / "pictures.md")
        if doctest.testfile(page, module_relative=False, encoding="utf-8").failed:
            raise SystemExit(1)
        for path in sorted(Path().glob("*.png")):
            with Image.open(path) as picture:
                small = picture.convert("RGB").quantize(256)
            small.save(DOCS / path.name, optimize=True)
            print(DOCS / path.name)


if __name__ == "__main__":
    main()
