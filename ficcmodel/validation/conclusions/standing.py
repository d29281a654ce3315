"""What was reviewed, where its coverage stands, and the caveats that bear on the opinion, in words."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ficcmodel.base.wording import counted, day, listing, money, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.inputs.tables.core import MORTGAGE_TYPES
from ficcmodel.risk.mortgage.benchmarks import is_fund
from ficcmodel.risk.rates.holdings import held_rows
from ficcmodel.validation.dislocation import AS_QUOTED
from ficcmodel.validation.findings import robustness
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.materiality import materiality
from ficcmodel.validation.findings.validate import Validation
from ficcmodel.validation.stress.summaries import cover_summary

Evidence = Mapping[str, DivisionEvidence]
FEW_SECURITIES = 100
"""A membership that holds fewer stocks than this has results that a few names can decide."""
_NAMES = {
    "gsd": "FICC's government securities division (GSD)",
    "mbsd": "FICC's mortgage division (MBSD)",
    "nscc": "NSCC (stocks)",
}


def is_one_holder(own: DivisionEvidence) -> bool:
    """Whether the positions are one firm's. It has no fund to judge, and does not set the rules."""
    return bool(own.run.book.portfolios["family"].nunique() == 1)


def securities(own: DivisionEvidence) -> int:
    """How many different securities are held on the last day."""
    book = own.run.book
    return len(np.unique(book.security[book.rows_on(own.as_of)[0]]))


def scope(evidence: Evidence) -> str:
    """Whose positions were margined under which rules, and how large they are on the last day."""
    sizes = pd.DataFrame([materiality(own.run) for own in evidence.values()])
    first, where = next(iter(evidence.values())), listing(_NAMES[name] for name in evidence)
    count, gross, deposits = (sizes[name].sum() for name in ("portfolios", "gross_market_value", "fund"))
    inputs = first.run.inputs
    kind = "synthetic portfolio" if inputs.synthetic_positions else "portfolio"
    what = counted(int(count), kind)
    if len(evidence) == len(first.run.book.portfolios) == 1:
        name = first.run.book.portfolios.index[0]
        what = f"{name}, one {kind} of {counted(securities(first), 'security', 'securities')},"
    market = "a synthetic market" if inputs.market.synthetic else "real market history"
    text = (
        f"The review covers the margin of {what} at {where}, on {market}. On {day(first.as_of)} the positions were "
        f"worth {money(gross)} gross, and {'the deposit was' if count == 1 else 'deposits were'} {money(deposits)}."
    )
    undated = [name.upper() for name, own in evidence.items() if own.run.book.is_constant]
    if undated and len(first.run.days) - first.run.first > 1:
        which = "The positions" if len(undated) == len(evidence) else f"The positions at {listing(undated)}"
        text += f" {which} are undated, and are held unchanged throughout."
    return text


def each(figures: Mapping[str, str], evidence: Evidence) -> str:
    """`1% at GSD and 2% at NSCC`, or the bare figure in a review of one division."""
    return listing(text + f" at {name.upper()}" * (len(evidence) > 1) for name, text in figures.items())


def breaches(evidence: Evidence) -> dict[str, float]:
    """The latest 12-month coverage, of each division where it is below the target."""
    return {
        name: latest
        for name, own in evidence.items()
        for latest in own.backtest.daily["trailing_coverage"].tail(1)
        if round(latest, 12) < own.backtest.assessment.criteria.target
    }


def coverage_now(evidence: Evidence) -> tuple[str, str]:
    """A headline if the target is missed over the latest 12 months, and the coverage in words."""
    tested = {name: own.backtest for name, own in evidence.items() if own.backtest.assessment.observations}
    tested = {
        name: own for name, own in tested.items() if own.assessment.rejected or not own.assessment.too_short
    }
    if not tested:
        return "", "The backtest is too short to show whether margin covers the losses on closing out."
    criteria, below = next(iter(tested.values())).assessment.criteria, breaches(evidence)
    whole = each({name: percent(own.assessment.coverage, 2) for name, own in tested.items()}, evidence)
    target = f"{100 * criteria.target:g}%"
    text = f"Margin should cover a portfolio's {criteria.horizon}-day loss on at least {target} of days."
    latest = {name: own.daily["trailing_coverage"].iloc[-1] for name, own in tested.items()}
    latest = {name: percent(share, 2) for name, share in latest.items() if pd.notna(share)}
    if not latest:
        return "", f"{text} Over the period it did so on {whole}."
    if below and all(own.assessment.meets_target for own in tested.values()):
        missed = each({name: percent(share, 2) for name, share in below.items()}, evidence)
        text += f" Over the latest 12 months it did so on only {missed}, although the whole period meets the target."
    else:
        recent = each(latest, evidence)
        text += f" Over the latest 12 months it did so on {recent}, and over the whole period on {whole}."
    where = f" at {listing(map(str.upper, below))}" * (len(evidence) > 1)
    return f"Margin is below its coverage target now{where}." * bool(below), text


def caveats(found: Validation) -> list[str]:
    """What a reader must know before relying on the opinion. Each is given only where it holds."""
    tellers = (_backtesting_charge, _mortgage_prices, _cover_two, _few_stocks, _model_prices)
    return [text for tell in tellers for text in tell(found.evidence)] + list(_procyclicality(found))


def _backtesting_charge(evidence: Evidence) -> Iterator[str]:
    without, held = {}, 0.0
    for name, own in evidence.items():
        result, charges = own.backtest.assessment, own.backtest.charges
        if charges is not None and result.observations and result.meets_target:
            row = charges.loc["before_backtesting_charge"].to_dict()
            if not result.criteria.met(row["deficiencies"], result.observations):
                without[name] = percent(row["coverage"], 2)
                held += amount(own.run, "backtesting_charge")[-1].sum()
    if without:
        yield (
            "Coverage over the whole period meets the target only through the Backtesting Charge, which is collected "
            f"after margin has been exceeded. Without it, coverage is {each(without, evidence)}. By the last day "
            f"the charge {f'was {money(held)}' if held else 'had lapsed'}."
        )


def _mortgage_prices(evidence: Evidence) -> Iterator[str]:
    own = evidence.get("mbsd")
    if own is None or not (len(held_rows(own.run, MORTGAGE_TYPES)) and is_fund(own.run).any()):
        return
    text = "At MBSD, the prices of MBS ETFs stand in for TBA prices"
    if any(note.code == "fitted_on_later_history" for note in (*own.faults, *own.fallbacks)):
        text = "At MBSD, the mortgage model was fitted on later history, and MBS ETFs stand in for TBA prices"
    both = own.backtest.as_quoted
    if both is None or both.quoted.deficiencies == both.screened.deficiencies:
        yield f"{text}."
        return
    text += (
        f", with their dislocations removed. As quoted, they give {both.quoted.deficiencies:,} deficiencies and not "
        f"{both.screened.deficiencies:,}, the largest of {money(both.quoted.largest_deficiency)}"
    )
    daily = own.stress.daily if own.stress and not is_one_holder(own) else pd.DataFrame()
    for ratio in daily.filter([f"ratio_1{AS_QUOTED}"]).max().dropna():
        text += f", and the largest default takes {percent(ratio, 0)} of the other members' deposits"
    yield f"{text}."


def _cover_two(evidence: Evidence) -> Iterator[str]:
    over = {
        name: f"{counted(int(row['days_above']), 'day')} (at worst {percent(row['peak_ratio'], 0)} of it)"
        for name, own in evidence.items()
        if own.stress
        for row in cover_summary(own.stress.daily).query("defaults == 2").to_dict("records")
        if row["peak_ratio"] > 1
    }
    if over:
        yield (
            "The fund is judged against one default. Two defaults together would have exhausted it on "
            f"{each(over, evidence)}."
        )


def _few_stocks(evidence: Evidence) -> Iterator[str]:
    own = evidence.get("nscc")
    if own and not is_one_holder(own) and (count := securities(own)) < FEW_SECURITIES:
        yield (
            f"NSCC's portfolios hold only {counted(count, 'security', 'securities')} in all, so a few stocks decide "
            "its results."
        )


def _model_prices(evidence: Evidence) -> Iterator[str]:
    own = evidence.get("gsd")
    prices = own.backtest.prices if own else None
    if prices and len(prices.portfolios) and prices.pnl_share < 0.5:
        yield (
            f"{'Most' if prices.pnl_share else 'All'} losses{' at GSD' * (len(evidence) > 1)} are computed from the "
            "yield curves that also set the margin, so the backtest does not see the risk between similar bonds."
        )


def _procyclicality(found: Validation) -> Iterator[str]:
    for name in found.evidence:
        for finding in found.register.leading(name):
            if finding.id == robustness.margin_rise.id(name):
                where = f" at {name.upper()}" * (len(found.evidence) > 1)
                yield f"{finding.title}{where}."
    peaks = {
        name: percent(share, 0)
        for name, own in found.diagnoses.items()
        for _, table in list(own.remedies.values())[:1]
        for share in table.query("advised and procyclical")["peak_cost_share"]
    }
    if peaks:
        yield (
            "The remedy is procyclical: it calls for most margin when markets are under strain, and at its peak "
            f"raises deposits by {each(peaks, found.evidence)}."
        )
