"""The whole demo pack and the whole test suite, after set-up."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, command


def report_rows(scratch: Path) -> Iterator[Row]:
    cost = command("make", "reports", f"ARGS=--out '{scratch / 'pack'}'")
    measured = f"{cost.seconds:.0f} s, {cost.gigabytes:.1f} GB"
    is_met = cost.seconds <= 180 and cost.gigabytes <= 4
    yield Row("`make reports`, the whole demo pack", "", measured, "3 minutes and 4 GB", is_met)


def test_rows(scratch: Path) -> Iterator[Row]:
    cost = command("make", "test", f"ARGS=--basetemp '{scratch / 'tests'}'")
    yield Row("`make test`", "", f"{cost.seconds:.0f} s", "5 minutes", cost.seconds <= 300)
