"""Work on threads gives the figures and notes of work on one."""

import threading
from functools import partial

import pandas as pd
import pytest

from ficcmodel.base.threads import allowing, in_threads, read_ahead
from ficcmodel.demo import demo_inputs
from ficcmodel.deposits.engine import margin_table, open_run
from ficcmodel.risk.rates import holdings
from ficcmodel.sources import open_study
from ficcmodel.validation.backtest import history


@pytest.fixture(scope="module")
def study():
    inputs = demo_inputs(portfolios=12, start="2024-11-01", end="2025-03-31", divisions=["gsd"])
    return open_study(inputs, start="2024-12-02", jobs=1)


@pytest.fixture(autouse=True)
def wide(monkeypatch):
    monkeypatch.setattr(holdings, "_WIDE", 1)


def test_the_library_starts_no_thread_unless_it_is_allowed():
    assert set(in_threads([threading.get_ident] * 5)) == {threading.get_ident()}
    with allowing(2):
        assert threading.get_ident() not in set(in_threads([threading.get_ident] * 5))
        assert set(in_threads([threading.get_ident] * 5, pays=False)) == {threading.get_ident()}


def test_results_keep_their_order_when_a_later_task_ends_first():
    second_has_ended = threading.Event()
    with allowing(2):
        assert list(in_threads([partial(second_has_ended.wait, 60), second_has_ended.set])) == [True, None]


def test_an_error_in_reading_ahead_comes_after_the_items_before_it():
    seen = []
    with allowing(2), pytest.raises(ZeroDivisionError):
        for item in read_ahead(6 // n for n in (3, 2, 0, 1)):
            seen.append(item)
    assert seen == [2, 3]


@pytest.mark.parametrize("shift", [0, 0.5])
def test_every_charge_is_the_same_on_threads(study, shift):
    parameters = study.parameters.overlaid({"what_if.correlation_shift": shift})  # refitted at the new year
    alone, shared = (open_run(study.inputs, parameters, "gsd", "2024-12-02") for _ in range(2))
    expected = margin_table(alone)
    with allowing(3):
        pd.testing.assert_frame_equal(margin_table(shared), expected, check_exact=True)
    assert shared.notes == alone.notes


def test_two_pieces_of_a_backtest_are_the_same_on_threads(study, monkeypatch):
    monkeypatch.setattr(history, "_PIECE_DAYS", 50)
    expected, notes = history.backtest_history(study)
    with allowing(2):
        table, found = history.backtest_history(study)
    pd.testing.assert_frame_equal(table, expected, check_exact=True)
    assert found == notes
