"""`for_all`: run a statement on random instances, and fail if too few of them say anything."""

from collections import Counter

from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from .source import Source

#: The least percentage of instances that are non-trivial, and that fall on each named side.
LEAST_NON_TRIVIAL, LEAST_ON_A_SIDE = 30, 8


class Tally:
    """The outcomes of a property: false if trivial, else true or the name of one of its sides."""

    def __init__(self, sides=()):
        self.total, self.sides, self.counts = 0, sides, Counter()

    def add(self, outcome):
        assert not outcome or outcome in (self.sides or [True]), f"Unknown side {outcome!r}."
        self.total += 1
        if outcome:
            self.counts[outcome] += 1

    def percent(self, side=None):
        return 100 * (self.counts[side] if side else self.counts.total()) // max(self.total, 1)

    def check(self):
        assert self.percent() >= LEAST_NON_TRIVIAL, f"Too few non-trivial instances: {self}."
        for side in self.sides:
            assert self.percent(side) >= LEAST_ON_A_SIDE, f"Too few are {side!r}: {self}."

    def __str__(self):
        sides = "".join(f", {self.percent(side)}% {side}" for side in self.sides)
        return f"{self.percent()}% of {self.total:,}{sides}"


def for_all(*sides):
    """Make a test of `statement(draw)`, where `draw` is a `Source`.

    The statement asserts, and then returns whether its instance was non-trivial. An "if and only
    if" names its sides here, and returns the side of a non-trivial instance.
    """

    def decorate(statement):
        def test(request):
            tally, option = Tally(sides), request.config.getoption

            @seed(f"{statement.__name__} {option('instance_seed')}")
            @settings(
                max_examples=option("instances"),
                database=None,
                deadline=None,
                report_multiple_bugs=False,
                suppress_health_check=[HealthCheck.too_slow],
            )
            @given(st.data())
            def run(data):
                tally.add(statement(Source(data)))

            run()
            assert tally.total >= option("instances"), f"Only {tally.total} instances exist."
            tally.check()
            request.node.user_properties.append(("non-trivial", (tally.percent(), str(tally))))

        test.__name__, test.__doc__ = statement.__name__, statement.__doc__
        return test

    return decorate
