"""A finding's cause, effect and remedy, worked out from the evidence."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars
from ficcmodel.base.wording import counted, day, listing, money, percent
from ficcmodel.validation.backtest import deficiencies, liquidation_pnl, observed, shortfall
from ficcmodel.validation.findings import causes, outcomes, robustness, soundness
from ficcmodel.validation.findings.check import RAISED, CheckResult
from ficcmodel.validation.findings.episodes import Episode, Stretch, coverage_of, whole_period, worst_year
from ficcmodel.validation.findings.events import events
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.remedies import RESTORED, Trial, remedy_table, try_remedies, unfloored_var

_SPECIFICATION = (soundness.horizon, soundness.confidence, soundness.scaling, soundness.rule_values)


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """One division's checks, explained.

    remedies: by the id of a finding on coverage, its days and their `remedy_table`.
    episodes: `episode_table`.
    """

    results: list[CheckResult]
    remedies: dict[str, tuple[Stretch, pd.DataFrame]]
    episodes: pd.DataFrame

    def with_result(self, result: CheckResult) -> "Diagnosis":
        """This diagnosis with one check's result replaced."""
        return replace(self, results=[result if own.id == result.id else own for own in self.results])


def diagnose(
    evidence: DivisionEvidence, results: list[CheckResult], trials: Callable[[], list[Trial]] | None = None
) -> Diagnosis:
    """Join the checks that one event raised, and explain the findings. Remedies are tried only if one needs them.

    trials: gives the result of `try_remedies`, where the caller keeps it.
    """
    explain, division = _Explanations(evidence, trials), evidence.run.division
    by_id, remedies = {result.id: result for result in results}, {}
    for lead, (stretch, explained) in events(evidence, results).items():
        gravest = min((by_id[name] for name in (lead, *explained)), key=lambda own: RAISED.index(own.outcome))
        by_id |= {name: replace(by_id[name], part_of=lead) for name in explained}
        remedies[lead] = stretch, remedy_table(explain.trials, stretch)
        by_id[lead] = explain.event(by_id[lead], gravest, *remedies[lead])
    others = {outcomes.var_model: explain.var_model, robustness.cover_one: explain.fund}
    for check, explanation in (others | dict.fromkeys(_SPECIFICATION, explain.specification)).items():
        if (result := by_id.get(check.id(division))) and result.outcome in RAISED:
            by_id[result.id] = explanation(result)
    return Diagnosis(list(by_id.values()), remedies, episode_table(evidence))


def episode_table(evidence: DivisionEvidence) -> pd.DataFrame:
    """One row an episode, the largest first: the fields of `Episode`, and the `cause` of each material one."""
    run, found = evidence.run, evidence.episodes
    table = pd.DataFrame([vars(episode) for episode in found], columns=list(Episode.__dataclass_fields__))
    named = [
        causes.main_source(causes.attributed(run, _short_in(evidence, own))) if own.is_material else ""
        for own in found
    ]
    return table.assign(cause=named)


def _short_in(evidence: DivisionEvidence, stretch: Stretch) -> Dollars:
    return deficiencies(evidence.run) * stretch.holds(evidence.run.days)[:, None]


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _cost(cost: float, share: float) -> str:
    return f"{percent(abs(share))} {'less' if cost < 0 else 'more'} margin ({money(abs(cost))} on the average day)"


class _Explanations:
    def __init__(self, evidence: DivisionEvidence, trials: Callable[[], list[Trial]] | None) -> None:
        self._trials = trials
        self.evidence, self.run, self.review = evidence, evidence.run, evidence.backtest
        self.criteria = evidence.backtest.assessment.criteria

    @cached_property
    def trials(self) -> list[Trial]:
        return self._trials() if self._trials else try_remedies(self.run, soundness.altered(self.run))

    def cause(self, short: Dollars, stretch: Stretch) -> tuple[str, str]:
        """The main source of loss in a few words, and the cause in full."""
        table = causes.attributed(self.run, short)
        lag = causes.pace_text(self.run, stretch, table)
        factors = causes.factors_text(table, int(np.count_nonzero(short)), self.criteria.horizon)
        source = f"The losses came mainly from {causes.main_source(table)}"
        source += ", and the VaR Charge did not keep pace with their volatility." if lag else "."
        return source, _sentences(factors, causes.books_text(self.run, short), lag)

    def event(
        self, result: CheckResult, gravest: CheckResult, stretch: Stretch, table: pd.DataFrame
    ) -> CheckResult:
        """A miss of the target, or an episode, with the severity of the gravest check that it raised."""
        inside = [own for own in self.evidence.episodes if stretch.holds([own.peak])[0]]
        source, cause = self.cause(_short_in(self.evidence, stretch), stretch)
        daily, year = stretch.of(self.review.daily), worst_year(self.review)
        peak = daily.iloc[int(daily["deficiency"].argmax())]
        effect = f"On the worst day, {day(peak.name)}, losses passed margin by {money(peak['deficiency'])}"
        effect += (
            f", or {percent(peak['deficiency'] / peak['margin'], 0)} of all deposits."
            if peak["margin"]
            else "."
        )
        condition = result.evidence
        if isinstance(stretch, Episode):
            title = f"One episode, in {stretch.name}, left losses of {money(stretch.peak_deficiency)} beyond margin"
            lead = f"One episode, in {stretch.name}, had {stretch}."
        else:
            title = f"Coverage in {stretch.name} was {percent(coverage_of(daily), 2)}, below the target"
            lead = outcomes.miss_text(self.evidence, stretch)
            if year and year != stretch:
                condition += f" It was {percent(coverage_of(year.of(self.review.daily)), 2)} in {year.name}."
            if inside:
                dated = [f"{own.name} ({money(own.peak_deficiency)})" for own in inside[:3]]
                condition += f" The largest episodes, with their worst day's total, were in {listing(dated)}."
        tried, advice = self.remedy(stretch, table)
        return replace(
            result,
            outcome=gravest.outcome,
            title=title,
            evidence=condition,
            cause=cause,
            effect=f"{effect} In a default, a loss beyond margin falls on the clearing house and the other members.",
            recommendation=_sentences(*tried, advice),
            brief=_sentences(
                lead, "" if gravest.id == result.id else gravest.evidence, source, effect, *tried
            ),
            action=advice,
        )

    def remedy(self, stretch: Stretch, table: pd.DataFrame) -> tuple[list[str], str]:
        """What the remedies worth naming would have done, and the advice.

        An episode is judged by its worst day, and a miss of the target by its deficiencies. The rules' own remedy is
        named first, and advised if it is enough. Another is advised only if it beats raising margin evenly: the
        cheapest that is enough, or else the one that does most.
        """
        by_size = isinstance(stretch, Episode)
        measure = "peak_deficiency" if by_size else "deficiencies"
        count, tried = stretch.of(self.review.daily)["observations"].sum(), table.iloc[1:]
        helpful = tried[tried[measure] < table[measure].iloc[0]]
        helpful = helpful.assign(
            enough=helpful[measure] == 0 if by_size else self.criteria.met(helpful[measure], count),
            given=helpful["adopted"].notna() | (helpful["remedy"] == RESTORED),
            efficient=helpful[measure] < helpful[f"{measure}_evenly"],
        )
        given, efficient = helpful[helpful["given"]], helpful[helpful["efficient"]]
        ranked = [
            *given.index[given["enough"]],
            *efficient[efficient["enough"]].sort_values("cost").index,
            *efficient.sort_values([measure, "cost"]).index,
        ]
        texts = []
        for _, row in helpful.loc[list(dict.fromkeys([*given.index[:1], *ranked[:1]]))].iterrows():
            if by_size:
                outcome = f"the worst day's total would have been {money(row[measure])}"
            else:
                outcome = f"coverage in {stretch.name} would have been {percent(row['coverage'], 2)}"
            texts.append(f"With {row['remedy']}, {outcome}, for {_cost(row['cost'], row['cost_share'])}.")
        if not ranked:
            texts.append(
                "No remedy tried would have done better than raising all deposits evenly at the same cost."
            )
            return (
                texts,
                f"Raise margin against the risk seen in {stretch.name}, or record that the fund bears it.",
            )
        row = helpful.loc[ranked[0]]
        if row["remedy"] == RESTORED:
            advice = "Restore the specified parameters."
        elif pd.notna(row["adopted"]) and row["adopted"] <= self.run.days[-1]:
            advice = f"Keep {row['remedy']}, which has applied since {day(row['adopted'])}."
        elif pd.notna(row["adopted"]):
            advice = f"Apply {row['remedy']}, which the rules require from {day(row['adopted'])}."
        else:
            advice = f"Test {row['remedy']} on other periods, and adopt it if the gain holds."
        if not row["enough"]:
            advice += (
                " It is not enough alone, so margin the remaining risk or record that the fund bears it."
            )
        return texts, advice

    def var_model(self, result: CheckResult) -> CheckResult:
        """The VaR model's own misses, and what makes up for them."""
        run, charges, base = self.run, self.review.charges, self.trials[0].model
        assert charges is not None
        short = np.where(observed(run), shortfall(unfloored_var(run), liquidation_pnl(run)), 0.0)
        year = base.groupby(pd.DatetimeIndex(base.index).year)["deficiencies"].sum()
        worst = pd.Period(str(year.idxmax()), "Y")
        stretch = Stretch(str(worst), worst.start_time, worst.end_time)
        cause = (
            f"Of its {year.sum():,} misses, {year.max():,} were in {worst}. {self.cause(short, stretch)[1]}"
        )
        coverage = {name: percent(share, 2) for name, share in charges["coverage"].items()}
        reached = self.review.assessment.meets_target
        lead = (
            "Coverage rests on floors and other charges"
            if reached
            else "Floors and other charges do not close the gap"
        )
        effect = (
            f"{lead}: the VaR Charge covers {coverage['var_charge']} of losses, "
            f"and the whole deposit {coverage['deposit_tested']}."
        )
        best = max(self.trials, key=lambda trial: coverage_of(trial.model))
        tried = "No remedy tried improves the model itself."
        if best is not self.trials[0]:
            tried = (
                f"Of the remedies tried, {best.title} does most: the model and haircuts would have covered "
                f"{percent(coverage_of(best.model), 2)}, for {_cost(best.cost, best.cost_share)}."
            )
        return replace(
            result,
            title=f"The VaR model alone covers only {coverage['var_model']} of losses",
            cause=cause,
            effect=effect,
            recommendation=f"{tried} {result.recommendation}",
            brief=(
                f"The VaR model alone covers only {coverage['var_model']} of losses, or "
                f"{percent(coverage_of(base), 2)} with the haircuts of the positions that it leaves out. {effect}"
            ),
            action=result.recommendation,
        )

    def specification(self, result: CheckResult) -> CheckResult:
        """What the altered parameters do to margin and coverage."""
        names = soundness.altered(self.run)
        if not names or not self.review.assessment.observations:
            return result
        table = remedy_table(self.trials, whole_period(self.review))
        effect = "Restoring them changes no deposit on these days, or could not be tried on them."
        for _, row in table[table["remedy"] == RESTORED].iterrows():
            effect = (
                f"With them restored, coverage would be {percent(row['coverage'], 2)} and not "
                f"{percent(table['coverage'].iloc[0], 2)}, for {_cost(row['cost'], row['cost_share'])}."
            )
        return replace(
            result, cause=f"The run changes these shipped parameters: {listing(names)}.", effect=effect
        )

    def fund(self, result: CheckResult) -> CheckResult:
        """Whose default strains the fund, and the resources that would meet it."""
        assert self.evidence.stress is not None
        daily, limit = self.evidence.stress.daily, self.evidence.value("stress.watch_ratio")
        strained = daily[daily["highest_ratio"] > limit]
        if strained.empty:
            return result
        (family, scenario), days = next(
            iter(strained.value_counts(["highest_family", "highest_scenario"]).items())
        )
        cause = (
            f"One default takes over {percent(limit, 0)} of the others' deposits on {counted(len(strained), 'day')}. "
            f"On {days:,} of them, the worst case is the default "
            f"of {family} in the scenario “{scenario}”."
        )
        top = strained.iloc[int(strained["highest_ratio"].argmax())]
        effect = (
            f"At worst, on {day(top['date'])}, one default takes {percent(top['highest_ratio'], 0)} of the other "
            f"families' deposits. Historical scenarios alone exhaust them on "
            f"{counted(int(daily['exhausted_historical'].sum()), 'day')}."
        )
        needed = (
            f"To stay within {percent(limit, 0)} on that day, the other families' deposits would have to be "
            f"{percent(top['highest_ratio'] / limit - 1, 0)} larger."
        )
        return replace(
            result,
            cause=cause,
            effect=effect,
            recommendation=f"{needed} {result.recommendation}",
            brief=f"{cause} {effect}",
            action=result.recommendation,
        )
