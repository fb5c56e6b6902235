"""The options that `estimate` and `watch` share."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from ..formats.log_choices import Choices
from ..systems.dates import ORDERS
from ..systems.event_graph import EventGraph, log_options
from ..systems.log_options import LogOptions
from .common import name_list

_Command = TypeVar("_Command", bound=Callable[..., None])

_OPTIONS = [
    click.option(
        "--tolerance",
        multiple=True,
        metavar="[SENSOR=]T",
        help="How far a true time may be from its reading, such as 0.5 or 500ms. May be repeated.",
    ),
    click.option(
        "--unknown-start", is_flag=True, help="The log starts while the plant is already running."
    ),
    click.option(
        "--unit",
        metavar="U",
        help="That of the model's times: ms, s, min or h.  [default: the model's own, or s]",
    ),
    click.option(
        "--dates",
        type=click.Choice(ORDERS),
        help="The order of day, month and year in dates such as 03/02/2026.",
    ),
    click.option(
        "--offset",
        multiple=True,
        metavar="SENSOR=N",
        help="Move this sensor's readings N events later. May be repeated.",
    ),
    click.option("--time-column", metavar="TITLE", help="The column that holds the times."),
    click.option("--sensor-column", metavar="TITLE", help="The column that names the sensors."),
    click.option(
        "--where",
        multiple=True,
        metavar="TITLE=VALUE",
        help="Read only the rows with this value in this column. May be repeated.",
    ),
    click.option(
        "--timezone",
        metavar="ZONE",
        help="That of the dates that have none, such as Europe/Berlin: for summer time.",
    ),
]


def with_log_options(command: _Command) -> _Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def checked_options(
    graph: EventGraph,
    tolerance: tuple[str, ...],
    unknown_start: bool,
    unit: str | None,
    dates: str | None,
    offset: tuple[str, ...],
    time_column: str | None,
    sensor_column: str | None,
    where: tuple[str, ...],
    timezone: str | None,
) -> tuple[LogOptions, Choices]:
    margins = _by_name(graph, tolerance, "--tolerance")
    offsets = _by_name(graph, offset, "--offset")
    if "" in offsets or not all(re.fullmatch(r"[-+]?\d{1,18}", n) for n in offsets.values()):
        raise click.BadParameter("write it like pack=2.", param_hint="--offset")
    for_all = margins.pop("", 0)
    options = log_options(
        graph,
        "unknown" if unknown_start else None,
        tolerance=dict.fromkeys(graph.transitions, for_all) | margins if margins else for_all,
        unit=unit,
        dates=dates,
        offsets={name: int(n) for name, n in offsets.items()},
        timezone=timezone,
    )
    return options, Choices(time_column, sensor_column, _by_title(where))


def _by_title(conditions: tuple[str, ...]) -> dict[str, str]:
    found: dict[str, str] = {}
    for condition in conditions:
        title, equals, value = condition.partition("=")
        if not equals or not title.strip():
            raise click.BadParameter("write it like state=complete.", param_hint="--where")
        if found.setdefault(title.strip(), value) != value:
            raise click.BadParameter(
                f"it is given twice for {title}, but a row must meet every condition.",
                param_hint="--where",
            )
    return found


def _by_name(graph: EventGraph, values: tuple[str, ...], option: str) -> dict[str, Any]:
    """Read values such as "mill=2,pack=3". One without a name is kept under ""."""
    known = {value for value in values if value.rpartition("=")[0] in ("", *graph.transitions)}
    found = {}
    for item in name_list(values, known) or ():
        name, _, value = item.rpartition("=")
        if name in found:
            raise click.BadParameter(
                f"it is given twice for {name or 'all sensors'}.", param_hint=option
            )
        found[name] = value.strip()
    return found
