"""The plain names by which reports call parameters."""

import re

import pytest

from ficcmodel.base.wording import parameter_titles, parameter_words
from ficcmodel.reporting.common import formats, parameter_list


def test_every_title_names_a_parameter(parameters):
    keys = {re.sub(r"^(gsd|mbsd|nscc|ficc)\.|\.in_force$", "", name) for name in parameters}
    assert parameter_titles().keys() - keys == set()


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("mortgage.model.rate_spread_30", "30-year mortgage rate spread over Treasuries"),
        ("nscc.margin_floor.directional", "Margin floor on net directional positions"),
        ("mbsd.minimum_margin.in_force", "Use of the Minimum Margin Amount"),
        ("gsd.var.lookback_years", "VaR look-back"),
        ("gsd.new_charge.rate", "New charge rate"),
    ],
)
def test_a_parameter_is_printed_by_its_title_or_else_its_name(name, title):
    assert formats.show(name, "parameter") == title


def test_a_title_reads_inside_a_sentence():
    assert parameter_words("gsd.var.stressed_period.end") == "end of the stressed period"


def test_the_printed_list_has_titles_first_under_headings():
    names = ("backtest.horizon_days", "gsd.var.confidence")
    found = parameter_list.in_sections({"rows": [[name, "Meaning.", "3"] for name in names]})
    assert [row[0] for row in found["rows"]] == [
        "GSD",
        "VaR confidence level",
        "Backtest",
        "Margin period of risk in the backtest",
    ]
    assert (found["strong"], found["tags"][1].split()) == ([0, 2], ["Meaning.", "gsd.var.confidence"])


def test_a_probability_is_not_shown_in_basis_points():
    assert parameter_list.shown("reconciliation.significance", 0.001, "fraction") == "0.1%"
    assert parameter_list.shown("mbsd.var_floor.percentage", 0.001, "fraction") == "10bp"


def test_a_list_for_gsd_leaves_out_what_only_other_divisions_use():
    names = ("gsd.var.confidence", "stress.watch_ratio", "monitoring.floor_share.red", "nscc.var.decay")
    assert [parameter_list.concerns(name, ["gsd"]) for name in names] == [True, True, False, False]


def test_no_description_leans_on_its_neighbour(parameters):
    leaning = re.compile(r"^The same (for|multiple)|those (rises|items|two|stopping)|that ratio")
    assert [name for name in parameters if leaning.search(parameters[name].description)] == []
