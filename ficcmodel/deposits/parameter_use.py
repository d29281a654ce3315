"""The parameters behind a division's deposit: which they are, how sure, and when they changed."""

from collections.abc import Iterable
from itertools import pairwise

import pandas as pd

from ficcmodel.base.arrays import DateLike, as_day
from ficcmodel.deposits.engine import division_named
from ficcmodel.engine.run import Run
from ficcmodel.parameters import Parameters, units
from ficcmodel.parameters.parameter import ALWAYS, STATUSES


def parameters_used(run: Run) -> list[str]:
    """The parameters on which some margin column of the run depends."""
    charges = division_named(run.division).charges
    read = run.reads(lambda own: [charge.amount(own) for charge in charges])
    return sorted(name for name in read if "what_if." not in name)


def by_status(parameters: Parameters, names: Iterable[str], day: DateLike) -> pd.DataFrame:
    """A row for each of `STATUSES`: the `count` of `names` whose value on `day` has it, and their `share`."""
    found = [parameters.dated(name, day).status for name in names]
    counts = pd.Series([found.count(status) for status in STATUSES], pd.Index(STATUSES, name="status"))
    return pd.DataFrame({"count": counts, "share": counts / len(found)})


def rule_changes(run: Run) -> pd.DataFrame:
    """Every dated change in the division's parameters and in those that it uses, oldest first.

    Columns: `date`, `name`, `what`, `change` in words, the `status` of the date, `source`, and `applied`: whether
    the change is in the rulebook of the run's last day.
    """
    parameters, rows = run.parameters, []
    names = {*parameters_used(run), *(name for name in parameters if name.startswith(f"{run.division}."))}
    applied_to = as_day(parameters.rules_as_of or run.days[-1])
    for parameter in (parameters[name] for name in sorted(names)):
        for old, new in pairwise(parameter.values):
            if new.effective != ALWAYS:
                change = " to ".join(units.show(side.value, parameter.unit) for side in (old, new))
                applied = bool(as_day(new.effective) <= applied_to)
                rows.append(
                    (
                        new.effective,
                        parameter.name,
                        parameter.description,
                        change,
                        new.date_status,
                        applied,
                        new.source,
                    )
                )
    table = pd.DataFrame(rows, columns=["date", "name", "what", "change", "status", "applied", "source"])
    return table.sort_values("date", kind="stable")
