"""The model beside challengers built another way, and its sensitivities beside full repricing.

The challengers see every position, haircut ones too, at the backtest's horizon and coverage target. They
have no floor, stressed period or add-on, and use no market data dated after the day.
"""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ficcmodel.base.arrays import Flags, Floats, Ints, ratio
from ficcmodel.base.notes import Note
from ficcmodel.base.progress import track
from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.engine.run import Run
from ficcmodel.risk.mortgage.vendor import without_vendor
from ficcmodel.risk.tail import tail_rank
from ficcmodel.validation.backtest import liquidation_pnl, observed, shortfall
from ficcmodel.validation.backtest.attribution import factor_moves, realized_move
from ficcmodel.validation.issue_risk.model import hindsight_cautions, issue_var
from ficcmodel.validation.statistics import dependence, frequency
from ficcmodel.validation.statistics.sample import Criteria, Sample
from ficcmodel.validation.study import Study

WITH_ISSUES = "issue_specific"
"""The challenger that only GSD has, and only where it holds notes, bonds or TIPS."""
MODELS = {
    "var_charge": "VaR Charge",
    "historical": "Historical",
    "filtered": "Filtered historical",
    "parametric": "Parametric",
    WITH_ISSUES: "Issue-specific",
}
SETTLING_DAYS = 20
"""Daily moves that a factor's volatility needs. The holders of a security with fewer are not compared."""


@dataclass(frozen=True, eq=False)
class Benchmark:
    """All figures are on the same sampled observations.

    models: a row for each of `MODELS` that applies:
    mean_margin (the membership's, on the average day), ratio (to the
    VaR Charge), deficiencies, coverage, meets_target, p_value (corrected, one-sided), total_deficiency and
    quantile_loss (as a multiple of the VaR Charge's; lower is better).
    daily: the membership's total under each model, by date.
    revaluation: a row a portfolio on the revaluation days: var_charge, `sensitivities` and `full` (historical
    VaR from each), and `gap`, the first over the second less one.
    explained: a row an observation: `pnl`, and the `predicted` P&L from sensitivities and realized moves.
    left_out: observations not compared, as a security that they hold had too little history.
    every_day: the VaR Charge's deficiencies and observations on all days, since a sample may miss the worst.
    proxied: the share of scenario moves, among factors held, that were stood in for.
    linear: whether P&L is linear in the moves, so that sensitivities and repricing agree by construction.
    on_vendor: whether a vendor's sensitivities were used, so that `revaluation` compares two models.
    notes: cautions on the values that a challenger reads.
    """

    criteria: Criteria
    models: pd.DataFrame
    daily: pd.DataFrame
    revaluation: pd.DataFrame
    explained: pd.DataFrame
    left_out: int
    every_day: tuple[int, int]
    proxied: float
    tolerance: float
    linear: bool
    on_vendor: bool
    notes: tuple[Note, ...] = ()

    @property
    def aggregate_gap(self) -> float:
        """The absolute errors of VaR from sensitivities, summed, over the sum of VaR from full repricing."""
        table = self.revaluation
        return float(ratio((table["sensitivities"] - table["full"]).abs().sum(), table["full"].sum()))

    @property
    def full_ratio(self) -> float:
        """Full-revaluation VaR over the VaR Charge, both summed over the revaluation days."""
        return float(ratio(self.revaluation["full"].sum(), self.revaluation["var_charge"].sum()))

    @property
    def approximates_well(self) -> bool:
        """Whether VaR from sensitivities is within the tolerance of full repricing, in aggregate."""
        return self.aggregate_gap <= self.tolerance

    @property
    def repricing_status(self) -> str:
        """The verdict of the repricing test: `pass` if sensitivities approximate well, else `watch`."""
        return "pass" if self.approximates_well else "watch"

    @property
    def beyond_tolerance(self) -> int:
        """How many single portfolios and days are further from full repricing than the tolerance."""
        return int((self.revaluation["gap"].abs() > self.tolerance).sum())

    @property
    def every_day_coverage(self) -> float:
        """The VaR Charge's coverage on all days."""
        return 1 - self.every_day[0] / self.every_day[1]

    @property
    def covers(self) -> bool:
        """Whether the VaR Charge alone meets the target on all days, whatever it does on those sampled."""
        return bool(self.criteria.met(*self.every_day))

    @property
    def better(self) -> list[str]:
        """The challengers that meet the coverage target on these days, if the VaR Charge does not."""
        met = self.models["meets_target"]
        return [] if met["var_charge"] else list(met.index[met])

    @property
    def too_short(self) -> bool:
        """Whether so few days were compared that a portfolio at the target would not expect an exception."""
        return self.criteria.too_short(len(self.daily))

    @property
    def ratio_range(self) -> tuple[float, float]:
        """The least and the most that a challenger collects, as multiples of the VaR Charge."""
        ratios = self.models["ratio"].drop("var_charge")
        return ratios.min(), ratios.max()

    @property
    def explained_share(self) -> float:
        """One less the sum of squared errors of predicted P&L over that of P&L; NaN if P&L is all zero."""
        pnl, predicted = self.explained["pnl"], self.explained["predicted"]
        return float(1 - ((pnl - predicted) ** 2).sum() / (pnl**2).sum()) if pnl.any() else np.nan


def value_at_risk(pnl: Floats, rate: float) -> Floats:
    """Of scenarios × portfolios: the k-th largest loss, k = ceil(n × rate), and not below zero."""
    rank, _ = tail_rank(len(pnl), round(1 - rate, 12))
    return np.asarray(np.maximum(-np.partition(pnl, rank - 1, axis=0)[rank - 1], 0.0))


def stand_in(moves: Floats, kinds: "pd.Series[str]") -> Floats:
    """`moves` with each gap given that day's median move of the same kind of factor, or else no move.

    Vendors' factors share no unit, so none stands in for another.
    """
    filled = moves.copy()
    for kind in set(kinds) - {"vendor"}:
        part = moves[:, (kinds == kind).to_numpy()]
        median = pd.DataFrame(part).median(axis=1).to_numpy()[:, None]
        filled[:, (kinds == kind).to_numpy()] = np.where(np.isnan(part), median, part)
    return np.nan_to_num(filled)


class Challengers:
    """The scenarios of one run, prepared once for all its days."""

    def __init__(self, run: Run, criteria: Criteria) -> None:
        rules = run.rules(len(run.days) - 1)
        self.run, self.criteria, self.view = run, criteria, division_named(run.division).risk(run)
        self.lookback, self.decay = rules["benchmark.lookback_days"], rules["benchmark.decay"]
        kinds, daily = self.view.factors["kind"], factor_moves(run, 1)
        self.missing, self.is_price = np.isnan(daily), (kinds == "price").to_numpy()
        self.is_vendor = (kinds == "vendor").to_numpy()
        self._own = division_named(run.division).risk(without_vendor(run)) if self.is_vendor.any() else None
        self.daily = stand_in(daily, kinds)
        self.moves = stand_in(factor_moves(run, criteria.horizon), kinds)
        variance = pd.DataFrame(daily**2).ewm(alpha=1 - self.decay, min_periods=SETTLING_DAYS, ignore_na=True)
        self.volatility = np.sqrt(variance.mean().to_numpy())
        before = np.vstack([np.full_like(daily[:1], np.nan), self.volatility[:-1]])
        shocks = pd.DataFrame(stand_in(ratio(daily, before), kinds))
        self.shocks = shocks.rolling(criteria.horizon).sum().to_numpy()

    def window(self, day: int) -> slice:
        """The rows of the calendar that end a scenario for `day`."""
        stop = self.run.offset + day + 1
        return slice(max(stop - self.lookback, self.criteria.horizon), stop)

    def on(self, day: int) -> tuple[dict[str, Floats], Flags, float]:
        """Each challenger's VaR, the portfolios that they can judge, and the share of moves proxied."""
        rows, rate = self.window(day), self.criteria.rate
        deltas, volatility = self.view.deltas(day), self.volatility[rows.stop - 1]
        scenarios = np.vstack([self.moves[rows], self.shocks[rows] * np.nan_to_num(volatility)])
        profit = self.view.approximate(day, scenarios)
        if self._own is not None:  # where a vendor's factor has no history, the project's model stands in
            unseen = np.isnan(factor_moves(self.run, self.criteria.horizon)[rows])
            own = np.tile(unseen[:, self.is_vendor & deltas.any(axis=0)].any(axis=1), 2)
            profit[own] = self._own.approximate(day, scenarios[own][:, ~self.is_vendor])
        plain, filtered = np.split(profit, 2)
        weights = self.decay ** np.arange(len(plain))[::-1]
        variance = weights @ (self.daily[rows] @ deltas.T) ** 2 / weights.sum()
        amounts = {
            "historical": value_at_risk(plain, rate),
            "filtered": value_at_risk(filtered, rate),
            "parametric": -ndtri(rate) * np.sqrt(self.criteria.horizon * variance),
        }
        held = deltas != 0
        proxied = self.missing[rows].mean(axis=0) @ held.sum(axis=0) / max(held.sum(), 1)
        return amounts, ~held[:, np.isnan(volatility) & self.is_price].any(axis=1), float(proxied)

    def on_vendor(self, day: int) -> bool:
        """Whether any position takes a vendor's sensitivities that day."""
        return self._own is not None and bool(self.view.deltas(day)[:, self.is_vendor].any())

    def full_revaluation(self, day: int) -> Floats:
        """Historical VaR by portfolio, with every position repriced under every scenario."""
        return value_at_risk(self.view.reprice(day, self.moves[self.window(day)]), self.criteria.rate)


def benchmark(study: Study, division: str) -> Benchmark | None:
    """The comparison on evenly spaced days of the study's period; None if nothing can be compared."""
    run = study.run(division)
    rules, criteria = run.rules(len(run.days) - 1), Criteria.on(study.parameters, run.days[-1])
    tested = np.flatnonzero(observed(run).any(axis=1))
    days = _spaced(tested[run.offset + tested >= criteria.horizon], rules["benchmark.sample_days"])
    if not len(days):
        return None
    challengers = Challengers(run, criteria)
    amounts, usable, proxied = zip(*map(challengers.on, track(days.tolist(), "Challengers")), strict=True)
    margins = {"var_charge": amount(run, "var_charge")[days]}
    margins |= {name: np.array([each[name] for each in amounts]) for name in amounts[0]}
    if has_issues := division == "gsd" and bool(issue_var(run)[days].any()):
        margins[WITH_ISSUES] = np.hypot(margins["historical"], issue_var(run)[days])
    seen, pnl = observed(run)[days] & np.array(usable), liquidation_pnl(run)[days]
    if not seen.any():
        return None
    dates, names = pd.DatetimeIndex(run.days[days], name="date"), run.book.portfolios.index

    def rows(keep: Flags, **columns: Floats) -> pd.DataFrame:
        day, portfolio = np.nonzero(keep)
        labels = {"date": dates[day], "portfolio": names.take(portfolio)}
        return pd.DataFrame(labels | {name: values[keep] for name, values in columns.items()})

    full = np.full(seen.shape, np.nan)
    for i in _spaced(np.flatnonzero(seen.any(axis=1)), rules["benchmark.revaluation_days"]):
        full[i] = challengers.full_revaluation(int(days[i]))
    revaluation = rows(
        seen & (full > 0), var_charge=margins["var_charge"], sensitivities=margins["historical"], full=full
    )
    predicted = [challengers.view.approximate(day, realized_move(run, day)[None])[0] for day in days.tolist()]
    # Sampled days overlap only where they are less than a horizon apart.
    step = int(np.diff(days).min(initial=criteria.horizon))
    overlap = replace(criteria, horizon=ceil(criteria.horizon / step))
    samples = {name: Sample(run.days[days], names, m, pnl, seen).compact() for name, m in margins.items()}
    models = pd.DataFrame.from_dict(
        {name: _scores(s, overlap) for name, s in samples.items()}, orient="index"
    )
    models.insert(1, "ratio", models["mean_margin"] / models["mean_margin"]["var_charge"])
    models["quantile_loss"] /= models["quantile_loss"]["var_charge"]
    totals = pd.DataFrame({name: values.sum(axis=1, where=seen) for name, values in margins.items()}, dates)
    uncovered = observed(run) & (shortfall(amount(run, "var_charge"), liquidation_pnl(run)) > 0)
    return Benchmark(
        criteria=criteria,
        models=models,
        daily=totals[seen.any(axis=1)],
        revaluation=revaluation.assign(gap=revaluation["sensitivities"] / revaluation["full"] - 1),
        explained=rows(seen, pnl=pnl, predicted=np.array(predicted)),
        left_out=int(observed(run)[days].sum() - seen.sum()),
        every_day=(int(uncovered.sum()), int(observed(run).sum())),
        proxied=float(np.mean(proxied)),
        tolerance=rules["benchmark.approximation_tolerance"],
        linear=division_named(division).linear,
        on_vendor=any(map(challengers.on_vendor, days.tolist())),
        notes=hindsight_cautions(run) if has_issues else (),
    )


def _scores(sample: Sample, criteria: Criteria) -> dict[str, float]:
    """The quantile loss, rate × surplus + (1 − rate) × deficiency, is least for the true quantile."""
    x, n = int(sample.exceptions.sum()), int(sample.observed.sum())
    effect = dependence.pooled_effect(sample.exceptions, sample.observed, sample.usage, criteria)
    cushion = (sample.margin + sample.pnl)[sample.observed]
    return {
        "mean_margin": sample.margin[sample.observed].sum() / len(sample.days),
        "deficiencies": x,
        "coverage": 1 - x / n,
        "meets_target": bool(criteria.met(x, n)),
        "p_value": float(frequency.binomial(x, n, criteria.rate, effect).p_value),
        "total_deficiency": sample.deficiency.sum(),
        "quantile_loss": float((cushion * (criteria.rate - (cushion < 0))).sum()),
    }


def _spaced(days: Ints, most: int) -> Ints:
    """At most `most` of `days`, at an even step back from the last."""
    return days[:: -max(ceil(len(days) / most), 1)][::-1]
