"""What an explanation holds, and what it is worked out from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags, ratio
from ficcmodel.base.coverage import allowed_deficiencies
from ficcmodel.base.wording import money, percent
from ficcmodel.validation.backtest import deficiencies, liquidation_pnl, observed, shortfall
from ficcmodel.validation.findings import causes
from ficcmodel.validation.findings.check import CheckResult
from ficcmodel.validation.findings.episodes import Stretch
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.remedies import Trial


def sentences(*parts: str) -> str:
    """The parts that are not empty, joined."""
    return " ".join(filter(None, parts))


def cost_text(cost: float, share: float) -> str:
    """`8.0% more margin ($3.5m on the average day)`."""
    return f"{percent(abs(share))} {'less' if cost < 0 else 'more'} margin ({money(abs(cost))} on the average day)"


@dataclass(frozen=True)
class Explanation:
    """A finding in full sentences, with its figures.

    title: the fact. source: the cause in one sentence, which `cause` gives in full where there is more to say.
    remedy: what would correct it, and at what cost. action: the advice, if not the check's standing one.
    condition, brief: if not the check's evidence, and that with the source and effect.
    """

    title: str
    source: str
    effect: str
    remedy: str
    action: str = ""
    cause: str = ""
    condition: str = ""
    brief: str = ""

    def of(self, result: CheckResult) -> CheckResult:
        """The check's result with these texts."""
        action, condition = self.action or result.recommendation, self.condition or result.evidence
        return replace(
            result,
            title=self.title[:1].upper() + self.title[1:],
            evidence=condition,
            source=self.source,
            cause=self.cause or self.source,
            effect=self.effect,
            recommendation=sentences(self.remedy, action),
            brief=self.brief or sentences(condition, self.source, self.effect),
            action=action,
        )


class Case:
    """One division's evidence. The remedies are tried only when an explanation asks for them."""

    def __init__(self, evidence: DivisionEvidence, trials: Callable[[], list[Trial]]) -> None:
        self.evidence, self.run, self.review = evidence, evidence.run, evidence.backtest
        self.criteria = evidence.backtest.assessment.criteria
        self._trials = trials

    @cached_property
    def trials(self) -> list[Trial]:
        """The result of `try_remedies`."""
        return self._trials()

    @property
    def tried(self) -> list[Trial]:
        """The trials, if any explanation has asked for them."""
        return self.trials if "trials" in vars(self) else []

    @property
    def charges(self) -> pd.DataFrame:
        """The backtest of each charge."""
        assert self.review.charges is not None
        return self.review.charges

    def short_in(self, stretch: Stretch) -> Dollars:
        """The deposit's deficiencies in a stretch, days × portfolios."""
        return deficiencies(self.run) * stretch.holds(self.run.days)[:, None]

    def short_of(self, margin: Dollars) -> Dollars:
        """The deficiencies if `margin` were all that is held."""
        return np.where(observed(self.run), shortfall(margin, liquidation_pnl(self.run)), 0.0)

    def cause(self, short: Dollars, stretch: Stretch | None = None) -> tuple[str, str]:
        """The main source of the deficiencies in one sentence, and their cause in full.

        With a stretch, it also says whether margin kept pace with the market in it.
        """
        table = causes.attributed(self.run, short)
        lag = causes.pace_text(self.run, stretch, table) if stretch else ""
        source = f"The losses came mainly from {causes.main_source(table)}"
        source += ", and the VaR Charge did not keep pace with volatility." if lag else "."
        return source, sentences(
            causes.factors_text(table, self.criteria.horizon), causes.books_text(self.run, table), lag
        )

    def even_rise(
        self, margin: Dollars, what: str, among: Flags | bool = True, pnl: Dollars | None = None
    ) -> str:
        """The rise in `margin`, by one share for all the observations `among`, that would meet the target.

        `pnl` is what it is held against, if not the whole book's.
        """
        seen = observed(self.run) & among
        losses, held = -(liquidation_pnl(self.run) if pnl is None else pnl)[seen], margin[seen]
        usage = np.sort(np.where((held <= 0) & (losses > 0), np.inf, ratio(losses, held)))[::-1]
        rise = usage[allowed_deficiencies(len(usage), self.criteria.target)] - 1
        if not 0 < rise < np.inf:
            return f"The target is {'already met with no' if rise <= 0 else 'met by no pro rata'} increase in {what}."
        cost = rise * held.sum() / seen.any(axis=1).sum()
        return (
            f"Meeting the target takes {percent(rise)} more in {what}, or {money(cost)} on the average day."
        )
