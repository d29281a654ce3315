"""How often the tests reject a correct model (size) and a faulty one (power), by seeded simulation."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, Floats, as_days
from ficcmodel.validation.statistics import dependence, frequency, overlap, tails
from ficcmodel.validation.statistics.battery import corrected_scores, run_tests, textbook_scores
from ficcmodel.validation.statistics.result import Scores
from ficcmodel.validation.statistics.sample import Criteria, Hits, Sample


@dataclass(frozen=True)
class DataGeneratingProcess:
    """Daily moves with a known distribution, and a constant margin against their overlapping sums.

    Members load on one market factor, every fourth of them short, with `correlation` between any two.
    degrees: of Student's t, whose shocks all members share; None is normal.
    excess: the true exception rate as a multiple of the one allowed.
    turbulence: how many times more volatile one month in ten is, which the margin ignores.
    """

    members: int = 1
    degrees: float | None = None
    excess: float = 1.0
    turbulence: float = 1.0
    correlation: float = 0.6

    def usage(self, days: int, trials: int, criteria: Criteria, seed: int) -> Floats:
        """Loss over margin, trials × days × members."""
        random = np.random.default_rng(seed)
        shape = (trials, days + criteria.horizon)
        sides = np.where(np.arange(self.members) % 4 == 3, -1.0, 1.0)
        moves = np.sqrt(1 - self.correlation) * random.standard_normal((*shape, self.members))
        moves += np.sqrt(self.correlation) * random.standard_normal((*shape, 1)) * sides
        if self.degrees is not None:
            moves /= np.sqrt(random.chisquare(self.degrees, (*shape, 1)))
        turbulent = np.repeat(random.random((trials, shape[1] // 21 + 1)) < 0.1, 21, axis=1)[:, : shape[1]]
        moves[turbulent] *= self.turbulence
        walk = np.cumsum(moves, axis=1, out=moves)
        losses = walk[:, criteria.horizon :] - walk[:, : -criteria.horizon]
        return np.asarray(losses / np.quantile(losses, 1 - self.excess * criteria.rate))


MEMBERS = 8
CORRECT = {"Normal": DataGeneratingProcess(), "Fat tails": DataGeneratingProcess(degrees=4)}
FAULTY = {
    "Twice the exceptions": DataGeneratingProcess(excess=2),
    "Three times": DataGeneratingProcess(excess=3),
    "Ignores volatility": DataGeneratingProcess(turbulence=3),
    "Ignores extreme tails": DataGeneratingProcess(degrees=1.5),
}


def rejection_rates(
    process: DataGeneratingProcess, days: int, trials: int, criteria: Criteria, seed: int = 1
) -> pd.DataFrame:
    """The share of trials in which each test fails the model: tests × (`textbook`, `corrected`).

    As in a report, being too safe is not a failure. `any_member` is the binomial test of each member, failed
    if one fails. `interval` is how often the true coverage lies outside the interval.
    """
    usage = process.usage(days, trials, criteria, seed)
    exceptions = usage > 1
    x, n = exceptions.sum(axis=(1, 2)), np.full(trials, days * process.members)
    members = Hits.of(exceptions.transpose(1, 0, 2).reshape(days, -1))
    member_effect = dependence.series_effect(members, criteria)
    logs = np.log(usage, where=exceptions, out=np.zeros(usage.shape)).sum(axis=(1, 2))
    if process.members == 1:
        effect, timing = member_effect, members
        textbook = textbook_scores(members, logs, criteria)
    else:
        seen = np.ones(usage.shape[1:], dtype=bool)
        effect = np.array([dependence.pooled_effect(u > 1, seen, u, criteria) for u in usage])
        timing = Hits.of(np.transpose([overlap.worst_days(e, seen, criteria) for e in exceptions]))
        textbook = {
            "binomial": frequency.binomial(x, n, criteria.rate),
            "kupiec": frequency.kupiec(x, n, criteria.rate),
            "shortfall": frequency.shortfall_size(logs, x, criteria.pareto_index),
        }
    corrected = corrected_scores(x, n, effect, logs, timing, criteria)
    multiple = tails.shortfall_multiple(criteria.rate, criteria.tail_index)
    ratios = usage.sum(axis=(1, 2), where=exceptions) / multiple
    for scores, divisor in ((textbook, 1.0), (corrected, effect)):
        scores["expected_shortfall"] = tails.expected_shortfall(
            ratios, n, criteria.rate, criteria.tail_index, divisor
        )
    if process.members == 1:
        textbook["first_failure"] = frequency.first_failure(members, criteria.rate)
        corrected["first_failure"] = frequency.early_failure(members, criteria.rate)
    unsafe = {
        "kupiec": x >= n * criteria.rate,
        "first_failure": frequency.first_failure_day(timing) * criteria.rate <= 1,
    }

    def rates(scores: dict[str, Scores], pooled: Floats, each: Floats, tests: int) -> dict[str, float]:
        failed = {k: (s.p_value < criteria.significance) & unsafe.get(k, True) for k, s in scores.items()}
        if process.members > 1:
            p_values = frequency.binomial(members.count, members.length, criteria.rate, each).p_value
            failed["any_member"] = p_values.reshape(trials, -1).min(axis=1) * tests < criteria.significance
        low, high = frequency.coverage_interval(x, n, criteria.significance, pooled)
        truth = 1 - process.excess * criteria.rate
        failed["interval"] = (truth < low) | (truth > high)
        return {key: float(flags.mean()) for key, flags in failed.items()}

    ours = rates(corrected, effect, member_effect, process.members)
    book = rates(textbook, np.ones(1), np.ones(1), 1)
    return pd.DataFrame({"textbook": book, "corrected": ours}, index=list(ours))


def changing_rejection_rates(
    process: DataGeneratingProcess, observed: Flags, trials: int, criteria: Criteria, seed: int = 1
) -> "pd.Series[float]":
    """The share of trials in which each corrected test fails the model, as members join and leave.

    `observed` is days × the process's members, with someone present on every day.
    """
    days, names, margin = (
        as_days(np.arange(len(observed))),
        pd.RangeIndex(process.members),
        np.ones(observed.shape),
    )
    failed = [
        {
            key: test.verdict == "fail"
            for key, test in run_tests(Sample(days, names, margin, -usage, observed), criteria)[2].items()
        }
        for usage in process.usage(len(observed), trials, criteria, seed)
    ]
    return pd.DataFrame(failed).mean()


def error_rates(criteria: Criteria, days: int, effort: int = 1) -> pd.DataFrame:
    """`rejection_rates` of every process, for one portfolio and for `MEMBERS`: one row a process and test.

    The column `world` names the process.

    Size gets more trials than power, as it is held to a limit. `effort` multiplies both. `error` is the
    standard error of the corrected rate.
    """
    parts = []
    for members, size_trials, power_trials in ((1, 1000, 400), (MEMBERS, 500, 100)):
        for name, process in (CORRECT | FAULTY).items():
            if process.excess > 1 and process.excess * criteria.rate >= 0.5:
                continue  # So many exceptions would need a margin below zero.
            trials = effort * (size_trials if name in CORRECT else power_trials)
            rates = rejection_rates(replace(process, members=members), days, trials, criteria)
            rates = rates.rename_axis("test").reset_index()
            parts.append(rates.assign(members=members, world=name, correct=name in CORRECT, trials=trials))
    table = pd.concat(parts, ignore_index=True)
    return table.assign(error=np.sqrt(table["corrected"] * (1 - table["corrected"]) / table["trials"]))
