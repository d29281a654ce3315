"""`ficcmodel.intraday` chooses its division from one reading of the data."""

import pandas as pd
import pytest

import ficcmodel
from ficcmodel import sources
from ficcmodel.base.errors import InputError
from ficcmodel.demo import synthetic_market

NOTE = {"portfolio": "A", "security": "T7", "quantity": 1e9}
TABLES = {
    "positions": pd.DataFrame([NOTE | {"date": "2025-06-13"}]),
    "securities": pd.DataFrame([{"security": "T7", "type": "note", "coupon": 4, "maturity": "2032-05-31"}]),
    "ficc_intraday_positions": pd.DataFrame(
        [NOTE | {"date": "2025-06-16", "time": "11:00", "quantity": 2e9}]
    ),
}


def test_the_data_is_read_once_when_only_gsd_has_snapshots(monkeypatch):
    reads, read = [], sources.load_inputs
    monkeypatch.setattr(sources, "load_inputs", lambda *a, **k: reads.append(1) or read(*a, **k))
    day = ficcmodel.intraday(TABLES, synthetic_market())
    assert len(reads) == 1
    assert day["noon_call"].item() > 0


def test_asking_for_nscc_still_says_that_it_holds_nothing():
    with pytest.raises(InputError, match="nothing for NSCC"):
        ficcmodel.intraday(TABLES, synthetic_market(), division="nscc")
