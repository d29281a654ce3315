"""One event makes one finding: which raised checks are symptoms of another."""

from dataclasses import replace

from ficcmodel.validation.backtest.review import run_sample
from ficcmodel.validation.findings import data, outcomes, robustness
from ficcmodel.validation.findings.check import RAISED, Check, CheckResult
from ficcmodel.validation.findings.episodes import Stretch, whole_period, worst_year
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.statistics.battery import assess

_RETESTED = (outcomes.clustering, outcomes.shortfall, outcomes.portfolios)


def events(evidence: DivisionEvidence, results: list[CheckResult]) -> dict[str, tuple[Stretch, list[str]]]:
    """By the id of the check that leads each event: its days, and the ids of the other checks that it explains.

    A miss over the whole period explains every other check of the deficiencies. Otherwise a 12-month miss and a
    material episode are two events, unless the episode lies in those months. It then leads if it has most of their
    deficiencies. An event explains a statistical test that no longer rejects once its days are left out. The one that
    holds the largest episode also explains clustering and the size of shortfalls, which that episode would tell again.
    """
    review, division = evidence.backtest, evidence.run.division
    raised = {result.id for result in results if result.outcome in RAISED}

    def ids(*checks: Check) -> list[str]:
        return [check.id(division) for check in checks if check.id(division) in raised]

    yearly, episode = ids(outcomes.yearly_coverage), ids(outcomes.episode)
    found: dict[str, tuple[Stretch, list[str]]] = {}
    if whole := ids(outcomes.coverage):
        found[whole[0]] = (
            whole_period(review),
            [*yearly, *episode, *ids(outcomes.backtesting_charge, *_RETESTED)],
        )
    else:
        year, largest = worst_year(review), outcomes.leading_episode(evidence)
        if yearly and year:
            found[yearly[0]] = year, []
        if episode and largest:
            if not (year and year.holds([largest.peak])[0]):
                found[episode[0]] = largest, []
            elif outcomes.dominates(evidence, largest, year):
                found = {episode[0]: (largest, yearly)}
            else:
                found[yearly[0]][1].extend(episode)
        pending = [check for check in _RETESTED if ids(check)]
        for stretch, explained in found.values():
            if stretch.holds([evidence.episodes[0].peak])[0]:
                explained += ids(*(check for check in pending if check is not outcomes.portfolios))
                pending = [check for check in pending if check is outcomes.portfolios]
            if pending:
                rest = _without(evidence, stretch)
                explained += ids(*(check for check in pending if check.judge(rest)[0] not in RAISED))
                pending = [check for check in pending if check.id(division) not in explained]
    for jumps in ids(data.irregular_prices):
        if leads := [lead for lead, (stretch, _) in found.items() if data.only_jumps_in(evidence, stretch)]:
            found[leads[0]][1].append(jumps)
    return found


def symptoms(
    evidence: DivisionEvidence, results: dict[str, CheckResult], joined: dict[str, str]
) -> dict[str, str]:
    """Raised checks that only restate a finding at least as grave, each with that finding's id.

    `joined` has the checks that are already part of an event. A VaR Charge that misses the target alone restates a
    miss of the VaR model or of the deposit. So does a parameter review that finds a shortfall and proposes nothing.
    A slight miss of the VaR model restates a miss of the deposit without its Backtesting Charge.
    """
    review, division = evidence.review, evidence.run.division
    misses = (outcomes.coverage, outcomes.yearly_coverage, outcomes.backtesting_charge)
    restates: dict[Check, tuple[Check, ...]] = {}
    if results[outcomes.var_model.id(division)].outcome == "low":
        restates[outcomes.var_model] = (outcomes.backtesting_charge,)
    restates[robustness.challenger] = (outcomes.var_model, *misses)
    if review and not review.changes and not review.misses_with_cost:
        restates[robustness.calibration] = (*misses, outcomes.portfolios)
    rank = {name: RAISED.index(own.outcome) for name, own in results.items() if own.outcome in RAISED}
    found: dict[str, str] = {}
    for check, others in restates.items():
        name = check.id(division)
        leads = [(joined | found).get(other.id(division), other.id(division)) for other in others]
        if name in rank and (graver := [lead for lead in leads if rank.get(lead, len(RAISED)) <= rank[name]]):
            found[name] = graver[0]
    return found


def _without(evidence: DivisionEvidence, stretch: Stretch) -> DivisionEvidence:
    sample = run_sample(evidence.run)
    rest = assess(sample.where(~stretch.holds(sample.days)), evidence.backtest.assessment.criteria)
    return replace(evidence, backtest=replace(evidence.backtest, assessment=rest))
