"""The plain names by which reports call parameters."""

import re

import pytest

from ficcmodel.base.wording import parameter_titles, parameter_words
from ficcmodel.reporting.common import formats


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
