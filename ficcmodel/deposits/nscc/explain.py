"""The workings of NSCC's charges. The tree follows the rule: each ledger, the additional formula, SFTs."""

from dataclasses import replace

import numpy as np

from ficcmodel.charges.common.credit_rating import RATING_BANDS
from ficcmodel.deposits.common import capital, totals
from ficcmodel.deposits.common.adjustments import adjustment_note
from ficcmodel.deposits.common.backtesting import backtesting_steps
from ficcmodel.deposits.division import amount
from ficcmodel.deposits.nscc import deposit, mla, terms, trailing
from ficcmodel.deposits.nscc.clauses import FORMULA, SFT
from ficcmodel.deposits.nscc.explain_var_charge import ledger_of, nscc_names
from ficcmodel.deposits.portfolio_day import PortfolioDay, Workings
from ficcmodel.engine.explanation import Step, fraction

_LEDGERS = {
    "cns": ("CNS transactions", FORMULA),
    "balance_order": ("Balance Order transactions", "NSCC Procedure XV, Section I.(A)(2)"),
}
_SFT_CLAUSES_A_TO_C = "volatility_charge", "mark_to_market", "sft_special_charge"


def required_fund_deposit(at: PortfolioDay) -> Workings:
    """A ledger has a branch if it has positions, or a charge left from earlier ones."""
    run, parts = at.run, []
    for ledger, (label, rule) in _LEDGERS.items():
        total = at(totals.subtotal(run, ledger))
        if total or at(terms.holds(run, ledger_of(at.within(ledger)))):
            parts.append(
                Step(label, total, "the sum of these", rule, (), tuple(at.within(ledger).terms()), "sum")
            )
    parts += at.terms()
    if at(deposit.required_sft_deposit(run)) or at(terms.holds(run, "sft")):
        parts.append(at.within("sft").step("required_sft_deposit"))
    cash = (
        f"Of the deposit outside the Required SFT Deposit, ${at(deposit.minimum_cash(run)):,.2f} must be cash"
    )
    return Workings(parts, nscc_names("minimum.cash_share"), combine="sum", note=cash)


def mark_to_market(at: PortfolioDay) -> Workings:
    """Contract value against market value."""
    contract, market = map(at, terms.contract_and_market(at.run, ledger_of(at)))
    inputs = Step("Net contract value", contract), Step("Net market value", market)
    return Workings(inputs if contract or market else ())


def special_charge(at: PortfolioDay) -> Workings:
    """The approved amount, and who approved it."""
    column = "sft_special_charge" if at.section == "sft" else "special_charge"
    return Workings(
        note=adjustment_note(at.run, column, at.day, at.portfolio), amounts=amount(at.run, column)
    )


def _rating(at: PortfolioDay, prefix: str) -> tuple[str, str]:
    """The parameter that the member's credit rating selects, and the rating in words."""
    rating = at.run.book.portfolios["credit_rating"].to_numpy(float)[[at.portfolio]]
    note = "No credit rating given: taken as 7" if np.isnan(rating[0]) else f"Credit rating {rating[0]:.0f}"
    return f"{prefix}.{RATING_BANDS[terms.rating_bands(at.run)[at.day, at.portfolio]]}", note


def fails_charge(at: PortfolioDay) -> Workings:
    """The value of fails, by age or with the credit rating."""
    every, short = terms.failed_values(at.run)
    if not at(every):
        return Workings(formula="", note="No fails")
    if not at.rules["nscc.fails.by_age.in_force"]:
        (name, note), formula = _rating(at, "fails.rate"), "value of CNS fails × rate by credit rating"
        return Workings([Step("Value of fails", at(every))], nscc_names(name), note=note, formula=formula)
    inputs = [
        Step(f"Short fails in age band {band}", float(value), parameters=nscc_names(f"fails.age_rate.{band}"))
        for band, value in zip(terms.AGE_BANDS, short[at.day, at.portfolio], strict=True)
        if value
    ]
    names = nscc_names(*(f"fails.age_days.{band}" for band in terms.AGE_BANDS[:-1]))
    return Workings(inputs, names, formula="value of short CNS fails × rate by age")


def differential(at: PortfolioDay) -> Workings:
    """Its two parts."""
    ledger, formula = ledger_of(at), "multiplier × EWMA of its daily rises"
    parts = (
        Step("On rises in mark-to-market", at(trailing.mark_to_market_differential(at.run, ledger)), formula),
        Step(
            "On rises in the volatility charge", at(trailing.volatility_differential(at.run, ledger)), formula
        ),
    )
    names = nscc_names("in_force", "multiplier", "decay", "lookback_days", under="differential.")
    return Workings(parts, names, combine="sum")


def coverage_component(at: PortfolioDay) -> Workings:
    """The deficiencies in the look-back."""
    stop = max(0, at.day - at.rules["backtest.horizon_days"] + 1)
    window = slice(max(0, stop - at.rules["nscc.coverage.lookback_days"]), stop)
    shortfalls, inputs = trailing.ledger_deficiencies(at.run, ledger_of(at))[window, at.portfolio], []
    if shortfalls.any():
        inputs = [
            Step("Deficiencies in the look-back", np.count_nonzero(shortfalls) + 0.0, unit="count"),
            Step(f"The largest, of {at.run.days[window][shortfalls.argmax()]}", float(shortfalls.max())),
        ]
    return Workings(inputs, nscc_names("in_force", "decay", "lookback_days", under="coverage."))


def watch_list_deposit(at: PortfolioDay) -> Workings:
    """The volatility charge, if the member is listed."""
    return Workings(_base_of(at, "watch_list_deposit"), nscc_names("watch_list.rate"))


def holiday_charge(at: PortfolioDay) -> Workings:
    """The volatility charge, if a bank holiday follows."""
    return Workings(_base_of(at, "holiday_charge"), nscc_names("holiday.in_force", "holiday.extra_days"))


def _base_of(at: PortfolioDay, column: str) -> list[Step]:
    return [at.figure("volatility_charge")] if at(at.division.charge(column).calculated(at.run)) else []


def backtesting_charge(at: PortfolioDay) -> Workings:
    """Trailing coverage and the largest deficiencies."""
    names = nscc_names("in_force", "rank", "lookback_months", under="backtesting_charge.")
    return Workings(backtesting_steps(at), names)


def excess_capital_premium(at: PortfolioDay) -> Workings:
    """The member's volatility charge against its capital."""
    given, total = float(capital.member_capital(at.run)[at.portfolio]), at(capital.member_charge(at.run))
    inputs, names, note = (
        [Step("The member's volatility charge", total)],
        nscc_names("excess_capital.cap.ratio"),
        "",
    )
    if np.isnan(given):
        names, note = nscc_names("excess_capital.without_capital"), "No capital was given"
    else:
        inputs.append(Step("The member's capital", given))
        if not at.rules["nscc.excess_capital.cap.in_force"] and given > 0:
            names, note = (), "No cap applies on this day"
    if 0 < (own := at(amount(at.run, "volatility_charge"))) < total:
        inputs.append(fraction("This portfolio's share", own / total))
    return Workings(inputs, names, note=note)


def minimum_top_up(at: PortfolioDay) -> Workings:
    """It has no inputs but its parameter."""
    return Workings(parameters=nscc_names("minimum.deposit"))


def required_sft_deposit(at: PortfolioDay) -> Workings:
    """The terms on SFT Positions, and how much must be cash."""
    run, parts = at.run, []
    for term in sorted(at.division.terms("sft"), key=lambda term: term.column not in _SFT_CLAUSES_A_TO_C):
        parts.append(at.step(term.column))
        if term.column == "mla_charge" and at(mla.holds_both(run)):
            parts.append(_combining(at))
    note = (
        f"Of this, ${at(deposit.sft_minimum_cash(run)):,.2f} must be cash, and "
        f"${at(deposit.sft_minimum_cash_or_treasuries(run)):,.2f} cash or Treasury securities"
    )
    return Workings(parts, combine="sum", note=note)


def non_returned(at: PortfolioDay) -> Workings:
    """The value not returned, and the credit rating."""
    name, note = _rating(at, "sft.non_returned")
    return Workings(
        [Step("Value not returned", at(terms.non_returned_value(at.run)))], nscc_names(name), note=note
    )


def sft_minimum_top_up(at: PortfolioDay) -> Workings:
    """It has no inputs but its parameter."""
    return Workings(parameters=nscc_names("sft.minimum_deposit"))


def _combining(at: PortfolioDay) -> Step:
    added = round(at(mla.mla_charge(at.run, "sft")) - at(mla.separate_mla(at.run, "sft")), 2)
    inputs = (
        replace(at.within("combined").step("mla_charge"), label="MLA charge on the combined positions"),
        Step("The separate MLA charges, summed", round(at(mla.mla_charge(at.run)) - added, 2)),
    )
    formula = "max(combined − separate, 0)"
    return Step("MLA charge added by combining", added, formula, f"{SFT}, footnote 1", (), inputs)
