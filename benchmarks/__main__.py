"""Run the benchmarks, and print a Markdown table of times, ratios and peak memory."""

import multiprocessing
import platform
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click

import tropical_exact as te
from tropical_exact.kernels.threads import thread_count

from .groups import GROUPS, run_group
from .measure import DisagreementError
from .peers import Settings, SkippedError, built_baseline


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option(
    "--baseline",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The C++ baseline: its source (.cpp) or the compiled program.",
)
@click.option(
    "--cases",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of recorded systems, small_*.txt and large_*.txt.",
)
@click.option("--polymake/--no-polymake", default=True, help="polymake takes several minutes.")
def main(
    groups: tuple[str, ...], baseline: Path | None, cases: Path | None, polymake: bool
) -> None:
    """Run the library beside its peers, and check that the answers agree."""
    print(
        f"tropical_exact {te.__version__}, {te.backend()} kernel, {thread_count()} threads, "
        f"Python {platform.python_version()}, {platform.machine()}\n"
    )
    with tempfile.TemporaryDirectory() as folder:
        try:
            program = baseline and built_baseline(baseline, Path(folder))
        except SkippedError as reason:
            program = None
            print(f"The baseline is skipped: {reason}.\n")
        print("| Work | Time | Beside | Its time | Its time ÷ ours | Peak MB |")
        print("|---|--:|---|--:|--:|--:|", flush=True)
        for name in groups or GROUPS:
            # A new process for each group, so that its peak memory is its own.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                try:
                    process.submit(run_group, name, Settings(program, cases, polymake)).result()
                except DisagreementError as error:
                    raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
