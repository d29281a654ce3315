"""The model documents' table of inputs: where each comes from, what is done to it and what uses it."""

from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.validation import lineage as inputs_of

# Input: its title, the unit of its count, its publisher, what is done to it, and what uses it.
INPUTS = {
    "positions": (
        "Positions",
        "portfolio",
        "",
        "Netted by security, and held until the next date",
        "Every charge",
    ),
    "securities": (
        "Terms of securities",
        "security",
        "",
        "Sorted into types and risk groups",
        "Pricing; every charge",
    ),
    "closes": (
        "Closing prices",
        "series",
        "Price vendor",
        "Turned into daily total returns; a missing price is carried forward",
        "Market values; VaR; backtest",
    ),
    "share_volumes": (
        "Shares traded",
        "series",
        "Price vendor",
        "Multiplied by the close, and averaged",
        "MLA charge",
    ),
    "par_yields": (
        "Par yield curve",
        "tenor",
        "US Treasury",
        "Bootstrapped into a zero curve each day",
        "Pricing; VaR; floors; backtest",
    ),
    "real_yields": (
        "Real yields",
        "tenor",
        "US Treasury or Federal Reserve Board",
        "Bootstrapped into breakeven inflation",
        "TIPS pricing; VaR; backtest",
    ),
    "ref_cpi": ("Reference CPI", "", "US Treasury", "Divided by each issue's base CPI", "TIPS principal"),
    "mortgage_funds": (
        "MBS ETF prices",
        "ETF",
        "Price vendor",
        "Stand in for the prices of TBAs",
        "Mortgage basis; floors; backtest",
    ),
    "tba_prices": (
        "TBA benchmark prices",
        "series",
        "Price vendor",
        "Turned into daily returns and spread moves",
        "Mortgage basis; floors; backtest",
    ),
    "bond_prices": (
        "Prices of Treasury issues",
        "issue",
        "US Treasury",
        "Replace model prices",
        "Market values; backtest",
    ),
    "agency_spread": (
        "Agency spread",
        "",
        "Price vendor",
        "Added to the Treasury curve",
        "Agency pricing; VaR",
    ),
    "overnight_rates": (
        "Overnight rates",
        "series",
        "Federal Reserve",
        "Accrued on repos that roll",
        "Backtest of repos",
    ),
    "prices": ("Observed prices", "price", "", "Replace model or market prices", "Market values; backtest"),
    "volumes": ("Volumes by asset group", "row", "", "Averaged over the look-back", "MLA charge"),
    "adjustments": (
        "Discretionary amounts",
        "record",
        "",
        "Added, substituted or waived as recorded",
        "The charge named",
    ),
    "outages": ("Vendor outages", "record", "", "Applied as decided", "VaR; Margin Proxy"),
    "volatility_events": ("Scheduled events", "event", "", "Used as given", "Volatility Event Charge"),
    "ficc_intraday_positions": (
        "Intraday positions",
        "row",
        "",
        "Margined like a closing book",
        "Intraday charges",
    ),
    "sensitivities": ("Vendor sensitivities", "row", "", "Replace the replica's own", "Mortgage VaR"),
    "factor_history": (
        "Vendor risk factors",
        "row",
        "",
        "Turned into moves over the horizon",
        "Mortgage VaR",
    ),
    "cross_margining": ("Cross-margining savings", "row", "", "Used as given", "Cross-Margining Reduction"),
    "pool_factors": ("Pool factors", "row", "", "Turned into pay-down rates", "Blackout Period adjustment"),
    "gcf_events": ("GCF Repo Events", "event", "", "Used as given", "GCF Repo Event Premium"),
    "liquidity_needs": (
        "Daily Liquidity Need",
        "row",
        "",
        "Held until the next date given",
        "Sponsored members' test",
    ),
    "cash_obligations": ("Unsettled cash items", "row", "", "Used as given", "Deterministic Risk Component"),
    "intraday_marks": (
        "Intraday TBA moves",
        "row",
        "",
        "Applied to the book",
        "Intraday Mark-to-Market Charge",
    ),
    "baskets": ("ETF baskets", "row", "", "Checked for age and against the fund's price", "MLA charge"),
    "collateral": ("Posted collateral", "row", "", "Taken at the value given", "Form of the deposit"),
}
_PLURALS = {"security": "securities", "series": "series"}


def lineage(report: Report, division: str) -> pd.DataFrame:
    """A table of the inputs that the division reads in this study. Returns it."""
    found = inputs_of.lineage(report.study.run(division))
    table = found.join(pd.DataFrame([_words(*row) for row in found.to_dict("index").items()], found.index))
    columns: dict[str, Any] = {
        "input": "Input",
        "source": "Source",
        "dates": "Dates",
        "treatment": "What is done to it",
        "used_by": "What uses it",
    }
    note = "Dates stop at the as-of date."
    if table["source"].str.endswith(", as supplied").any():
        note += (
            " A publisher is the usual origin of such a series: the copy supplied was not checked against it."
        )
    report.table("lineage", "The inputs, their sources and their use", table, columns, note=note, top=None)
    return table


def _words(name: Any, row: dict[Any, Any]) -> dict[str, str]:
    title, unit, publisher, treatment, used_by = INPUTS[name]
    supplied = f"{publisher}, as supplied" if publisher else "Supplied"
    ends = dict.fromkeys(formats.show(row[end], "date", "Undated") for end in ("first", "last"))
    if name == "positions" and "Undated" in ends:
        treatment = "Netted by security, and taken as held on every day"
    return {
        "input": f"{title} ({formats.counted(row['count'], unit, _PLURALS.get(unit, ''))})"
        if unit
        else title,
        "source": "Synthetic" if row["synthetic"] else supplied,
        "dates": " to ".join(ends),
        "treatment": treatment,
        "used_by": used_by,
    }
