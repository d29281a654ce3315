"""GSD's margin columns in the rule's order. Each is declared here once: see `Charge` for what follows."""

from functools import partial

from ficcmodel.charges import (
    backtesting,
    bid_ask,
    blackout_period,
    cross_margining,
    early_unwind,
    excess_capital,
    gcf_premium,
    haircut,
    higher_of,
    holiday,
    intraday_mark_to_market,
    intraday_var,
    margin_proxy,
    minimum_deposit,
    minimum_margin_amount,
    mla,
    mla_excess,
    portfolio_differential,
    repo_interest,
    var_charge,
    var_floor,
    volatility_event,
)
from ficcmodel.deposits.common import adjustments, events, totals
from ficcmodel.deposits.common.backtesting import backtesting_charge
from ficcmodel.deposits.common.holiday import holiday_charge
from ficcmodel.deposits.division import Charge
from ficcmodel.deposits.gsd import (
    cycles,
    deposit,
    explain,
    explain_intraday,
    explain_mla,
    explain_var_charge,
    gcf,
    intraday,
    intraday_marks,
    repo,
)
from ficcmodel.deposits.gsd import var_charge as var
from ficcmodel.deposits.gsd.cross_margining import calculated_reduction, within_var_charge
from ficcmodel.deposits.gsd.deposit import UNADJUSTED
from ficcmodel.deposits.gsd.explain_cross_margining import explain_reduction
from ficcmodel.deposits.gsd.haircuts import haircut_charge
from ficcmodel.deposits.gsd.mla import calculated_mla
from ficcmodel.deposits.gsd.mla_excess import calculated_excess
from ficcmodel.risk.rates import stages as ficc

_VAR_RULE = 'GSD Rule 1, "VaR Charge"'
_SCHEDULE = "GSD Margin Component Schedule"
_CYCLES = "GSD Rule 4; SR-FICC-2026-003"
_SECTION = "GSD Rule 4, Section 1b(a)"


def _tests(file: str, *names: str) -> tuple[str, ...]:
    return tuple(f"tests/deposits/gsd/test_gsd_{file}.py::test_{name}" for name in names)


# fmt: off
CHARGES = (
    Charge(
        "gross_market_value", "Gross market value", _VAR_RULE,
        "Σ |net quantity| × price with accrued interest",
        var.gross_market_value, ficc.group_values,
        _tests("var_charge", "gross_value_nets_each_security_first"),
    ),
    Charge(
        "var_model", "Historical simulation", _VAR_RULE,
        "loss at the confidence level, from sensitivities × past moves",
        var.var_model, ficc.var_model,
        _tests("var_charge", "var_model_is_the_ranked_loss", "scenarios_stop_in_a_short_outage"),
    ),
    Charge(
        "margin_proxy", "Margin Proxy", f"{_VAR_RULE}; SR-FICC-2017-001",
        "Σ over products of sqrt(x'Cx), x = net value by benchmark × haircut",
        var.margin_proxy, margin_proxy.margin_proxy, _tests("var_charge", "margin_proxy_replaces_the_model"),
        explain=explain_var_charge.margin_proxy,
    ),
    Charge(
        "haircut_charge", "Haircuts", f"{_VAR_RULE}; SR-FICC-2026-002",
        "Net value × haircut by bucket, with the maturity buckets combined through their correlations",
        haircut_charge, haircut.marginal_rates,
        _tests("haircuts", "buckets_combine_through_the_days_correlations", "a_floater_adds_its_set_haircut"),
        explain=explain_var_charge.haircut_charge,
    ),
    Charge(
        "repo_interest_volatility", "Repo interest volatility", f"{_VAR_RULE}; SR-FICC-2022-005",
        "Σ |net start cash × days left / 360| × rate move, by term",
        repo.repo_interest_volatility, repo_interest.repo_interest_charge,
        _tests("var_charge", "repo_interest_nets_within_a_term_bucket"),
        switch="gsd.repo_interest.in_force", explain=explain_var_charge.repo_interest_volatility,
    ),
    Charge(
        "bid_ask", "Bid-ask spread risk charge", _VAR_RULE,
        "Σ gross market value × basis point charge, by risk group",
        var.bid_ask, bid_ask.bid_ask_charge, _tests("var_charge", "bid_ask_rate_follows_the_risk_group"),
        switch="gsd.bid_ask.in_force", explain=explain_var_charge.bid_ask,
    ),
    Charge(
        "var_floor_percentage_amount", "VaR Floor Percentage Amount", _VAR_RULE,
        "Σ market value × percentage, by product and maturity",
        var.var_floor_percentage_amount, var_floor.percentage_amount,
        _tests("var_charge", "floor_reference_case", "floor_is_a_fraction_of_the_minimum_volatility"),
        switch="gsd.var_floor.in_force", explain=explain_var_charge.percentage_amount,
    ),
    Charge(
        "minimum_margin_amount", "Minimum Margin Amount", f"{_VAR_RULE}; SR-FICC-2024-003",
        "filtered simulation + haircuts + repo interest + bid-ask",
        var.minimum_margin_amount, minimum_margin_amount.minimum_margin_amount,
        _tests("var_charge", "minimum_margin_matches_a_plain_filtered_simulation"),
        switch="gsd.minimum_margin.in_force", explain=explain_var_charge.minimum_margin_amount,
    ),
    Charge(
        "var_floor", "VaR Floor", f"{_VAR_RULE}; SR-FICC-2024-003",
        "max(VaR Floor Percentage Amount, Minimum Margin Amount)",
        var.var_floor, var_floor.var_floor, _tests("properties", "a_floor_never_lowers_a_charge"),
        explain=explain_var_charge.var_floor,
    ),
    Charge(
        "var_charge", "VaR Charge", f"{_SECTION}(i)",
        "max(volatility calculation, VaR Floor)",
        var.var_charge, var_charge.var_charge, _tests("var_charge", "the_floor_binds_on_a_hedged_book"),
        sign=1, sections=(UNADJUSTED,), explain=explain_var_charge.var_charge,
    ),
    Charge(
        "cross_margining_reduction", "Cross-Margining Reduction", f"{_SECTION}(ii)",
        "eligible margin × min(FICC's saving, the other house's saving, cap)",
        calculated_reduction, cross_margining.cross_margining_reduction,
        _tests("deposit", "cross_margining_takes_the_lower_saving"),
        sign=-1, adjustable=True, after_adjustment=within_var_charge, switch="gsd.cross_margining.in_force",
        sections=(UNADJUSTED,), explain=explain_reduction,
    ),
    Charge(
        "gcf_premium_charge", "GCF Premium Charge", f"{_SECTION}(iii)",
        "gross value of GCF Repo positions × rate",
        gcf.gcf_premium_charge, gcf_premium.gcf_premium,
        _tests("deposit", "gcf_premiums_apply_to_gcf_positions_only"),
        sign=1, adjustable=True, switch="gsd.gcf_premium.in_force", sections=(UNADJUSTED,),
        explain=explain.gcf_premium_charge,
    ),
    Charge(
        "gcf_repo_event_premium", "GCF Repo Event Premium", f"{_SECTION}(iii)",
        "gross value of GCF Repo positions × rate, during a declared event",
        gcf.gcf_repo_event_premium, gcf_premium.gcf_premium,
        _tests("deposit", "gcf_premiums_apply_to_gcf_positions_only"),
        sign=1, adjustable=True, switch="gsd.gcf_event.in_force", sections=(UNADJUSTED,),
        explain=explain.gcf_repo_event_premium,
    ),
    Charge(
        "early_unwind_intraday_charge", "Early Unwind Intraday Charge", f"{_SECTION}(iii)",
        "min(noon VaR Charge with GCF restored, previous close) − noon VaR Charge, if positive",
        intraday.early_unwind_intraday_charge, early_unwind.early_unwind_charge,
        _tests("deposit", "early_unwind_restores_the_fall_in_var"),
        sign=1, adjustable=True, switch="gsd.early_unwind.in_force", sections=(UNADJUSTED,), backtested=False,
        before_close=True, explain=explain.early_unwind,
    ),
    Charge(
        "blackout_period_adjustment", "Blackout Period Exposure Adjustment", f"{_SECTION}(iv)",
        "Σ net GCF mortgage collateral × pay-down rate, by program",
        gcf.blackout_period_adjustment, blackout_period.blackout_adjustment,
        _tests("deposit", "blackout_charges_the_giver_and_credits_the_receiver"),
        sign=1, adjustable=True, switch="gsd.blackout.in_force", sections=(UNADJUSTED,), incurred=True,
        explain=explain.blackout,
    ),
    Charge(
        "backtesting_charge", "Backtesting Charge", f"{_SECTION}(v)",
        "the ranked deficiency of the look-back, if coverage is below target",
        backtesting_charge, backtesting.backtesting_charge,
        _tests("deposit", "backtesting_charge_follows_known_deficiencies"),
        sign=1, adjustable=True, switch="gsd.backtesting_charge.in_force", sections=(UNADJUSTED,),
        backtested=False, explain=explain.backtesting_charge,
    ),
    Charge(
        "holiday_charge", "Holiday Charge", f"{_SECTION}(vi)",
        "VaR Charge × (sqrt(1 + extra days / horizon) − 1)",
        partial(holiday_charge, extra_days="gsd.holiday_charge.extra_days"), holiday.holiday_charge,
        _tests("deposit", "holiday_charge_falls_before_an_open_good_friday"),
        sign=1, adjustable=True, switch="gsd.holiday_charge.in_force", sections=(UNADJUSTED,),
        explain=explain.holiday_charge,
    ),
    Charge(
        "mla_charge", "MLA Charge", f"{_SECTION}(vii); Rule 1",
        "scaling factor × Σ proportion × max(impact cost − threshold × one-day VaR, 0)",
        calculated_mla, mla.group_charge,
        _tests("mla", "mla_matches_the_rule_by_hand", "observed_volumes_replace_the_parameter"),
        sign=1, adjustable=True, switch="gsd.mla.in_force", sections=(UNADJUSTED,),
        explain=explain_mla.mla_charge,
    ),
    Charge(
        "mla_excess_amount", "MLA Excess Amount", f"{_SECTION}(vii); Rule 1",
        "max(consolidated MLA Charge − Σ accounts' MLA Charges, 0)",
        calculated_excess, mla_excess.mla_excess_amount,
        _tests("mla", "mla_excess_reference_case", "mla_excess_equals_the_merged_book_less_the_accounts"),
        sign=1, adjustable=True, switch="gsd.mla_excess.in_force", sections=(UNADJUSTED,),
        explain=explain_mla.mla_excess_amount,
    ),
    Charge(
        "portfolio_differential_charge", "Portfolio Differential Charge", "GSD Rule 4; SR-FICC-2023-011",
        "multiplier × weighted mean of daily rises in the VaR Charge",
        deposit.portfolio_differential_charge, portfolio_differential.portfolio_differential,
        _tests("deposit", "portfolio_differential_averages_the_rises"),
        sign=1, adjustable=True, switch="gsd.portfolio_differential.in_force",
        explain=explain.portfolio_differential,
    ),
    Charge(
        "volatility_event_charge", "Volatility Event Charge", "GSD Rule 4; SR-FICC-2025-003",
        "VaR Charge × rate, on and just before a listed event",
        events.volatility_event_charge, volatility_event.volatility_event_charge,
        _tests("deposit", "event_charge_covers_the_event_and_two_days_before"),
        sign=1, adjustable=True, switch="gsd.volatility_event.in_force",
        explain=explain.volatility_event_charge,
    ),
    Charge(
        "special_charge", "Special charge", "GSD Rule 4",
        "the amount that FICC sets",
        adjustments.special_charge, adjustments.adjusted,
        _tests("deposit", "discretion_is_applied_and_explained"),
        sign=1, adjustable=True,
    ),
    Charge(
        "excess_capital_premium", "Excess Capital Premium", "GSD Rule 3; SR-FICC-2018-001",
        "(VaR Charge − capital) × VaR Charge / capital, if positive, for the member",
        deposit.excess_capital_premium, excess_capital.excess_capital_premium,
        _tests("deposit", "excess_capital_premium_is_set_for_the_member"),
        sign=1, adjustable=True, switch="gsd.excess_capital.in_force", explain=explain.excess_capital_premium,
    ),
    Charge(
        "minimum_top_up", "Top-up to the minimum deposit", "GSD Rule 4; SR-FICC-2022-006",
        "max(minimum − charges, 0)",
        totals.minimum_top_up, minimum_deposit.minimum_top_up,
        _tests("deposit", "minimum_deposit_by_date_and_member_type"),
        sign=1, toward_minimum=False, backtested=False, explain=explain.minimum_top_up,
    ),
    Charge(
        "intraday_supplemental_deposit", "Intraday Supplemental Fund Deposit", "GSD Rule 4; SR-FICC-2018-001",
        "highest intraday VaR Charge − previous close, if all thresholds are met",
        intraday.intraday_supplemental_deposit, intraday_var.intraday_var_call,
        _tests("deposit", "intraday_call_needs_every_threshold"),
        sign=1, adjustable=True, switch="gsd.intraday.in_force", toward_minimum=False, backtested=False,
        before_close=True, explain=explain.intraday_call,
    ),
    Charge(
        "intraday_mark_to_market_charge", "Intraday Mark-to-Market Charge", f"{_SCHEDULE}; SR-FICC-2025-005",
        "largest loss since the previous close, if all thresholds are met",
        intraday_marks.intraday_mark_to_market_charge, intraday_mark_to_market.gsd_mark_to_market_charge,
        _tests("intraday_marks", "the_charge_needs_every_threshold", "the_charge_arrives_on_its_date"),
        sign=1, adjustable=True, switch="gsd.intraday_mark_to_market.in_force", toward_minimum=False,
        backtested=False, incurred=True, before_close=True, explain=explain_intraday.mark_to_market,
    ),
    Charge(
        "start_of_day_deposit", "Start-of-day deposit", _CYCLES,
        "the previous close's deposit, without its intraday calls",
        cycles.start_of_day_deposit, cycles.start_of_day_deposit,
        _tests("cycles", "each_cycle_is_the_deposit_of_its_own_book"),
        before_close=True, explain=explain_intraday.start_of_day_deposit,
    ),
    Charge(
        "higher_of_amount", '"Higher of" amount', f"{_SCHEDULE}, Section 4(e)",
        "max(start-of-day VaR Charge − VaR Charge on the noon positions, 0)",
        cycles.higher_of_amount, higher_of.higher_of_amount,
        _tests("cycles", "a_sponsored_account_pays_the_higher_charge", "the_filings_example"),
        before_close=True, explain=explain_intraday.higher_of_amount,
    ),
    Charge(
        "noon_var_charge", "Noon VaR Charge", _CYCLES,
        'VaR Charge on the noon positions + "higher of" amount',
        cycles.noon_var_charge, cycles.noon_var_charge,
        _tests("cycles", "a_sponsored_account_pays_the_higher_charge"),
        before_close=True, explain=explain_intraday.noon_var_charge,
    ),
    Charge(
        "noon_deposit", "Noon deposit", _CYCLES,
        "max(sum of the charges on the noon positions, minimum)",
        cycles.noon_deposit, cycles.noon_deposit,
        _tests("cycles", "each_cycle_is_the_deposit_of_its_own_book", "nothing_after_noon_changes_the_noon_deposit"),
        before_close=True, explain=explain_intraday.noon_deposit,
    ),
    Charge(
        "required_fund_deposit", "Required Fund Deposit", "GSD Rule 4, Sections 1b and 2",
        "max(sum of the charges, minimum) + intraday calls",
        totals.required_fund_deposit, totals.required_fund_deposit,
        _tests("properties", "parts_sum_to_the_total", "nothing_after_a_day_changes_it"),
        explain=explain.required_fund_deposit,
    ),
)
# fmt: on
