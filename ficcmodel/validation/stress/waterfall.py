"""Who bears the loss in a day's worst default."""

from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.validation.stress.cover import tightest
from ficcmodel.validation.stress.measurement import StressTest
from ficcmodel.validation.stress.wrong_way import written_off


def waterfall(test: StressTest, day: int) -> dict[str, Any]:
    """The default that takes the largest share of the others' deposits on a day, in dollars; empty if none has a cost.

    `loss` is that of the family's losing portfolios, `wrong_way` included. It falls on their `own_deposits`, and the
    `deficiency` on the survivors' deposits (`resources`), which bear the `mutualized` part and keep what is `left`.
    The rest is `uncovered`.
    """
    found = test.on(day)
    worst = tightest(found.family_deficiencies, found.family_deposits)
    if not worst.families:
        return {}
    losses = np.maximum(found.deposits - found.at_risk - found.pnl[worst.scenario], 0)
    losing = (found.family == worst.families[0]) & (losses > 0)
    loss, mutualized = float(losses[losing].sum()), min(worst.deficiency, worst.resources)
    scenario = found.scenarios[worst.scenario]
    return {
        "date": pd.Timestamp(test.run.days[day]),
        "family": str(test.families[worst.families[0]]),
        "scenario": scenario.title,
        "is_historical": scenario.row is not None,
        "loss": loss,
        "wrong_way": float(written_off(test.view, day)[losing].sum()),
        "own_deposits": loss - worst.deficiency,
        "deficiency": worst.deficiency,
        "resources": worst.resources,
        "mutualized": mutualized,
        "uncovered": worst.deficiency - mutualized,
        "left": worst.resources - mutualized,
        "ratio": worst.ratio,
    }
