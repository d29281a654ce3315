"""Long backtests, cut into pieces that workers can take."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from ficcmodel.base.notes import Note
from ficcmodel.deposits.engine import open_run
from ficcmodel.engine.run import Run
from ficcmodel.validation.backtest.hindsight import hindsight_notes
from ficcmodel.validation.backtest.price_evidence import PriceEvidence, price_totals
from ficcmodel.validation.dislocation import backtest_both_ways, joined
from ficcmodel.validation.parallel import run_tasks
from ficcmodel.validation.study import Study

_PIECE_DAYS = 1300
"""Each piece repeats the warm-up, so pieces are long. The cuts never depend on the number of workers."""

_Piece = tuple[str, np.datetime64, np.datetime64]
_Done = tuple[pd.DataFrame, tuple[Note, ...], pd.DataFrame]
"""A piece's rows, its notes and its `price_totals`."""


def backtest_history(study: Study, keep_runs: bool = False) -> tuple[pd.DataFrame, list[Note]]:
    """The backtest of every division over the study's period, and the notes on it.

    With `keep_runs`, a period of one piece is worked in the study's own runs, for what-ifs to reuse.
    """
    pieces: list[_Piece] = []
    for division in study.divisions:
        run = study.run(division)
        days = run.days[run.first :]
        parts = np.array_split(days, math.ceil(len(days) / _PIECE_DAYS))
        pieces += [(division, part[0], part[-1]) for part in parts]
    # One extra piece does not repay the start of local workers, each with its own copy of the inputs.
    is_short = len(pieces) <= len(study.divisions) + 1
    if keep_runs and len(pieces) == len(study.divisions):
        done = [_backtest(study.run(division).without_notes()) for division in study.divisions]
    else:
        done = run_tasks(
            replace(study, jobs=1) if is_short else study, _backtest_piece, pieces, "Backtesting"
        )
    tables, notes, totals = zip(*done, strict=True)
    on_prices = []
    for division in study.divisions:
        own = [total for piece, total in zip(pieces, totals, strict=True) if piece[0] == division]
        on_prices += PriceEvidence.of(study.run(division), sum(own[1:], own[0])).notes
    return joined(list(tables)), [*on_prices, *(note for own in notes for note in own)]


def _backtest_piece(study: Study, piece: _Piece) -> _Done:
    return _backtest(open_run(study.inputs, study.parameters, *piece))


def _backtest(run: Run) -> _Done:
    return backtest_both_ways(run), (*run.notes, *hindsight_notes(run)), price_totals(run)
