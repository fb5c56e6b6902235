"""The `tropical-exact` command: arguments in, library call, text out."""

import io
import sys

import click

from .. import __version__
from ..kernels import kernel_text
from .analyze import analyze
from .common import Commands
from .estimate import estimate
from .example import example
from .observer import observer
from .reproduce import reproduce
from .sensors import sensors
from .simulate import simulate
from .solve import solve
from .verify import verify
from .watch import watch


@click.group(
    cls=Commands,
    commands=[
        analyze,
        estimate,
        example,
        observer,
        reproduce,
        sensors,
        simulate,
        solve,
        verify,
        watch,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(
    __version__,
    prog_name="tropical-exact",
    message=f"%(prog)s, version %(version)s\n{kernel_text()}",
)
def commands() -> None:
    """Exact max-plus analysis of timed event graphs.

    \b
    Example:
      tropical-exact example flow_shop > plant.toml
      tropical-exact observer plant.toml
    """


def main() -> None:
    # The output holds ε, ⊕ and users' names, which a legacy code page could not encode.
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # On Windows, click would expand the %, * and [ ] of a matrix or a name as a shell does.
    commands(prog_name="tropical-exact", windows_expand_args=False)
