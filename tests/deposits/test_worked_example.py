"""The statement that the model documents print: its lines must add up as it says they do."""

import numpy as np
import pytest

import ficcmodel
from ficcmodel.demo import demo_inputs
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.deposits.worked_example import MOST_LINES, statement
from ficcmodel.engine.explanation import Step, fraction, product
from ficcmodel.parameters import load_parameters
from ficcmodel.reporting.exhibits.models.rules import change_in_words
from ficcmodel.validation.lineage import TABLES_READ, lineage


@pytest.fixture(scope="module")
def demo_study(synthetic_market):
    return ficcmodel.load(demo_inputs(synthetic_market, start="2025-12-01", portfolios=4))


def test_a_small_tree_reads_as_a_statement():
    floor = product("Floor", Step("Gross value", 50_000), fraction("Rate", 0.001))
    model = Step("Model", 80, note="Scenario of 2020-03-12")
    var = Step("VaR Charge", 80, children=(model, floor), combine="max")
    tree = Step("Deposit", 85, children=(Step("Nil", 0), var, Step("Add-on", 5)), combine="sum")
    lines = statement(tree, "VaR Charge", load_parameters(), np.datetime64("2024-06-28"))
    assert lines[["step", "value", "how"]].to_numpy().tolist() == [
        ["Model", 80, "Scenario of 12 March 2020"],
        ["Floor", 50, "Gross value × rate"],
        ["VaR Charge", 80, "The higher of lines 1 and 2"],
        ["VaR Charge", 80, "From line 3"],
        ["Add-on", 5, ""],
        ["Deposit", 85, "The sum of lines 4 and 5"],
    ]
    assert lines["inputs"][1] == "Gross value: $50,000; Rate: 10bp"


@pytest.mark.parametrize("name", ["gsd", "mbsd", "nscc"])
def test_every_subtotal_is_what_its_words_say(demo_study, name):
    run, division = demo_study.as_of_run(name), division_named(name)
    title = division.charge(division.volatility_column).title
    for at, deposit in enumerate(amount(run, "required_fund_deposit")[-1]):
        tree = division.explain(run, len(run.days) - 1, at)
        lines = statement(tree, title, run.parameters, run.days[-1]).set_index("line")
        assert len(lines) <= MOST_LINES
        assert lines["value"].iloc[-1] == pytest.approx(deposit, abs=0.005)
        assert lines["value"].iloc[:-1].all()
        for row in lines[lines["subtotal"]].itertuples():
            combine = max if row.how.startswith("The high") else sum
            assert combine(lines["value"][row.uses]) == pytest.approx(row.value, abs=0.005)


def test_the_lineage_has_only_what_a_division_reads_and_nothing_later(demo_study):
    tables = {name: lineage(demo_study.as_of_run(name)) for name in TABLES_READ}
    assert "par_yields" in tables["mbsd"].index and "closes" not in tables["mbsd"].index
    assert "closes" in tables["nscc"].index and "par_yields" not in tables["nscc"].index
    for name, table in tables.items():
        assert table["synthetic"].all()
        assert table["last"].max() == demo_study.as_of_run(name).days[-1]


@pytest.mark.parametrize(
    ("description", "change", "sentence"),
    [
        ("Whether the MLA Charge applies.", "no to yes", "The MLA Charge applies."),
        ("Whether cash items are part of margin.", "yes to no", "Cash items are no longer part of margin."),
        ("Minimum deposit. It is due in cash.", "$1 to $2", "The minimum deposit changes from $1 to $2."),
    ],
)
def test_a_rule_change_reads_as_a_sentence(description, change, sentence):
    assert change_in_words(description, change) == sentence


def test_a_changed_amount_goes_by_its_title_and_a_rate_of_zero_is_nil():
    assert (
        change_in_words("A long account of it.", "10% to 0%", "rate") == "The rate changes from 10% to nil."
    )
