"""The decreasing chain of upper bounds on K*, which starts from K.

Most of its links are steps of φ. A *leap* skips many steps along a proved `Drift`. If the chain
still does not stop, its last bound is intersected with the end of an `Envelope`.
"""

from ...algebra.checks import natural
from ...geometry.semimodule import Semimodule
from ...kernels import TOP, Infinity
from ...kernels.watch import Watcher
from ..invariance import Dynamics, ViableDynamics
from .certificate import Certificate, Envelope, Link
from .drift import Drift, Step, guesses
from .faces import chain_of_faces
from .inner_bounds import invariant_inside
from .progression import progressions

#: In dimension n, the descent takes up to n + EXTRA_STEPS steps by default; the n is there because
#: the chain of a plant can lose one state at each step. After n + TRANSIENT_STEPS steps, it also
#: ends at an iterate with more than MANY_RAYS rays, and more than any earlier iterate.
EXTRA_STEPS = 1000
TRANSIENT_STEPS = 30
MANY_RAYS = 100

#: Steps are far cheaper than proofs. So a drift is sought only once there are FIRST_LOOK iterates,
#: and is used only if it saves SHORT_LEAP steps. One that must be endless is first tested
#: FAR_AHEAD steps on.
FIRST_LOOK = 16
SHORT_LEAP = 64
FAR_AHEAD = 10**6

#: An envelope starts from this iterate, which still has few rays, and takes at most so many steps.
ENVELOPE_START = 4
ENVELOPE_STEPS = 60

#: From this dimension on, it pays to ask whether the chain only drops rays.
FACES_FROM = 24


class _Descent:
    """A chain of upper bounds under construction. `walk` is another way to compute `step`."""

    def __init__(self, start: Semimodule, step: Step, walk: Step | None = None) -> None:
        self._step, self._walk = step, walk or step
        self.chain, self.links = [start], list[Link]()
        self._run, self._next_look = 1, FIRST_LOOK  # in iterates since the last leap

    def advance(self) -> bool:
        """Take a leap or a step; return False if the chain has stopped."""
        if self._run >= self._next_look and self.leap(SHORT_LEAP):
            return True
        return self._extend(self._walk(self.chain[-1]), None)

    def leap(self, least: int | Infinity) -> bool:
        """Follow a drift that saves at least so many steps, if one can be proved."""
        self._next_look = self._run + self._run // 2
        ahead = FAR_AHEAD if isinstance(least, Infinity) else least
        for guess in guesses(self.chain[-self._run :]):
            # Most wrong guesses fail this cheap test, at the end of the shortest useful leap.
            if not guess._holds(self._step, ahead // guess.period):
                continue
            drift = guess._proved(self._step)
            if drift.length * drift.period >= least:
                return self._extend(drift._destination(), drift)
        return False

    def envelop(self, preimage: Step) -> bool:
        """Intersect the last bound with the end of an envelope; return whether it shrank."""
        side = _Descent(self.chain[ENVELOPE_START - 1], preimage)
        while len(side.links) < ENVELOPE_STEPS and not side.has_most_rays_yet() and side.advance():
            if isinstance(side.links[-1], Drift) and side.links[-1].length == TOP:
                break
        envelope = Envelope(tuple(side.chain), tuple(side.links))
        return self._extend(self.chain[-1] & side.chain[-1], envelope)

    def has_most_rays_yet(self) -> bool:
        """Tell whether the last bound has over MANY_RAYS rays, and more than any before it."""
        *earlier, last = (X.nrays for X in self.chain)
        return last > MANY_RAYS and last > max(earlier, default=last)

    def _extend(self, X: Semimodule, link: Link) -> bool:
        if X == self.chain[-1]:
            return False
        self.chain.append(X)
        self.links.append(link)
        self._run += 1
        if link is not None:
            self._run, self._next_look = 1, 4
        return True


def descend(
    dynamics: Dynamics, K: Semimodule, max_steps: int | None, step: Step | None = None
) -> Certificate:
    """Return the best bounds on K* that `max_steps` steps give; a leap counts as one step.

    `step` is another way to compute `dynamics.step` on the chain.
    """
    n = K.ambient_dim
    budget = n + EXTRA_STEPS if max_steps is None else natural(max_steps, "max_steps")
    viable = isinstance(dynamics, ViableDynamics)
    if n >= FACES_FROM and not (viable or step) and (spaces := chain_of_faces(dynamics, K)):
        taken = tuple(spaces[: budget + 1])
        steps = (None,) * (len(taken) - 1)
        return Certificate(dynamics.A, dynamics.B, K, taken, steps, spaces[-1], taken[-1])
    descent, inner, may_envelop = _Descent(K, dynamics.step, step), None, True
    with Watcher("Iterating", "steps") as watch:
        while inner is None:
            X, done = descent.chain[-1], len(descent.links)
            watch(min(done, budget), max_steps or 0, X.nrays)
            in_transient = done < n + TRANSIENT_STEPS
            diverges = max_steps is None and not in_transient and descent.has_most_rays_yet()
            if done < budget and not diverges:
                inner = None if descent.advance() else X
            elif dynamics.keeps(X):
                inner = X
            elif descent.leap(TOP):
                continue
            elif may_envelop and not in_transient:
                may_envelop = False
                descent.envelop(dynamics.preimage)
            else:
                inner = invariant_inside(dynamics, X, rounds=min(budget, n))
    chain, links, progression = tuple(descent.chain), tuple(descent.links), None
    if inner != X and not may_envelop:
        plain = next((k for k, link in enumerate(links) if link is not None), len(links))
        suggested = progressions(dynamics, chain[min(plain, ENVELOPE_START - 1) : plain + 1], inner)
        progression = next((p for p in suggested if p._holds(dynamics, K, inner, X)), None)
    return Certificate(dynamics.A, dynamics.B, K, chain, links, inner, X, viable, progression)
