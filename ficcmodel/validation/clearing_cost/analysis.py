"""The margin, calls and funding of one account as each type: today, and through past episodes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Days, Floats, as_day, as_days, cents, ratio
from ficcmodel.base.bundled import bundled
from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.base.notes import Note
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.deposits.accounts.tables import account_table
from ficcmodel.deposits.engine import amount, division_named, margin_days, open_run
from ficcmodel.deposits.gsd.hedges import hedges
from ficcmodel.engine.run import Run
from ficcmodel.inputs.accounts.structure import account_structure
from ficcmodel.inputs.calendars import add_business_days
from ficcmodel.inputs.dataset import Inputs
from ficcmodel.inputs.tables.accounts import ACCOUNT_TYPES
from ficcmodel.validation.clearing_cost.books import at_constant_maturity, side_by_side
from ficcmodel.validation.data_notes import division_faults
from ficcmodel.validation.study import Study

DEPOSIT, VAR_CHARGE, REDUCTION = "required_fund_deposit", "var_charge", "cross_margining_reduction"
CALL_DAYS = {"one_day_call": 1, "five_day_call": 5}
_DAYS_A_YEAR = 365
_CASE = ["account_type", "with_futures"]


@dataclass(frozen=True, eq=False)
class ClearingCost:
    """`ficcmodel.Study.clearing_cost` describes the tables. `dollar_years` stands where it has `funding_cost`."""

    account: str
    portfolios: tuple[str, ...]
    accounts: int
    as_of: np.datetime64
    has_futures: bool
    other_saving: tuple[float, ...]
    saving_is_assumed: bool
    today: pd.DataFrame
    episodes: pd.DataFrame
    daily: pd.DataFrame
    not_covered: pd.DataFrame
    notes: tuple[Note, ...]


def not_in_force(study: Study, day: np.datetime64) -> tuple[str, ...]:
    """The columns of the add-ons that the rules of that day do not have."""
    terms = (term for term in division_named("gsd").terms() if term.column in add_ons())
    return tuple(t.column for t in terms if t.switch and not study.parameters.value(t.switch, day))


def add_ons() -> dict[str, str]:
    """The title of each term of the deposit but the VaR Charge and the Cross-Margining Reduction, by column."""
    return {
        t.column: t.title for t in division_named("gsd").terms() if t.column not in (VAR_CHARGE, REDUCTION)
    }


def clearing_cost(study: Study, name: str | None = None) -> ClearingCost:
    """The account `name`, or that of the portfolio `name`. By default the largest, among those with futures."""
    structure = account_structure(study.inputs.books["gsd"].portfolios)
    actual = study.as_of_run("gsd")
    account, hedged = _chosen(actual, structure, name)
    now, inputs = actual.days[-1], side_by_side(study.inputs, account)
    run = open_run(inputs, study.parameters, "gsd", now, now)
    today = _margin(run).assign(dollar_years=lambda table: table[DEPOSIT])
    if today.empty:
        raise InputError(f"{account} has no positions on {now}.")
    found = hedges(run)
    live = [] if found is None else np.flatnonzero(found.day == len(run.days) - 1).tolist()
    notes, histories, uncovered = [*run.notes, *study.shared(division_faults, "gsd")], [], []
    for episode in read_yaml(bundled("params") / "clearing_cost" / "episodes.yaml")["episodes"]:
        try:
            history, own = _through(inputs, run, as_day(episode["start"]), as_day(episode["end"]))
        except InputError as error:
            uncovered.append((episode["title"], str(error), as_day(episode["end"]) > now))
            continue
        histories.append(history.assign(episode=episode["title"]))
        seen = {note.code for note in notes}
        notes += [replace(n, message=f"{episode['title']}: {n.message}") for n in own if n.code not in seen]
    blank = today.assign(episode="", **dict.fromkeys(CALL_DAYS, 0.0))  # gives empty tables their columns
    daily, kept = pd.concat(histories or [blank], ignore_index=True), slice(None if histories else 0)
    daily.insert(0, "episode", daily.pop("episode"))
    return ClearingCost(
        account,
        tuple(structure.index[structure["account"] == account]),
        structure["account"].nunique(),
        now,
        hedged,
        () if found is None else tuple(np.unique(found.other_saving[live]).tolist()),
        found is not None and any(not found.grounds[entry] for entry in live),
        today,
        _summary(daily)[kept],
        daily[kept],
        pd.DataFrame(uncovered, columns=["episode", "reason", "is_later"]).astype({"is_later": bool}),
        tuple(notes),
    )


def largest_rises(deposit: Floats, days: int) -> Floats:
    """On each day, the most by which the deposit has risen since any of the `days` days before; 0 if it has not."""
    return cents(deposit - pd.Series(deposit).rolling(days + 1, min_periods=1).min().to_numpy())


def largest_add_ons(daily: pd.DataFrame) -> pd.DataFrame:
    """One row an `episode`, `with_futures` and `add_on`, with its largest amount as each type of account."""
    rows = [
        {"episode": episode, "with_futures": hedged, "add_on": column}
        | {kind: max(own.loc[own["account_type"] == kind, column], key=abs) for kind in ACCOUNT_TYPES}
        for (episode, hedged), own in daily.groupby(["episode", "with_futures"], sort=False)
        for column in add_ons()
    ]
    return pd.DataFrame(rows, columns=["episode", "with_futures", "add_on", *ACCOUNT_TYPES])


def _chosen(run: Run, structure: pd.DataFrame, name: str | None) -> tuple[str, bool]:
    """The account, and whether it holds futures on the run's last day."""
    day, book = run.days[-1], run.book
    rows, owner = book.rows_on(day)
    hedged = np.bincount(owner, book.term("contracts")[rows] != 0, len(book.portfolios)) > 0
    if (table := run.inputs.tables.get("cross_margining")) is not None:
        current = (
            (table["date"] <= day)
            & (table["end_date"].fillna(table["date"]) >= day)
            & (table["security"] != "")
        )
        hedged |= book.portfolios.index.isin(table["portfolio"][current])
    sizes = pd.DataFrame({"hedged": hedged, "gross": amount(run, "gross_market_value")[-1]})
    accounts = sizes.groupby(account_structure(book.portfolios)["account"].to_numpy()).agg(
        {"hedged": "any", "gross": "sum"}
    )
    if name is None:
        name = str(
            accounts.assign(held=accounts["gross"] > 0).sort_values(["held", "hedged", "gross"]).index[-1]
        )
    elif name not in accounts.index:
        if name not in structure.index:
            hint = suggestion(name, [*structure.index, *accounts.index])
            raise InputError(f"GSD has no portfolio or account {name!r}.{hint}")
        name = str(structure.at[name, "account"])
    return name, bool(accounts.at[name, "hedged"])


def _margin(run: Run) -> pd.DataFrame:
    """One row a day, type of account and choice of futures."""
    without = run.with_parameters(run.parameters.overlaid({"gsd.cross_margining.in_force": False}))
    table = pd.concat(
        [account_table(run).assign(with_futures=True), account_table(without).assign(with_futures=False)]
    )
    table = table.assign(add_ons=cents((table[DEPOSIT] - table[VAR_CHARGE] + table[REDUCTION]).to_numpy()))
    table["add_on_share"] = ratio(table["add_ons"].to_numpy(), table[VAR_CHARGE].to_numpy())
    table.loc[table[VAR_CHARGE] == 0, "add_on_share"] = np.nan
    table = table.assign(order=table["account_type"].map(ACCOUNT_TYPES.index))
    table = table.sort_values(
        ["with_futures", "order", "date"], ascending=[False, True, True], ignore_index=True
    )
    return table[
        [
            "date",
            *_CASE,
            "gross_market_value",
            VAR_CHARGE,
            REDUCTION,
            *add_ons(),
            "add_ons",
            "add_on_share",
            DEPOSIT,
        ]
    ]


def _through(
    inputs: Inputs, today: Run, start: np.datetime64, end: np.datetime64
) -> tuple[pd.DataFrame, list[Note]]:
    """The daily margin from `start` to `end`, after a warm-up in which the book was held in the same way."""
    rules = today.parameters.pinned(today.parameters.rules_as_of or today.days[-1])
    division, lead = division_named("gsd"), max(CALL_DAYS.values())
    days: Days = today.calendar[division.history_days(rules) :]
    first, stop = int(np.searchsorted(days, start)), int(np.searchsorted(days, end, "right"))
    if first < lead or days[-1] < end or first == stop:
        raise InputError(f"The market data allows margin only from {days[0]} to {days[-1]}.")
    opens = max(first - lead - division.warm_up_days(rules), 0)
    held = at_constant_maturity(inputs, today, days[opens:stop], first - lead - opens)
    if margin_days(held, rules, "gsd")[-1] < end:
        raise InputError("The market data for the book's securities ends before the episode does.")
    run = open_run(held, rules, "gsd", days[first - lead], end)
    table = _margin(run)
    deposits = [own.to_numpy() for _, own in table.groupby(_CASE, sort=False)[DEPOSIT]]
    for column, span in CALL_DAYS.items():
        table[column] = np.concatenate([largest_rises(own, span) for own in deposits])
    dates = as_days(table["date"])
    table["dollar_years"] = (
        table[DEPOSIT] * (add_business_days(dates, 1) - dates).astype(float) / _DAYS_A_YEAR
    )
    return table[dates >= start], [note for note in run.notes if note.severity == "warning"]


def _summary(daily: pd.DataFrame) -> pd.DataFrame:
    def measures(rows: pd.DataFrame) -> dict[str, Any]:
        peaks: dict[str, Any] = {}
        for name, column in {"peak_deposit": DEPOSIT, **{call: call for call in CALL_DAYS}}.items():
            top = rows.iloc[int(rows[column].argmax())]
            peaks |= {name: top[column], f"{name}_date": top["date"] if top[column] > 0 else pd.NaT}
        means = {f"mean_{name}": round(rows[name].mean(), 2) for name in (VAR_CHARGE, "add_ons")}
        return {
            "mean_deposit": round(rows[DEPOSIT].mean(), 2),
            **means,
            **peaks,
            "peak_add_ons": rows["add_ons"].max(),
            "peak_add_on_share": rows["add_on_share"].max(),
            "dollar_years": rows["dollar_years"].sum(),
        }

    keys = ["episode", *_CASE]
    rows = [dict(zip(keys, key, strict=True)) | measures(own) for key, own in daily.groupby(keys, sort=False)]
    return pd.DataFrame(rows)
