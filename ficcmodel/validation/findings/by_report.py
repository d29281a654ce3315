"""The checks that one report's evidence decides, and a verdict from them that agrees with the findings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ficcmodel.validation.backtest.review import backtest_review
from ficcmodel.validation.findings import basis_risk, outcomes, robustness, soundness
from ficcmodel.validation.findings.check import NOT_ASSESSED, RAISED, Check, CheckResult
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.study import Study

DEFICIENCIES = outcomes.CHECKS
BACKTEST = (*DEFICIENCIES, basis_risk.observed_prices, basis_risk.basis_risk)
CHALLENGERS = (robustness.challenger, robustness.margin_level, soundness.repricing)
PROCYCLICALITY = (robustness.margin_rise,)
_REMARKS = (
    outcomes.var_model,
    outcomes.backtesting_charge,
    outcomes.margin_credits,
    basis_risk.observed_prices,
)
"""They bear on a part of the deposit or on the evidence, so a low outcome is no miss of the test."""


def judged(study: Study, division: str, checks: Sequence[Check], **results: Any) -> list[CheckResult]:
    """Run `checks` on the division's backtest and on further `results`, which are fields of `DivisionEvidence`."""
    evidence = DivisionEvidence(study.run(division), (), (), study.shared(backtest_review, division))
    evidence = replace(evidence, **results)
    return [check.on(evidence) for check in checks if division in check.divisions]


def verdict(results: Sequence[CheckResult]) -> str:
    """`fail` with a high outcome; `watch` with a medium one, or a low miss of one of the report's own tests; `info` if
    the first check, which leads, could not be assessed; otherwise `pass`."""
    raised = [own for own in results if own.outcome in RAISED]
    if any(own.outcome == "high" for own in raised):
        return "fail"
    if any(own.outcome == "medium" or own.id not in (c.id(own.division) for c in _REMARKS) for own in raised):
        return "watch"
    return "info" if results[0].outcome == NOT_ASSESSED else "pass"


def checks_table(results: Iterable[CheckResult]) -> pd.DataFrame:
    """One row a check."""
    columns = ["division", "id", "title", "criterion", "outcome", "evidence"]
    return pd.DataFrame([vars(result) for result in results], columns=columns)
