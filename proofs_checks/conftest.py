"""The depth and the seed of a run, and its closing line."""

import pytest


def pytest_addoption(parser):
    group = parser.getgroup("proofs_checks")
    group.addoption("--instances", type=int, default=300, help="instances a property (300)")
    group.addoption("--instance-seed", type=int, default=0, help="seed of the instances (0)")
    group.addoption("--large-proofs", action="store_true", help="prove the larger sizes too")


def pytest_configure(config):
    if config.getoption("instances") < 100:
        raise pytest.UsageError(
            "--instances must be 100 or more, or the share of non-trivial ones is left to chance."
        )


def pytest_terminal_summary(terminalreporter, config):
    tallies = sorted(
        (value, report.head_line)
        for report in terminalreporter.stats.get("passed", [])
        for key, value in report.user_properties
        if key == "non-trivial"
    )
    if not tallies:
        return
    terminalreporter.write_line(
        f"{len(tallies)} properties held on {config.getoption('instances'):,} instances each, "
        f"with seed {config.getoption('instance_seed')}. Non-trivial, from the lowest share:"
    )
    for (_, text), name in tallies if config.get_verbosity() > 0 else tallies[:1]:
        terminalreporter.write_line(f"  {name}: {text}")
