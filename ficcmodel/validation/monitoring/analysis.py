"""One division's month."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import as_day
from ficcmodel.base.coverage import allowed_deficiencies
from ficcmodel.base.errors import InputError
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import deficiencies, deposit_tested, liquidation_pnl, observed, shortfall
from ficcmodel.validation.backtest.explanation import explained
from ficcmodel.validation.findings.causes import largest_first
from ficcmodel.validation.monitoring import floor, indicators
from ficcmodel.validation.monitoring.members import member_coverage
from ficcmodel.validation.monitoring.windows import MONTHS, Window, month_ends
from ficcmodel.validation.study import Study


@dataclass(frozen=True, eq=False)
class Monitoring:
    """scope: the `as_of` date, the first and last day tested in the month and in the 12 months, and their counts.

    history, members: `indicators.readings` and `member_coverage` at each month's end, under its `date`.
    Each member also has its `family` and the names of its `portfolios`.
    deficiencies: `explained`, for those whose liquidation ended in the month, largest first.
    assumptions: `assumption_tests`. floor, floor_levels: those of `floor`, which only MBSD has.
    """

    scope: dict[str, object]
    history: pd.DataFrame
    members: pd.DataFrame
    deficiencies: pd.DataFrame
    assumptions: pd.DataFrame
    floor: pd.DataFrame | None = None
    floor_levels: pd.DataFrame | None = None


def monitored_run(study: Study, division: str) -> Run:
    """The study's run; or, where its default period is under two years, one with a full year before each month."""
    first, last = study.period(division)
    wanted = as_day(pd.Timestamp(last) - pd.DateOffset(months=2 * MONTHS))
    if study.start is not None or first <= wanted + 1:
        return study.run(division)

    def longer() -> Run:
        try:
            run = replace(study, start=wanted, scratch=None).run(division)
            deficiencies(run)
        except InputError:  # The earlier days cannot be margined, so the report gives the days that it has.
            return study.run(division)
        return run

    return study.kept(("monitored", division), longer)


def monitoring(study: Study, division: str) -> Monitoring:
    """The month that ends on the study's last day, with the months before it. Call it through `study.shared`."""
    run = monitored_run(study, division)
    windows = month_ends(run)
    now, dated = windows[-1], {pd.Timestamp(run.days[window.day]): window for window in windows}
    short = np.zeros(run.shape)
    short[now.month] = deficiencies(run)[now.month]
    days, portfolios = largest_first(short)
    history, members = (
        pd.concat({date: table(run, own) for date, own in dated.items()}, names=["date"]).reset_index()
        for table in (indicators.readings, member_coverage)
    )
    owners = run.book.portfolios.rename_axis("portfolio").reset_index().groupby("member")
    keys = owners.agg(family=("family", "first"), portfolios=("portfolio", ", ".join))
    found = Monitoring(
        _scope(run, now),
        history,
        members.join(keys, on="member"),
        deficiencies=explained(run, list(zip(days.tolist(), portfolios.tolist(), strict=True))),
        assumptions=assumption_tests(run, now),
    )
    if division != "mbsd":
        return found
    return replace(found, floor=floor.floor_history(run, windows), floor_levels=floor.floor_levels(run, now))


def assumption_tests(run: Run, window: Window) -> pd.DataFrame:
    """The 12 months' backtest as it stands, without the Backtesting Charge, and with every loss larger by each of
    `monitoring.loss_shocks`, as a slower or dearer liquidation would make it. Empty with too few days.

    `headroom` is the share by which every loss could grow before coverage misses the target; below zero, it misses.
    """
    rules, seen = run.rules(window.day), observed(run)[window.year]
    held, pnl = deposit_tested(run)[window.year][seen], liquidation_pnl(run)[window.year][seen]
    cases = [
        ("as_tested", 0.0, held),
        ("without_backtesting_charge", 0.0, held - amount(run, "backtesting_charge")[window.year][seen]),
        *(("larger_losses", shock, held) for shock in rules["monitoring.loss_shocks"]),
    ]
    rows = []
    for case, shock, margin in () if isinstance(indicators.coverage(run, window), str) else cases:
        losses = -pnl * (1 + shock)
        failed = np.count_nonzero(shortfall(margin, -losses))
        room = np.sort(margin[losses > 0] / losses[losses > 0]) - 1
        allowed = allowed_deficiencies(len(pnl), rules[indicators.TARGET])
        headroom = room[allowed] if allowed < len(room) else np.nan
        rows.append((case, shock, failed, 1 - failed / len(pnl), bool(failed <= allowed), headroom))
    return pd.DataFrame(
        rows, columns=["case", "shock", "deficiencies", "coverage", "meets_target", "headroom"]
    )


def _scope(run: Run, window: Window) -> dict[str, object]:
    scope: dict[str, object] = {
        "as_of": pd.Timestamp(run.days[window.day]),
        "is_full_year": window.is_full_year,
    }
    for name, rows in (("month", window.month), ("year", window.year)):
        tested = pd.DatetimeIndex(run.days[rows][observed(run)[rows].any(axis=1)])
        scope |= {
            f"{name}_first": tested.min(),
            f"{name}_last": tested.max(),
            f"{name}_observations": int(observed(run)[rows].sum()),
            f"{name}_deficiencies": np.count_nonzero(deficiencies(run)[rows]),
        }
    return scope
