"""`load`, and the `Study` that it returns. Each analysis is written in its own file, and listed here."""

from dataclasses import dataclass, fields, replace

from ficcmodel.api import backtests, holdings, intraday_calls, margins, reports, stress_tests, sweeps
from ficcmodel.api.analyses import (
    backtest_review,
    challengers,
    change_impact,
    clearing_cost,
    findings,
    monitoring,
    parameter_review,
    procyclicality,
    reconciliation,
    risks_not_in_var,
    sensitivity,
    stress_program,
)
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded, Origin
from ficcmodel.api.settings import Data, Day, Divisions, MarketData, Overlays, Overrides
from ficcmodel.base.errors import InputError
from ficcmodel.inputs.options import ReadOptions
from ficcmodel.parameters import Parameters
from ficcmodel.sources import chosen_divisions, held_apart, open_study, read_sources
from ficcmodel.validation import study as review


@dataclass(frozen=True, eq=False, repr=False)
class Study(Loaded):
    """Positions, market history and parameters, loaded once. `ficcmodel.load` makes one.

    A study never changes: each `with_` method returns another. It keeps what it has computed, so a second
    call or a what-if costs only what is new.
    """

    margin = margins.margin
    explain = margins.explain
    positions = holdings.positions
    left_out = holdings.left_out
    scenario_pnl = holdings.scenario_pnl
    backtest = backtests.backtest
    backtest_review = backtest_review.backtest_review
    monitoring = monitoring.monitoring
    stress = stress_tests.stress
    stress_cover = stress_tests.stress_cover
    stress_program = stress_program.stress_program
    sweep = sweeps.sweep
    intraday = intraday_calls.intraday
    collateral = intraday_calls.collateral
    challengers = challengers.challengers
    risks_not_in_var = risks_not_in_var.risks_not_in_var
    procyclicality = procyclicality.procyclicality
    sensitivity = sensitivity.sensitivity
    parameter_review = parameter_review.parameter_review
    change_impact = change_impact.change_impact
    clearing_cost = clearing_cost.clearing_cost
    reconcile = reconciliation.reconcile
    findings = findings.findings
    report = reports.study_report


@checked
def load(
    data: Data = None,
    market: MarketData = None,
    *,
    division: Divisions = None,
    as_of: Day = None,
    start: Day = None,
    end: Day = None,
    rules_as_of: Day = None,
    params: Overlays = (),
    overrides: Overrides = (),
    options: ReadOptions | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Study:
    """Read and check positions and market history once, for any number of analyses.

    Parameters
    ----------
    data
        Positions as a DataFrame or a file; a folder of tables; or a dict of DataFrames and files by table
        name. A DataFrame is laid out as its file would be, and is never changed. Without `data`, the demo
        membership is built on `market`. A study, such as a notebook's `report.study`, is not read again.
    market
        A folder of publishers' downloads; a DataFrame laid out as one download; or a dict of them, each under
        the name that its file would have. By default, the `market` folder inside `data`, or the demo's.
    division
        `"gsd"`, `"mbsd"`, `"nscc"` or a list. By default, all that the positions hold.
    as_of
        Market data after this day is hidden. By default each division uses its last day with both positions
        and market data.
    start, end
        The period of the analyses through time. By default, the last `review.period_years`. Unlike `as_of`,
        `end` leaves later data to settle the last days' profit and loss.
    rules_as_of
        The day whose rulebook applies to every day. By default each day has its own.
    params
        An overlay file of parameters, or a list of them.
    overrides
        Values by parameter name, applied after `params`.
    options
        How to read what a file or frame leaves ambiguous.
    jobs, scheduler
        The number of local processes for long work (by default, all cores), or a Dask scheduler's address.

    Examples
    --------
    >>> book = pd.DataFrame(
    ...     {"security": ["N34"], "type": "note", "coupon": 4.375, "maturity": "2034-05-15", "quantity": 1e8}
    ... )
    >>> ficcmodel.load(book, "market", as_of="2025-06-30").margin()
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"`jobs` is at least 1; got {jobs}.")
    chosen = chosen_divisions(division)
    if isinstance(data, review.Study):
        if market is not None or options is not None or isinstance(params, Parameters):
            raise InputError("A study is already loaded, so it takes no `market` or `options`.")
        study = _public(data, None) if not isinstance(data, Study) else data
        asked = {"division": chosen or None, "as_of": as_of, "start": start, "end": end}
        if changes := {name: value for name, value in asked.items() if value is not None}:
            study = study.reopened(**changes)
        if jobs or scheduler:
            study = replace(study, jobs=jobs or study.jobs, scheduler=scheduler or study.scheduler)
        study = study if rules_as_of is None else study.with_rules_as_of(rules_as_of)
        return study.with_overrides(overrides, params=params) if params or overrides else study
    tables, series = held_apart(data, market)
    inputs, history = read_sources(tables, series, chosen, options)
    opened = open_study(
        inputs,
        history,
        division=chosen,
        as_of=as_of,
        start=start,
        end=end,
        rules_as_of=rules_as_of,
        params=params,
        overrides=overrides,
        jobs=jobs,
        scheduler=scheduler,
    )
    return _public(opened, Origin(tables, series, inputs, history, chosen, as_of, start, end, options))


def _public(study: review.Study, origin: Origin | None) -> Study:
    """The same study, with the same store of results."""
    public = Study(*(getattr(study, own.name) for own in fields(review.Study) if own.init), _origin=origin)
    vars(public).update(vars(study))
    return public
