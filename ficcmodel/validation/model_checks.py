"""The checks that the model documents make on a run's last day."""

import pandas as pd

from ficcmodel.deposits.engine import amount
from ficcmodel.deposits.nscc.collateral import check_collateral
from ficcmodel.engine.explanation import Step
from ficcmodel.engine.run import Run


def explanation_check(run: Run, tree: Step, portfolio: int) -> tuple[str, float]:
    """`pass` or `fail`, and the most dollars by which a step of `tree` misses its parts or its top the deposit."""
    deposit = amount(run, "required_fund_deposit")[-1, portfolio]
    residual = max(abs(round(tree.value - deposit, 2)), *(abs(step.residual) for _, step in tree.walk()))
    return "fail" if residual else "pass", residual


def collateral_check(run: Run) -> tuple[pd.DataFrame, int, int]:
    """The tests of `check_collateral`, largest shortfall first; then the numbers of portfolios that fail one, and
    that are on record."""
    tests = check_collateral(run)
    tests = tests[tests["date"] == run.days[-1]].sort_values("shortfall", ascending=False, kind="stable")
    return tests, tests["portfolio"][~tests["passed"]].nunique(), tests["portfolio"].nunique()
