"""Run the benchmarks, and print a Markdown table of times, ratios and peak memory."""

import multiprocessing
import platform
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click

import tropical_exact as te
from tropical_exact.kernels.threads import thread_count

from .groups import GROUPS, WITH_RELEASE, run_group
from .measure import DisagreementError
from .peers import Settings, SkippedError, built
from .release import built_release

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def _prepared(name: str, build: Callable[..., Path], *arguments: object) -> Path | None:
    try:
        return build(*arguments) if all(arguments) else None
    except SkippedError as reason:
        print(f"{name} is skipped: {reason}.\n")
        return None


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option("--baseline", type=_FILE, help="The C++ baseline: its source (.cpp) or the program.")
@click.option("--boost", type=_FILE, help="Likewise, a driver for Boost's cycle ratio.")
@click.option("--lemon", type=_FILE, help="Likewise, a driver for LEMON's cycle mean.")
@click.option(
    "--cases",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of recorded systems, small_*.txt and large_*.txt.",
)
@click.option("--polymake/--no-polymake", default=True, help="polymake takes several minutes.")
@click.option("--release/--no-release", default=True, help="So does the first release.")
def main(
    groups: tuple[str, ...],
    baseline: Path | None,
    boost: Path | None,
    lemon: Path | None,
    cases: Path | None,
    polymake: bool,
    release: bool,
) -> None:
    """Run the library beside its peers, and check that the answers agree."""
    print(
        f"tropical_exact {te.__version__}, {te.backend()} kernel, {thread_count()} threads, "
        f"Python {platform.python_version()}, {platform.machine()}\n"
    )
    release &= not WITH_RELEASE.isdisjoint(groups or GROUPS)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        settings = Settings(
            _prepared(
                "The baseline", built, baseline, folder, "-O3", "-march=native", "-std=c++17"
            ),
            cases,
            polymake,
            _prepared("Boost", built, boost, folder, "-O2"),
            _prepared("LEMON", built, lemon, folder, "-O2", "-llemon"),
            _prepared("The release", built_release, release and folder),
        )
        print("| Work | Time | Beside | Its time | Its time ÷ ours | Peak MB |")
        print("|---|--:|---|--:|--:|--:|", flush=True)
        for name in groups or GROUPS:
            # A new process for each group, so that its peak memory is its own.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                try:
                    process.submit(run_group, name, settings).result()
                except DisagreementError as error:
                    raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
