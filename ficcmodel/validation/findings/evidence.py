"""What the checks of one division look at."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.notes import Note
from ficcmodel.base.wording import percent
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest.review import BacktestReview
from ficcmodel.validation.challengers import Benchmark
from ficcmodel.validation.findings.episodes import Episode, find_episodes
from ficcmodel.validation.issue_risk.analysis import RisksNotInVar
from ficcmodel.validation.parameter_review.review import Review
from ficcmodel.validation.procyclicality import Procyclicality
from ficcmodel.validation.sensitivity.analysis import Sensitivity
from ficcmodel.validation.stress.program import StressProgram


@dataclass(frozen=True, eq=False)
class DivisionEvidence:
    """The results of the other analyses. A check whose analysis is None is not assessed.

    faults: the notes of reading and checking the inputs. fallbacks: those of the margin run.
    durations: `mortgage_durations.duration_check`.
    disclosures: the division's rows of `compare_with_disclosures`, or why there are none to compare.
    """

    run: Run
    faults: tuple[Note, ...]
    fallbacks: tuple[Note, ...]
    backtest: BacktestReview
    benchmark: Benchmark | None = None
    cycle: Procyclicality | None = None
    stress: StressProgram | None = None
    sensitivity: Sensitivity | None = None
    review: Review | None = None
    durations: pd.DataFrame | None = None
    disclosures: pd.DataFrame | str = "No file of published results was given."
    not_in_var: RisksNotInVar | None = None

    @property
    def as_of(self) -> np.datetime64:
        """The last day of the period."""
        return np.datetime64(self.run.days[-1], "D")

    @cached_property
    def episodes(self) -> list[Episode]:
        """The backtest's deficiencies in episodes, the largest first."""
        return find_episodes(self.backtest, self.value)

    @property
    def day_word(self) -> str:
        """What an observation of the backtest is called."""
        return "portfolio-day" if self.run.shape[1] > 1 else "day"

    def of_days(self, share: float) -> str:
        """Coverage in words: `99.47% of days`, or of portfolio-days if there are several portfolios."""
        return f"{percent(share, 2)} of {self.day_word}s"

    def value(self, name: str) -> Any:
        """A parameter on the last day."""
        return self.run.parameters.value(name, self.as_of)

    def lowest(self, name: str) -> Any:
        """The lowest value that a parameter took in the period."""
        return self.run.parameters.daily(name, self.run.days[self.run.first :]).min().item()
