"""MBSD's margin columns in the rule's order. Each is declared here once: see `Charge` for what follows."""

from functools import partial

from ficcmodel.charges import (
    backtesting,
    bid_ask,
    deterministic_risk,
    haircut,
    holiday,
    margin_proxy,
    minimum_margin_amount,
    mla,
    var_charge,
    var_floor,
)
from ficcmodel.charges.intraday_mark_to_market import intraday_mark_to_market_charge
from ficcmodel.charges.intraday_var import intraday_var_call
from ficcmodel.charges.minimum_deposit import minimum_top_up
from ficcmodel.charges.volatility_event import volatility_event_charge
from ficcmodel.deposits.common import adjustments, events, totals
from ficcmodel.deposits.common.backtesting import backtesting_charge
from ficcmodel.deposits.common.holiday import holiday_charge
from ficcmodel.deposits.division import Charge
from ficcmodel.deposits.mbsd import deposit, deterministic, explain, explain_var_charge, intraday
from ficcmodel.deposits.mbsd import var_charge as var
from ficcmodel.deposits.mbsd.mla import mla_charge
from ficcmodel.risk.rates import stages as ficc

_SECTION = "MBSD Rule 4, Section 2(c)"
_VAR_CHARGE = 'MBSD Rule 1, "VaR Charge"'


def _tests(file: str, *names: str) -> tuple[str, ...]:
    return tuple(f"tests/deposits/mbsd/test_mbsd_{file}.py::test_{name}" for name in names)


# fmt: off
CHARGES = (
    Charge(
        "gross_market_value", "Gross market value", 'MBSD Rule 1, "VaR Floor Percentage Amount"',
        "Σ |net face × (price + accrued interest)|",
        var.gross_market_value, ficc.gross_market_value,
        _tests("var", "percentage_amount_is_five_basis_points_of_gross_value"),
    ),
    Charge(
        "var_model", "Model VaR", _VAR_CHARGE,
        "k-th largest scenario loss from sensitivities, and at least 0",
        var.var_model, ficc.var_model, _tests("var", "vendor_sensitivities_give_the_var"),
    ),
    Charge(
        "haircut_charge", "Haircut", _VAR_CHARGE,
        "haircut × gross value of positions with no risk history",
        var.haircut_charge, haircut.haircut_charge,
        _tests("var", "missing_benchmarks_fall_back_to_a_reported_haircut"),
        explain=explain_var_charge.haircut_charge,
    ),
    Charge(
        "margin_proxy", "Margin Proxy", _VAR_CHARGE,
        "outright factor × |total net| + Σ basis factor × |net|, base CONV30",
        var.margin_proxy, margin_proxy.program_margin_proxy,
        _tests("var", "margin_proxy_replaces_the_model_in_an_outage"),
        explain=explain_var_charge.margin_proxy,
    ),
    Charge(
        "bid_ask", "Bid-ask spread risk charge", _VAR_CHARGE,
        "rate × gross market value",
        var.bid_ask, bid_ask.bid_ask_charge, _tests("var", "bid_ask_arrives_on_its_date"),
        switch="mbsd.bid_ask.in_force", explain=explain_var_charge.bid_ask,
    ),
    Charge(
        "var_floor_percentage_amount", "VaR Floor Percentage Amount",
        'MBSD Rule 1, "VaR Floor Percentage Amount"',
        "percentage × gross market value",
        var.var_floor_percentage_amount, var_floor.percentage_amount,
        _tests(
            "var", "percentage_amount_is_five_basis_points_of_gross_value", "floor_regimes_follow_the_date",
            "values_outside_the_rule_are_refused",
        ),
        switch="mbsd.var_floor.in_force", explain=explain_var_charge.percentage_amount,
    ),
    Charge(
        "minimum_margin_amount", "Minimum Margin Amount", 'MBSD Rule 1, "Minimum Margin Amount"',
        "outright factor × |total net| + Σ basis factor × |net| of the other programs",
        var.minimum_margin_amount, minimum_margin_amount.program_minimum_margin,
        _tests(
            "var", "minimum_margin_amount_of_the_reference_book",
            "minimum_margin_amount_matches_a_plain_calculation",
        ),
        explain=explain_var_charge.minimum_margin_amount,
    ),
    Charge(
        "var_floor", "VaR Floor", 'MBSD Rule 1, "VaR Floor"',
        "max(VaR Floor Percentage Amount, Minimum Margin Amount)",
        var.var_floor, var_floor.var_floor, _tests("var", "floor_regimes_follow_the_date"),
        explain=explain_var_charge.var_floor,
    ),
    Charge(
        "var_charge", "VaR Charge", f"{_SECTION}(i)",
        "max(volatility calculation, VaR Floor)",
        var.var_charge, var_charge.var_charge, _tests("properties", "a_floor_never_lowers_and_parts_sum"),
        sign=1, explain=explain_var_charge.var_charge,
    ),
    Charge(
        "deterministic_risk_component", "Deterministic Risk Component", f"{_SECTION}(ii)",
        "mark-to-market + cash obligations + principal and interest + interest on fails",
        deterministic.deterministic_risk_component, deterministic_risk.deterministic_risk_component,
        _tests(
            "deposit", "deterministic_risk_component_in_both_regimes",
            "a_gain_is_credited_down_to_the_minimum_charge",
        ),
        sign=1, incurred=deposit.settled, explain=explain.deterministic_risk_component,
    ),
    Charge(
        "special_charge", "Special charge", f"{_SECTION}(iii)",
        "as approved",
        adjustments.special_charge, adjustments.adjusted,
        _tests("deposit", "special_charge_and_waiver_come_from_adjustments"),
        sign=1, adjustable=True,
    ),
    Charge(
        "backtesting_charge", "Backtesting Charge", f"{_SECTION}(iv)",
        "third largest deficiency of the trailing year, if coverage is below target",
        backtesting_charge, backtesting.backtesting_charge,
        _tests("deposit", "backtesting_charge_is_the_third_largest_known_deficiency"),
        sign=1, adjustable=True, switch="mbsd.backtesting_charge.in_force", backtested=False,
        explain=explain.backtesting_charge,
    ),
    Charge(
        "holiday_charge", "Holiday Charge", f"{_SECTION}(v)",
        "VaR Charge × (sqrt((horizon + extra days) / horizon) − 1)",
        partial(holiday_charge, extra_days="mbsd.holiday_charge.extra_days"), holiday.holiday_charge,
        _tests("deposit", "holiday_charge_before_an_open_good_friday"),
        sign=1, adjustable=True, switch="mbsd.holiday_charge.in_force", explain=explain.holiday_charge,
    ),
    Charge(
        "intraday_mark_to_market_charge", "Intraday Mark-to-Market Charge", f"{_SECTION}(vi)",
        "largest intraday loss, if over both thresholds and the member is eligible",
        intraday.intraday_mark_to_market_charge, intraday_mark_to_market_charge,
        _tests(
            "deposit", "intraday_mark_to_market_needs_all_three_conditions",
            "intraday_marks_move_the_previous_close",
        ),
        sign=1, adjustable=True, switch="mbsd.intraday_mark_to_market.in_force", backtested=False,
        incurred=True, before_close=True, explain=explain.intraday_mark_to_market,
    ),
    Charge(
        "mla_charge", "MLA Charge", f"{_SECTION}(vii)",
        "scaling × proportion × max(impact cost − threshold × one-day VaR Charge, 0)",
        mla_charge, mla.group_charge, _tests("deposit", "mla_charge_is_on_net_directional_value"),
        sign=1, adjustable=True, switch="mbsd.mla.in_force", explain=explain.mla_charge,
    ),
    Charge(
        "intraday_var_charge", "Intraday VaR Charge", "MBSD Rule 4; SR-FICC-2022-002",
        "rise in the VaR Charge, if it reaches both thresholds and the member is eligible",
        intraday.intraday_var_charge, intraday_var_call,
        _tests("deposit", "intraday_var_charge_arrives_on_its_date"),
        sign=1, adjustable=True, switch="mbsd.intraday_var.in_force", backtested=False,
        before_close=True, explain=explain.intraday_var_charge,
    ),
    Charge(
        "volatility_event_charge", "Volatility Event Charge", "MBSD Rule 4; SR-FICC-2025-003",
        "rate × VaR Charge, around a listed event",
        events.volatility_event_charge, volatility_event_charge,
        _tests("deposit", "volatility_event_charge_arrives_on_its_date"),
        sign=1, adjustable=True, switch="mbsd.volatility_event.in_force",
        explain=explain.volatility_event_charge,
    ),
    Charge(
        "minimum_charge", "Minimum Charge", _SECTION,
        "fixed by type of member",
        deposit.minimum_charge, deposit.minimum_charge, _tests("deposit", "minimum_charge_by_member_type"),
        explain=explain.minimum_charge,
    ),
    Charge(
        "minimum_charge_top_up", "Top-up to the Minimum Charge", _SECTION,
        "max(Minimum Charge − sum of the charges, 0)",
        totals.minimum_top_up, minimum_top_up, _tests("deposit", "minimum_charge_by_member_type"),
        sign=1, toward_minimum=False, backtested=False, explain=explain.minimum_top_up,
    ),
    Charge(
        "required_fund_deposit", "Required Fund Deposit", _SECTION,
        "max(Minimum Charge, sum of the charges)",
        totals.required_fund_deposit, totals.required_fund_deposit,
        _tests("properties", "a_floor_never_lowers_and_parts_sum"),
        explain=explain.required_fund_deposit,
    ),
)
# fmt: on
