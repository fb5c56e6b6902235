"""`MatrixModel`: a plant given directly by its matrices A, C and E."""

import os
from collections.abc import Iterable
from dataclasses import dataclass

from .. import kernels
from ..algebra.display import counted
from ..algebra.matrix import Matrix, MatrixLike, matrix_of
from ..control.observer import checked_system, design_observer
from ..errors import ModelError
from ..spelling import for_printing
from .names import distinct_names, model_name, numbered, position_of, unused_name
from .plant_observer import PlantObserver, single_terms


@dataclass(frozen=True, init=False)
class MatrixModel:
    """The system E x(k+1) = E A x(k), y(k) = C x(k), with named states (x1, x2, … by default).

    >>> model = MatrixModel(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
    >>> model.observer().equations()
    ['x1(k+1) = max(x1(k) + 1, x2(k) + 3)']
    """

    A: Matrix
    C: Matrix
    E: Matrix
    states: tuple[str, ...]
    name: str

    def __init__(
        self,
        A: MatrixLike,
        C: MatrixLike,
        E: MatrixLike,
        states: Iterable[str] | None = None,
        name: str = "",
    ) -> None:
        A, C, E = checked_system(A, C, E)
        names = numbered("x", A.nrows) if states is None else distinct_names(states, "states")
        if len(names) != A.nrows:
            raise ModelError(
                f"states has {counted(len(names), 'name')}, but A is {A.nrows}x{A.ncols}."
            )
        name = model_name(name)
        for field, value in zip(self.__dataclass_fields__, (A, C, E, names, name), strict=True):
            object.__setattr__(self, field, value)

    def matrices(self, sensors: Iterable[str] | None = None) -> tuple[Matrix, Matrix, Matrix]:
        """Return (A, C, E). If sensors are named, C reads those states instead."""
        if sensors is None:
            return self.A, self.C, self.E
        positions = {name: i for i, name in enumerate(self.states)}
        read = [
            position_of(s, positions, "sensors", "state")
            for s in distinct_names(sensors, "sensors")
        ]
        return self.A, matrix_of(kernels.units(read, self.A.ncols)), self.E

    def observer(
        self, sensors: Iterable[str] | None = None, max_steps: int | None = None
    ) -> PlantObserver:
        """Design the observer for the model's C, or for sensors on the given states."""
        A, C, E = self.matrices(sensors)
        read, taken = single_terms(C), set(self.states)
        outputs = [
            self.states[read[r]] if r in read and C[r, read[r]] == 0 else unused_name(label, taken)
            for r, label in enumerate(numbered("y", C.nrows))
        ]
        plain = design_observer(A, C, E, max_steps=max_steps)
        return PlantObserver(
            **vars(plain),
            states=self.states,
            copies=(),
            outputs=tuple(outputs),
            measured=tuple(self.states[j] for j in sorted(set(read.values()))),
            W=Matrix.epsilon(*plain.V.shape),
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a TOML file that `load` reads back as an equal model."""
        from ..formats.models import save

        save(self, path)

    @for_printing
    def __str__(self) -> str:
        return (
            f"{self.name or 'Matrix model'}: {counted(self.A.nrows, 'state')}, "
            f"{counted(self.C.nrows, 'output')}"
        )

    def _repr_latex_(self) -> str:
        parts = (f"{name} = {getattr(self, name)._repr_latex_().strip('$')}" for name in "ACE")
        return "$" + r", \quad ".join(parts) + "$"
