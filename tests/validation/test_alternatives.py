"""The alternatives of the model documents, against separate runs under the same parameters."""

import numpy as np
import pandas as pd
import pytest

import ficcmodel
from ficcmodel.validation.alternatives import (
    AS_RUN,
    can_show_coverage,
    floor_alternatives,
    simulation_alternatives,
)

NOTE = pd.DataFrame(
    {"security": ["N31"], "type": "note", "coupon": 1.25, "maturity": "2031-08-15", "quantity": 1e8}
)


@pytest.fixture(scope="module")
def study(shared_data):
    return ficcmodel.load(NOTE, shared_data / "market", as_of="2022-12-30", start="2022-01-03", jobs=1)


def test_a_floor_alternative_is_the_backtest_of_the_var_charge_under_that_change(study):
    change = {"gsd.minimum_margin.in_force": True}
    table = floor_alternatives(study, "gsd", {"floor": change})
    for title, own in ((AS_RUN, study), ("floor", study.with_overrides(change))):
        days = own.backtest()
        short = (-days["pnl"] - days["var_charge"]).clip(lower=0)
        assert table.at[title, "mean_margin"] == pytest.approx(days["var_charge"].mean())
        assert table.at[title, "coverage"] == pytest.approx((short == 0).mean())
        assert table.at[title, "total_deficiency"] == pytest.approx(short.sum())
    last = [own.margin()["var_charge"].item() for own in (study, study.with_overrides(change))]
    assert table.at["floor", "last_change"] == pytest.approx(last[1] / last[0] - 1)
    rises = days["var_charge"] / study.backtest()["var_charge"] - 1  # the peak is well before the last days
    assert table.at["floor", "peak_change"] == pytest.approx(rises.max())
    assert table.at["floor", "deficiencies"] < table.at[AS_RUN, "deficiencies"]  # rates rose fast in 2022


def test_one_day_moves_are_scaled_by_the_square_root_of_the_horizon(study):
    day, change = study.over("2022-12-30"), {"gsd.var.horizon_days": 1}
    table = simulation_alternatives(day, "gsd", {"scaled": change})
    one_day, three_days = (own.margin()["var_model"].item() for own in (day.with_overrides(change), day))
    assert list(table["mean_margin"]) == pytest.approx([three_days, np.sqrt(3) * one_day])
    assert table["coverage"].isna().all()  # the last day's loss is not yet known
    assert can_show_coverage(study.run("gsd"))
    assert not can_show_coverage(day.run("gsd"))


def test_one_division_of_a_study_has_the_rows_that_it_has_in_the_whole(shared_data):
    book = pd.concat([NOTE, pd.DataFrame({"security": ["SPY"], "type": "etf", "quantity": 1e4})])
    both = ficcmodel.load(book, shared_data / "market", as_of="2022-12-30", start="2022-12-20", jobs=1)
    for name in ("margin", "backtest"):
        own, whole = getattr(both, name)(division="nscc"), getattr(both, name)()
        assert set(whole["division"]) == {"gsd", "nscc"} and set(own["division"]) == {"nscc"}
        assert list(own["required_fund_deposit"]) == list(
            whole.query("division == 'nscc'")["required_fund_deposit"]
        )
    with pytest.raises(ficcmodel.InputError, match="nothing for MBSD"):
        both.margin(division="mbsd")
