"""The remedies side by side on the days of one finding, and the one that is advised."""

from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import ratio
from ficcmodel.validation.backtest.breakdowns import trailing_coverage
from ficcmodel.validation.findings.episodes import Episode, Stretch, coverage_of, is_material
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.remedies import RESTORED, Trial
from ficcmodel.validation.parameter_review.review import Review


def remedy_table(trials: list[Trial], stretch: Stretch, evidence: DivisionEvidence) -> pd.DataFrame:
    """One row a trial, the model as run first. Amounts are dollars.

    In the stretch: `coverage`, `deficiencies`, their `total_deficiency`, the `peak_deficiency` of one day and the
    `largest_deficiency` of one portfolio. The `_evenly` columns are those of a pro rata increase of the same `cost`.
    Each cost is a rise in deposits, and has its `_share` of them: `period_cost` on the stretch's average day, `cost`
    on the whole period's, `peak_cost` on the `peak_day`, when that share is largest, and `last_cost` on the last day.

    restores: coverage meets the target in the stretch. For an episode, the lowest 12-month `trailing_coverage` during
    it does, or in a shorter backtest the coverage of the whole period.
    enough: it restores coverage, and leaves an episode no day that is material.
    procyclical: its peak is `findings.sharp_remedy_rise` or more, twice its average cost, and comes in the stretch or
    the month after.
    prescribed: it is the rules' own. rejected: the parameter review rules it out. advised: see `advised`.
    """
    table = pd.DataFrame(
        {"remedy": own.title}
        | _benefit(own, stretch, evidence)
        | _costs(own, trials[0], stretch)
        | {"adopted": own.adopted, "rejected": is_rejected(evidence.review, own.parameter, own.value)}
        for own in trials
    )
    sharp = np.maximum(2 * table["cost_share"], evidence.value("findings.sharp_remedy_rise"))
    in_stress = table["peak_day"].between(stretch.first, stretch.last + pd.DateOffset(months=1))
    table["procyclical"] = (table["peak_cost_share"] >= sharp) & in_stress
    table["prescribed"] = table["adopted"].notna() | (table["remedy"] == RESTORED)
    return table.assign(advised=table.index.isin(advised(table)))


def advised(table: pd.DataFrame) -> list[int]:
    """The row to advise, or none. It must cut the total loss beyond margin, add no deficiency, and not be rejected.

    Restoring the specified parameters comes first. Next is the rules' own remedy, unless another leaves less uncovered
    at a lower cost. Any other must beat a pro rata increase: the cheapest that is enough, or else the one that beats
    it by most.
    """
    now = table.iloc[0]
    helps = (table["total_deficiency"] < now["total_deficiency"]) & (
        table["deficiencies"] <= now["deficiencies"]
    )
    able = table[helps & ~table["rejected"]]
    able = able.assign(gain=able["total_deficiency_evenly"] - able["total_deficiency"])
    efficient = able[able["gain"] > 0]

    def is_beaten(row: "pd.Series[Any]") -> bool:
        better = (efficient["total_deficiency"] < row["total_deficiency"]) & (efficient["cost"] < row["cost"])
        return bool(better.any())

    ranked = [
        *able.index[able["remedy"] == RESTORED],
        *(at for at, row in able[able["prescribed"]].iterrows() if not is_beaten(row)),
        *efficient[efficient["enough"]].sort_values("cost").index,
        *efficient.sort_values("gain", ascending=False).index,
    ]
    return ranked[:1]


def is_rejected(review: Review | None, parameter: str, value: Any) -> bool:
    """Whether the parameter review keeps the present value, or saw this one miss the target out of sample."""
    if review is None or parameter not in review.trials:
        return False
    found, levels = review.trials[parameter].recommendation, review.trials[parameter].levels
    if found.decision in ("keep", "mended_elsewhere"):
        return True
    if levels is None or found.decision != "unresolved":
        return False
    return bool((levels["check_coverage"][levels["level"] == value] < review.target).any())


def _benefit(trial: Trial, stretch: Stretch, evidence: DivisionEvidence) -> dict[str, Any]:
    own, evenly = stretch.of(trial.deposit), stretch.of(trial.evenly)
    criteria, trailing = evidence.backtest.assessment.criteria, trailing_coverage(trial.deposit)
    lowest, is_episode = trailing[stretch.holds(trailing.index)].min(), isinstance(stretch, Episode)
    judged = trial.deposit if is_episode else own
    restores = bool(criteria.met(judged["deficiencies"].sum(), judged["observations"].sum()))
    if is_episode and pd.notna(lowest):
        restores = bool(round(lowest - criteria.target, 12) >= 0)
    left = is_episode and any(
        is_material(size, deposits, evidence.value)
        for size, deposits in own[["deficiency", "margin"]].to_numpy()
    )
    return {
        "coverage": coverage_of(own),
        "deficiencies": int(own["deficiencies"].sum()),
        "total_deficiency": own["deficiency"].sum(),
        "peak_deficiency": own["deficiency"].max(),
        "largest_deficiency": own["largest"].max(),
        "deficiencies_evenly": int(evenly["deficiencies"].sum()),
        "total_deficiency_evenly": evenly["deficiency"].sum(),
        "peak_deficiency_evenly": evenly["deficiency"].max(),
        "trailing_coverage": lowest,
        "restores": restores,
        "enough": restores and not left,
    }


def _costs(trial: Trial, base: Trial, stretch: Stretch) -> dict[str, Any]:
    before = np.asarray(base.posted, dtype=np.float64)
    rise = trial.posted.reindex(base.posted.index).to_numpy() - before
    shares, inside = ratio(rise, before), stretch.holds(base.posted.index)
    peak = int(shares.argmax())
    return {
        "cost": trial.cost,
        "cost_share": trial.cost_share,
        "period_cost": rise[inside].mean(),
        "period_cost_share": float(ratio(rise[inside].sum(), before[inside].sum())),
        "peak_cost": rise[peak],
        "peak_cost_share": shares[peak],
        "peak_day": base.posted.index[peak],
        "last_cost": rise[-1],
        "last_cost_share": shares[-1],
    }
