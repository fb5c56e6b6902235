"""Which terms of a maximum can exceed the others. Most are settled without a linear program."""

from collections import defaultdict
from collections.abc import Sequence

from ...kernels import Rational
from ...kernels.watch import watched
from .feasibility import point_above
from .forms import Condition, Form, Maximum, Symbol, ordered


class Rivals:
    """Some forms and assumptions. A set of them is the bits of an integer, the forms first."""

    def __init__(self, forms: Sequence[Form], assumed: Sequence[Condition]) -> None:
        self._forms, self._assumed = forms, assumed
        self.everyone = (1 << len(forms) + len(assumed)) - 1
        #: For each symbol, the forms that have each coefficient other than 0.
        self._holders: dict[Symbol, dict[Rational, int]] = defaultdict(lambda: defaultdict(int))
        for k, form in enumerate(watched(forms, "terms", 8)):
            for symbol, c in form.terms:
                self._holders[symbol][c] |= 1 << k
        #: For each symbol and each direction, the assumptions that moving it that way helps.
        self._helped: dict[tuple[Symbol, bool], int] = defaultdict(int)
        for k, condition in enumerate(watched(assumed, cost=8), len(forms)):
            for symbol, c in condition.form.terms:
                self._helped[symbol, c > 0] |= 1 << k

    def allow(self, form: Form, present: int) -> bool:
        """Tell whether some values meet the present assumptions and put the form above the rest.

        If moving a symbol far in one direction harms no condition, it meets all that it helps.
        """
        own = dict(form.terms)
        symbols = {*own, *self._holders, *(symbol for symbol, _ in self._helped)}
        sides = [self._sides(symbol, own.get(symbol, 0)) for symbol in watched(symbols, cost=8)]
        before = None
        while present and present != before:
            before = present
            for up, down in watched(sides):
                if not (present & up and present & down):
                    present &= ~(up | down)
        forms = [g for k, g in enumerate(watched(self._forms)) if present >> k & 1]
        assumed = [c for k, c in enumerate(self._assumed, len(self._forms)) if present >> k & 1]
        return not present or point_above(form, frozenset(forms), assumed) is not None

    def _sides(self, symbol: Symbol, own: Rational) -> tuple[int, int]:
        """Return the conditions that raising the symbol helps, and those that lowering it does."""
        holders = self._holders.get(symbol, {})
        without = (1 << len(self._forms)) - 1 - sum(holders.values())
        up, down = self._helped.get((symbol, True), 0), self._helped.get((symbol, False), 0)
        for c, forms in watched([*holders.items(), (0, without)]):
            up, down = up | forms * (c < own), down | forms * (c > own)
        return up, down


def pruned(forms: Maximum, assumed: Sequence[Condition]) -> Maximum:
    """Drop, one after another, the terms that never exceed the rest."""
    if len(forms) < 2:
        return forms
    terms = ordered(forms)
    rivals, kept = Rivals(terms, assumed), []
    present = rivals.everyone
    for k, form in enumerate(watched(terms, "terms", 16 * len(terms))):
        if rivals.allow(form, present & ~(1 << k)):
            kept.append(form)
        else:
            present &= ~(1 << k)
    return frozenset(kept)
