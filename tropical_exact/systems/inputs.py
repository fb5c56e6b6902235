"""The times that a user gives for the inputs of an event graph."""

from collections.abc import Mapping
from typing import Any

from ..algebra.checks import natural
from ..algebra.display import counted
from ..algebra.matrix import as_vector, matrix_of, refuse_top
from ..errors import ArgumentError, ArgumentTypeError, ShapeError
from ..kernels import Scalar
from ..kernels.watch import watched
from .linear import event_rows
from .names import listed
from .network import Network


def input_times(
    net: Network, inputs: Any, steps: int | None
) -> tuple[int, dict[int, list[Scalar]]]:
    """Return the number of events, and the times of each input that has them."""
    steps = None if steps is None else natural(steps, "steps")
    known = (
        f"The inputs are {listed(net.named(net.inputs))}"
        if inputs is not None and net.inputs
        else "The graph has no inputs"
    )
    if inputs is None or isinstance(inputs, Mapping):
        given, allowed = {}, set(net.inputs)
        for name, times in watched((inputs or {}).items(), "inputs", 64):
            [i] = net.positions([name], "inputs")
            if i not in allowed:
                raise ArgumentError(
                    f"inputs: a place leads to {name!r}, so it is no input. {known}."
                )
            times = as_vector(times, f"inputs, {name}")
            refuse_top(times, f"inputs, {name}")
            given[i] = times.tolist()
        lengths = {f"The input {net.names[i]!r}": len(times) for i, times in given.items()}
    elif not net.inputs:
        raise ArgumentError(f"{known}: a place leads to each transition.")
    else:
        rows = event_rows(inputs, "inputs", len(net.inputs), "input")
        refuse_top(matrix_of(rows), "inputs")
        given, lengths = dict(zip(net.inputs, rows.T.rows(), strict=True)), {"inputs": len(rows)}
    for name, length in lengths.items():
        if steps is None:
            steps = length
        elif length != steps:
            raise ShapeError(
                f"{name} has times for {counted(length, 'event')}, but the run has {steps:,}. "
                "Give one for each k from 1 on; x(0) comes from x0."
            )
    if steps is None:
        raise ArgumentTypeError("simulate needs the number of steps, or the times of the inputs.")
    return steps, given
