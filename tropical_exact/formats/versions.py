"""The versions of the model files. A model is saved in the lowest one that can hold it."""

from ..errors import ModelError
from ..kernels.watch import watched
from ..systems.event_graph import EventGraph

#: Version 2 has capacities and a unit of time. A file that states no version may use either.
LATEST = 2


def version_of(graph: EventGraph) -> int:
    limited = any(place.capacity for place in watched(graph.places, "places"))
    return 2 if graph.unit or limited else 1


def require_known(version: object) -> None:
    if str(version) not in map(str, range(1, LATEST + 1)):
        raise ModelError(
            f"the file has the format version {version!r}, but this release reads 1 to {LATEST}."
        )
