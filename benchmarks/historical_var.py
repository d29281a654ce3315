"""Historical VaR of a whole clearing house, against a daily loop of matrix product and partition."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from time import perf_counter

import numpy as np

from benchmarks.harness import Row
from ficcmodel.risk.tail import value_at_risk

PORTFOLIOS, FACTORS, LOOKBACK, STRESSED = 250, 40, 2_375, 375
RANK = 28  # ceil(2,750 / 100)


@cache
def measure(days: int = 2_500) -> tuple[float, float, float]:
    """Seconds of the loop, of its matrix products alone, and of the library. Each day has new exposures."""
    rng = np.random.default_rng(1)
    rows = STRESSED + LOOKBACK + days
    common = rng.standard_t(4, (rows, 3)) @ rng.normal(size=(3, FACTORS))
    scenarios = 5e-4 * (common + 0.3 * rng.standard_t(4, (rows, FACTORS)))
    exposures = rng.normal(size=(days, PORTFOLIOS, FACTORS))
    exposures *= rng.lognormal(20, 2, (PORTFOLIOS, 1))
    windows = [np.r_[:STRESSED, STRESSED + day : STRESSED + day + LOOKBACK] for day in range(days)]

    start = perf_counter()
    plain = np.empty((days, PORTFOLIOS))
    for day, window in enumerate(windows):
        profits = exposures[day] @ scenarios[window].T
        plain[day] = np.maximum(-np.partition(profits, RANK - 1, axis=1)[:, RANK - 1], 0)
    baseline = perf_counter() - start

    start = perf_counter()
    profits = np.empty((PORTFOLIOS, STRESSED + LOOKBACK))
    for day in range(days):
        np.matmul(exposures[day], scenarios[day : day + STRESSED + LOOKBACK].T, out=profits)
    product = perf_counter() - start

    start = perf_counter()
    fast = value_at_risk(exposures, scenarios, windows, 0.99)
    own = perf_counter() - start

    np.testing.assert_allclose(fast, plain, rtol=1e-13)
    return baseline, product, own


def rows(scratch: Path) -> Iterator[Row]:
    baseline, product, own = measure()
    yield Row(
        f"Historical VaR, {PORTFOLIOS} portfolios × 2,500 days, {LOOKBACK + STRESSED:,} scenarios, {FACTORS} factors",
        f"NumPy loop, {baseline:.1f} s; bare matrix product, {product:.1f} s",
        f"{own:.1f} s: {own / baseline:.2f} of the loop, {own / product:.1f} times the product",
        "at most 0.7 of the loop",
        own <= 0.7 * baseline,
    )
