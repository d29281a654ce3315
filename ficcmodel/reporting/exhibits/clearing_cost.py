"""The chart of a clearing cost result."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ficcmodel.inputs.tables.accounts import ACCOUNT_TYPES
from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.common import formats

_DEPOSIT = "required_fund_deposit"


def deposit_chart(daily: pd.DataFrame) -> list[Axes]:  # layout
    """The deposit of each type of account: a row an episode, with its futures and, if that differs, without."""
    deposits = daily.pivot(
        index=["episode", "date"], columns=["with_futures", "account_type"], values=_DEPOSIT
    )
    cases = (
        {"": True}
        if deposits[True].equals(deposits[False])
        else {", with futures": True, ", without futures": False}
    )
    episodes = list(daily["episode"].unique())
    axes = charts.panels(len(episodes), len(cases), height=0.5 + 1.75 * len(episodes), sharey="row")
    panels = [(episode, title, case) for episode in episodes for title, case in cases.items()]
    for ax, (episode, title, case) in zip(axes, panels, strict=True):
        lines = deposits[case].loc[episode][list(ACCOUNT_TYPES)].rename(columns=formats.label)
        charts.lines(lines, "Deposit", ax=ax)
        ax.set_title(f"{episode}{title}", loc="left")
        ax.update_datalim([(ax.get_xlim()[0], 0)])
        ax.autoscale_view()
        if key := ax.get_legend():
            key.remove()
    figure: Any = axes[0].figure
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper left", ncols=len(ACCOUNT_TYPES))
    return axes
