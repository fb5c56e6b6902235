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
    """A plant given by matrices: E x(k+1) = E A x(k), y(k) = C x(k), with named states.

    The first equation fixes only E x(k+1). The rest of x(k+1) is free, which is how the model
    expresses disturbances. The outputs y(k) are what the sensors read.

    Parameters
    ----------
    A : matrix
        The dynamics, n×n.
    C : matrix
        It has n columns, and a row for each output.
    E : matrix
        It has n columns. The identity leaves nothing free.
    states : list of str, optional
        The names of the n states, by default x1, x2, and so on.
    name : str, optional
        A title for the model.

    Raises
    ------
    ShapeError
        If A is not square, or C or E has another number of columns.
    ScalarError
        If an entry is `TOP`, or is not an exact number.
    ModelError
        If `states` is not a list of n distinct names, or `name` is not text.

    Examples
    --------
    Nothing constrains x2, and x1 waits for it. A sensor on x2 therefore reveals x1:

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
        """Return the matrices (A, C, E), as `design_observer` takes them.

        Parameters
        ----------
        sensors : list of str, optional
            Names of states. If they are given, the C that is returned reads those states, in place
            of the model's own outputs.

        Returns
        -------
        A, C, E : Matrix
            The matrices of E x(k+1) = E A x(k), y(k) = C x(k).

        Raises
        ------
        ModelError
            If `sensors` is not a list of distinct names of states.

        Examples
        --------
        >>> A, C, E = example("example_1").matrices(sensors=["x2"])
        >>> C
        Matrix([['-inf', 0]])
        """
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
        """Design the observer, which computes what it can of the state from x(0) and the outputs.

        Parameters
        ----------
        sensors : list of str, optional
            The states that are measured, in place of the model's own C.
        max_steps : int, optional
            The most steps of the iteration that finds the observer, as for `design_observer`. If it
            is undecided by then, the observer is correct but not `optimal`.

        Returns
        -------
        PlantObserver
            It uses the model's names. Its `transitions` are the model's states.

        Raises
        ------
        ModelError
            If `sensors` is not a list of distinct names of states.
        ArgumentError
            If `max_steps` is negative.

        Examples
        --------
        >>> model = MatrixModel(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
        >>> model.observer().reconstructed, model.observer(sensors=[]).reconstructed
        (('x1',), ())
        """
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
        """Write a TOML file that `load` reads back as an equal model.

        Parameters
        ----------
        path : str or Path
            The file. Its name ends in `.toml` or `.txt`, or has no suffix. An older file is
            replaced, and stays whole if the writing fails.

        Raises
        ------
        ArgumentError
            If the name has another suffix, or the model would not be read back the same.
        FileAccessError
            If the file cannot be written.

        Examples
        --------
        >>> model = MatrixModel(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
        >>> model.save("model.toml")
        >>> load("model.toml") == model
        True
        """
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
