"""The review's conclusion on one parameter, and the two parts of the period that it rests on."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ficcmodel.base.arrays import Days
from ficcmodel.base.wording import parameter_words
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest import observed

Decision = Literal["keep", "change", "mended_elsewhere", "unresolved", "not_assessed"]
NOT_IN_FORCE = "It is not in force."
SLIGHT = "The target is missed by too few deficiencies to support a new level"


def title_of(name: str) -> str:
    """A parameter's title, as it starts a line."""
    said = parameter_words(name)
    return said[:1].upper() + said[1:]


@dataclass(frozen=True)
class Recommendation:
    """`reason` is what the in-sample days showed and `check` what the out-of-sample ones did.

    A level that misses the target is never kept. It is changed to `proposed`, or `mended_elsewhere` by another
    parameter's change, or else `unresolved`. `unsettled` marks a bid-ask rate or volume that is kept although the
    two parts disagree. For a level that misses the target, `cause` says which holdings made the losses,
    `candidate` is the level chosen in sample, and `obstacle` names the test that stopped a change. `hindsight` is a
    level that meets the target in both parts, but that the data could not confirm.
    """

    name: str
    title: str
    current: Any
    decision: Decision
    reason: str
    check: str = ""
    proposed: Any = None
    unsettled: bool = False
    cause: str = ""
    candidate: Any = None
    obstacle: str = ""
    hindsight: Any = None


@dataclass(frozen=True, eq=False)
class Split:
    """The in-sample days, which `choose`, and the out-of-sample, which `check`. No liquidation period spans both."""

    choose: Days
    check: Days


def split_period(run: Run) -> Split:
    """Keep back the last `review.check_share` of the backtest days, and leave a horizon's gap before them."""
    rules, days = run.parameters.on(run.days[-1]), run.days[np.asarray(observed(run).any(axis=1))]
    cut = len(days) - round(len(days) * rules["review.check_share"])
    return Split(days[: max(cut - rules["backtest.horizon_days"], 0)], days[cut:])
