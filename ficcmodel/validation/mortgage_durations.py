"""The mortgage model's durations, and how they compare with what the benchmarks show."""

from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.engine.run import Run
from ficcmodel.inputs.tables.core import PROGRAMS
from ficcmodel.pricing.mortgage.passthrough import COUPON_STEP, KEY_RATES, cell_risk, markets_from, tba_grid
from ficcmodel.pricing.mortgage.prepayment import Cohorts
from ficcmodel.risk.mortgage import benchmarks
from ficcmodel.risk.mortgage.history import rate_volatility
from ficcmodel.risk.mortgage.programs import PROGRAM_GROUPS
from ficcmodel.risk.mortgage.stack import excess_spread
from ficcmodel.risk.mortgage.universe import mortgage_model
from ficcmodel.risk.rates.curves import rate_moves, zero_rates
from ficcmodel.risk.rates.stages import group_values
from ficcmodel.validation.study import Study

_HORIZON = 3  # Funds and Treasuries close at different times, which biases a slope on daily moves.
_FEWEST_MOVES = 120
_CHECK_COLUMNS = ("year", "program", "benchmark", "holds", "moves", "model", "observed", "standard_error")


def coupon_profile(run: Run, day: int = -1) -> pd.DataFrame:
    """Generic TBAs from 3% below to 2% above each program's new-loan coupon, under one day's market.

    Columns: `program`, `coupon`, `price` (clean, per 100), `cpr`, `duration`, `spread_duration`,
    `convexity` (second derivative over price) and `vega` (points per 100 for 10bp of volatility).
    """
    day %= len(run.days)
    model, today = mortgage_model(run), [run.offset + day]
    zeros, volatility = zero_rates(run)[today], rate_volatility(run)[today]
    markets, step = markets_from(zeros, volatility, None, excess_spread(run)[today]), 2 * COUPON_STEP
    bare = Cohorts(np.arange(len(PROGRAMS)), np.zeros(len(PROGRAMS)), np.ones(len(PROGRAMS), dtype=bool))
    coupons = (np.round(-model.incentive(bare, markets.level).T / step) + np.arange(-6, 5)) * step
    program = np.nonzero(coupons > 0)[0]
    tbas = Cohorts(program, coupons[coupons > 0], np.ones(len(program), dtype=bool))
    grid, term = tba_grid(program, tbas.coupon)
    risk = cell_risk(model, grid, zeros, volatility, markets.excess_spread)
    by_cell = [risk.price, risk.key_rates.sum(axis=-1), risk.basis, risk.convexity, risk.volatility]
    price, rates, basis, convexity, vega = grid.interpolate(np.dstack(by_cell), term)[0].T
    return pd.DataFrame(
        {
            "program": np.array(PROGRAMS)[program],
            "coupon": tbas.coupon,
            "price": 100 * price,
            "cpr": -np.expm1(-model.hazard(tbas, model.incentive(tbas, markets.level))[0]),
            "duration": -rates / price,
            "spread_duration": -basis / price,
            "convexity": convexity / price,
            "vega": 100 * vega * 0.001,
        }
    )


def path_check(run: Run) -> tuple[pd.DataFrame, dict[str, float]]:
    """`coupon_profile` with `fine_convexity`, its convexity on `mortgage.path_check.paths` paths; and against
    those paths, the largest |error| in `price` (points), `duration` (years) and `convexity`."""
    finer = {"mortgage.model.paths": run.parameters.value("mortgage.path_check.paths", run.days[-1])}
    profile, fine = coupon_profile(run), coupon_profile(run.with_parameters(run.parameters.overlaid(finer)))
    errors = {
        name: float((profile[name] - fine[name]).abs().max()) for name in ("price", "duration", "convexity")
    }
    return profile.assign(fine_convexity=fine["convexity"]), errors


def duration_check(run: Run, years: int = 10) -> pd.DataFrame:
    """The model's duration of all pools outstanding against each benchmark's, one row a year and program.

    `model` is the year's mean effective duration of the program that the benchmark `holds`. `observed` is it
    times the slope of the benchmark's three-day returns on the returns that the model's key-rate durations
    predict, so both meet the same curve moves. `standard_error` allows for overlap (Newey-West).
    `gap` is `model` − `observed`. Years with under 120 moves are left out.
    """
    from statsmodels.regression.linear_model import OLS  # slow to load, and most reports never need it

    last, horizon = run.offset + len(run.days), _HORIZON
    year = run.calendar[:last].astype("datetime64[Y]").astype(int) + 1970
    rows = np.flatnonzero((year > year[-1] - years) & (np.arange(last) > horizon))
    key_rates = -benchmarks.benchmark_risk(run)[rows - horizon, :, KEY_RATES]
    predicted = -np.einsum("rpk,rk->rp", key_rates, rate_moves(run, horizon)[rows])
    returns = benchmarks.series_returns(run, horizon)[rows]
    records = []
    for column, name in enumerate(benchmarks.benchmark_names(run)):
        holds = benchmarks.tracked_programs(run)[column]
        for each in np.unique(year[rows]):
            used = (year[rows] == each) & np.isfinite(returns[:, column] + predicted[:, column])
            if used.sum() < _FEWEST_MOVES or not np.ptp(predicted[used, column]):
                continue
            design = np.column_stack([np.ones(used.sum()), predicted[used, column]])
            fit = OLS(returns[used, column], design).fit(cov_type="HAC", cov_kwds={"maxlags": 2 * horizon})
            model = key_rates[used, column].sum(axis=-1).mean()
            labels = (int(each), PROGRAMS[column], name, PROGRAMS[holds], int(used.sum()))
            records.append((*labels, model, model * fit.params[1], model * fit.bse[1]))
    table = pd.DataFrame(records, columns=list(_CHECK_COLUMNS))
    return table.assign(gap=table["model"] - table["observed"])


def mbsd_durations(study: Study) -> pd.DataFrame:
    """`duration_check` of the study's MBSD run, for `study.shared`."""
    return duration_check(study.run("mbsd"))


def duration_gaps(check: pd.DataFrame) -> pd.DataFrame:
    """`duration_check` over all its years, one row a program, with `mean_absolute_gap` and `worst_gap`."""
    by_program = check.assign(size=check["gap"].abs()).groupby(["program", "benchmark", "holds"], sort=False)
    summary = by_program.agg(
        years=("year", "size"),
        model=("model", "mean"),
        observed=("observed", "mean"),
        gap=("gap", "mean"),
        mean_absolute_gap=("size", "mean"),
        worst_gap=("gap", lambda gaps: gaps.loc[gaps.abs().idxmax()]),
    )
    return summary.reset_index()


def duration_outcome(run: Run, check: pd.DataFrame) -> dict[str, Any]:
    """A `duration_check` in brief: its `first` and `last` year, the `mean` |gap| and mean gap (`bias`) in years,
    and the `worst` row. Only a series that holds its own program counts, and those programs are `tested`.
    `reviewed` has the first one's rows for the years of the run. `reviewed_mean` is those years' mean |gap|,
    and `reviewed_worst` their widest row, if any.

    `status` is `watch` with no rows, `info` on a synthetic market, and otherwise `pass` if both means are within
    `mortgage.duration_check.tolerance` and `watch` if not.
    """
    if check.empty:
        return {"status": "watch"}
    own = check["program"] == check["holds"]
    check = check[own] if own.any() else check
    reviewed = check[check["year"] >= pd.Timestamp(run.days[run.first]).year]
    mean, reviewed_mean = (float(rows["gap"].abs().mean()) for rows in (check, reviewed))
    within = np.fmax(mean, reviewed_mean) <= run.parameters.value(
        "mortgage.duration_check.tolerance", run.days[-1]
    )
    return {
        "status": "info" if run.inputs.market.synthetic else "pass" if within else "watch",
        "first": str(check["year"].min()),
        "last": str(check["year"].max()),
        "mean": mean,
        "tested": list(dict.fromkeys(check["holds"])),
        "reviewed": reviewed[reviewed["program"] == check["program"].iloc[0]].to_dict("records"),
        "reviewed_mean": reviewed_mean,
        "reviewed_worst": max(reviewed.to_dict("records"), key=lambda row: abs(row["gap"]), default=None),
        "bias": float(check["gap"].mean()),
        "worst": check.iloc[int(check["gap"].abs().argmax())].to_dict(),
    }


def benchmark_summary(run: Run) -> pd.DataFrame:
    """One row a program, as of the run's last day: `benchmark`, `kind`, `first` price and `basis_volatility`.

    `held` is the gross value in dollars. `status` is `watch` for a program held that has no benchmark, `info` for
    one whose benchmark is a proxy, and otherwise `pass`.
    """
    last, rows = run.offset + len(run.days), []
    true = np.isfinite(benchmarks.tba_moves(run)[1][:last])
    quoted = np.isfinite(benchmarks.quoted_prices(run)[:last]) | true
    moves = benchmarks.basis_moves(run, run.rules(len(run.days) - 1)[f"{run.division}.var.horizon_days"])[
        :last
    ]
    for program, name in enumerate(benchmarks.benchmark_names(run)):
        if not quoted[:, program].any():
            rows.append((PROGRAMS[program], name, "Missing", np.datetime64("NaT", "D"), np.nan))
            continue
        kind = "Synthetic" if run.inputs.market.synthetic else "As supplied"
        if name in benchmarks.proxy_names(run):
            kind = (
                "Proxy: a fund"
                if benchmarks.tracked_programs(run)[program] == program
                else "Weak proxy: a broad fund"
            )
        if true[-1, program]:
            name, kind = "Generic TBAs", "TBA prices, rolls taken out"
        elif true[:, program].any():
            kind += f"; TBA prices to {run.calendar[np.flatnonzero(true[:, program])[-1]]}"
        first = int(quoted[:, program].argmax())
        size = np.sqrt(pd.Series(moves[first:, program] ** 2).mean())
        rows.append((PROGRAMS[program], name, kind, run.calendar[first], size))
    table = pd.DataFrame(rows, columns=["program", "benchmark", "kind", "first", "basis_volatility"])
    held, priced = group_values(run, PROGRAM_GROUPS).gross[-1].sum(axis=0), table["first"].notna()
    cases = [~priced & (held > 0), priced & table["benchmark"].isin(benchmarks.proxy_names(run))]
    return table.assign(held=held, status=np.select(cases, ["watch", "info"], "pass"))
