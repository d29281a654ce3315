"""Conceptual soundness: the parameters against the rules, and the model against other ways to the same figure.

Floors can hold margin up while the model under them is broken, so these checks do not wait for deficiencies.
"""

import pandas as pd

from ficcmodel.base.arrays import as_day, ratio
from ficcmodel.base.wording import counted, listing, number, parameter_words, percent, words
from ficcmodel.deposits.engine import amount
from ficcmodel.deposits.parameter_use import parameters_used
from ficcmodel.engine.run import Run
from ficcmodel.parameters import load_parameters
from ficcmodel.validation.findings.causes import floor_binds
from ficcmodel.validation.findings.check import CLEAR, NOT_ASSESSED, Outcome, check, excerpt, raised_if
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.mortgage_durations import duration_outcome

AREA = "Conceptual soundness"
NOT_BENCHMARKED = "No day of the period could be compared with the challengers."
_VOLATILITY = "what_if.volatility_multiplier"
_NEUTRAL = {_VOLATILITY: 1, "what_if.correlation_shift": 0, "what_if.volume_multiplier": 1}


def deposit_parameters(run: Run) -> list[str]:
    """The parameters on which the Required Fund Deposit depends, without the what-if switches."""
    return parameters_used(run)


def departures(run: Run) -> pd.DataFrame:
    """The deposit's parameters that differ in the period from a shipped value with status `rule` or `published`.

    One row a parameter, on the last date on which such a difference begins: `used`, `reference`, its `status`
    and `source`.
    """
    shipped, rows = load_parameters().pinned(run.parameters.rules_as_of), {}
    first, last = run.days[run.first], run.days[-1]
    for name in filter(shipped.__contains__, deposit_parameters(run)):
        changes = {
            as_day(dated.effective) for side in (shipped, run.parameters) for dated in side.history(name)
        }
        for day in sorted({first, *(day for day in changes if first < day <= last)}):
            reference = shipped.dated(name, day)
            if (
                reference.status in ("rule", "published")
                and run.parameters.value(name, day) != reference.value
            ):
                shown = run.parameters.show(name, day), shipped.show(name, day)
                rows[name] = (name, *shown, reference.status, reference.source)
    return pd.DataFrame(list(rows.values()), columns=["parameter", "used", "reference", "status", "source"])


def altered(run: Run) -> list[str]:
    """The margin model's specified parameters and what-if switches that the run has changed from those shipped."""
    shipped = load_parameters().pinned(run.parameters.rules_as_of)
    names = {*departures(run)["parameter"], *_NEUTRAL} - {"backtest.horizon_days"}
    names |= {f"{run.division}.var.horizon_days", f"{run.division}.var.confidence"}
    return sorted(n for n in names if (run.parameters.daily(n, run.days) != shipped.daily(n, run.days)).any())


def assumed(run: Run) -> list[str]:
    """The deposit's parameters whose value on the last day is assumed."""
    return [
        name for name in parameters_used(run) if run.parameters.dated(name, run.days[-1]).status == "assumed"
    ]


def floor_shares(run: Run) -> float:
    """The share of the period's portfolio-days with positions on which a floor is above the calculation."""
    held = amount(run, "gross_market_value")[run.first :] > 0
    return float(ratio(floor_binds(run)[run.first :][held].sum(), held.sum()))


@check(
    "horizon",
    AREA,
    "The VaR horizon is shorter than the liquidation period",
    "The VaR horizon is under {findings.minimum_horizon_days}, or under the backtest's, on any day",
    "Restore the horizon. Until then, do not rely on floors to make up the difference.",
)
def horizon(evidence: DivisionEvidence) -> Outcome:
    """The model's horizon against the published liquidation period."""
    name = f"{evidence.run.division}.var.horizon_days"
    used = evidence.lowest(name)
    needed = max(evidence.value("findings.minimum_horizon_days"), evidence.lowest("backtest.horizon_days"))
    text = (
        f"The VaR horizon is {counted(used, 'day')} at its shortest, and the margin period of risk is "
        f"{counted(needed, 'day')}."
    )
    return raised_if(used < needed, "high", text)


@check(
    "test-horizon",
    AREA,
    "The model is tested over too short a liquidation period",
    "The horizon of the backtest or stress test is under {findings.minimum_horizon_days}",
    "Repeat the validation over the full liquidation period: a shorter one flatters every result.",
)
def tested_horizon(evidence: DivisionEvidence) -> Outcome:
    """The tests' horizons against the published liquidation period."""
    used = {name: evidence.lowest(name) for name in ("backtest.horizon_days", "stress.horizon_days")}
    text = "The backtest's horizon is {}, and the stress test's is {}".format(
        *(counted(days, "day") for days in used.values())
    )
    return raised_if(min(used.values()) < evidence.value("findings.minimum_horizon_days"), "high", f"{text}.")


@check(
    "confidence",
    AREA,
    "The VaR confidence level is below the coverage target",
    "The confidence level is under {backtest.coverage_target} on any day",
    "Raise the confidence level to the coverage target or above.",
)
def confidence(evidence: DivisionEvidence) -> Outcome:
    """The model's confidence level against the target that the SEC's rule bounds."""
    name = f"{evidence.run.division}.var.confidence"
    used, target = evidence.lowest(name), evidence.value("backtest.coverage_target")
    text = f"The VaR confidence level is {percent(used, 2)} at its lowest, and the target is {percent(target, 2)}."
    return raised_if(used < target, "high", text)


@check(
    "scaling",
    AREA,
    "The model sees altered market moves or volumes",
    "On any day, a setting alters the volatilities, correlations or volumes that the model sees; high if "
    "it scales market moves down",
    "Remove the what-if setting and validate again: these results are not those of the model as specified.",
)
def scaling(evidence: DivisionEvidence) -> Outcome:
    """The what-if switches, which no rulebook has."""
    run, altered = evidence.run, []
    for name, neutral in _NEUTRAL.items():
        values = set(run.parameters.daily(name, run.days[run.first :]).tolist()) - {neutral}
        altered += [
            f"The {words(name.partition('.')[2])} is {value:g}, not {neutral}." for value in sorted(values)
        ]
    if not altered:
        return CLEAR, "The model sees market moves and volumes unaltered."
    return "high" if evidence.lowest(_VOLATILITY) < 1 else "medium", " ".join(altered)


@check(
    "rule-values",
    AREA,
    "Parameters depart from the rule or the published value",
    "A parameter of the deposit differs from its value in the rule or a publication",
    "Restore each value, or record the rule change or approval that supports it.",
)
def rule_values(evidence: DivisionEvidence) -> Outcome:
    """Departures other than those that the horizon and confidence checks raise."""
    table, division = departures(evidence.run), evidence.run.division
    own = {
        f"{division}.var.horizon_days": horizon,
        f"{division}.var.confidence": confidence,
        "backtest.horizon_days": tested_horizon,
    }
    table = table[
        ~table["parameter"].isin([name for name, other in own.items() if other.judge(evidence)[0] != CLEAR])
    ]
    listed = [
        f"the {parameter_words(str(row.parameter))} is {row.used!s}, not {row.reference!s}"
        for row in table.itertuples()
    ]
    if not listed:
        return CLEAR, "No parameter departs, other than any that has a finding of its own."
    return "medium", f"Against the rule or the published value, {excerpt(listed, '; ')}."


@check(
    "model-share",
    AREA,
    "Floors and haircuts outweigh the VaR model",
    "The VaR model supplies under {findings.minimum_model_share} of the average VaR Charge, or "
    "is above the floors on under {findings.minimum_model_share} of portfolio-days",
    "Review the calibration of the floors and haircuts, and of the model beneath them.",
)
def model_share(evidence: DivisionEvidence) -> Outcome:
    """How much of the VaR Charge the model accounts for."""
    charges = evidence.backtest.charges
    if charges is None or not charges["mean_amount"]["var_charge"] > 0:
        return NOT_ASSESSED, "No backtested day has a VaR Charge."
    means = charges["mean_amount"]
    share, floored = means["var_model"] / means["var_charge"], floor_shares(evidence.run)
    text = (
        f"The VaR model is {percent(share)} of the average VaR Charge, and a floor sets "
        f"{percent(floored)} of the charges."
    )
    return raised_if(min(share, 1 - floored) < evidence.value("findings.minimum_model_share"), "low", text)


@check(
    "repricing",
    AREA,
    "Sensitivities miss full repricing",
    "VaR from sensitivities is over {benchmark.approximation_tolerance} from VaR by full repricing; high "
    "if it is {findings.severe_understatement} too low",
    "Correct the sensitivities or add the terms that they lack, or reprice these positions in full.",
)
def repricing(evidence: DivisionEvidence) -> Outcome:
    """The benchmarking report's comparison with full revaluation."""
    result = evidence.benchmark
    if result is None or result.revaluation.empty:
        return NOT_ASSESSED, NOT_BENCHMARKED
    if result.linear:
        return CLEAR, "Positions are linear in observed prices, so the two agree by construction."
    text = (
        f"Over {len(result.revaluation):,} portfolio-days, VaR from sensitivities is "
        f"{percent(result.aggregate_gap)} from VaR by full repricing."
    )
    if result.on_vendor:
        text += " Some sensitivities are a vendor's and repricing is not, so it includes the gap between the models."
    low = 1 - result.revaluation["sensitivities"].sum() / result.revaluation["full"].sum()
    severe = low >= evidence.value("findings.severe_understatement") and not result.on_vendor
    return raised_if(not result.approximates_well, "high" if severe else "medium", text)


@check(
    "durations",
    AREA,
    "Mortgage durations miss those observed",
    "The mortgage model's durations differ from those that MBS ETFs show by over "
    "{mortgage.duration_check.tolerance} on average, over the last ten years or over the years under review",
    "Replace the model's mortgage sensitivities with a vendor's before relying on the VaR of a hedged book.",
    divisions=("mbsd",),
)
def durations(evidence: DivisionEvidence) -> Outcome:
    """The mortgage model against the benchmarks' own returns."""
    if evidence.run.inputs.market.synthetic:
        return NOT_ASSESSED, "Synthetic benchmarks are no evidence on real durations."
    if evidence.durations is None or evidence.durations.empty:
        return NOT_ASSESSED, "No benchmark has half a year of prices."
    found = duration_outcome(evidence.run, evidence.durations)
    text = (
        f"From {found['first']} to {found['last']}, the model's durations of {listing(found['tested'])} are on average "
        f"{number(found['mean'])} years from those that their benchmarks show."
    )
    if found["reviewed"]:
        text += f" In the years under review the gap is {number(found['reviewed_mean'])} years."
    return raised_if(found["status"] == "watch", "medium", text)


@check(
    "assumed-values",
    AREA,
    "Most parameters are assumed",
    "Over {findings.largest_assumed_share} of the deposit's parameters are neither in the rule nor published",
    "Obtain the clearing house's values for the assumed parameters, or reconcile to its margin statements.",
)
def assumed_values(evidence: DivisionEvidence) -> Outcome:
    """Low, because it limits what the replica says of the real model, and shows no fault."""
    count, total = len(assumed(evidence.run)), len(parameters_used(evidence.run))
    text = f"{percent(count / total, 0)} of the {total:,} parameters behind the deposit are assumed."
    return raised_if(count > evidence.value("findings.largest_assumed_share") * total, "low", text)


CHECKS = (
    horizon,
    tested_horizon,
    confidence,
    scaling,
    rule_values,
    assumed_values,
    model_share,
    repricing,
    durations,
)
