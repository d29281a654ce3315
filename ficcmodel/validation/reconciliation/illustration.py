"""A made-up statement for synthetic positions: the replica's own margin under other values, with noise."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.bundled import bundled
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.deposits.engine import amount, open_run, tidy
from ficcmodel.engine.run import Run
from ficcmodel.validation.study import Study


def made_up(
    run: Run, charges: Sequence[str], planted: Mapping[str, Any], days: int, noise: float, seed: int
) -> pd.DataFrame:
    """A `reported_margin` table of the run's last `days`. `noise` is each figure's relative deviation."""
    first = run.days[max(run.first, len(run.days) - days)]
    other = open_run(run.inputs, run.parameters.overlaid(planted), run.division, first, run.days[-1])
    wide = tidy(other, {charge: amount(other, charge) for charge in charges})
    rows = wide.melt(["date", "division", "portfolio"], var_name="charge", value_name="amount")
    factors = 1 + noise * np.random.default_rng(seed).standard_normal(len(rows))
    return rows.assign(amount=(rows["amount"] * factors).round(2), file="synthetic", row=rows.index + 2)


def _in_force(run: Run, parameter: str) -> bool:
    switch = f"{parameter.rpartition('.')[0]}.in_force"
    return switch not in run.parameters or bool(run.parameters.value(switch, run.days[-1]))


def illustration(study: Study) -> tuple[pd.DataFrame, dict[str, Any], float]:
    """The demo's statement for one of the study's divisions, the values planted in it, and its noise.

    Charges that are not in force are left out, unless there would then be nothing to find.
    """
    recipe = read_yaml(bundled("params") / "demo" / "reconciliation.yaml")
    division = next(name for name in recipe["divisions"] if name in study.divisions)
    charges, planted = (recipe["divisions"][division][key] for key in ("charges", "planted"))
    run = study.run(division)
    if live := {name: value for name, value in planted.items() if _in_force(run, name)}:
        planted, charges = live, [charge for charge in charges if amount(run, charge)[run.first :].any()]
    planted = {name: study.parameters[name].parse(value) for name, value in planted.items()}
    days, noise, seed = int(recipe["days"]), float(recipe["noise"]), int(recipe["seed"])
    return made_up(run, charges, planted, days, noise, seed), planted, noise
