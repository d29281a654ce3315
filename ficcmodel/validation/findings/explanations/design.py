"""Explanations of the findings on the model's parameters and design."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ficcmodel.base.wording import counted, day, listing, money, number, parameter_words, percent
from ficcmodel.deposits.parameter_use import parameters_used
from ficcmodel.validation.backtest import summarize
from ficcmodel.validation.findings import basis_risk, soundness
from ficcmodel.validation.findings.advice import remedy_table
from ficcmodel.validation.findings.check import Check
from ficcmodel.validation.findings.episodes import coverage_of, whole_period
from ficcmodel.validation.findings.explanations.case import Case, Explanation, cost_text
from ficcmodel.validation.findings.outcomes import var_model_name
from ficcmodel.validation.findings.remedies import RESTORED, daily_results, unfloored_var
from ficcmodel.validation.mortgage_durations import duration_outcome
from ficcmodel.validation.sweep import varied


def _specification(check: Check) -> Callable[[Case], Explanation]:
    def explain(case: Case) -> Explanation:
        """What the altered parameters do to margin and coverage."""
        names = [f"the {parameter_words(name)}" for name in soundness.altered(case.run)]
        source = f"The model was run with a change to {listing(names)}."
        if not names:
            source = (
                "The model's parameters are as specified, but the standard that they are held to is stricter."
            )
        effect, remedy = "The effect on coverage could not be measured on these days.", ""
        if names and case.review.assessment.observations:
            table = remedy_table(case.trials, whole_period(case.review), case.evidence)
            effect = "The change moves no deposit on these days, or could not be undone on them."
            for _, row in table[table["remedy"] == RESTORED].iterrows():
                effect = (
                    f"As specified, coverage would be {percent(row['coverage'], 2)} and not "
                    f"{percent(table['coverage'].iloc[0], 2)}."
                )
                remedy = f"The specified values take {cost_text(row['cost'], row['cost_share'])}."
        return Explanation(check.title, source, effect, remedy)

    return explain


def tested_horizon(case: Case) -> Explanation:
    """The backtest again, over the full margin period of risk."""
    evidence, least = case.evidence, case.evidence.value("findings.minimum_horizon_days")
    short = [test for test in ("backtest", "stress") if evidence.lowest(f"{test}.horizon_days") < least]
    shortest = min(evidence.lowest(f"{test}.horizon_days") for test in short)
    effect = (
        "Losses grow with about the square root of time, so they are about "
        f"{percent(1 - (shortest / least) ** 0.5, 0)} too small."
    )
    remedy = ""
    if "backtest" in short:
        full = summarize(varied(case.run, case.run.parameters.overlaid({"backtest.horizon_days": least})))
        if full.observations:
            remedy = (
                f"Over {counted(least, 'day')}, coverage is {percent(full.coverage, 2)} and not "
                f"{percent(case.review.assessment.coverage, 2)}."
            )
    tests = listing("the stress test" if test == "stress" else "the backtest" for test in short)
    source = f"The horizon of {tests} was set below the {least}-day margin period of risk."
    return Explanation(soundness.tested_horizon.title, source, effect, remedy)


def model_share(case: Case) -> Explanation:
    """What supplies the VaR Charge in the model's place."""
    means, coverage = case.charges["mean_amount"], case.charges["coverage"]
    floored, added = soundness.floor_shares(case.run), means["var_charge"] - means["var_model"]
    share = means["var_model"] / means["var_charge"]
    title = f"The VaR model supplies only {percent(share, 0)} of the VaR Charge"
    source = f"Haircuts, floors and add-ons supply {money(added)} of the VaR Charge on the average day."
    if share >= case.evidence.value("findings.minimum_model_share"):
        title = f"A floor sets {percent(floored, 0)} of VaR Charges"
        source = f"Floors exceed the model so often that, with haircuts and add-ons, they add {money(added)} a day."
    effect = (
        f"The backtest says little of the model itself. Before floors, {var_model_name(case.run)} covers "
        f"{case.evidence.of_days(coverage_of(daily_results(case.run, unfloored_var(case.run))))}, and the "
        f"VaR Charge {percent(coverage['var_charge'], 2)}."
    )
    remedy = case.even_rise(unfloored_var(case.run), var_model_name(case.run))
    return Explanation(title, source, effect, remedy)


def repricing(case: Case) -> Explanation:
    """Which books the sensitivities misjudge, and which way."""
    found = case.evidence.benchmark
    assert found is not None
    table = found.revaluation.assign(error=lambda rows: rows["full"] - rows["sensitivities"])
    by_book = table["error"].abs().groupby(table["portfolio"]).sum()
    low, days = table[table["error"] > 0], table["date"].nunique()
    source = (
        f"The sensitivities {'understate' if table['error'].sum() > 0 else 'overstate'} risk on balance, and "
        f"{by_book.idxmax()} accounts for {percent(by_book.max() / by_book.sum(), 0)} of the gap."
    )
    return Explanation(
        f"VaR from sensitivities is {percent(found.aggregate_gap)} from full repricing",
        source,
        f"VaR is too low on {len(low):,} of {len(table):,} portfolio-days, by up to "
        f"{money(max(table['error'].max(), 0))}.",
        f"Full repricing would add {money(low['error'].sum() / days)} on the average day where VaR is too low.",
    )


def durations(case: Case) -> Explanation:
    """Which way the durations err, in the years under review if there are any."""
    assert case.evidence.durations is not None
    found = duration_outcome(case.run, case.evidence.durations)
    rows = found["reviewed"] or [found["worst"]]
    worst = max(rows, key=lambda row: abs(row["gap"]))
    gap = worst["gap"]
    side = "long" if gap > 0 else "short"
    return Explanation(
        f"The model's {worst['holds']} duration was {number(abs(gap), 1)} years too {side} in {worst['year']}",
        f"In {worst['year']} the mortgage model gave {worst['holds']} a duration of {number(worst['model'], 1)} years, "
        f"while its benchmark moved as if it were {number(worst['observed'], 1)}.",
        f"The DV01 of those positions was {'over' if gap > 0 else 'under'}stated by "
        f"{percent(abs(gap / worst['observed']), 0)}, so a hedge that is flat in the model is not flat in the market.",
        "",
    )


def assumed_values(case: Case) -> Explanation:
    """How far the assumed values move margin."""
    run, found = case.run, case.evidence.sensitivity
    assumed, total = soundness.assumed(run), len(parameters_used(run))
    plain = Explanation(
        f"Of the deposit's {total:,} parameters, {len(assumed):,} are assumed",
        "The rules leave these values to the clearing house, and no publication that we hold confirms them.",
        "Deposits, and so coverage, may differ from the clearing house's own.",
        "",
    )
    if found is None or found.ranking.empty:
        return plain
    ranking = found.ranking[found.ranking.index.isin(assumed)]
    sizes = ranking[["uncharged_low", "uncharged_high"]].abs().max(axis=1).nlargest(3)
    if not (sizes > 0).any():
        return plain
    names = [f"the {parameter_words(str(name))}" for name in sizes.index[sizes > 0]]
    return replace(
        plain,
        effect=f"{plain.effect} The largest change tried in one of them moves total margin, before the Backtesting "
        f"Charge, by {percent(sizes.max(), 0)}.",
        remedy=f"Margin depends most on {listing(names)}.",
    )


def observed_prices(case: Case) -> Explanation:
    """How much of the hedged books' result is a model's."""
    assert case.review.prices is not None
    untested, result = case.review.prices.untested, case.review.assessment
    own = result.portfolios.reindex(untested.index).dropna(subset="observations")
    books, least = (
        counted(len(untested), "hedged book"),
        case.evidence.value("backtest.minimum_observed_share"),
    )
    return Explanation(
        f"The backtest lacks observed prices for {books}",
        "Where a security has no daily price, its loss comes from the same model that sets its margin.",
        f"Coverage is unproven for {percent(own['observations'].sum() / max(result.observations, 1), 0)} of all "
        f"observations. In the median such book, the legs offset {percent(untested['offset'].median(), 0)} "
        "of gross P&L.",
        f"The median such book has observed prices for {percent(untested['value_share'].median(), 0)} of its value, "
        f"and needs {percent(least, 0)}.",
    )


def basis(case: Case) -> Explanation:
    """The books that fail for the risk between issues."""
    found = case.evidence.not_in_var
    assert found is not None and found.books is not None
    failing = found.books.failing("basis")
    name, worst = failing.index[0], failing.iloc[0]
    return Explanation(
        f"At observed Treasury prices, margin fails {counted(len(failing), 'book')} that the curve passes",
        "The VaR model prices every issue from one curve, so it misses the basis risk between issues.",
        f"Coverage of {name} falls from {percent(worst['curve_coverage'], 2)} on the curve to "
        f"{percent(worst['clean_coverage'], 2)} at observed prices, with quote noise taken out.",
        f"Meeting the target takes up to {number(np.max(failing['clean_multiple']))} times these books' deposits.",
    )


def not_in_var(case: Case) -> Explanation:
    """The size of the risk between issues."""
    found = case.evidence.not_in_var
    assert found is not None
    material, uncovered = found.material, found.daily["uncovered"]
    return Explanation(
        f"Issue-specific risk is material and not margined in {counted(len(material), 'portfolio')}",
        "The VaR model prices every issue from one curve, and the VaR Floor does not hold the basis risk that is left.",
        f"The VaR Charge of {material.index[0]} would be {percent(material['share'].iloc[0], 0)} higher with it. For "
        f"all portfolios it peaked at {money(uncovered.max())} on {day(uncovered.idxmax())}.",
        f"Margining it would take {cost_text(uncovered.mean(), found.share)}.",
    )


EXPLANATIONS = {
    **{
        check: _specification(check)
        for check in (soundness.horizon, soundness.confidence, soundness.scaling, soundness.rule_values)
    },
    soundness.tested_horizon: tested_horizon,
    soundness.model_share: model_share,
    soundness.repricing: repricing,
    soundness.durations: durations,
    soundness.assumed_values: assumed_values,
    basis_risk.observed_prices: observed_prices,
    basis_risk.basis_risk: basis,
    basis_risk.not_in_var: not_in_var,
}
