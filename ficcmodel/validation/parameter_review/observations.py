"""Bid-ask rates and daily volumes against what was observed."""

from functools import partial

import pandas as pd

from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.engine.run import Run
from ficcmodel.parameters import Parameters, units
from ficcmodel.validation.parameter_review.recommendation import NOT_IN_FORCE, Recommendation, Split, title_of


def review_observed(run: Run, split: Split) -> list[Recommendation]:
    """The division's bid-ask rates against the `spreads` table, and its volumes against `volumes`."""
    rules, division = run.parameters.on(run.days[-1]), run.division
    found = []
    for table, column, prefix, switch, share in (
        ("spreads", "spread", "bid_ask", "bid_ask", rules["review.spread_share"]),
        ("volumes", "volume", "mla.volume", "mla", 1.0),
    ):
        names = {
            name.rpartition(".")[2]: name
            for name in run.parameters
            if name.rpartition(".")[0] == f"{division}.{prefix}" and run.parameters[name].is_number
        }
        rows = run.inputs.tables.get(table)
        if rows is not None and "division" in rows:
            rows = rows[rows["division"] == division]
            _require_known(rows, names)
        for group, name in names.items():
            conclude = partial(Recommendation, name, title_of(name), rules[name])
            if not rules[f"{division}.{switch}.in_force"]:
                found.append(conclude("not_assessed", NOT_IN_FORCE))
            elif rows is None:
                found.append(conclude("not_assessed", f"No observed {table} were supplied."))
            else:
                values = rows[rows["group"] == group].set_index("date")[column].sort_index() * share
                found.append(_against(conclude, name, values, split, run.parameters))
    return found


def _require_known(rows: pd.DataFrame, names: dict[str, str]) -> None:
    for row in rows[~rows["group"].isin(names)].head(1).to_dict("records"):
        hint = suggestion(row["group"], names) or f" Choose from {', '.join(names)}."
        raise InputError(
            f"{row['file']}, row {row['row']}: no bid-ask rate has the group {row['group']!r}.{hint}"
        )


def _against(
    conclude: "partial[Recommendation]",
    name: str,
    values: "pd.Series[float]",
    split: Split,
    parameters: Parameters,
) -> Recommendation:
    """Change to the earlier mean if it is out of tolerance, and nearer than the parameter to the later mean."""
    parts = [values.loc[days[0] : days[-1]] for days in (split.choose, split.check) if len(days)]
    if len(parts) < 2 or min(map(len, parts)) < parameters.value(
        "review.minimum_observations", split.check[-1]
    ):
        return conclude("not_assessed", "Too few observations.")
    rules, unit = parameters.on(split.check[-1]), parameters[name].unit
    early, late = (float(f"{part.mean():.3g}") for part in parts)
    current, tolerance = rules[name], rules["review.observed_tolerance"]
    reason, check = (f"Observations imply {units.show(mean, unit)}" for mean in (early, late))
    if abs(early - current) <= tolerance * current:
        drifted = abs(late - current) > tolerance * current
        return conclude(
            "keep",
            f"{reason}, within tolerance.",
            f"{check}, {'beyond' if drifted else 'within'} tolerance.",
            unsettled=drifted,
        )
    if abs(late - early) < abs(late - current) and parameters[name].limits.admits(early):
        return conclude("change", f"{reason}.", f"Confirmed. {check}.", early)
    return conclude("keep", f"{reason}.", f"Not confirmed. {check}.", unsettled=True)
