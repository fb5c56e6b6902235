"""The model files that come with the library."""

from pathlib import Path

from ..errors import ArgumentError
from ..formats.models import load
from ..systems.event_graph import EventGraph
from ..systems.matrix_model import MatrixModel
from ..systems.names import suggestion


def example_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}


def example_path(name: str) -> Path:
    paths = example_paths()
    if name not in paths:
        raise ArgumentError(f"There is no example {name!r}. {suggestion(name, paths)}")
    return paths[name]


def example_log(name: str) -> Path:
    """Return the path of the log that comes with an example model.

    The log is a simulated run, written as a plant's control system would export it.

    Parameters
    ----------
    name : str
        The name of the model. Only "bottling" has a log.

    Returns
    -------
    Path
        A CSV file, for `EventGraph.estimate`.

    Raises
    ------
    ArgumentError
        If there is no such example, or it has no log.

    Examples
    --------
    >>> example_log("bottling").read_text().splitlines()[0]
    'Timestamp;Sensor;Batch;Quality'
    """
    if not (path := example_path(name).with_suffix(".csv")).exists():
        logs = sorted(log.stem for log in path.parent.glob("*.csv"))
        raise ArgumentError(f"The example {name!r} has no log. These have one: {', '.join(logs)}.")
    return path


def example(name: str) -> EventGraph | MatrixModel:
    """Load a model that comes with the library.

    Parameters
    ----------
    name : str
        "flow_shop" and "example_1" are from the paper. "assembly" is a small cell, and "bottling" a
        line that has an `example_log`. The command `tropical-exact example` lists them all.

    Returns
    -------
    EventGraph or MatrixModel
        Only "example_1" is given by matrices.

    Raises
    ------
    ArgumentError
        If there is no such example.

    Examples
    --------
    >>> example("flow_shop").observer().reconstructed
    ('x1', 'x4', 'x7', 'x9')
    """
    return load(example_path(name))
