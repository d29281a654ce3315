"""The test of the square-root-of-time rule in NSCC's model document."""

import pandas as pd
import pytest

import ficcmodel
from ficcmodel.validation.alternatives import one_day_coverage


def test_one_day_coverage_is_that_of_a_one_day_var_on_the_next_days_return(synthetic_market):
    book = pd.DataFrame([{"portfolio": "A", "security": "EQ001", "type": "equity", "quantity": 1000}])
    study = ficcmodel.load(book, synthetic_market, start="2023-01-03", overrides={"nscc.var.decay": 0.9})
    closes = synthetic_market.adjusted_closes.get("EQ001", synthetic_market.closes["EQ001"]).dropna()
    returns = closes.pct_change()
    variance = pd.concat([(returns**2).ewm(alpha=0.1).mean(), (returns**2).rolling(253).mean()], axis=1).max(
        axis=1
    )
    margin = 2.6065 * variance**0.5  # the 99% quantile of a unit-variance Student t with 5 degrees
    covered = (-returns.shift(-1) <= margin)["2023-01-03":].iloc[:-1]
    assert not covered.all()
    assert one_day_coverage(study, "nscc") == pytest.approx(covered.mean(), abs=1e-9)
