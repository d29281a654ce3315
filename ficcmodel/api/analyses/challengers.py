"""The VaR Charge beside models built another way."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from ficcmodel.api.analyses.common import Judged, chosen, lines_by_division, notes_on, stacked, verdict_line
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.settings import Day, Divisions
from ficcmodel.base.errors import InputError
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import counted, percent

if TYPE_CHECKING:
    from ficcmodel.validation.backtest.review import BacktestReview
    from ficcmodel.validation.challengers import Benchmark

_NOTHING = "No day of the period can be compared with the challengers."
_TOTALS = (
    "too_short every_day_coverage aggregate_gap tolerance beyond_tolerance full_ratio explained_share linear "
    "on_vendor left_out proxied"
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChallengerResult(Judged):
    """The VaR Charge and its challengers on the same sampled days. `plot()` draws each one's total by day.

    Attributes
    ----------
    models
        One row a division and model. `mean_margin` is the total of all portfolios on the average day, in dollars.
        `ratio` and `quantile_loss` are multiples of the VaR Charge's, and a lower loss is better. `coverage` is a
        fraction, and `p_value` is that of the corrected binomial test.
    daily
        One row a division and sampled day, with each model's total in dollars.
    revaluation
        One row a portfolio and revaluation day: historical VaR from `sensitivities` and by `full` repricing, in
        dollars, and `gap`, the first over the second less one.
    explained
        One row a portfolio and sampled day: its `pnl`, and that `predicted` by sensitivities, in dollars.
    totals
        One row a division: the `days` compared, the VaR Charge's `every_day_coverage`, and the `aggregate_gap` from
        sensitivities to full repricing with its `tolerance`. A `linear` division has no such gap to measure. The
        days compared hold `sampled_share` of all observations, and `sampled_deficiency_share` of all the dollars
        lost beyond the VaR Charge.
    checks
        The validation's checks of these results. `verdicts` is `fail` with a `high` outcome, and `watch` with a
        `medium` or a `low` one.
    """

    title: ClassVar = "Challenger models, in dollars"
    formats: ClassVar = {
        **dict.fromkeys(("ratio", "quantile_loss"), "multiple"),
        **dict.fromkeys(("coverage", "gap"), "percent2"),
        "p_value": "p_value",
    }
    in_view: ClassVar = ("models",)

    models: pd.DataFrame
    daily: pd.DataFrame
    revaluation: pd.DataFrame
    explained: pd.DataFrame
    totals: pd.DataFrame
    checks: pd.DataFrame

    def _chart(self) -> Any:
        from ficcmodel.validation.challengers import MODELS

        return lines_by_division(
            self.daily, {k: title for k, title in MODELS.items() if k in self.daily}, "total"
        )


@checked
def challengers(
    study: Loaded, *, division: Divisions = None, start: Day = None, end: Day = None
) -> ChallengerResult:
    """Compare the VaR Charge with three plain VaR models, and its sensitivities with full repricing.

    Each challenger uses the last `benchmark.lookback_days`, at the backtest's horizon h and target 1 − p, with no
    floor or add-on. Historical VaR is the k-th largest of n scenario losses, k = ceil(n p). Filtered VaR first
    rescales each factor's daily moves from the volatility of their time to today's. Parametric VaR is z σ √h,
    where σ is the portfolio's daily standard deviation, weighted by `benchmark.decay`. The quantile loss is
    Σ [p × surplus + (1 − p) × deficiency]. Where GSD holds notes, bonds or TIPS, a fourth, `issue_specific`, adds
    their issue VaR (see `risks_not_in_var`) to historical VaR, in squares.

    Parameters
    ----------
    division
        One or several of the study's divisions. By default, all.
    start, end
        The period, if not the study's. At most `benchmark.sample_days` of its days are compared.

    References
    ----------
    Hull and White (1998), "Incorporating volatility updating into the historical simulation method".

    Examples
    --------
    >>> study.challengers(division="gsd").models
    """
    from ficcmodel.validation.backtest.review import backtest_review
    from ficcmodel.validation.challengers import benchmark
    from ficcmodel.validation.findings import by_report

    study = study.over(start, end)
    results = {name: study.shared(benchmark, name) for name in chosen(study, division)}
    found = {name: result for name, result in results.items() if result is not None}
    if not found:
        raise InputError(f"{_NOTHING} Choose an earlier start, or add later market data.")
    checks = {
        name: by_report.judged(study, name, by_report.CHALLENGERS, benchmark=r) for name, r in results.items()
    }
    verdicts = {name: by_report.verdict(own) for name, own in checks.items()}
    cautions = [
        Note(
            "warning",
            "not_compared",
            f"{name.upper()}: too little history leaves out {counted(r.left_out, 'observation')}.",
        )
        for name, r in found.items()
        if r.left_out
    ] + [
        Note(
            "info", "proxied", f"{name.upper()}: {percent(r.proxied)} of the challengers' moves are proxied."
        )
        for name, r in found.items()
        if r.proxied
    ]
    cautions += [note for result in found.values() for note in result.notes]
    return ChallengerResult(
        verdicts=verdicts,
        summary=tuple(verdict_line(name, verdicts[name], _text(result)) for name, result in results.items()),
        notes=notes_on(study, results, cautions),
        models=stacked({name: result.models.rename_axis("model") for name, result in found.items()}),
        daily=stacked({name: result.daily for name, result in found.items()}),
        revaluation=stacked({name: result.revaluation for name, result in found.items()}),
        explained=stacked({name: result.explained for name, result in found.items()}),
        totals=stacked({name: _totals(r, study.shared(backtest_review, name)) for name, r in found.items()}),
        checks=by_report.checks_table(result for own in checks.values() for result in own),
    )


def _totals(result: "Benchmark", backtest: "BacktestReview") -> pd.DataFrame:
    assert backtest.charges is not None
    sampled, whole = (table["total_deficiency"]["var_charge"] for table in (result.models, backtest.charges))
    figures = {name: getattr(result, name) for name in _TOTALS.split()}
    figures["sampled_share"] = len(result.explained) / result.every_day[1]
    figures["sampled_deficiency_share"] = sampled / whole if whole else float("nan")
    return pd.DataFrame([{"days": len(result.daily), "observations": len(result.explained), **figures}])


def _text(result: "Benchmark | None") -> str:
    from ficcmodel.reporting.exhibits.benchmarking import verdict_text

    return _NOTHING if result is None else verdict_text(result)
