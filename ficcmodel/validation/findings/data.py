"""Data quality: the warnings of the input checks and the margin run, by kind. Each warning counts in one check.

Warnings are a finding only if they can move a conclusion, which `weighed` judges from what they touch.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ficcmodel.base.notes import Note
from ficcmodel.base.wording import counted, percent
from ficcmodel.deposits.engine import amount
from ficcmodel.validation.findings.check import CLEAR, NOT_ASSESSED, Check, Outcome, check
from ficcmodel.validation.findings.episodes import Stretch, whole_period, worst_year
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.reach import Reach, dates, plain, reach

AREA = "Data quality"
_IN_REACH = ", widely enough to affect a conclusion"
_STALE = {"stale_price", "stale_real_yields", "benchmark_stale"}
_SPLITS = {"suspected_split", "early_split"}
_MISSING = {
    "no_history", "no_price", "no_factor_history", "short_history", "short_lookback", "stressed_period_missing",
    "ends_early", "curve_history_hole", "pnl_unavailable", "position_gap", "skipped_row", "agency_spread_missing",
    "factor_not_measured",
}  # fmt: skip
_IRREGULAR = {"gap", "outlier", "implausible_price", "price_not_positive", "possible_split", "zero_curve"}
_JUMPS = {"outlier", "early_split"}


def _starts_late(evidence: DivisionEvidence, note: Note) -> bool:
    """Whether a mortgage benchmark is short of the look-back, but has a year of history before the period."""
    if note.code != "short_history" or ", the benchmark of " not in note.message:
        return False
    return bool(dates(note)[0] + pd.DateOffset(years=1) < evidence.run.days[evidence.run.first])


def warnings(evidence: DivisionEvidence) -> list[Note]:
    """Each warning once.

    The margin run calls a price stale where a day has none, as in a halt. That is missing data, and must not hide
    a feed that has frozen. A benchmark that starts late is a fallback, since VaR is then the higher of two estimates.
    """
    used = [
        replace(note, code="no_price") if note.code == "stale_price" else note for note in evidence.fallbacks
    ]
    faults = [
        replace(note, code="late_benchmark") if _starts_late(evidence, note) else note
        for note in evidence.faults
    ]
    return [note for note in dict.fromkeys([*faults, *used]) if note.severity != "info"]


def _jumps_in(evidence: DivisionEvidence, note: Note, stretch: Stretch) -> bool:
    """Whether the series that jumps drove one of the largest deficiencies of the stretch.

    A yield or a benchmark must also have jumped in that liquidation.
    """
    table, days = evidence.backtest.attribution, pd.DatetimeIndex(evidence.run.days)
    if table is None:
        return False
    table = table[stretch.holds(table["date"]) & (table["driver"] != "")]
    if evidence.run.division == "nscc":
        return any(f" of {name} moves" in note.message for name in table["driver"])
    own = [re.search(rf"(?<![\w.]){re.escape(name.split()[0])}\b", note.message) for name in table["driver"]]
    starts = days.searchsorted(
        pd.DatetimeIndex(table["date"])[np.array([bool(found) for found in own], dtype=bool)]
    )
    horizon = evidence.backtest.assessment.criteria.horizon
    return any(0 < row - start <= horizon for row in days.searchsorted(dates(note)) for start in starts)


def _jumps_in_stress(evidence: DivisionEvidence, note: Note) -> bool:
    """Whether a jump lies in the historical scenario behind a finding on Cover 1."""
    program = evidence.stress
    if program is None or program.status not in ("watch", "fail"):
        return False
    table = program.scenarios
    ends = table["date"][table["title"] == program.tightest["highest_scenario"]].dropna()
    length = pd.offsets.BDay(evidence.value("stress.horizon_days"))
    return any(end - length < jump <= end for end in ends for jump in dates(note))


def _counts(evidence: DivisionEvidence, note: Note) -> bool:
    """A jump counts only if it lies behind a miss of the target, a material episode or a strained fund."""
    if note.code not in _JUMPS:
        return True
    review = evidence.backtest
    missed = review.assessment.deficiencies and not review.assessment.meets_target
    events = [whole_period(review) if missed else worst_year(review)]
    events += [own for own in evidence.episodes if own.is_material]
    in_backtest = note.code == "outlier" and any(_jumps_in(evidence, note, own) for own in events if own)
    return in_backtest or _jumps_in_stress(evidence, note)


def _of_kind(evidence: DivisionEvidence, key: str) -> list[Note]:
    """The warnings of one check. A jump that the check of splits reports is left to it."""
    kinds = {
        "stale-prices": _STALE,
        "missing-data": _MISSING,
        "splits": _SPLITS,
        "irregular-prices": _IRREGULAR,
    }
    notes = warnings(evidence)
    if key not in kinds:
        return [note for note in notes if not any(note.code in codes for codes in kinds.values())]
    reported = any(note.code == "suspected_split" for note in notes)
    return [n for n in notes if n.code in kinds[key] and not (reported and n.code == "possible_split")]


def _material(evidence: DivisionEvidence, notes: list[Note]) -> list[tuple[Note, Reach]]:
    found = [(note, reach(evidence, note)) for note in notes if _counts(evidence, note)]
    found.sort(key=lambda pair: (pair[1].is_measured, pair[1].weight), reverse=True)
    distinct = {
        (own.value, own.margin): own.weight for _, own in found[::-1]
    }  # two warnings of one fault count once
    if sum(distinct.values()) >= evidence.value("findings.material_data_share"):
        return [pair for pair in found if pair[1].weight or pair[0].code in _JUMPS]
    return [pair for pair in found if pair[0].code in _JUMPS]


def weighed(evidence: DivisionEvidence, of: Check) -> list[tuple[Note, Reach]]:
    """The warnings of a check that can move a conclusion, the furthest reaching first.

    They can if together their weights reach `findings.material_data_share`. A weight is the share of gross value or
    of margin touched, whichever is larger, times the share of days. A jump can if it lies behind another finding.
    """
    return _material(evidence, _of_kind(evidence, of.key))


def can_move_conclusion(evidence: DivisionEvidence, note: Note) -> bool:
    """Whether a warning would be a finding by itself."""
    return bool(_material(evidence, [note]))


def only_jumps_in(evidence: DivisionEvidence, stretch: Stretch) -> bool:
    """Whether every irregular value that would be a finding by itself is a jump behind the stretch's deficiencies."""
    notes = [note for note, _ in weighed(evidence, irregular_prices) if can_move_conclusion(evidence, note)]
    return bool(notes) and all(
        note.code == "outlier" and _jumps_in(evidence, note, stretch) for note in notes
    )


def extent(found: list[tuple[Note, Reach]]) -> str:
    """How many warnings count, and what the first touches."""
    own, several = found[0][1], len(found) > 1
    text = f"The data have {counted(len(found), 'warning')} of this kind that can move a conclusion."
    if not own.is_measured:
        return text
    return (
        f"{text} {'The widest' if several else 'It'} touches {percent(own.value)} of gross value and "
        f"{percent(own.margin)} of margin"
        + (f", on {percent(own.days)} of the days concerned." if own.days < 1 else ".")
    )


def _warned(evidence: DivisionEvidence, severity: str, key: str) -> Outcome:
    """The evidence is the warning that reaches furthest, and what it touches."""
    notes = _of_kind(evidence, key)
    if found := _material(evidence, notes):
        text = f"{plain(evidence, found[0][0])} {extent(found)}"
        return "low" if all(note.code in _JUMPS for note, _ in found) else severity, text
    if notes:
        return CLEAR, (
            f"The data have {counted(len(notes), 'warning')} of this kind, on too few positions or days "
            "to be a finding. "
            f"The effect on margin was not measured. {'It' if len(notes) == 1 else 'The first'} reads: "
            f"{plain(evidence, notes[0])}"
        )
    if not amount(evidence.run, "gross_market_value")[evidence.run.first :].any():
        return NOT_ASSESSED, "Nothing is held in the period, so no series is in use."
    return CLEAR, "There is no warning of this kind."


@check(
    "stale-prices",
    AREA,
    "Prices are stale",
    "A price or curve in use is unchanged for {checks.stale_days}, or a real curve or benchmark is carried forward"
    + _IN_REACH,
    "Replace the stale values from the source, and validate again.",
)
def stale_prices(evidence: DivisionEvidence) -> Outcome:
    """Series that stop moving."""
    return _warned(evidence, "medium", "stale-prices")


@check(
    "missing-data",
    AREA,
    "History, prices or positions are missing",
    f"Positions or a series are missing, or a series ends early or is too short{_IN_REACH}. Mortgage history that "
    "starts over a year before the period counts as a fallback",
    "Supply the missing data, or record why the fallback is prudent.",
)
def missing_data(evidence: DivisionEvidence) -> Outcome:
    """Data that the model needs and lacks."""
    return _warned(evidence, "medium", "missing-data")


@check(
    "splits",
    AREA,
    "Prices may hold unadjusted splits",
    "A stock held jumps by about a split ratio with no surge in trading, and that could affect a conclusion",
    "Check each against the issuer's corporate actions, and supply adjusted closes.",
    divisions=("nscc",),
)
def splits(evidence: DivisionEvidence) -> Outcome:
    """Jumps that NSCC's margin run suspects."""
    return _warned(evidence, "medium", "splits")


@check(
    "irregular-prices",
    AREA,
    "Market history has gaps or unusual values",
    "A series skips days or jumps in one day, and that could affect a conclusion. A jump is {checks.yield_jump} in a "
    "yield, or a rise of {checks.bond_price_jump} in a bond or {checks.price_jump} in a stock, or the equivalent fall",
    "Compare each with the source. A real halt or jump needs no correction.",
)
def irregular_prices(evidence: DivisionEvidence) -> Outcome:
    """Values that may be errors."""
    return _warned(evidence, "low", "irregular-prices")


@check(
    "fallbacks",
    AREA,
    "Some figures rest on fallbacks or doubtful inputs",
    "The data have any other warning that reaches widely enough to affect a conclusion",
    "Supply the inputs that are lacking, or record that the fallback is accepted.",
)
def fallbacks(evidence: DivisionEvidence) -> Outcome:
    """Every other warning, so that none goes unjudged."""
    return _warned(evidence, "low", "fallbacks")


CHECKS = (stale_prices, missing_data, splits, irregular_prices, fallbacks)
