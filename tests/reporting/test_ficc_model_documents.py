"""What the FICC model documents say of a user's book, held for one day."""

import re

import pandas as pd
import pytest
from pypdf import PdfReader

import ficcmodel

NAMES = ["gsd_model", "mbsd_model"]
BOOK = """date,portfolio,security,type,coupon,maturity,program,quantity
2024-06-28,Rates,NOTE,note,4.375,2034-05-15,,100000000
2024-06-28,Mortgages,TBA,tba,5.5,,CONV30,100000000
"""


@pytest.fixture(scope="module")
def pack(tmp_path_factory, shared_data):
    folder = tmp_path_factory.mktemp("ficc")
    (folder / "book.csv").write_text(BOOK)
    ficcmodel.report(NAMES, folder / "book.csv", shared_data / "market", out=folder / "pack", jobs=1)
    return folder / "pack"


def prose(pack, name):
    text = " ".join(page.extract_text() for page in PdfReader(pack / f"{name}.pdf").pages)
    return " ".join(text.split()).replace("as- of", "as-of")


def test_a_charge_that_lacks_history_is_not_shown_as_a_plain_zero(pack):
    assert "Portfolio Differential Charge looks back further" in prose(pack, "gsd_model")
    assert "Backtesting Charge looks back further" in prose(pack, "mbsd_model")


def test_each_floor_says_whether_it_is_in_force_and_what_is_assumed(pack):
    gsd, mbsd = (pd.read_csv(pack / name / "charge_basis.csv", index_col="charge") for name in NAMES)
    assert gsd.at["VaR Floor Percentage Amount", "in_force"]
    assert not gsd.at["Minimum Margin Amount", "in_force"]  # approved in November 2024
    assert mbsd.at["Minimum Margin Amount", "in_force"]
    assert gsd.at["Historical simulation", "assumed"] == "5 of 7"  # all but confidence and horizon


def test_one_day_shows_what_each_alternative_collects_but_no_coverage(pack):
    for name in NAMES:
        table = pd.read_csv(pack / name / "choice_of_scenarios.csv", index_col="alternative")
        assert "coverage" not in table
        assert table.at["Interpolated quantile", "mean_margin"] <= table.at["As run", "mean_margin"]
        assert "Too few days can be backtested to measure coverage" in prose(pack, name)


def test_the_worked_example_shows_figures_that_give_each_product(pack):
    steps = pd.read_csv(pack / "gsd_model" / "worked_example.csv").dropna(subset="inputs")
    found = [(row.value, re.search(r"\$([\d,]+) × ([\d.]+)bp", row.inputs)) for row in steps.itertuples()]
    products = [(value, match) for value, match in found if match]
    assert len(products) == 2  # the bid-ask charge and the floor
    for value, match in products:
        assert float(match[1].replace(",", "")) * float(match[2]) / 1e4 == pytest.approx(value, rel=1e-3)
