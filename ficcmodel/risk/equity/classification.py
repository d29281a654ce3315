"""Which securities the VaR model takes, which take a haircut and why, and what is doubtful in their data."""

import re

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, Ints, as_days
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note, Severity
from ficcmodel.base.wording import first_few
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.quality.splits import suspected_split
from ficcmodel.instruments.registry import in_asset_group
from ficcmodel.risk.equity.holdings import is_held
from ficcmodel.risk.equity.prices import closing_prices, history, quotes, trailing_count, universe

MODELLED = ("micro", "small", "medium", "large", "etp")
BONDS = tuple(
    f"{kind}.{grade}.{term}"
    for kind in ("corporate", "municipal")
    for grade in ("investment_grade", "high_yield")
    for term in ("short", "long")
)
HAIRCUT = ("illiquid", "low_priced", "no_history", "uit", *BONDS)
FAMILY = ("family_equity", "family_debt")
BUCKETS = MODELLED + HAIRCUT + FAMILY
"""Every position is in one bucket. The last two depend on who holds the security."""

REASONS = {
    "new_listing": "Listed too recently, or history too short",
    "not_trading": "Halted or delisted: no price or no trades",
    "gappy_history": "Too many days without a price",
}
_INVESTMENT_GRADE = re.compile(r"(A{1,3}|BBB|BAA)[-+−123]?")
_HIGH_YIELD = re.compile(r"(BB?|BA|C{1,3}|CAA?|[RS]?D)[-+−123]?")
_YEAR = 365.25


@stage
def data_faults(run: Run) -> Ints:
    """Why a stock or fund cannot be modelled, days × securities: 0, or 1 + its place in `REASONS`."""
    past, count = history(run), len(run.days)
    faults = np.zeros((count, past.price.shape[1]), dtype=np.int8)
    lead = len(past.price) - count
    for days, rules in run.regimes("nscc.var.lookback_days", "nscc.history."):
        stop, size, window = lead + days.stop, days.stop - days.start, rules["nscc.var.lookback_days"]
        quoted = trailing_count(past.quoted[:stop], window, size)
        idle = rules["nscc.history.idle_days"]
        halted = trailing_count(past.traded[:stop] == 0, idle, size) == idle
        halted |= ~past.quoted[stop - size : stop]
        age = np.arange(stop - size, stop)[:, None] - past.listed
        faults[days][quoted < rules["nscc.history.quoted_share"] * window] = 3
        faults[days][age < window] = 1
        faults[days][halted & (age >= 0)] = 2
    faults[:, ~_model_candidates(universe(run))] = 0
    return faults


def _model_candidates(securities: pd.DataFrame) -> Flags:
    return np.asarray(securities["type"].isin(in_asset_group("equity")) & ~securities["illiquid"], dtype=bool)


@stage
def is_modelled(run: Run) -> Flags:
    """Whether the VaR model takes each security, days × securities."""
    return np.asarray(_model_candidates(universe(run)) & (data_faults(run) == 0))


@stage
def buckets(run: Run) -> Ints:
    """Each security's place in `BUCKETS`, days × securities."""
    securities, at = universe(run), BUCKETS.index
    kind, cap = securities["type"].to_numpy(str), securities["market_cap"].to_numpy(float)
    bucket = np.zeros((len(run.days), len(securities)), dtype=np.int8)
    for size in MODELLED[1:4]:
        bucket += cap >= run.daily(f"nscc.capitalization.{size}")
    bucket[:, kind == "etf"] = at("etp")
    bucket[data_faults(run) > 0] = at("no_history")
    bucket[:, np.isin(kind, in_asset_group("uit"))] = at("uit")
    bonds = securities["is_bond"].to_numpy()
    years = (as_days(securities["maturity"])[bonds] - run.days[:, None]) / np.timedelta64(1, "D") / _YEAR
    risky = [not _INVESTMENT_GRADE.fullmatch(text.strip().upper()) for text in securities["rating"][bonds]]
    long = ~(years < run.daily("nscc.haircut.long_bond_years"))
    is_municipal = np.isin(kind[bonds], in_asset_group("municipal"))
    bucket[:, bonds] = at(BONDS[0]) + 4 * is_municipal + 2 * np.array(risky, int) + long
    bucket[:, securities["illiquid"].to_numpy(bool)] = at("illiquid")
    cheap = (closing_prices(run) < run.daily("nscc.haircut.low_price")) & ~bonds
    bucket[cheap & ((bucket == at("illiquid")) | (bucket == at("no_history")))] = at("low_priced")
    return bucket


def haircut_route(run: Run) -> pd.DataFrame:
    """The held stocks and funds that their data kept out of the model: a row a security and reason."""
    faults = np.where(is_held(run) & ~np.isnan(closing_prices(run)), data_faults(run), 0)[run.first :]
    days, names, rows = run.days[run.first :], universe(run).index, []
    for code, reason in enumerate(REASONS, start=1):
        found = faults == code
        for column in np.flatnonzero(found.any(axis=0)):
            on = days[found[:, column]]
            rows.append((names[int(column)], reason, on[0], on[-1], len(on)))
    return pd.DataFrame(rows, columns=["security", "reason", "first", "last", "days"])


def suspected_splits(run: Run) -> pd.DataFrame:
    """Jumps in held securities, over the run and its look-back, that look like unadjusted splits."""
    past, rules = history(run), run.rules(len(run.days) - 1)
    least = (1 - rules["nscc.splits.tolerance"]) * min(rules["nscc.splits.ratios"], default=np.inf)
    jumps = (past.returns <= 1 / least - 1) | (past.returns >= least - 1)
    first, names, rows = run.offset + len(run.days) - len(past.price), universe(run).index, []
    jumps &= is_held(run).any(axis=0)
    # A jump early in the look-back is judged against the volumes before it, like any other.
    lead = rules["nscc.mla.volume_lookback_days"]
    earlier = past.traded[:0]
    if first > 0 and jumps[:lead].any():
        earlier = quotes(run.inputs, run.calendar, first - lead, first).traded
    for row, column in zip(*np.nonzero(jumps), strict=True):
        move = float(past.returns[row, column])
        traded = np.concatenate([earlier[:, column], past.traded[: row + 1, column]])
        if split := suspected_split(1 + move, traded, rules):
            rows.append((names[column], run.calendar[first + row], move, split))
    return pd.DataFrame(rows, columns=["security", "date", "return", "split"])


def note_securities(
    run: Run, which: Flags, code: str, text: str, remedy: str, severity: Severity = "warning"
) -> None:
    """Note those of `which`, securities or days × securities, that are held on a day of the results."""
    found = (is_held(run) & which)[run.first :].any(axis=0)
    if found.any():
        run.note(
            Note(
                severity, code, f"NSCC: {text}: {first_few(universe(run).index[np.asarray(found)])}.", remedy
            )
        )


@stage
def require_prices(run: Run) -> None:
    """Stop if a position cannot be valued. A constant book holds a security only from its first price."""
    unpriced = is_held(run) & np.isnan(closing_prices(run))
    since = len(run.days) - 1 if run.book.is_constant else run.first
    if unpriced[since:].any():
        day = since + int(unpriced[since:].any(axis=1).argmax())
        raise InputError(
            f"No price on or before {run.days[day]} for {first_few(universe(run).index[unpriced[day]])}, held "
            "at NSCC. Add a file of that name to the market folder, or rows to the `prices` table."
        )
    if unpriced.any():
        names = first_few(universe(run).index[unpriced.any(axis=0)])
        message = (
            f"NSCC: in earlier days' margin and backtests, these count only from their first price: {names}."
        )
        run.note(Note("warning", "held_before_listing", message, "Give dated positions, or earlier prices."))


def _note_issuer_families(run: Run) -> None:
    """An `issuer_family` that is no family, yet names a member or portfolio or respells a family."""

    def folded(names: "pd.Series[str]") -> "pd.Series[str]":
        return names.str.casefold().str.replace(r"\W", "", regex=True)

    issuer, owners = universe(run)["issuer_family"], run.book.portfolios.reset_index()
    known = folded(pd.concat([owners[name] for name in ("portfolio", "member", "family")]))
    near = (issuer != "") & ~issuer.isin(owners["family"]) & folded(issuer).isin(known)
    text = "not charged as Family-Issued Securities, as `issuer_family` resembles a member but matches no `family`"
    note_securities(run, near.to_numpy(), "issuer_family_unmatched", text, "Spell it as in `portfolios`.")


@stage
def note_data_fallbacks(run: Run) -> None:
    """Note every fallback in valuing and classifying what is held."""
    require_prices(run)
    securities, past, days = universe(run), history(run), slice(-len(run.days), None)
    priced, bonds = ~np.isnan(past.price[days]), securities["is_bond"].to_numpy()
    for code, (reason, words) in enumerate(REASONS.items(), start=1):
        which = (data_faults(run) == code) & priced
        note_securities(run, which, reason, f"haircut instead of VaR ({words.lower()})", "")
    kind = securities["type"].to_numpy(str)
    ratings = securities["rating"].str.strip().str.upper()
    readable = {
        text for text in ratings.unique() if _INVESTMENT_GRADE.fullmatch(text) or _HIGH_YIELD.fullmatch(text)
    }
    fallbacks = (
        (
            priced & ~past.quoted[days],
            "stale_price",
            "valued and backtested at an earlier day's price",
            "prices",
        ),
        (
            bonds & ~priced,
            "bond_at_par",
            "valued at par, with no mark-to-market and no price risk in the backtest, for want of a price",
            "prices",
        ),
        (
            is_modelled(run) & (kind != "etf") & securities["market_cap"].isna().to_numpy(),
            "no_market_cap",
            "treated as micro-capitalization, the dearest group, for want of a market capitalization",
            "market_cap",
        ),
        (
            bonds & ~ratings.isin(readable).to_numpy(),
            "no_bond_rating",
            "given the high-yield haircut for want of a single long-term rating, such as AA+ or Baa3",
            "rating",
        ),
        (
            bonds & securities["maturity"].isna().to_numpy(),
            "no_bond_maturity",
            "given the long-bond haircut and no accrued interest for want of a maturity",
            "maturity",
        ),
        (
            bonds & securities["coupon"].isna().to_numpy(),
            "no_bond_coupon",
            "valued without accrued interest for want of a coupon",
            "coupon",
        ),
    )
    for which, name, text, needed in fallbacks:
        place = "a `prices` table" if needed == "prices" else f"`{needed}` in `securities`"
        note_securities(run, which, name, text, f"Supply {place}.")
    _note_issuer_families(run)
    splits = suspected_splits(run)
    if len(splits):
        found = [
            f"{name} on {day:%Y-%m-%d} ({move:+.0%}, {split})" for name, day, move, split in splits.to_numpy()
        ]
        message = f"NSCC: these jumps look like unadjusted splits; margin uses them as they are: {first_few(found)}."
        run.note(Note("warning", "suspected_split", message, "Supply adjusted closes if they are splits."))
