"""What other margin settings would have done about the deficiencies, and at what cost."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars
from ficcmodel.base.bundled import params_file
from ficcmodel.base.errors import InputError
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.parameters import Parameters, load_parameters
from ficcmodel.validation.backtest import deposit_tested, liquidation_pnl, observed, shortfall, summarize
from ficcmodel.validation.findings.episodes import Episode, Stretch, coverage_of
from ficcmodel.validation.statistics.sample import Criteria
from ficcmodel.validation.sweep import varied

AS_RUN, RESTORED = "the model as run", "the specified parameters restored"


def unfloored_var(run: Run) -> Dollars:
    """The VaR model, with the haircuts of the positions that it leaves out but no floor; days × portfolios."""
    return amount(run, "var_model") + amount(run, "haircut_charge")


def daily_results(run: Run, margin: Dollars) -> pd.DataFrame:
    """By date tested: `observations`, `deficiencies`, and in dollars the total `deficiency` and `margin`."""
    seen = observed(run)
    short = np.where(seen, shortfall(margin, liquidation_pnl(run)), 0.0)
    columns = {"observations": seen, "deficiencies": short > 0, "deficiency": short, "margin": margin}
    totals = {name: values.sum(axis=1, where=seen) for name, values in columns.items()}
    return pd.DataFrame(totals, pd.DatetimeIndex(run.days)).query("observations > 0")


@dataclass(frozen=True, eq=False)
class Trial:
    """The backtest with one remedy on every day. The tables are those of `daily_results`.

    cost: the rise in the average Required Fund Deposit, in dollars, which is `cost_share` of it.
    evenly: the baseline, in which the deposits tested rise by as much in all, but each by the same share.
    model: the backtest of `unfloored_var`. adopted: the day from which the rules have this remedy, if they do.
    """

    title: str
    cost: float
    cost_share: float
    deposit: pd.DataFrame
    evenly: pd.DataFrame
    model: pd.DataFrame
    adopted: pd.Timestamp | None = None


def as_run(run: Run) -> Trial:
    """The backtest with no remedy."""
    return _trial(AS_RUN, run, run)


def try_remedies(run: Run, altered: list[str]) -> list[Trial]:
    """The model as run; then with the `altered` parameters at their shipped values, and each remedy of
    `params/findings/remedies.yaml`. One that changes no deposit, or that cannot be run on the same days, is left out.
    """
    parameters, last = run.parameters, run.days[-1]
    trials = [as_run(run)]
    candidates: list[tuple[str, Parameters, pd.Timestamp | None]] = []
    if altered:
        shipped = load_parameters()
        definitions = {**parameters.definitions, **{name: shipped[name] for name in altered}}
        candidates.append((RESTORED, replace(parameters, definitions=definitions), None))
    for entry in read_yaml(params_file("findings/remedies.yaml"))[run.division]:
        name = entry["parameter"]
        value = (
            entry["value"] if "value" in entry else round(entry["times"] * parameters.value(name, last), 12)
        )
        try:
            changed = parameters.overlaid({name: value})
        except InputError:  # scaled beyond the parameter's limits
            continue
        latest = parameters.history(name)[-1]
        is_rule = value is True and latest.value is True and len(parameters.history(name)) > 1
        title = entry["title"].format(changed.show(name, last))
        candidates.append((title, changed, pd.Timestamp(latest.effective) if is_rule else None))
    for title, changed, adopted in candidates:
        try:
            trial = _trial(title, run, varied(run, changed))
        except InputError:  # it needs data that the inputs lack
            continue
        same_days = trial.deposit.index.equals(trials[0].deposit.index)
        if same_days and not (
            trial.deposit.equals(trials[0].deposit) and trial.model.equals(trials[0].model)
        ):
            trials.append(replace(trial, adopted=adopted))
    return trials


def _trial(title: str, base: Run, run: Run) -> Trial:
    deposit = daily_results(run, deposit_tested(run))
    tested, before = daily_results(base, deposit_tested(base))["margin"].mean(), summarize(base).mean_margin
    evenly = daily_results(
        base, deposit_tested(base) * (deposit["margin"].mean() / tested if tested > 0 else 1)
    )
    cost = summarize(run).mean_margin - before
    return Trial(
        title,
        cost,
        cost / before if before > 0 else 0.0,
        deposit,
        evenly,
        daily_results(run, unfloored_var(run)),
    )


def measure_of(stretch: Stretch) -> str:
    """An episode is judged by its worst day, and a miss of the target by its deficiencies."""
    return "peak_deficiency" if isinstance(stretch, Episode) else "deficiencies"


def remedy_table(trials: list[Trial], stretch: Stretch, criteria: Criteria) -> pd.DataFrame:
    """One row a trial: its `coverage`, `deficiencies` and `peak_deficiency` (the largest total of one day) in the
    stretch, the last two also when margin is raised `evenly`, and its cost over the whole period.

    `enough` says whether it meets the target, or leaves an episode no deficiency. `prescribed` marks the rules' own
    remedies. At most one row is `advised`: the first prescribed one that is enough; or else, of those that beat
    raising margin evenly, the cheapest that is enough or the one that does most.
    """
    rows = []
    for trial in trials:
        own, evenly = stretch.of(trial.deposit), stretch.of(trial.evenly)
        rows.append(
            {
                "remedy": trial.title,
                "coverage": coverage_of(own),
                "deficiencies": int(own["deficiencies"].sum()),
                "peak_deficiency": own["deficiency"].max(),
                "deficiencies_evenly": int(evenly["deficiencies"].sum()),
                "peak_deficiency_evenly": evenly["deficiency"].max(),
                "cost": trial.cost,
                "cost_share": trial.cost_share,
                "adopted": trial.adopted,
            }
        )
    table, measure = pd.DataFrame(rows), measure_of(stretch)
    count = stretch.of(trials[0].deposit)["observations"].sum()
    table["enough"] = (
        table[measure] == 0 if isinstance(stretch, Episode) else criteria.met(table[measure], count)
    )
    table["prescribed"] = table["adopted"].notna() | (table["remedy"] == RESTORED)
    helpful = table[table[measure] < table[measure].iloc[0]]
    efficient = helpful[helpful[measure] < helpful[f"{measure}_evenly"]]
    ranked = [
        *helpful.index[helpful["prescribed"] & helpful["enough"]],
        *efficient[efficient["enough"]].sort_values("cost").index,
        *efficient.sort_values([measure, "cost"]).index,
    ]
    return table.assign(advised=table.index.isin(ranked[:1]))
