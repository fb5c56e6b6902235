"""`PlantObserver`: an observer that uses the names of a model."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..algebra.conversion import is_sequence
from ..algebra.display import ShownAsText
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    as_either,
    as_vector,
    grid_of,
    max_plus_vector,
    vector_of,
)
from ..algebra.scalars import display_text
from ..control.observer import Observer
from ..kernels import Scalar
from ..kernels.watch import computation, watched
from ..spelling import for_printing, printable
from .names import numbered, unused_name


@dataclass(frozen=True)
class PlantObserver(ShownAsText, Observer):
    """The observer of a model: it computes unmeasured times from the measured ones.

    `EventGraph.observer` and `MatrixModel.observer` return it. It is an `Observer` that uses the
    model's names. Its state z(k) equals F x(k) at every event k, and follows

    z(k+1) = U z(k) ⊕ V y(k) ⊕ W y(k+1),

    where y(k) holds the sensors' readings. The state x has an entry for each transition. After
    those come *auxiliary states*, which the library adds for uncertain places and for places that
    do not have exactly one token. Arguments of the methods may leave the auxiliary states out.

    Attributes
    ----------
    F, U, V : Matrix
        The matrices above.
    result : InvariantResult
        The iteration that found ker F.
    states : tuple of str
        The name of each entry of x, and so of each column of F.
    copies : tuple of int
        For each auxiliary state, the position of the transition that it stands for.
    outputs : tuple of str
        The name of each entry of y, in order.
    measured : tuple of str
        The transitions that a sensor reads.
    W : Matrix
        The weights of the current readings. It is all ε unless a place without tokens passes on a
        reading within the same event.
    lags : tuple of int
        For each auxiliary state, how many events earlier it takes its transition's time. It is −1
        for a state that holds the next firing.
    folded : bool
        Whether the graph has places without tokens, which were merged into the other places.

    Examples
    --------
    >>> observer = example("flow_shop").observer()
    >>> observer.measured, observer.reconstructed, observer.unknown
    (('x3', 'x6', 'x8'), ('x1', 'x4', 'x7', 'x9'), ('x2', 'x5'))
    """

    states: tuple[str, ...]
    copies: tuple[int, ...]
    outputs: tuple[str, ...]
    measured: tuple[str, ...]
    W: Matrix
    lags: tuple[int, ...] = ()
    folded: bool = False

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no observer of this form knows more.

        The observer is correct either way. This is false if the iteration was left undecided. It is
        also false if a place has no token and a transition is `unknown`, since the paper's proof
        does not cover such places.
        """
        return super().optimal and not (self.folded and self.unknown)

    @property
    def transitions(self) -> tuple[str, ...]:
        """The names of the model's own states: `states` without the auxiliary ones."""
        return self.states[: len(self.states) - len(self.copies)]

    @property
    def reconstructed(self) -> tuple[str, ...]:
        """The transitions whose times the observer computes exactly, from x(0) and the readings.

        A measured transition is among them if its time can be computed without its own current
        reading.
        """
        known = set(single_terms(self.F).values())
        return tuple(name for j, name in enumerate(self.transitions) if j in known)

    @property
    def unknown(self) -> tuple[str, ...]:
        """The transitions that are neither measured nor reconstructed."""
        known = {*self.measured, *self.reconstructed}
        return tuple(name for name in self.transitions if name not in known)

    @property
    def labels(self) -> tuple[str, ...]:
        """The name of each entry of z: that of the state it equals, or else z1, z2, …."""
        single, taken = single_terms(self.F), {*self.states, *self.outputs}
        return tuple(
            self.states[single[i]] if i in single else unused_name(label, taken)
            for i, label in enumerate(numbered("z", self.F.nrows))
        )

    @computation("Running the observer")
    def run(self, x0: VectorLike, outputs: Iterable[VectorLike]) -> list[Vector]:
        """Run the observer on the sensors' readings, and return its state z at each event.

        Parameters
        ----------
        x0 : vector
            The plant's state x(0), with an entry for each of `transitions`, or each of `states`.
        outputs : list of vectors
            The readings y(0), …, y(m − 1), each in the order of the attribute `outputs`.

        Returns
        -------
        list of Vector
            z(0), …, z(m), whose entries are named by `labels`. If W is not all ε, z(m) would need
            y(m), so the list ends with z(m − 1); it always holds z(0).

        Raises
        ------
        ShapeError
            If `x0` or a reading has the wrong length.
        ArgumentTypeError
            If a reading is not a vector. With one sensor, write `[[0], [4]]` and not `[0, 4]`.
        ScalarError
            If a time is `TOP`, or is not an exact number.

        Examples
        --------
        >>> shop = example("flow_shop")
        >>> observer, run = shop.observer(), shop.simulate(5, seed=1)
        >>> z = observer.run(run[0], run.outputs[:-1])
        >>> i = observer.labels.index("x7")
        >>> [state[i] for state in z], run["x7"]
        ([0, 4, 8, 12, 17, 20], Vector([0, 4, 8, 12, 17, 20]))
        """
        x0 = self._whole_state(x0)
        if not looks_ahead(self) or not is_sequence(outputs):
            return super().run(x0, outputs)
        ys = [
            max_plus_vector(y, f"The output y({k})", self.V.ncols, "one entry a sensor")
            for k, y in enumerate(watched(outputs, "events", 64))
        ]
        states = super().run(x0, [])
        for y, following in pairwise(ys):
            states.append(self.U @ states[-1] + self.V @ y + self.W @ following)
        return states

    def reconstructs(self, G: MatrixLike | VectorLike) -> bool:
        """Tell whether the observer's state z = F x determines G x, that is, whether ker F ⊆ ker G.

        Parameters
        ----------
        G : matrix or vector
            It has a column for each of `transitions`, or each of `states`. A vector is one row.

        Returns
        -------
        bool
            Whether `reconstruct` can compute G x. The current readings do not count, so this can be
            false for a measured transition.

        Raises
        ------
        ShapeError
            If G has the wrong number of columns.
        ScalarError
            If an entry is `TOP`, or is not an exact number.

        Examples
        --------
        >>> model = MatrixModel(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
        >>> observer = model.observer()
        >>> observer.reconstructs([5, EPS]), observer.reconstructs([0, 0])
        (True, False)
        """
        return super().reconstructs(self._on_all_states(G))

    def reconstruct(self, G: MatrixLike | VectorLike, z: VectorLike) -> Any:
        """Compute G x from the observer's state z = F x, without knowing x.

        Parameters
        ----------
        G : matrix or vector
            It has a column for each of `transitions`, or each of `states`. A vector is one row.
        z : vector
            A state of the observer, as `run` returns them.

        Returns
        -------
        Vector or scalar
            G x. It is a scalar if G is a vector.

        Raises
        ------
        ArgumentError
            If z does not determine G x (see `reconstructs`), or if z is not F x for any x.
        ShapeError
            If G has the wrong number of columns, or z the wrong length.

        Examples
        --------
        The later of x1 and x7 at the fifth event of the flow shop:

        >>> shop = example("flow_shop")
        >>> observer, run = shop.observer(), shop.simulate(5, seed=1)
        >>> z = observer.run(run[0], run.outputs[:-1])
        >>> G = [0, EPS, EPS, EPS, EPS, EPS, 0, EPS, EPS]
        >>> observer.reconstruct(G, z[5]) == max(run["x1"][5], run["x7"][5])
        True
        """
        G = as_either(G, "G")
        rows = self._on_all_states(G)
        return super().reconstruct(rows[0] if isinstance(G, Vector) else rows, z)

    @computation("Writing the equations")
    def equations(self) -> list[str]:
        """Return the observer's equations in ordinary notation, with max and +.

        Returns
        -------
        list of str
            One line for each entry of z. An entry that only remembers an earlier firing has no
            line. The other lines write it as that firing, such as `pack(k-2)`.

        Examples
        --------
        >>> example("assembly").observer().equations()[:2]
        ['load(k+1) = pack(k-2) + 3/2', 'turn(k+1) = max(turn(k) + 4, pack(k-2) + 5)']
        """
        labels, single, n = self.labels, single_terms(self.F), len(self.transitions)
        earlier = {
            i: f"{self.states[self.copies[j - n]]}(k-{self.lags[j - n]})"
            for i, j in single.items()
            if j >= n and self.lags[j - n]
        }
        terms = [earlier.get(i, f"{label}(k)") for i, label in enumerate(labels)]
        terms += [f"{name}({k})" for k in ("k", "k+1") for name in self.outputs]
        rows = zip(labels, _row_formulas(self.U.hstack(self.V, self.W), terms), strict=True)
        return [f"{z}(k+1) = {formula}" for i, (z, formula) in enumerate(rows) if i not in earlier]

    def definitions(self) -> list[str]:
        """Return the meaning of each entry of z that is a maximum of several states.

        Returns
        -------
        list of str
            One line for each such entry. The other entries are simply states, and bear their names.

        Examples
        --------
        >>> example("flow_shop").observer().definitions()[0]
        'z5(k) = max(x1->x2.lo(k), x1->x2.hi(k))'
        """
        single = single_terms(self.F)
        terms = [f"{name}(k)" for name in self.states]
        rows = zip(self.labels, _row_formulas(self.F, terms), strict=True)
        return [f"{z}(k) = {formula}" for i, (z, formula) in enumerate(rows) if i not in single]

    @for_printing
    @computation("Writing the equations")
    def summary(self) -> str:
        """Say in words what is known of each transition, and how it is computed.

        Returns
        -------
        str
            The text that `print(observer)` shows. It says so if a better observer may exist.

        Examples
        --------
        >>> model = MatrixModel(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
        >>> print(model.observer().summary())
        Measured (read by a sensor): x2
        Reconstructed (exact, from the initial state and the sensors): x1
        Unknown (neither): none
        <BLANKLINE>
        Observer, started from the initial state:
          x1(k+1) = max(x1(k) + 1, x2(k) + 3)
        """
        lines = [knowledge_text(self.measured, self.reconstructed, self.unknown)]
        if self.result.status == "undecided":
            lines += [
                "",
                "Undecided: the iteration did not stop. This observer is correct, but a better one",
                "may exist, and may reconstruct some of the unknown transitions.",
            ]
        elif not self.optimal:
            lines += [
                "",
                "This observer is correct, but with places that have no token it may not be the",
                "best possible: it does not work back from a reading, nor notice that an uncertain",
                "place is never the last to deliver. `estimate` does both.",
            ]
        elif self.unknown and self.measured:
            lines.append("(From a log, `estimate` bounds the unknown ones, at times exactly.)")
        if self.F.nrows:
            lines += ["", "Observer, started from the initial state:"]
            lines += [f"  {equation}" for equation in self.equations()]
        if definitions := self.definitions():
            lines += ["where", *(f"  {definition}" for definition in definitions)]
            if self.copies:
                lines.append("(An uncertain place a->b adds two states; the larger is a's time.)")
        return "\n".join(lines)

    def _whole_state(self, x0: VectorLike) -> Vector:
        x = as_vector(x0, "x0")
        if len(x) == len(self.states):
            return x
        n = len(self.transitions)
        x = max_plus_vector(x, "x0", n, "one entry a transition")
        return vector_of(grid_of(x)[[*range(n), *self.copies]])

    def _on_all_states(self, G: MatrixLike | VectorLike) -> Matrix:
        rows = Matrix.vstack(G)
        if rows.ncols == len(self.transitions):
            rows = rows.hstack(Matrix.epsilon(rows.nrows, len(self.copies)))
        return rows

    def __str__(self) -> str:
        return self.summary()

    def _repr_latex_(self) -> str:
        latex = super()._repr_latex_()
        current = rf" \oplus {self.W._repr_latex_().strip('$')} y(k+1)" * looks_ahead(self)
        return latex.replace(" y(k),", f" y(k){current},")


def looks_ahead(observer: PlantObserver) -> bool:
    """Tell whether z(k+1) depends on y(k+1)."""
    return bool(len(grid_of(observer.W).positions()[0]))


def knowledge_text(
    measured: Sequence[str], reconstructed: Sequence[str], unknown: Sequence[str]
) -> str:
    groups = [
        ("Measured", measured, "read by a sensor"),
        ("Reconstructed", reconstructed, "exact, from the initial state and the sensors"),
        ("Unknown", unknown, "neither"),
    ]
    return "\n".join(
        f"{title} ({gloss}): {', '.join(names) or 'none'}" for title, names, gloss in groups
    )


def single_terms(M: Matrix) -> dict[int, int]:
    """Map each row that has just one entry other than ε to the column of that entry."""
    rows, columns = grid_of(M).positions()
    alone = np.bincount(rows)[rows] == 1
    return dict(zip(rows[alone].tolist(), columns[alone].tolist(), strict=True))


def _row_formulas(M: Matrix, names: Sequence[str]) -> list[str]:
    """Write each row of M ⊗ v with max and +, for a vector v with these names."""
    # A measured transition can be in z too, and so give a term twice. The dictionaries keep one.
    rows: list[dict[str, None]] = [{} for _ in range(M.nrows)]
    for i, j, weight in watched(grid_of(M).items(), "terms", 4):
        rows[i][_term(names[j], weight)] = None
    never = printable("ε")
    return [f"max({', '.join(row)})" if len(row) > 1 else "".join(row) or never for row in rows]


def _term(name: str, weight: Scalar) -> str:
    offset = f" {'+' if weight > 0 else '-'} {display_text(abs(weight))}" if weight else ""
    return f"{name}{offset}"
