"""NSCC's margin columns in the rule's order. Each is declared here once: see `Charge` for what follows."""

from functools import partial

from ficcmodel.charges import (
    backtesting,
    core_estimate,
    coverage_component,
    excess_capital,
    fails,
    gap_risk,
    haircut,
    holiday,
    margin_floor,
    mark_to_market,
    minimum_deposit,
    mla,
    non_returned_sft,
    portfolio_differential,
    sft_deposit,
    volatility_charge,
    watch_list,
)
from ficcmodel.charges.bid_ask import bid_ask_charge
from ficcmodel.deposits.common import adjustments, totals
from ficcmodel.deposits.common.backtesting import backtesting_charge
from ficcmodel.deposits.common.holiday import holiday_charge
from ficcmodel.deposits.division import Charge
from ficcmodel.deposits.nscc import deposit, explain, explain_var_charge, terms, trailing
from ficcmodel.deposits.nscc import var_charge as var
from ficcmodel.deposits.nscc.clauses import ADDITIONAL, FORMULA, MINIMUM, SFT
from ficcmodel.deposits.nscc.mla import mla_charge
from ficcmodel.risk.equity.exposure import exposure
from ficcmodel.risk.equity.holdings import LEDGERS


def _tests(subject: str, *names: str) -> tuple[str, ...]:
    return tuple(f"tests/deposits/nscc/test_nscc_{subject}.py::test_{name}" for name in names)


# fmt: off
CHARGES = (
    Charge(
        "gross_market_value", "Gross market value", "NSCC Procedure XV, Section I.(A)",
        "Σ |net quantity × price|, netted within CNS, Balance Order and SFT positions",
        var.gross_value, exposure, _tests("volatility", "ledgers_are_margined_apart"),
        sections=LEDGERS,
    ),
    Charge(
        "var_model", "Core Parametric Estimation", f"{FORMULA}(a)(i)",
        "max(exponentially, evenly weighted) of tail factor × σ × sqrt(horizon)",
        var.core, core_estimate.parametric_var,
        _tests("volatility", "both_estimates_match_a_covariance_matrix", "the_2018_amendments_on_both_sides"),
        sections=LEDGERS, explain=explain_var_charge.core_estimate,
    ),
    Charge(
        "bid_ask", "Bid-ask spread risk charge", f"{FORMULA}(a)(i)",
        "Σ gross value × rate of its capitalization group",
        var.bid_ask, bid_ask_charge, _tests("volatility", "bid_ask_by_capitalization"),
        switch="nscc.bid_ask.in_force", sections=LEDGERS, explain=explain_var_charge.bid_ask,
    ),
    Charge(
        "var_floor", "Margin floor", f"{FORMULA}(a)(i)",
        "directional rate × |long − short| + balanced rate × min(long, short)",
        var.floor, margin_floor.margin_floor, _tests("volatility", "margin_floor_binds_on_a_hedged_book"),
        switch="nscc.margin_floor.in_force", sections=LEDGERS, explain=explain_var_charge.margin_floor,
    ),
    Charge(
        "gap_risk_charge", "Gap risk measure", f"{FORMULA}(a)(i)",
        "haircuts on the two largest non-diversified positions, if concentrated",
        var.gap_risk, gap_risk.gap_risk,
        _tests(
            "volatility", "gap_risk_on_both_sides_of_its_amendment", "gap_risk_needs_more_than_the_threshold",
        ),
        switch="nscc.gap_risk.in_force", sections=LEDGERS, explain=explain_var_charge.gap_risk,
    ),
    Charge(
        "haircut_charge", "Haircut-based charge", f"{FORMULA}(a)(ii), (iii)",
        "Σ gross value × haircut, for illiquid and unmodelled securities, unit trusts and bonds",
        var.haircuts, haircut.bucket_haircuts,
        _tests("volatility", "haircuts_by_kind", "faulty_histories_take_the_haircut_route"),
        sections=LEDGERS, explain=explain_var_charge.haircut_charge,
    ),
    Charge(
        "family_issued_charge", "Family-Issued Securities charge", f"{FORMULA}(a)(iv)",
        "long value × rate for equity or for debt",
        var.family_issued, haircut.bucket_haircuts,
        _tests("volatility", "only_long_family_issued_positions_are_charged"),
        sections=LEDGERS, explain=explain_var_charge.family_issued_charge,
    ),
    Charge(
        "volatility_charge", "Volatility charge", f"{FORMULA}(a) and (2)(a)",
        "max(core + bid-ask, floor) + gap risk + haircuts + Family-Issued, for each account",
        var.volatility, volatility_charge.modelled_charge,
        _tests("volatility", "gap_risk_on_both_sides_of_its_amendment", "ledgers_are_margined_apart"),
        sign=1, sections=LEDGERS, explain=explain_var_charge.volatility_charge,
    ),
    Charge(
        "var_charge", "VaR Charge", f"{FORMULA}(a)",
        "the volatility charge, under the name that the divisions share",
        deposit.var_charge, deposit.var_charge, _tests("properties", "terms_sum_and_the_tree_adds_up"),
    ),
    Charge(
        "mark_to_market", "Mark-to-market", f"{FORMULA}(b)",
        "max(Σ quantity × (contract price − close), 0), for each account",
        terms.mark_to_market, mark_to_market.mark_to_market,
        _tests("deposit", "mark_to_market_is_the_net_debit"),
        sign=1, sections=LEDGERS, incurred=True, explain=explain.mark_to_market,
    ),
    Charge(
        "special_charge", "Special charge", f"{FORMULA}(c)",
        "the approved amount",
        adjustments.special_charge, adjustments.adjusted, _tests("deposit", "discretionary_amounts"),
        sign=1, adjustable=True, explain=explain.special_charge,
    ),
    Charge(
        "fails_charge", "Fails charge", f"{FORMULA}(d)",
        "value of short CNS fails × rate by age; earlier, of all fails × rate by credit rating",
        terms.fails, fails.fails_charge,
        _tests("deposit", "fails_by_rating_before_the_amendment", "fails_by_age_after_the_amendment"),
        sign=1, sections=("cns",), explain=explain.fails_charge,
    ),
    Charge(
        "margin_requirement_differential", "Margin requirement differential", f"{FORMULA}(e) and (2)(d)",
        "multiplier × (EWMA of rises in mark-to-market + EWMA of rises in volatility charge)",
        trailing.differential, portfolio_differential.portfolio_differential,
        _tests("deposit", "differential_follows_one_rise"),
        sign=1, switch="nscc.differential.in_force", sections=LEDGERS, explain=explain.differential,
    ),
    Charge(
        "coverage_component", "Coverage component", f"{FORMULA}(f)",
        "EWMA of losses beyond the volatility charge and the differential",
        trailing.coverage, coverage_component.coverage_component,
        _tests("deposit", "coverage_waits_for_the_horizon"),
        sign=1, switch="nscc.coverage.in_force", sections=LEDGERS, before_close=True,
        explain=explain.coverage_component,
    ),
    Charge(
        "mla_charge", "MLA charge", f"{FORMULA}(g) and (2)(f); Rule 56, Section 12(c), footnote 1",
        "scaling × Σ proportion × (impact cost − threshold × one-day volatility charge), where positive; "
        "with SFTs, the greater of separate and combined",
        mla_charge, mla.mla_charge,
        _tests(
            "mla", "mla_matches_the_formula", "long_family_issued_positions_are_left_out",
            "etfs_take_the_smaller_cost", "doubtful_baskets_fall_back_to_baseline",
            "with_sfts_the_greater_calculation_applies",
        ),
        sign=1, switch="nscc.mla.in_force", sections=LEDGERS, explain=explain_var_charge.mla_charge,
    ),
    Charge(
        "sft_special_charge", "Special charge on SFTs", SFT,
        "the approved amount",
        adjustments.special_charge, adjustments.adjusted, _tests("deposit", "discretionary_amounts"),
        sign=1, adjustable=True, sections=("sft",), explain=explain.special_charge,
    ),
    Charge(
        "non_returned_sft_charge", "Non-Returned SFT charge", SFT,
        "price × number of securities × rate by credit rating",
        terms.non_returned, non_returned_sft.non_returned_charge, _tests("sft", "non_returned_sft_by_rating"),
        sign=1, sections=("sft",), explain=explain.non_returned,
    ),
    Charge(
        "sft_minimum_top_up", "Top-up to the SFT minimum", SFT,
        "max(minimum − SFT components, 0), with SFT Positions",
        deposit.sft_minimum_top_up, sft_deposit.required_sft_deposit, _tests("sft", "the_two_minimums_are_separate"),
        sign=1, sections=("sft",), toward_minimum=False, explain=explain.sft_minimum_top_up,
    ),
    Charge(
        "required_sft_deposit", "Required SFT Deposit", SFT,
        "max(clauses (a), (b), (c), (e), (f), (g) on SFT Positions + Non-Returned SFT charge, minimum)",
        deposit.required_sft_deposit, sft_deposit.required_sft_deposit,
        _tests("sft", "sft_deposit_has_exactly_the_listed_components"),
        explain=explain.required_sft_deposit,
    ),
    Charge(
        "sft_minimum_cash", "SFT minimum cash", SFT,
        "max(min(cap, share × Required SFT Deposit), floor)",
        deposit.sft_minimum_cash, sft_deposit.sft_minimum_cash, _tests("sft", "sft_minimum_cash"),
    ),
    Charge(
        "sft_minimum_cash_or_treasuries", "SFT minimum cash or Treasuries", SFT,
        "share × Required SFT Deposit",
        deposit.sft_minimum_cash_or_treasuries, sft_deposit.sft_minimum_liquid,
        _tests("sft", "posted_collateral_against_each_test"),
    ),
    Charge(
        "watch_list_deposit", "Watch List deposit", f"{ADDITIONAL}(1)",
        "rate × volatility charge, or the approved amount",
        deposit.watch_list_deposit, watch_list.watch_list_deposit,
        _tests("deposit", "discretionary_amounts"),
        sign=1, adjustable=True, after_adjustment=deposit.note_unlisted, explain=explain.watch_list_deposit,
    ),
    Charge(
        "excess_capital_premium", "Excess Capital Premium", f"{ADDITIONAL}(2)",
        "(V − K) × min(V / K, cap), where volatility charge V exceeds capital K",
        deposit.excess_capital_premium, excess_capital.excess_capital_premium,
        _tests("deposit", "excess_capital_premium_reference_cases", "excess_capital_premium_is_the_members"),
        sign=1, adjustable=True, explain=explain.excess_capital_premium,
    ),
    Charge(
        "backtesting_charge", "Backtesting Charge", f"{ADDITIONAL}(3)",
        "third largest deficiency of twelve months, if coverage is below target; set monthly",
        backtesting_charge, backtesting.backtesting_charge,
        _tests("deposit", "backtesting_charge_is_the_third_largest_deficiency"),
        sign=1, adjustable=True, switch="nscc.backtesting_charge.in_force", backtested=False,
        explain=explain.backtesting_charge,
    ),
    Charge(
        "holiday_charge", "Bank Holiday Charge", f"{ADDITIONAL}(4)",
        "volatility charge × (sqrt(1 + extra days / horizon) − 1), before a bank holiday on which stocks "
        "trade",
        partial(holiday_charge, extra_days="nscc.holiday.extra_days"), holiday.holiday_charge,
        _tests("deposit", "bank_holiday_charge"),
        sign=1, adjustable=True, switch="nscc.holiday.in_force", explain=explain.holiday_charge,
    ),
    Charge(
        "minimum_top_up", "Top-up to the minimum", MINIMUM,
        "max(minimum − charges outside the Required SFT Deposit, 0)",
        totals.minimum_top_up, minimum_deposit.minimum_top_up,
        _tests("deposit", "minimum_and_cash") + _tests("sft", "the_two_minimums_are_separate"),
        sign=1, toward_minimum=False, backtested=False, explain=explain.minimum_top_up,
    ),
    Charge(
        "minimum_cash", "Minimum cash", MINIMUM,
        "max(share × deposit outside the Required SFT Deposit, minimum)",
        deposit.minimum_cash, minimum_deposit.minimum_cash, _tests("deposit", "minimum_and_cash"),
    ),
    Charge(
        "required_fund_deposit", "Required Fund Deposit", "NSCC Procedure XV; Rule 56, Section 12(c)",
        "the sum of the charges and top-ups, the Required SFT Deposit's among them",
        totals.required_fund_deposit, totals.required_fund_deposit,
        _tests(
            "properties", "terms_sum_and_the_tree_adds_up",
            "one_day_equals_that_day_in_a_history_and_sees_nothing_later",
        ),
        explain=explain.required_fund_deposit,
    ),
)
# fmt: on
