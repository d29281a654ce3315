"""Every parameter of a division's model: its value, its status, its last change, and how it was reviewed."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import as_date
from ficcmodel.base.bundled import bundled
from ficcmodel.base.yaml_file import read_yaml
from ficcmodel.deposits.engine import amount
from ficcmodel.deposits.parameter_use import parameters_used
from ficcmodel.engine.run import Run
from ficcmodel.parameters import Parameter, units
from ficcmodel.validation.parameter_review.recommendation import NOT_IN_FORCE, Recommendation

_FAMILIES = {"gsd": ("gsd.", "ficc."), "mbsd": ("mbsd.", "ficc.", "mortgage."), "nscc": ("nscc.",)}


def inventory(
    base: Run,
    actual: Run,
    day: np.datetime64,
    found: Iterable[Recommendation],
    tried: Iterable[str],
) -> pd.DataFrame:
    """One row a parameter under the rulebook of `day`. `base` replays that rulebook, and `actual` is the period as run.

    `used` marks those behind the deposit as run, which the other reports count; they come first. `changed` is the date
    of the last change on record, `date_status` how sure that is, and `previous` the value before it. `method` says how
    it was reviewed or why it was not, and `meaning` explains that. `tried` names those held against the backtest.
    """
    methods = read_yaml(bundled("params") / "parameter_review" / "methods.yaml")
    read = base.reads(lambda run: amount(run, "required_fund_deposit"))
    parameters, used = actual.parameters, set(parameters_used(actual))
    advice, backtested, rows = {item.name: item for item in found}, set(tried), []
    for name in parameters:
        is_read = name in read and not name.startswith(("what_if.", "backtest."))
        if is_read or name in used or name.startswith(_FAMILIES[base.division]):
            parameter, dated, item = parameters[name], parameters.dated(name, day), advice.get(name)
            if item and item.decision != "not_assessed":
                method = "backtest" if name in backtested else "observations"
            elif item:
                method = "not_in_force" if item.reason == NOT_IN_FORCE else "no_evidence"
            else:
                method = _why_not(parameter, dated.status, name in read, methods)
            rows.append(
                {"parameter": name, "value": units.show(dated.value, parameter.unit), "status": dated.status}
                | {"unit": parameter.unit}
                | _last_change(parameter, day)
                | {"method": methods[method]["title"], "meaning": methods[method]["meaning"]}
                | {"decision": item.decision if item else "not_assessed"}
                | {"used": name in used}
                | {"description": parameter.description, "source": dated.source}
            )
    return pd.DataFrame(rows).sort_values("used", ascending=False, kind="stable", ignore_index=True)


def _why_not(parameter: Parameter, status: str, read: bool, methods: Mapping[str, Any]) -> str:
    if parameter.unit in ("switch", "text"):
        return "switch"
    if status in ("rule", "calibrated"):
        return status
    for method, entry in methods.items():
        if any(fnmatchcase(parameter.name, pattern) for pattern in entry.get("names", ())):
            return method
    return "other" if read else "unused"


def _last_change(parameter: Parameter, day: np.datetime64) -> dict[str, Any]:
    for old, new in reversed(list(pairwise(parameter.values))):
        if new.effective <= as_date(day) and new.value != old.value:
            previous = units.show(old.value, parameter.unit)
            return {
                "changed": pd.Timestamp(new.effective),
                "previous": previous,
                "date_status": new.date_status,
            }
    return {"changed": pd.NaT, "previous": None, "date_status": None}
