"""Change impact: the same portfolios and days under two parameter sets, side by side."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import DateLike, Days, as_date, as_day
from ficcmodel.base.bundled import bundled
from ficcmodel.base.coverage import below_target
from ficcmodel.base.dates import typed_day
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.deposits.engine import amount, division_named, tidy
from ficcmodel.engine.run import Run
from ficcmodel.parameters import Parameters, load_parameters, units
from ficcmodel.parameters.parameter import ALWAYS
from ficcmodel.validation.backtest import deficiencies, deposit_tested, liquidation_pnl, observed, summarize
from ficcmodel.validation.backtest.breakdowns import by_days
from ficcmodel.validation.backtest.review import run_sample
from ficcmodel.validation.noon_impact import NoonImpact, noon_impact
from ficcmodel.validation.statistics.sample import Criteria, too_short
from ficcmodel.validation.study import Study
from ficcmodel.validation.sweep import Period, varied

_NOON_ONLY = ("gsd.noon.", "gsd.higher_of.", "gsd.accounts.activity_limit")
SIDES = ("before", "after")
EXAMPLE = ("without-minimum-margin-amount.yaml", "minimum-margin-amount.yaml")
"""The overlays of the shipped example, in `params/changes`."""


@dataclass(frozen=True, eq=False)
class Remedy:
    """What a finding advises: to set `parameter` to `value`, or with no parameter to restore the specified ones.

    `during` names the finding's days. `before` and `after` are the rows of its table of remedies.
    """

    title: str
    parameter: str
    value: Any
    during: str
    before: Mapping[Any, Any]
    after: Mapping[Any, Any]


@dataclass(frozen=True, eq=False)
class ParameterChange:
    """Two parameter sets. `brought_forward` has the effective date of each new value that starts after the period,
    and so is applied to all of it. `is_proposal` marks the parameter review's own changes, and `remedies` has, by
    division, those that the findings advise."""

    before: Parameters
    after: Parameters
    is_example: bool = False
    brought_forward: tuple[tuple[str, np.datetime64], ...] = ()
    is_proposal: bool = False
    remedies: Mapping[str, Remedy] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class ChangeImpact:
    """One division under both sets. Columns come in pairs, such as `margin_before` and `margin_after`.

    differences: the parameters that differ on these days and that either side reads.
    totals: one row a side; margin and the Backtesting Charge are totals of the membership on the average day.
    members, years, charges: the figures by member (largest change first), by year, and by margin column.
    daily: the membership's deposit and Backtesting Charge on each day.
    deficiencies: each portfolio and day that is deficient on either side, largest change first.
    noon: GSD's noon cycle, if the period has one.
    p_value: of the backtest's coverage test, after the change; NaN with no observation.
    beyond_chance: whether that test rejects coverage at the target.
    remedy: the finding's advice, if that is the change.
    """

    days: Period
    target: float
    differences: pd.DataFrame
    totals: pd.DataFrame
    members: pd.DataFrame
    years: pd.DataFrame
    charges: pd.DataFrame
    daily: pd.DataFrame
    deficiencies: pd.DataFrame
    notes: tuple[Note, ...]
    noon: NoonImpact | None = None
    p_value: float = np.nan
    beyond_chance: bool = False
    is_example: bool = False
    remedy: Remedy | None = None

    @property
    def margin_change(self) -> float:
        """The change in the average deposit, as a share of that before; NaN if that was zero."""
        before, after = self.totals["margin"]
        return float(after / before - 1) if before else float("nan")

    @property
    def changes(self) -> "pd.Series[float]":
        """After less before, for each figure of `totals`, in its unit. `direct` is the change in `margin` less
        that in the Backtesting Charges."""
        figures = self.totals.drop(columns="misses").astype(float)
        change = figures.iloc[-1] - figures.iloc[0]
        change["direct"] = change["margin"] - change["backtesting"]
        return change

    @property
    def reversed_by_backtesting(self) -> bool:
        """Whether, in whole dollars, the average deposit would move the other way without Backtesting Charges."""
        return round(self.changes["direct"]) * round(self.changes["margin"]) < 0

    @property
    def by_term(self) -> pd.DataFrame:
        """The rows of `charges` that add up: each term that changes by a dollar, with credits negative; all the
        other terms as one row; and the deposit."""
        charges, amounts = self.charges, ["margin_before", "margin_after", "change"]
        total = charges.loc[["required_fund_deposit"]]
        terms = charges[(charges["sign"] != 0) & (charges["change"].round() != 0)]
        signed = terms.assign(**{name: terms[name] * terms["sign"] for name in amounts})
        rest = (total[amounts].sum() - signed[amounts].sum()).round().to_frame().T
        return pd.concat([signed, rest.assign(title="All unchanged charges"), total])

    @property
    def members_moved(self) -> "pd.Series[float]":
        """The relative change of each member whose average deposit moves by a dollar, largest in size first."""
        shares = self.members["relative_change"].where(self.members["change"].round() != 0).dropna()
        return shares.sort_values(key=np.abs, ascending=False, kind="stable")

    @property
    def counts(self) -> dict[str, int]:
        """The members that pay `more` and `less`, in whole dollars; the deficiencies `removed`, `added`, `kept`."""
        change = self.members["change"].round()
        before, after = (self.deficiencies[f"deficiency_{side}"] > 0 for side in SIDES)
        found = {"more": change > 0, "less": change < 0}
        found |= {"removed": before & ~after, "added": after & ~before, "kept": before & after}
        return {name: int(rows.sum()) for name, rows in found.items()}

    @property
    def peak_rise(self) -> tuple[pd.Timestamp, float] | None:
        """The day on which the change raises the total deposit by the largest share, and that share."""
        before = self.daily["margin_before"]
        shares = (self.daily["margin_after"] / before - 1)[before > 0]
        return (shares.index[int(shares.argmax())], float(shares.max())) if (shares > 0).any() else None

    @property
    def worst_year(self) -> str | None:
        """Of several years, the one with most deficiencies among those that missed the target before the change."""
        missed = self.years[self.years["misses_before"].astype(bool)]
        return str(missed["deficiencies_before"].idxmax()) if len(self.years) > 1 and len(missed) else None

    @property
    def is_only_at_noon(self) -> bool:
        """Whether every parameter that differs belongs to GSD's noon cycle, so that only snapshots can show it."""
        names = self.differences["parameter"]
        return len(names) > 0 and all(name.startswith(_NOON_ONLY) for name in names)

    @property
    def is_short(self) -> bool:
        """Whether the period is too short for coverage on target to mean anything."""
        return too_short(len(self.daily), self.target)

    @property
    def status(self) -> str:
        """`fail` if coverage after the change is below target by more than chance explains; `watch` if it is below
        by less, or falls, or more portfolios miss the target, or a remedy is not enough for its finding; `info` for
        an example, or if nothing differs or too little can be backtested; else `pass`."""
        before, after = self.totals.to_dict("records")
        if self.is_example or self.differences.empty or not after["observations"]:
            return "info"
        if after["misses"] and not self.is_only_at_noon:
            return "fail" if self.beyond_chance else "watch"
        worse = (
            after["coverage"] < before["coverage"] or after["portfolios_below"] > before["portfolios_below"]
        )
        worse |= self.noon is not None and self.noon.changes["deficiencies"] > 0
        worse |= self.remedy is not None and not self.remedy.after["enough"]
        if not worse and self.is_only_at_noon:
            return "info" if self.noon is None or too_short(self.noon.days, self.target) else "pass"
        return "watch" if worse else "info" if self.is_short else "pass"


def comparison(
    parameters: Parameters,
    last_day: np.datetime64,
    files: Sequence[str | Path] = (),
    overrides: Mapping[str, Any] | Iterable[str] = (),
    rules_as_of: DateLike | None = None,
) -> ParameterChange:
    """`parameters` against themselves with overlay files, values and a rule date on top; with none, the example."""
    pin = typed_day(rules_as_of, "rule date to compare")
    if not (files or overrides or pin is not None):
        folder = bundled("params") / "changes"
        before, after = (
            load_parameters(folder / name, (), parameters.rules_as_of, base=parameters) for name in EXAMPLE
        )
        return ParameterChange(before, after, is_example=True)
    after = load_parameters(files, overrides, parameters.rules_as_of if pin is None else pin, base=parameters)
    if pin is not None:
        return ParameterChange(parameters, after)
    latest, definitions, forward = parameters.rules_as_of or as_date(last_day), dict(after.definitions), []
    for name in after:
        new = [dated for dated in after[name].values if dated not in parameters[name].values]
        if new and new[0].effective > latest:
            definitions[name] = replace(after[name], values=(replace(new[0], effective=ALWAYS),))
            forward.append((name, as_day(new[0].effective)))
    return ParameterChange(
        parameters, replace(after, definitions=definitions), brought_forward=tuple(forward)
    )


def impact(study: Study, division: str, compared: ParameterChange) -> ChangeImpact:
    """The division over those days of the study's period that both sides can margin."""
    base = study.run(division)
    summarize(base)  # so that there are results to reuse
    runs = dict(zip(SIDES, (varied(base, compared.before), varied(base, compared.after)), strict=True))
    days = reduce(np.intersect1d, (run.days[run.first :] for run in runs.values()))
    if not len(days):
        raise InputError(f"The two parameter sets have no {division.upper()} margin day in common.")
    target = study.parameters.value("backtest.coverage_target", days[-1])
    records = {side: _records(run, days) for side, run in runs.items()}
    noon = noon_impact(runs, days)
    notes = [note for run in runs.values() for note in run.notes]
    if len(days) < len(base.days) - base.first:
        message = f"{division.upper()}: one side cannot margin the whole period, so both cover {days[0]} to {days[-1]}."
        notes.append(Note("warning", "period_shortened", message))
    members = _paired({side: _figures(rows, "member", len(days), target) for side, rows in records.items()})
    criteria, sample = Criteria.on(study.parameters, days[-1]), run_sample(runs["after"])
    p_value = float(by_days(sample, {0: np.isin(sample.days, days)}, criteria)["p_value"].get(0, np.nan))
    return ChangeImpact(
        (as_day(days[0]), as_day(days[-1])),
        target,
        _differences(runs),
        pd.concat(
            _figures(rows.assign(side=side), "side", len(days), target) for side, rows in records.items()
        ),
        members.sort_values("change", key=np.abs, ascending=False, kind="stable"),
        _paired({side: _figures(rows, "year", None, target) for side, rows in records.items()}),
        _charges(runs, days),
        _beside(
            {side: rows.groupby("date")[["margin", "backtesting"]].sum() for side, rows in records.items()}
        ),
        _deficiencies(records),
        tuple(dict.fromkeys(notes)),
        noon,
        p_value,
        p_value < criteria.significance,
        compared.is_example,
        compared.remedies.get(division),
    )


def _records(run: Run, days: Days) -> pd.DataFrame:
    """One row a day and open portfolio."""
    arrays = {
        "margin": amount(run, "required_fund_deposit"),
        "tested": deposit_tested(run),
        "backtesting": amount(run, "backtesting_charge"),
        "pnl": liquidation_pnl(run),
        "deficiency": deficiencies(run),
        "observed": observed(run),
    }
    rows = tidy(run, arrays, np.isin(run.days, days)[:, None])
    members = run.book.portfolios["member"]
    return rows.assign(year=rows["date"].dt.year.astype(str), member=rows["portfolio"].map(members))


def _figures(rows: pd.DataFrame, key: str, days: int | None, target: float) -> pd.DataFrame:
    """The figures of each group. Averages are over `days`, so that groups add up, or else over the group's own."""
    rows = rows.assign(
        failed=rows["deficiency"] > 0,
        latest=rows["margin"].where(rows["date"] == rows["date"].max(), 0.0),
        charged=rows["portfolio"].where(rows["backtesting"] > 0),
    )
    table = rows.groupby(key).agg(
        days=("date", "nunique"),
        margin=("margin", "sum"),
        latest=("latest", "sum"),
        observations=("observed", "sum"),
        deficiencies=("failed", "sum"),
        total_deficiency=("deficiency", "sum"),
        largest_deficiency=("deficiency", "max"),
        backtesting=("backtesting", "sum"),
        portfolios_charged=("charged", "nunique"),
    )
    for column in ("margin", "backtesting"):
        table[column] /= days or table["days"]
    each = rows.groupby([key, "portfolio"])[["failed", "observed"]].sum()
    return table.assign(
        coverage=1 - table["deficiencies"] / table["observations"].where(table["observations"] > 0),
        misses=below_target(table["deficiencies"], table["observations"], target),
        portfolios_below=below_target(each["failed"], each["observed"], target).groupby(key).sum(),
    )


def _beside(sides: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table.add_suffix(f"_{side}") for side, table in sides.items()], axis=1)


def _paired(sides: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    table = _beside(sides)
    before = table["margin_before"]
    change = table["margin_after"] - before
    return table.assign(change=change, relative_change=change / before.abs().where(before != 0))


def _charges(runs: Mapping[str, Run], days: Days) -> pd.DataFrame:
    """`sign` is 1 or -1 for a term of the deposit, and 0 for a part of one or a total."""
    charges = [c for c in division_named(runs["before"].division).charges if c.column != "gross_market_value"]
    index, opened = (
        pd.Index([c.column for c in charges], name="column"),
        runs["before"].book.snapshots(days) >= 0,
    )

    def means(run: Run) -> pd.DataFrame:
        rows = np.searchsorted(run.days, days)
        return pd.DataFrame(
            {"margin": [c.amount(run)[rows].sum(where=opened) / len(days) for c in charges]}, index
        )

    table = _paired({side: means(run) for side, run in runs.items()})
    return table.assign(title=[c.title for c in charges], sign=[c.sign for c in charges])


def _deficiencies(records: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Here `margin` is the margin tested, as in the backtest report: the loss less it is the deficiency."""
    records = {side: rows.assign(margin=rows["tested"]) for side, rows in records.items()}
    columns = ["margin", "pnl", "deficiency"]
    table = _beside({side: rows.set_index(["date", "portfolio"])[columns] for side, rows in records.items()})
    table = table[(table["deficiency_before"] > 0) | (table["deficiency_after"] > 0)]
    table = table.assign(change=table["deficiency_after"] - table["deficiency_before"])
    return table.sort_values("change", key=np.abs, ascending=False, kind="stable").reset_index()


def _compared(run: Run) -> None:
    summarize(run)
    if run.division == "gsd":
        amount(run, "noon_deposit")


def _differences(runs: Mapping[str, Run]) -> pd.DataFrame:
    """Warm-up days count, since the charges that look back carry a difference on them into the period."""
    first, last = min(run.days[0] for run in runs.values()), max(run.days[-1] for run in runs.values())
    rows = []
    for name in sorted(frozenset().union(*(run.reads(_compared) for run in runs.values()))):
        paths = [_path(run.parameters, name, first, last) for run in runs.values()]
        if paths[0] != paths[1]:
            parameter = runs["after"].parameters[name]
            shown = [
                "; ".join(units.show(v, parameter.unit) + (f" from {day}" if day else "") for day, v in path)
                for path in paths
            ]
            rows.append((name, parameter.description, *shown))
    return pd.DataFrame(rows, columns=["parameter", "description", *SIDES])


def _path(
    parameters: Parameters, name: str, first: np.datetime64, last: np.datetime64
) -> list[tuple[Any, Any]]:
    """The value on `first`, with no date, then each different value up to `last` with its date."""
    path: list[tuple[Any, Any]] = [(None, parameters.value(name, first))]
    for dated in parameters.history(name):
        if as_date(first) < dated.effective <= as_date(last) and dated.value != path[-1][1]:
            path.append((dated.effective, dated.value))
    return path
