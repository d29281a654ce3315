"""The backtest in full: its tests, breakdowns, episodes and causes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from ficcmodel.api.analyses.common import Judged, chosen, lines_by_division, notes_on, stacked, verdict_line
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.settings import Day, Divisions
from ficcmodel.base.errors import InputError
from ficcmodel.base.wording import percent, tally

if TYPE_CHECKING:
    from ficcmodel.validation.backtest.review import BacktestReview

SERIES = "series"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BacktestReviewResult(Judged):
    """Each table is led by `division`, which is `series` for an outside series. `plot()` draws 12-month coverage.

    Attributes
    ----------
    totals
        One row a division: its `coverage` with an interval, the `target`, the `design_effect`, and whether the history
        is `too_short` to test. `warm_up_days` were margined before the period, for the charges that look back.
    tests
        One row a test, with its textbook and its corrected statistic and p-value. `clustering` joins three of them.
    observations
        One row a portfolio and day tested, oldest first: the `margin` tested, the market's `pnl` and any `deficiency`.
        One portfolio's rows are what the tests of `ficcmodel.statistics` take.
    daily
        One row a day: the `margin` tested, the number of `deficiencies`, their amount as `deficiency`, and
        `trailing_coverage` over 12 months.
    portfolios, members, periods
        Coverage by portfolio, by member, and by calendar year and volatility regime.
    charges
        The coverage of the VaR model without and with any haircuts, of the VaR Charge and of the deposit, and that of
        the VaR Charge with each other term.
    deficiencies
        Every deficiency, largest first. `margin` is the amount tested, and `pnl` the market's P&L.
    largest
        The largest deficiencies, with their loss by source and a `cause` in words. `recovery` is the part of `margin`
        that is a later gain on cross-margined futures.
    episodes
        The deficiencies grouped in time, by the total of their worst day. The leading ones have a `cause`.
    worst_portfolio
        By day, the `margin` and `loss` of the `portfolio` with the largest deficiency, or that came nearest to one.
    disclosure
        CPMI-IOSCO item 6.5, for the 12 months to each quarter's end.
    checks
        The validation's checks of the backtest. `verdicts` is `fail` with a `high` outcome, and `watch` with a `medium`
        one or with any miss of the backtest's own tests.
    error_rates
        How often each test rejects a simulated model that is `correct` or not, over `days` days.
    """

    title: ClassVar = "Backtest, in dollars"
    formats: ClassVar = {
        **dict.fromkeys(("coverage", "coverage_low", "coverage_high", "target"), "percent2"),
        **dict.fromkeys(("p_value", "corrected_p_value"), "p_value"),
    }
    in_view: ClassVar = ("totals", "tests")

    totals: pd.DataFrame
    tests: pd.DataFrame
    observations: pd.DataFrame
    daily: pd.DataFrame
    portfolios: pd.DataFrame
    members: pd.DataFrame
    periods: pd.DataFrame
    charges: pd.DataFrame
    deficiencies: pd.DataFrame
    largest: pd.DataFrame
    episodes: pd.DataFrame
    worst_portfolio: pd.DataFrame
    disclosure: pd.DataFrame
    checks: pd.DataFrame
    error_rates: pd.DataFrame

    def _chart(self) -> Any:
        return lines_by_division(
            self.daily, {"trailing_coverage": "Coverage"}, "12-month coverage", "percent"
        )


@checked
def backtest_review(
    study: Loaded,
    *,
    division: Divisions = None,
    start: Day = None,
    end: Day = None,
    series_coverage: float | str | None = None,
) -> BacktestReviewResult:
    """Test and explain the rows of `backtest`, as the backtest report does.

    The tests are those of `ficcmodel.statistics`, pooled over each division's portfolios. A report's outside series
    is tested too, unless divisions are named.

    Parameters
    ----------
    division
        One or several of the study's divisions. By default, all.
    start, end
        The period, if not the study's.
    series_coverage
        The outside series' own confidence level, such as "95%". By default, `backtest.coverage_target`.

    References
    ----------
    Kupiec (1995); Christoffersen (1998); 17 CFR 240.17Ad-22(e)(6)(vi).

    Examples
    --------
    >>> study.backtest_review().totals
    """
    from ficcmodel.validation.backtest import review
    from ficcmodel.validation.backtest.breakdowns import observation_list
    from ficcmodel.validation.backtest.explanation import with_causes
    from ficcmodel.validation.findings import by_report
    from ficcmodel.validation.findings.narrative import told_episodes
    from ficcmodel.validation.issue_risk.analysis import risks_not_in_var

    study = study.over(start, end)
    if series_coverage is not None and SERIES not in study.inputs.tables:
        raise InputError("A confidence level was given for an outside series, but there is no series.")
    names = chosen(study, division)
    found = {name: study.shared(review.backtest_review, name) for name in names}
    checks = {
        name: by_report.judged(
            study,
            name,
            by_report.BACKTEST,
            not_in_var=study.shared(risks_not_in_var) if name == "gsd" else None,
        )
        for name in names
    }
    verdicts = {name: by_report.verdict(own) for name, own in checks.items()}
    if division is None and SERIES in study.inputs.tables:
        found[SERIES] = study.shared(review.series_review, series_coverage)
        verdicts[SERIES] = found[SERIES].status
    criteria = next(iter(found.values())).assessment.criteria
    days, rates = study.shared(
        review.size_and_power, criteria, max(r.assessment.days for r in found.values())
    )

    def each(table: Any) -> pd.DataFrame:
        return stacked({name: own for name, r in found.items() if (own := table(name, r)) is not None})

    return BacktestReviewResult(
        verdicts=verdicts,
        summary=tuple(verdict_line(name, verdicts[name], _text(r)) for name, r in found.items()),
        notes=notes_on(study, names),
        totals=each(lambda name, r: _totals(r, 0 if name == SERIES else study.run(name).first)),
        tests=each(lambda _, r: _tests(r)),
        observations=each(
            lambda name, _: observation_list(
                review.outside_sample(study) if name == SERIES else review.run_sample(study.run(name))
            )
        ),
        daily=each(lambda _, r: r.daily),
        portfolios=each(lambda _, r: r.assessment.portfolios),
        members=each(lambda _, r: r.members),
        periods=each(lambda _, r: r.periods),
        charges=each(lambda _, r: None if r.charges is None else r.charges.rename_axis("charge")),
        deficiencies=each(lambda _, r: r.deficiencies),
        largest=each(
            lambda name, r: None if r.attribution is None else with_causes(study.run(name), r.attribution)
        ),
        episodes=each(lambda name, r: told_episodes(study, name, r)),
        worst_portfolio=each(lambda _, r: r.worst_portfolio.assign(portfolio=r.worst_portfolio.columns.name)),
        disclosure=each(lambda _, r: r.disclosure),
        checks=by_report.checks_table(result for own in checks.values() for result in own),
        error_rates=rates.assign(days=days),
    )


def _text(review: "BacktestReview") -> str:
    result = review.assessment
    if not result.observations:
        return "No day of the period has both positions and a completed liquidation."
    return (
        f"Coverage is {percent(result.coverage, 2)}, with {tally(result.deficiencies, result.observations)}."
    )


def _totals(review: "BacktestReview", warm_up: int) -> pd.DataFrame:
    result = review.assessment
    figures = {
        **{name: getattr(result, name) for name in ("days", "observations", "deficiencies", "coverage")},
        "coverage_low": result.interval[0],
        "coverage_high": result.interval[1],
        "target": result.criteria.target,
        **{name: getattr(result, name) for name in ("meets_target", "rejected", "too_short")},
        "design_effect": result.effect,
        "largest_deficiency": review.largest_deficiency,
        "portfolios": len(result.portfolios),
        "portfolios_below": review.portfolios_below,
        "portfolios_rejected": review.portfolios_rejected,
        "warm_up_days": warm_up,
    }
    return pd.DataFrame([figures])


def _tests(review: "BacktestReview") -> pd.DataFrame:
    from ficcmodel.validation.statistics.battery import TESTS

    joint, table = review.assessment.clustering, review.assessment.tests_table()
    row = {
        "test": "clustering",
        "corrected_p_value": joint.p_value,
        "verdict": joint.verdict,
        "note": joint.note,
    }
    table = pd.DataFrame([*table.to_dict("records"), row]).astype({"corrected_p_value": float})
    return table.assign(title=[*(test.name for test in TESTS.values()), "Clustering, combined"])
