"""What a firm can do about its own book's margin. It does not set the clearing house's rules, so it holds buffers."""

import pandas as pd

from ficcmodel.base.wording import money, percent
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.materiality import materiality


def buffer(own: DivisionEvidence) -> tuple[str, str] | None:
    """The decision to hold a buffer against losses beyond the deposit, and the basis of its amount.

    It is the larger of the last day's worst stress loss beyond margin, and the last day's deposit times the largest
    share by which a day's loss has exceeded its deposit. None if neither is positive.
    """
    deposit, daily = materiality(own.run)["fund"], own.backtest.daily.query("margin > 0")
    stressed = own.stress.latest["cover_1"] if own.stress else 0.0
    if own.stress and own.stress.replay:
        stressed = max(stressed, own.stress.replay.deficiency)
    share = max(daily["deficiency"] / daily["margin"], default=0.0)
    size = max(stressed, share * deposit)
    if not size > 0:
        return None
    basis = (
        f"That and the deposit of {money(deposit)} meet the worst stress loss on the last day's positions."
        if size == stressed
        else f"That is {percent(share, 0)} of the deposit, as the backtest's worst day needed."
    )
    return f"Hold a buffer of {money(size)} beyond the deposit.", basis


def coming_rule(own: DivisionEvidence, remedies: pd.DataFrame) -> tuple[str, str] | None:
    """A title and a decision on the first remedy that the rules adopt after the last day, from a `remedy_table`.

    The amount is the last day's deposit times the remedy's peak share of the deposit.
    """
    later = remedies[(pd.to_datetime(remedies["adopted"]) > own.as_of) & (remedies["peak_cost_share"] > 0)]
    for row in later.head(1).to_dict("records"):
        size = max(row["peak_cost_share"] * materiality(own.run)["fund"], row["last_cost"])
        return (
            f"The clearing house later adopted {row['remedy']}, which raises the deposit",
            f"Set aside {money(size)} for {row['remedy']}. That is its largest past rise, "
            f"{percent(row['peak_cost_share'], 0)}, applied to the last day's deposit.",
        )
    return None
