"""One division's annual parameter review."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars
from ficcmodel.base.coverage import allowed_deficiencies
from ficcmodel.base.progress import track
from ficcmodel.deposits.engine import amount
from ficcmodel.engine.run import Run
from ficcmodel.validation.parameter_review.backtested import Trial, subjects, try_levels
from ficcmodel.validation.parameter_review.floor_adequacy import FloorAdequacy, floor_adequacy
from ficcmodel.validation.parameter_review.inventory import inventory
from ficcmodel.validation.parameter_review.levels import Parts, outliers, scores
from ficcmodel.validation.parameter_review.observations import review_observed
from ficcmodel.validation.parameter_review.recommendation import (
    NOT_IN_FORCE,
    Recommendation,
    Split,
    split_period,
    title_of,
)
from ficcmodel.validation.parameter_review.responsibility import MODEL, responsibility
from ficcmodel.validation.study import Study
from ficcmodel.validation.sweep import varied


@dataclass(frozen=True, eq=False)
class Review:
    """`current` and `proposed` score the days in and out of sample; `proposed` has all the changes together.

    rulebook: the day whose rules were replayed.
    with_cost: `current` with the modelled market impact cost added to each loss; None if it cannot be tested.
    outliers: the portfolios that miss the target, in either part, by more than chance explains.
    minimum_removed: the fewest deficiencies beyond the target that are material.
    floor: GSD's VaR Floor against issue-specific risk, if any hedged book runs it.
    """

    division: str
    rulebook: np.datetime64
    target: float
    split: Split
    trials: dict[str, Trial]
    recommendations: tuple[Recommendation, ...]
    current: Parts
    proposed: Parts
    inventory: pd.DataFrame
    with_cost: Parts | None
    outliers: tuple[str, ...]
    minimum_removed: int
    floor: FloorAdequacy | None = None

    @property
    def changes(self) -> list[Recommendation]:
        """The recommendations to change."""
        return [found for found in self.recommendations if found.decision == "change"]

    @property
    def unresolved(self) -> list[Recommendation]:
        """The levels that miss the target, and for which no change can be proposed."""
        return [found for found in self.recommendations if found.decision == "unresolved"]

    @property
    def assessed(self) -> list[Recommendation]:
        """The recommendations that rest on evidence."""
        return [found for found in self.recommendations if found.decision != "not_assessed"]

    @property
    def in_force(self) -> list[Recommendation]:
        """The recommendations on parameters that the rulebook uses, assessed or not."""
        return [found for found in self.recommendations if found.reason != NOT_IN_FORCE]

    @property
    def is_backtested(self) -> bool:
        """Whether the backtest was long enough to try any level."""
        return any(trial.levels is not None for trial in self.trials.values())

    @property
    def missed(self) -> list[bool]:
        """In and out of sample, whether the current values cover less than the target."""
        return [self.is_backtested and found.gap(found.days > 0) > 0 for found in self.current]

    @property
    def misses_target(self) -> bool:
        """Whether they do in either part of the period, or leave an outlier."""
        return any(self.missed) or bool(self.outliers)

    @property
    def misses_materially(self) -> bool:
        """Whether they leave an outlier, or miss over the whole period by `minimum_removed` deficiencies."""
        return bool(self.outliers) or (self.is_backtested and _gap(self.current) >= self.minimum_removed)

    @property
    def coverage_with_cost(self) -> float:
        """Over both parts, with the modelled market impact cost added to each loss; NaN if untested."""
        if self.with_cost is None:
            return np.nan
        return 1 - sum(p.deficiencies for p in self.with_cost) / sum(p.observations for p in self.with_cost)

    @property
    def misses_with_cost(self) -> bool:
        """Whether that cost takes the whole period's coverage below a target that it otherwise meets."""
        return self.with_cost is not None and _gap(self.with_cost) > 0 and not _gap(self.current)

    @property
    def margin_change(self) -> float:
        """Mean deposits with all the changes / those without − 1, out of sample."""
        return self.proposed[1].margin / self.current[1].margin - 1

    def deficiencies_by_level(self, name: str) -> list[int]:
        """The whole period's deficiencies at each level tried of one parameter, lowest level first."""
        levels = self.trials[name].levels
        return (
            [] if levels is None else (levels["choose_deficiencies"] + levels["check_deficiencies"]).tolist()
        )

    @property
    def status(self) -> str:
        """`watch` for a change, a doubt, a missed target or a low floor; else `pass`, or `info` if untested."""
        if self.floor and self.floor.falls_short:
            return "watch"
        if not self.assessed:
            return "watch" if self.misses_target else "info"
        doubts = any(found.unsettled or found.decision != "keep" for found in self.assessed)
        return "watch" if doubts or self.misses_target or self.misses_with_cost else "pass"


def _gap(parts: Parts) -> int:
    allowed = allowed_deficiencies(sum(part.observations for part in parts), parts[0].target)
    return max(sum(part.deficiencies for part in parts) - int(allowed), 0)


def proposed_values(reviews: Iterable[Review]) -> dict[str, Any]:
    """The reviews' changes by parameter name."""
    return {found.name: found.proposed for review in reviews for found in review.changes}


def parameter_review(study: Study, division: str) -> Review:
    """Replay the period under the as-of date's rulebook, which is the one that a change would live under.

    The Backtesting Charge is switched off, since it would hide a level that is too low. Subtracting it would
    take a deposit below the minimum. Use this through `study.shared`.
    """
    actual = study.run(division)
    day = np.datetime64(study.parameters.rules_as_of or actual.days[-1], "D")
    uncharged = {f"{division}.backtesting_charge.in_force": False}
    base = varied(actual, study.parameters.pinned(day).overlaid(uncharged))
    rules, split, listed = base.parameters.on(day), split_period(base), subjects(division)
    current = scores(base, base, split)
    trials = {
        name: try_levels(base, name, listed[name], split)
        for name in track(list(listed), f"Reviewing {division.upper()}")
    }
    trials, latest = _without_overlap(base, trials, listed, split)
    found = (*(trial.recommendation for trial in trials.values()), *review_observed(base, split))
    changes = {item.name: item.proposed for item in found if item.decision == "change"}
    long_enough = min(len(split.choose), len(split.check)) >= rules["review.minimum_days"]
    costed = long_enough and rules[f"{division}.mla.in_force"]
    return Review(
        division,
        day,
        rules["backtest.coverage_target"],
        split,
        trials,
        found,
        current,
        scores(base, varied(latest, base.parameters.overlaid(changes)), split) if changes else current,
        inventory(base, actual, day, found, trials),
        scores(base, base, split, _impact_cost(base)) if costed else None,
        tuple(base.book.portfolios.index[np.any(outliers(current, rules), axis=0) & long_enough]),
        rules["review.minimum_removed"],
        floor_adequacy(base, actual) if division == "gsd" else None,
    )


def _impact_cost(base: Run) -> Dollars:
    """The whole modelled market impact cost: the MLA Charge with no threshold and no scaling."""
    whole = {"threshold": 0, "proportion": 1, "scaling.minimum": 1}
    changes = {f"{base.division}.mla.{name}": value for name, value in whole.items()}
    return amount(base.with_parameters(base.parameters.overlaid(changes)), "mla_charge")


def _without_overlap(
    base: Run, alone: Mapping[str, Trial], listed: Mapping[str, Any], split: Split
) -> tuple[dict[str, Trial], Run]:
    """Adopt the change that removes deficiencies most cheaply, and review the other changes again on top of it.

    A parameter whose portfolios then meet the target is `mended_elsewhere`. Of changes with the same price, the one
    listed first is adopted. The run returned has all those adopted.
    """
    trials, adopted = dict(alone), list[str]()
    while candidates := [
        n for n, t in trials.items() if t.recommendation.decision == "change" and n not in adopted
    ]:
        best = min(candidates, key=lambda name: float(f"{trials[name].price:.3g}"))
        adopted.append(best)
        base = varied(base, base.parameters.overlaid({best: trials[best].recommendation.proposed}))
        titles = "; ".join(f"“{title_of(name)}”" for name in adopted)
        for name, trial in trials.items():
            first = alone[name].recommendation
            if name in adopted or trial.scope is None or first.decision not in ("change", "unresolved"):
                continue
            own = responsibility(base, listed[name].get("holdings", MODEL)).losses
            if trial.scope.met(after := scores(base, base, split, own=own)):
                found = replace(
                    first,
                    decision="mended_elsewhere",
                    reason=f"With the change to {titles}, its portfolios cover {trial.scope.covers(after, 0)}.",
                    check=f"They cover {trial.scope.covers(after, 1)}.",
                    proposed=None,
                    candidate=None,
                    obstacle="",
                    hindsight=None,
                )
                trials[name] = replace(trial, recommendation=found)
            elif name in candidates:
                again = try_levels(base, name, listed[name], split)
                found = again.recommendation
                mended = found.decision in ("keep", "not_assessed")
                found = replace(
                    found,
                    decision="mended_elsewhere" if mended else found.decision,
                    reason=f"Tried on top of the change to {titles}. {found.reason}",
                )
                trials[name] = replace(again, recommendation=found)
    return trials, base
