"""Whether each floor, haircut and rate should be kept or changed."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from ficcmodel.api.analyses.common import Judged, chosen, notes_on, stacked, verdict_line
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.results import drawn
from ficcmodel.api.settings import Day, Divisions
from ficcmodel.base.errors import InputError, suggestion
from ficcmodel.parameters import Parameters, units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ficcmodel.validation.parameter_review.review import Review

_PARTS = {"choose": "In sample", "check": "Out of sample"}
_PERIODS = (
    "part start end target coverage proposed_coverage coverage_with_cost margin proposed_margin rulebook"
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ParameterReviewResult(Judged):
    """The review's advice. Columns that start `choose_` are in sample, and `check_` out of sample.

    Attributes
    ----------
    recommendations
        One row a division and parameter. `decision` is `keep`, `change` or `not_assessed`; or, for a level that
        misses the target and is not changed, `mended_elsewhere` or `unresolved`. `reason` is what the in-sample days
        showed, and `check` the out-of-sample ones. `current` and `proposed` are text, with their unit. Where the
        target is missed, `cause` says which of the `holdings` lost, `candidate` is the level chosen in sample, and
        `obstacle` is the test that stopped a change. `hindsight` is a level that was enough, but is not confirmed.
    inventory
        One row a division and model parameter: its `value` and `status`, the day it last `changed`, the `previous`
        value, and the `method` by which it was reviewed, or why it was not. `date_status` says how sure that day is.
        `used` marks the parameters behind the deposit, which are those that the other reports count.
    periods
        One row a division and part of the period, with `coverage` and `margin` (the total on the average day, in
        dollars) as they are and with all the proposed changes together. Backtesting Charges are left out.
        `coverage_with_cost` adds the modelled market impact cost to each loss. `rulebook` is the day whose rules were
        replayed.
    levels
        One row a division, parameter and level tried. `margin_change` is a fraction of the current margin. `excess`
        counts deficiencies beyond what the target allows each portfolio, and `flat_excess` those that would remain
        if the same money were raised pro rata. `level` is NaN for a date, which `value` shows. `coverage` is the
        division's. `own_coverage` is that of the `portfolios` that the parameter moves, counting only the losses that
        it answers for, and `outlier_coverage` that of the worst outlier among them. `result` says why the level is
        kept, proposed or passed over.
    members
        One row a division, parameter, level (`value`) and member, with the mean deposit in dollars.
    floor
        GSD's hedged books at each `fraction` of the VaR Floor, with 0 for none: the issue-specific risk left
        `uncovered` as a share of their VaR Charges, the books `exposed` to a material amount, and those with observed
        prices that are `below_target`, with and without quote noise. It is empty if no book is hedged.
    overrides
        The proposed values by parameter name, as `with_overrides` and `change_impact` take them.
    conclusions
        By division, the advice in words. `floor_conclusion` is that on `floor`.
    overlay, notice
        The proposal as the text of an overlay file, and as a draft Important Notice in Markdown. The notice is dated
        `issued`, and the changes apply from `effective`.
    """

    title: ClassVar = "Parameter review"
    formats: ClassVar = dict.fromkeys(
        ("coverage", "proposed_coverage", "coverage_with_cost", "target"), "percent2"
    )
    in_view: ClassVar = ("recommendations", "periods")

    recommendations: pd.DataFrame
    inventory: pd.DataFrame
    periods: pd.DataFrame
    levels: pd.DataFrame
    floor: pd.DataFrame
    members: pd.DataFrame
    overrides: dict[str, Any]
    conclusions: dict[str, str]
    floor_conclusion: str
    overlay: str
    notice: str
    issued: pd.Timestamp
    effective: pd.Timestamp

    def plot(self, parameter: str | None = None) -> "Axes":
        """Draw coverage and cost at each level of a parameter, and return the axes.

        By default it is the first that should change, or else the one whose levels move margin most.
        """
        if self.levels.empty:
            raise InputError("No parameter was tried against the backtest, so there is nothing to draw.")
        numeric = self.levels.dropna(subset="level")
        tried = numeric["margin_change"].abs().groupby(numeric["parameter"]).max()
        name = str(parameter or "") or next(
            (name for name in self.overrides if name in tried), str(tried.idxmax())
        )
        if name not in tried:
            hint = suggestion(name, tried.index) or f" Choose from {', '.join(tried.index)}."
            raise InputError(f"No numeric levels of {name!r} were tried.{hint}")
        rows = self.levels[self.levels["parameter"] == name].set_index("level")
        target = self.periods.groupby("division")["target"].first()[rows["division"].iloc[0]]
        return drawn(lambda: _levels_chart(rows, name, target, self.overrides.get(name)))


def _levels_chart(rows: pd.DataFrame, name: str, target: float, proposed: float | None) -> Any:
    from ficcmodel.reporting.authoring import charts

    top, bottom = charts.panels(2, height=4.2, sharex=True)
    coverage = pd.DataFrame({title: rows[f"{part}_coverage"] for part, title in _PARTS.items()})
    style = "percent" if rows["value"].str.endswith(("%", "bp")).all() else "number"
    charts.lines(coverage, "Coverage", "percent", "", style, markers=True, ax=top)
    charts.reference(top, target, "Target")
    charts.lines(rows["margin_change"], "Change in margin", "percent", name, style, markers=True, ax=bottom)
    charts.reference(bottom, rows["is_current"].idxmax(), "Current", "x")
    if proposed is not None:
        charts.reference(bottom, proposed, "Proposed", "x")
    return top, bottom


@checked
def parameter_review(
    study: Loaded, *, division: Divisions = None, start: Day = None, end: Day = None
) -> ParameterReviewResult:
    """Choose each reviewed parameter's value in sample, and test it out of sample.

    The period is replayed under its last day's rules, without the Backtesting Charge. A parameter answers for the
    losses of the holdings that it covers. Where those take the portfolios that it moves below the coverage target, it
    is searched until they meet it. That level is proposed if it also meets the target out of sample, and beats raising
    the same money pro rata in both parts. No two changes correct the same shortfall. Bid-ask rates and volumes are
    compared with the `spreads` and `volumes` tables. Nothing is changed.

    Parameters
    ----------
    division
        One or several of the study's divisions. By default, all.
    start, end
        The period, if not the study's. Its last `review.check_share` is kept back for the test.

    References
    ----------
    17 CFR 240.17Ad-22(e)(6)(vi) and (vii). The criteria are the replica's.

    Examples
    --------
    >>> review = study.parameter_review()
    >>> study.with_overrides(review.overrides).margin()
    """
    from ficcmodel.reporting.authoring.notice import basis
    from ficcmodel.reporting.exhibits.parameter_review import verdict_text
    from ficcmodel.validation.parameter_review import proposal
    from ficcmodel.validation.parameter_review.backtested import SCOPE_COLUMNS
    from ficcmodel.validation.parameter_review.levels import LEVEL_COLUMNS
    from ficcmodel.validation.parameter_review.review import parameter_review as reviewed
    from ficcmodel.validation.parameter_review.review import proposed_values

    study = study.over(start, end)
    found = {name: study.shared(reviewed, name) for name in chosen(study, division)}
    floors = {name: review.floor for name, review in found.items() if review.floor}
    notes = [note for floor in floors.values() for note in floor.notes]
    conclusions, reviews = (
        {name: verdict_text(review) for name, review in found.items()},
        list(found.values()),
    )
    last = max(study.run(name).days[-1] for name in found)
    issued, effective = proposal.notice_dates(last, study.parameters.value("review.notice_days", last))
    return ParameterReviewResult(
        verdicts={name: review.status for name, review in found.items()},
        summary=tuple(verdict_line(name, found[name].status, text) for name, text in conclusions.items()),
        notes=notes_on(study, found, notes),
        recommendations=stacked({name: _advice(review, study.parameters) for name, review in found.items()}),
        inventory=stacked({name: review.inventory for name, review in found.items()}),
        periods=stacked({name: _periods(review) for name, review in found.items()}).reindex(
            columns=["division", *_PERIODS.split()]
        ),
        levels=stacked({name: _levels(review, study.parameters) for name, review in found.items()})
        .reindex(columns=["division", "parameter", *LEVEL_COLUMNS, "value", *SCOPE_COLUMNS, "result"])
        .astype({"is_current": bool, "parameter": str, "value": str}),
        floor=stacked({name: floor.levels for name, floor in floors.items()}),
        members=stacked({name: _members(review, study.parameters) for name, review in found.items()}),
        overrides=proposed_values(reviews),
        conclusions=conclusions,
        floor_conclusion=" ".join(
            [*(floor.conclusion for floor in floors.values()), *(n.message for n in notes)]
        ),
        overlay=proposal.overlay_text(reviews, effective, basis(study)),
        notice=proposal.notice_text(reviews, study.parameters, issued, effective, basis(study)),
        issued=pd.Timestamp(issued),
        effective=pd.Timestamp(effective),
    )


def _shown(parameters: Parameters, name: str, value: Any) -> str:
    return "" if value is None else units.show(value, parameters[name].unit)


def _advice(review: "Review", parameters: Parameters) -> pd.DataFrame:
    from ficcmodel.validation.parameter_review.backtested import subjects

    holdings = {name: subject.get("holdings", "model") for name, subject in subjects(review.division).items()}
    return pd.DataFrame(
        {
            "parameter": found.name,
            "decision": found.decision,
            "current": _shown(parameters, found.name, found.current),
            "proposed": _shown(parameters, found.name, found.proposed),
            "reason": found.reason,
            "check": found.check,
            "title": found.title,
            "holdings": holdings.get(found.name, ""),
            "cause": found.cause,
            "candidate": _shown(parameters, found.name, found.candidate),
            "obstacle": found.obstacle,
            "hindsight": _shown(parameters, found.name, found.hindsight),
        }
        for found in review.recommendations
    )


def _periods(review: "Review") -> pd.DataFrame:
    parts = zip(
        _PARTS,
        (review.split.choose, review.split.check),
        review.current,
        review.proposed,
        review.with_cost or (None, None),
        strict=True,
    )
    return pd.DataFrame(
        {
            "part": part,
            "start": pd.Timestamp(days[0]),
            "end": pd.Timestamp(days[-1]),
            "target": review.target,
            "coverage": current.coverage,
            "proposed_coverage": proposed.coverage,
            "coverage_with_cost": costed.coverage if costed else float("nan"),
            "margin": current.margin,
            "proposed_margin": proposed.margin,
            "rulebook": pd.Timestamp(review.rulebook),
        }
        for part, days, current, proposed, costed in parts
        if len(days)
    )


def _levels(review: "Review", parameters: Parameters) -> pd.DataFrame:
    tables = {
        name: levels.assign(
            value=[_shown(parameters, name, level) for level in levels["level"]],
            result=trial.results,
            level=levels["level"] if parameters[name].is_number else float("nan"),
        )
        for name, trial in review.trials.items()
        if (levels := trial.levels) is not None
    }
    return stacked(tables, "parameter")


def _members(review: "Review", parameters: Parameters) -> pd.DataFrame:
    tables = {
        name: members.set_axis([_shown(parameters, name, level) for level in levels["level"]], axis=1).melt(
            var_name="value", value_name="margin", ignore_index=False
        )
        for name, trial in review.trials.items()
        if (members := trial.members) is not None and (levels := trial.levels) is not None
    }
    return stacked(tables, "parameter")
