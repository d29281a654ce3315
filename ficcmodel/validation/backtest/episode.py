"""The days around NSCC's largest deficiency."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.deposits.engine import amount, division_named
from ficcmodel.deposits.nscc.summaries import position_losses
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import daily


@dataclass(frozen=True, eq=False)
class DeficiencyEpisode:
    """One portfolio around one deficiency, in dollars.

    days: by date, `volatility_charge`, `gap_risk_charge`, the `deposit` tested, `loss` and `deficiency`; `at` is
    the row of the deficiency. position: the one that lost most: `security`, `side`, |`value`| and `loss`.
    peak: the highest deposit from then on: its `date`, `deposit`, the `column` and `title` of its largest charge,
    and whether that day's rulebook `capped` the Excess Capital Premium. None if the deposit did not rise.
    """

    portfolio: str
    days: pd.DataFrame
    at: int
    position: dict[str, Any]
    peak: dict[str, Any] | None

    def within(self, span: int) -> pd.DataFrame:
        """The rows of `days` at most `span` business days from the deficiency."""
        return self.days.iloc[max(0, self.at - span) : self.at + span + 1]


def largest_episode(run: Run, span: int) -> DeficiencyEpisode:
    """The largest deficiency of an NSCC run that has one, with up to `span` business days on either side."""
    short, deposit = daily.deficiencies(run), daily.deposit_tested(run)
    day, at = (int(i) for i in np.unravel_index(np.argmax(short), short.shape))
    parts = {name: amount(run, name) for name in ("volatility_charge", "gap_risk_charge")}
    parts |= {"deposit": deposit, "loss": -daily.liquidation_pnl(run), "deficiency": short}
    rows = pd.DataFrame(
        {name: part[:, at] for name, part in parts.items()}, pd.DatetimeIndex(run.days, name="date")
    )
    first, end, worst = max(run.first, day - span), day + span + 1, position_losses(run, day, at).iloc[0]
    side = "long" if worst["value"] > 0 else "short"
    position = {"security": worst.name, "side": side, "value": abs(worst["value"]), "loss": worst["loss"]}
    top = day + int(deposit[day:end, at].argmax())
    terms = [c for c in division_named("nscc").charges if c.sign > 0 and c.column != "mark_to_market"]
    largest = max(terms, key=lambda charge: charge.amount(run)[top, at])
    peak = {
        "date": run.days[top],
        "deposit": deposit[top, at],
        "column": largest.column,
        "title": largest.title,
    }
    peak["capped"] = run.rules(top)["nscc.excess_capital.cap.in_force"]
    name = run.book.portfolios.index[at]
    return DeficiencyEpisode(name, rows.iloc[first:end], day - first, position, peak if top > day else None)
