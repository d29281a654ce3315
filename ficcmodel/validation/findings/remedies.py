"""What other margin settings would have done about the deficiencies, and at what cost."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars
from ficcmodel.base.bundled import params_file
from ficcmodel.base.errors import InputError
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.parameters import Parameters, load_parameters
from ficcmodel.validation.backtest import deposit_tested, liquidation_pnl, observed, shortfall
from ficcmodel.validation.sweep import varied

AS_RUN, RESTORED = "the model as run", "the specified parameters restored"


def unfloored_var(run: Run) -> Dollars:
    """The VaR model, with the haircuts of the positions that it leaves out but no floor; days × portfolios."""
    return amount(run, "var_model") + amount(run, "haircut_charge")


def daily_results(run: Run, margin: Dollars) -> pd.DataFrame:
    """By date tested: `observations`, `deficiencies`, and in dollars the total `deficiency`, the total `margin`
    and the `largest` deficiency of one portfolio."""
    seen = observed(run)
    short = np.where(seen, shortfall(margin, liquidation_pnl(run)), 0.0)
    columns = {"observations": seen, "deficiencies": short > 0, "deficiency": short, "margin": margin}
    totals = {name: values.sum(axis=1, where=seen) for name, values in columns.items()}
    totals["largest"] = short.max(axis=1, initial=0.0)
    return pd.DataFrame(totals, pd.DatetimeIndex(run.days)).query("observations > 0")


@dataclass(frozen=True, eq=False)
class Trial:
    """The backtest with one remedy on every day. The tables are those of `daily_results`.

    cost: the rise in the average Required Fund Deposit, in dollars, which is `cost_share` of it.
    evenly: the baseline, in which the deposits tested rise by as much in all, but each by the same share.
    posted: the total Required Fund Deposit on each day of the period, of which the last few cannot be tested.
    adopted: the day from which the rules have this remedy, if they do. It sets `parameter` to `value`.
    """

    title: str
    cost: float
    cost_share: float
    deposit: pd.DataFrame
    evenly: pd.DataFrame
    posted: "pd.Series[float]"
    adopted: pd.Timestamp | None = None
    parameter: str = ""
    value: Any = None


def as_run(run: Run) -> Trial:
    """The backtest with no remedy."""
    return _trial(AS_RUN, run, run)


def try_remedies(run: Run, altered: list[str]) -> list[Trial]:
    """The model as run; then with the `altered` parameters at their shipped values, and each remedy of
    `params/findings/remedies.yaml`. One that changes no deposit, or that cannot be run on the same days, is left out.
    """
    parameters, last = run.parameters, run.days[-1]
    trials = [as_run(run)]
    candidates: list[tuple[str, Parameters, dict[str, Any]]] = []
    if altered:
        shipped = load_parameters()
        definitions = {**parameters.definitions, **{name: shipped[name] for name in altered}}
        candidates.append((RESTORED, replace(parameters, definitions=definitions), {}))
    for entry in read_yaml(params_file("findings/remedies.yaml"))[run.division]:
        name = entry["parameter"]
        value = (
            entry["value"] if "value" in entry else round(entry["times"] * parameters.value(name, last), 12)
        )
        try:
            changed = parameters.overlaid({name: value})
        except InputError:  # scaled beyond the parameter's limits
            continue
        title = entry["title"].format(changed.show(name, last))
        adopted = adoption(parameters, name) if value is True else None
        setting = {"adopted": adopted, "parameter": name, "value": changed.value(name, last)}
        candidates.append((title, changed, setting))
    for title, changed, setting in candidates:
        try:
            trial = _trial(title, run, varied(run, changed))
        except InputError:  # it needs data that the inputs lack
            continue
        same_days = trial.deposit.index.equals(trials[0].deposit.index)
        if same_days and not trial.deposit.equals(trials[0].deposit):
            trials.append(replace(trial, **setting))
    return trials


def adoption(parameters: Parameters, switch: str) -> pd.Timestamp | None:
    """The day from which the latest rules have a switch on, if earlier ones had it off."""
    *earlier, latest = parameters.history(switch)
    return pd.Timestamp(latest.effective) if earlier and latest.value is True else None


def _posted(run: Run) -> "pd.Series[float]":
    days = run.days[run.first :]
    deposits = amount(run, "required_fund_deposit")[run.first :]
    return pd.Series(deposits.sum(axis=1, where=run.book.snapshots(days) >= 0), pd.DatetimeIndex(days))


def _trial(title: str, base: Run, run: Run) -> Trial:
    deposit, posted = daily_results(run, deposit_tested(run)), _posted(run)
    tested, before = daily_results(base, deposit_tested(base))["margin"].mean(), _posted(base).mean()
    evenly = daily_results(
        base, deposit_tested(base) * (deposit["margin"].mean() / tested if tested > 0 else 1)
    )
    cost = posted.mean() - before
    return Trial(title, cost, cost / before if before > 0 else 0.0, deposit, evenly, posted)
