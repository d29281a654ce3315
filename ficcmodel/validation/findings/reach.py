"""How much of a division a warning on the data touches, and the warning in a document's words.

A warning carries no list of securities, so they are read from its message. Where that cannot be done, it is taken
to touch everything.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, Floats, ratio
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import day, parameter_words, words
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.tables.core import MORTGAGE_TYPES, PROGRAMS
from ficcmodel.instruments.registry import in_asset_group, priced_by
from ficcmodel.risk.equity.prices import history, universe
from ficcmodel.risk.mortgage.history import BUSINESS_DAYS_A_YEAR
from ficcmodel.risk.rates.valuation import unit_values
from ficcmodel.validation.findings.evidence import DivisionEvidence

SAMPLED_DAYS = 24
_DATE = re.compile(r"(?<![\w-])\d{4}-\d\d-\d\d\b")
_DAYS = re.compile(r"([\d,]+) (?:business )?day(?:s|\(s\)) (?:from|before|have)|missing on ([\d,]+) business")
_TYPES = {
    r"real yield|reference CPI|inflation|breakeven": priced_by("tips"),
    r"cheapest to deliver": ("future",),
    r"[Aa]gency spread": in_asset_group("agency"),
    r"\b[Mm]ortgage|\bpools?\b|\bTBAs?\b": MORTGAGE_TYPES,
}


@dataclass(frozen=True)
class Reach:
    """Fractions: of the division's gross `value` and of its `margin` over the period, and of the `days` that count.

    A portfolio's deposit is shared among its positions by their gross value. `securities` counts those held
    that it touches, if it names or describes any.
    """

    value: float
    margin: float
    days: float
    is_measured: bool = True
    securities: int = 0

    @property
    def share(self) -> float:
        """The larger of the shares of value and of margin."""
        return max(self.value, self.margin)

    @property
    def weight(self) -> float:
        """That share, times the share of days."""
        return self.share * self.days


def dates(note: Note) -> pd.DatetimeIndex:
    """The dates that a message gives, but for those in a security's name."""
    return pd.DatetimeIndex(pd.to_datetime(_DATE.findall(note.message), errors="coerce")).dropna()


def dates_in_words(text: str) -> str:
    """`text` with each `2020-06-30` as `30 June 2020`."""
    return _DATE.sub(
        lambda date: date[0] if pd.isna(pd.to_datetime(date[0], errors="coerce")) else day(date[0]), text
    )


def plain(evidence: DivisionEvidence, note: Note) -> str:
    """A warning with no file name, parameter key or column name, and with its dates in words."""
    text = re.sub(r"^(GSD|MBSD|NSCC): ", "", note.message)
    text = re.sub(r"(?i)[^\s“]+\.(csv|xlsx?|txt|json|parquet|ya?ml|zip|gz)\b", "an input file", text)
    text = re.sub(
        r"\b[a-z_]+(\.\w+)+",
        lambda key: parameter_words(key[0]) if key[0] in evidence.run.parameters else key[0],
        text,
    )
    text = re.sub(r"“([a-z_]+)”", lambda name: words(name[1]), text).replace("day(s)", "days")
    text = dates_in_words(text)
    if note.code == "partial_factor_history" and (found := re.search(r"no data for: (.+?)\. ", text)):
        return (
            f"The history of the {found[1]} does not cover the whole VaR look-back. A portfolio exposed to it is "
            "charged the higher of two VaRs: one over the days that have data, and one that takes the "
            "missing moves as zero."
        )
    if note.message.startswith("NSCC: ") and re.match(r"(valued|treated|given|haircut|not charged) ", text):
        text = f"Some securities are {text.replace('haircut instead of VaR', 'margined by haircut instead of VaR')}"
    return text[:1].upper() + text[1:]


def _securities(run: Run) -> pd.DataFrame:
    return universe(run) if run.division == "nscc" else run.inputs.securities


@stage
def _shares(run: Run) -> tuple[Floats, Floats, Floats]:
    """By security, its share of gross value and of deposits; and by portfolio, its share of deposits."""
    value, margin = np.zeros((2, len(_securities(run))))
    deposits = amount(run, "required_fund_deposit")
    for row in np.unique(np.linspace(run.first, len(run.days) - 1, SAMPLED_DAYS).astype(int)).tolist():
        if run.division == "nscc":
            gross = np.abs(division_named("nscc").risk(run).deltas(row))
        else:
            gross = abs(run.book.net(run.days[row]).multiply(np.nan_to_num(unit_values(run)[row]))).tocsr()
        value += gross.sum(axis=0)
        margin += ratio(deposits[row], gross.sum(axis=1)) @ gross
    by_portfolio = deposits[run.first :].sum(axis=0)
    return ratio(value, value.sum()), ratio(margin, margin.sum()), ratio(by_portfolio, by_portfolio.sum())


def _named(
    names: "pd.Index[str]", message: str, shares: Floats, alike: "pd.Series[str] | None" = None
) -> Flags:
    """The names in a message. A list that is cut short is filled with the largest others of the kinds listed."""
    tokens = {token.rstrip(".") for token in re.split(r"[\s,;:()]+", message)}
    found = np.array([name in tokens or (" " in name and name in message) for name in names], dtype=bool)
    if found.any() and (
        more := re.search(r"\D and ([\d,]+) more|[^-]\d+ and ([\d,]+) more", _DATE.sub("-0", message))
    ):
        others = ~found if alike is None else ~found & alike.isin(alike[found]).to_numpy()
        ranked = np.flatnonzero(others)[np.argsort(-shares[others], kind="stable")]
        found[ranked[: int((more[1] or more[2]).replace(",", ""))]] = True
    return found


def _touched(run: Run, note: Note) -> Flags | None:
    """The securities that a warning bears on; None if it names portfolios, or nothing."""
    table, message = _securities(run), note.message
    programs = [name for name in PROGRAMS if re.search(rf"\b{name}\b(?![-_.]\w)", message)]
    if (named := _named(table.index, message, _shares(run)[0], table["type"])).any():
        return named
    if _named(run.book.portfolios.index, message, _shares(run)[2]).any():
        return None
    if programs and run.division != "nscc":
        return np.asarray(table["program"].isin(programs))
    if re.search(r"par (yield )?curve|-(month|year) par yield", message):
        return np.ones(len(table), dtype=bool)
    types = [kind for pattern, kinds in _TYPES.items() if re.search(pattern, message) for kind in kinds]
    return np.asarray(table["type"].isin(types)) if types else None


def lookback_days(evidence: DivisionEvidence) -> float:
    """The business days in the VaR model's look-back."""
    if (division := evidence.run.division) == "nscc":
        return float(evidence.value("nscc.var.lookback_days"))
    return float(BUSINESS_DAYS_A_YEAR * evidence.value(f"{division}.var.lookback_years"))


def _days(evidence: DivisionEvidence, note: Note) -> float:
    """The share of the period that a warning lasts for; or if it is over by then, of the average day's look-back."""
    run, given = evidence.run, dates(note)
    start, period = run.days[run.first], len(run.days) - run.first
    if (
        note.code in ("short_history", "late_benchmark")
        and " starts on " in note.message
        and len(given) == 3
        and given[0] < start
    ):
        lacking = np.busday_count(
            given[2].date(), given[0].date()
        )  # on the first day; one fewer each day after
        return float(np.clip(lacking - np.arange(period), 0, None).mean() / lookback_days(evidence))
    if not (found := _DAYS.search(note.message)) or not len(given):
        return 1.0
    length = int((found[1] or found[2]).replace(",", ""))
    last = given[0] + pd.offsets.BDay(length) if "unchanged" in note.message else given.max()
    if last >= start or " more" in note.message or note.code == "stale_real_yields":
        return min(length / period, 1.0)
    lookback, age = lookback_days(evidence), np.busday_count(last.date(), start) + np.arange(period)
    return float(np.clip(lookback - age, 0, length).mean() / lookback)


def reach(evidence: DivisionEvidence, note: Note) -> Reach:
    """What a warning touches: the securities that it names or describes, or else the portfolios."""
    run = evidence.run
    value, margin, by_portfolio = _shares(run)
    days = _days(evidence, note)
    if (touched := _touched(run, note)) is not None:
        if note.code == "no_price" and "earlier day's price" in note.message and run.division == "nscc":
            past = history(run)
            carried = (~past.quoted & ~np.isnan(past.price))[run.first - len(run.days) :].mean(axis=0)
            touched = carried > 0
            days = float(ratio(value @ carried, value[touched].sum()))
        return Reach(
            float(value[touched].sum()),
            float(margin[touched].sum()),
            days,
            securities=int((value[touched] > 0).sum()),
        )
    if (books := _named(run.book.portfolios.index, note.message, by_portfolio)).any():
        gross = amount(run, "gross_market_value")[run.first :].sum(axis=0)
        return Reach(float(ratio(gross[books].sum(), gross.sum())), float(by_portfolio[books].sum()), days)
    if some := re.search(r"([\d,]+) of ([\d,]+) portfolios", note.message):
        share = int(some[1].replace(",", "")) / int(some[2].replace(",", ""))
        return Reach(share, share, days)
    return Reach(1.0, 1.0, days, is_measured=False)
