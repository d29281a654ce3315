"""How far the charges look back, and whether a portfolio's history reaches that far."""

from ficcmodel.base.arrays import Flags
from ficcmodel.base.notes import Note
from ficcmodel.engine.run import Run, stage
from ficcmodel.parameters import Parameters

SHORT_HISTORY = "short_position_history"
"""The code of a note that a charge looks back further than a portfolio's positions."""


def max_parameter_value(parameters: Parameters, name: str) -> int:
    """The largest value that a count of days or months takes on any date."""
    return max(int(str(dated.value)) for dated in parameters[name].values)


@stage
def has_positions(run: Run) -> Flags:
    """Whether each portfolio has had its first positions, days × portfolios."""
    return run.book.snapshots(run.days) >= 0


def days_before_period(run: Run) -> int:
    """The warm-up days on which any portfolio already had positions."""
    return int(has_positions(run)[: run.first].any(axis=1).sum())


def note_short_history(run: Run, charge: str, opens: int) -> None:
    """Report the portfolios whose charge on the last day saw less than its look-back. Call it in a stage.

    `opens` is the look-back's first day as an index of `run.days`, negative if it lies before them.
    """
    held = has_positions(run)
    if short := int((held[-1] & ~held[opens] if opens >= 0 else held[-1]).sum()):
        total = int(held[-1].sum())
        whose = "the portfolio" if total == 1 else f"{short:,} of {total:,} portfolios"
        message = (
            f"On the last day, {run.division.upper()}'s {charge} looks back further than the history of "
            f"{whose}, so it may be too low."
        )
        run.note(Note("warning", SHORT_HISTORY, message, "Supply earlier positions."))
