"""The backtest's episodes, with the story of the leading ones."""

import pandas as pd

from ficcmodel.validation.backtest import deficiencies
from ficcmodel.validation.backtest.review import BacktestReview
from ficcmodel.validation.findings import causes
from ficcmodel.validation.findings.episodes import Episode, find_episodes
from ficcmodel.validation.study import Study

TOLD = 3
"""The episodes of a division whose losses are attributed."""


def told_episodes(study: Study, name: str, review: BacktestReview) -> pd.DataFrame:
    """One row an episode of a division or of the `series`, largest first: the fields of `Episode`, and for the first
    `TOLD` of a division the main `source` of loss in a few words and the `cause` in sentences."""
    found = find_episodes(review, lambda key: study.parameters.value(key, review.daily.index[-1]))
    table = pd.DataFrame([vars(own) for own in found], columns=list(Episode.__dataclass_fields__))
    table = table.assign(source="", cause="")
    for row, episode in enumerate([] if name == "series" else found[:TOLD]):
        run = study.run(name)
        losses = causes.attributed(run, deficiencies(run) * episode.holds(run.days)[:, None])
        sentences = (
            causes.factors_text(losses, review.assessment.criteria.horizon),
            causes.books_text(run, losses),
            causes.pace_text(run, episode, losses),
        )
        table.loc[row, ["source", "cause"]] = [causes.main_source(losses), " ".join(filter(None, sentences))]
    return table
