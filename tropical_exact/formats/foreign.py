"""Saying what a file is, once it has turned out to be no model."""

import json
import re

_XML_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>]")
_XML_FORMATS = {
    "pnml": "PNML",
    "sdf3": "SDF3",
    "graphml": "GraphML",
    "mxfile": "draw.io",
    "workspaceElements": "CPN Tools",
    "svg": "SVG",
    "html": "HTML",
}
_GRAPHVIZ = re.compile(r"^(strict\s+)?digraph\b[^=\n]*\{", re.MULTILINE)
_FORMATS = (
    "The formats that can be read are TOML (.toml), a table of places (.csv, .tsv, .xlsx), DIMACS "
    "(.d), and TimedPetriNetEditor's .json, .teg and .flowshop."
)

_CERTIFICATE = re.compile(r'"format"\s*:\s*"tropical_exact certificate"')
#: Some of the fields that each command prints with --json.
_OUTPUTS = {
    "analyze": {"cycle_time", "throughput"},
    "observer": {"status", "reconstructed"},
    "simulate": {"steps", "seed", "log"},
    "estimate": {"events", "measured", "exact"},
    "watch": {"k", "next_lower"},
    "sensors": {"smallest", "targets"},
    "solve": {"dimension", "rays"},
    "verify": {"proved"},
    "example": {"name", "text"},
}
_ENTRY = r"(?:[+-]?(?:inf|[\d./]++))"
#: How some other texts start; what each is; and what reads it.
_TEXTS = [
    (
        r"k'*[,;\t].*\.lower.*\.upper.*\n\d+[,;\t]",
        "a table of bounds from `estimate`",
        "It is a result, for a spreadsheet or another program to read.",
    ),
    (
        r"(?!(?i:.*\bfrom\b))k'*([,;\t].*)?\n\d+([,;\t]|$)|(?i:sensor[,;\t]timestamp|timestamp[,;\t]sensor)\b",
        "a log of firing times",
        "Give it after its model: `tropical-exact estimate MODEL LOG`, or `model.estimate(path)`.",
    ),
    (
        rf"#\(\[|\$*\\begin\{{[pb]?matrix\}}|\$*\\left.\\begin\{{array\}}"
        rf"|(?:{_ENTRY}[,;\t \n]++)*+{_ENTRY}?\Z",
        "a matrix",
        "Read it with `read_matrix`.",
    ),
    (r"(;.*\n)*+\((set-|declare-)", "a problem in SMT-LIB", "An SMT solver, such as Z3, reads it."),
    (r"%!PS", "a PostScript picture", _FORMATS),
]


def unknown_format(fault: str) -> str:
    return f"neither the name nor the content tells the format. {_FORMATS} Taken as TOML: {fault}"


def what_else(text: str) -> str | None:
    """Return a message that says what a text is and what reads it, if that can be told."""
    start = text[:100_000].lstrip()
    if name := _drawing(start):
        return f"this is {name}, which cannot be read. {_FORMATS}"
    if start.startswith(("{", "[")) and '"nets"' not in text and (found := _other_json(text)):
        return found
    for sign, name, reader in _TEXTS:
        if start and re.match(sign, start[:5_000], re.MULTILINE):
            return f"this is {name}, not a model. {reader}"
    return None


def _drawing(start: str) -> str | None:
    bare = re.sub(r"<!--.*?(-->|\Z)", "", start, flags=re.DOTALL).lstrip()
    if root := (_XML_ROOT.search if bare.startswith(("<?", "<!")) else _XML_ROOT.match)(bare):
        name = "GRML" if "formalismUrl" in start else _XML_FORMATS.get(root[1])
        return f"an XML file in the {name} format" if name else f"an XML file (<{root[1][:40]}>)"
    return "a Graphviz drawing" if _GRAPHVIZ.search(start) else None


def _other_json(text: str) -> str | None:
    if _CERTIFICATE.search(text):
        return (
            "this is a certificate of an invariant space, not a model. Check it with "
            "`tropical-exact verify FILE`."
        )
    try:
        first, _ = json.JSONDecoder(parse_int=str).raw_decode(text.lstrip())
    except (ValueError, RecursionError):
        return None
    keys = set(first) if isinstance(first, dict) else set()
    for command, fields in _OUTPUTS.items():
        if fields <= keys:
            return (
                f"this is the output of `tropical-exact {command} --json`, not a model. It is for "
                "other programs to read."
            )
    return (
        "this is JSON, but no Petri net of TimedPetriNetEditor, which needs a list 'nets'. "
        + _FORMATS
    )
