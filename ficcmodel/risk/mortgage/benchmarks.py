"""The benchmark of each program, and the mortgage risk factors that are estimated from it.

True TBA prices come first. A fund serves on the other days, less any dislocation, and beside true CONV30 prices it
gives only its program's difference from CONV30. Arrays run over the whole of `Run.calendar`. Each row uses nothing
dated after it.
"""

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Flags, Floats
from ficcmodel.base.notes import Note, Severity
from ficcmodel.base.wording import counted
from ficcmodel.engine.run import Run, stage
from ficcmodel.inputs.bond_prices import generic_benchmarks
from ficcmodel.inputs.tables.core import PROGRAMS
from ficcmodel.inputs.tba import generic_terms
from ficcmodel.pricing.mortgage.passthrough import BASIS, REFERENCE_KEY
from ficcmodel.pricing.mortgage.prepayment import TERM_YEARS
from ficcmodel.risk.mortgage import tba
from ficcmodel.risk.mortgage.dislocation import dislocation_gaps
from ficcmodel.risk.mortgage.history import (
    carried,
    changes,
    day_before,
    has_history,
    modelled_returns,
    summed,
    unexplained_returns,
)
from ficcmodel.risk.mortgage.stack import BASE_PROGRAM
from ficcmodel.risk.mortgage.universe import mortgage_model, outstanding_risk, production_risk
from ficcmodel.risk.rates.curves import setting, zero_rates

SCREEN = "mortgage.dislocation.screened"
"""The switch that takes funds' dislocations out."""


def benchmark_names(run: Run) -> tuple[str, ...]:
    """The series that the parameters name for each of PROGRAMS."""
    return tuple(setting(run, f"mortgage.benchmark.{program.lower()}") for program in PROGRAMS)


def proxy_names(run: Run) -> tuple[str, ...]:
    """The series that are funds, not TBA prices. A synthetic market has none."""
    return () if run.inputs.market.synthetic else run.rules(len(run.days) - 1)["mortgage.benchmark.proxies"]


def is_fund(run: Run) -> Flags:
    """Whether each program's named series is a fund."""
    return np.isin(benchmark_names(run), proxy_names(run))


@stage
def quoted_prices(run: Run) -> Floats:
    """Prices of the named series, with dividends where the file has them, calendar × programs; NaN if there is none.

    A generic TBA series has none here, since it jumps at each roll: see `tba_moves`.
    """
    market = run.inputs.market
    prices = np.full((len(run.calendar), len(PROGRAMS)), np.nan)
    for column, name in enumerate(benchmark_names(run)):
        frame = next((f for f in (market.adjusted_closes, market.closes) if name in f.columns), None)
        if frame is not None and not generic_terms(name):
            prices[:, column] = frame[name].reindex(pd.DatetimeIndex(run.calendar)).to_numpy()
    prices[prices <= 0] = np.nan
    return prices


@stage
def tba_moves(run: Run) -> tuple[Floats, Floats]:
    """Daily log returns and spread moves from generic TBA prices, calendar × programs; NaN where none serve.

    They are those of the generic series that is named, or in place of a fund those of the coupons around par.
    """
    returns, spreads = np.full((2, len(run.calendar), len(PROGRAMS)), np.nan)
    replaced = is_fund(run) & setting(run, "mortgage.benchmark.prefer_tba")
    for column, name in enumerate(benchmark_names(run)):
        if (terms := generic_terms(name)) or replaced[column]:
            program, coupon = (PROGRAMS.index(terms[0]), terms[1]) if terms else (column, None)
            returns[:, column], spreads[:, column] = tba.benchmark_moves(run, program, coupon)
    return returns, spreads


def benchmark_labels(run: Run, day: int) -> list[str]:
    """What each program's benchmark is on `run.days[day]`, in words."""
    true = np.isfinite(tba_moves(run)[0][run.offset + day])
    fund = "a proxy, restated as a TBA" if setting(run, "mortgage.benchmark.restate_funds") else "a proxy"
    return [
        (f"generic {program} TBAs near par" if is_true else f"{name} ({fund})") if is_proxy else name
        for program, name, is_true, is_proxy in zip(
            PROGRAMS, benchmark_names(run), true, is_fund(run), strict=True
        )
    ]


@stage
def dislocations(run: Run) -> Floats:
    """`dislocation_gaps` of each program's fund, calendar × programs, whether or not they are taken out.

    CONV30's fund is judged against true TBA prices, or without them against the curve alone. The others are judged
    against CONV30's sound basis.
    """
    gaps, funds = np.zeros(quoted_prices(run).shape), is_fund(run)
    if not funds.any() or np.isnan(quoted_prices(run)).all():
        return gaps
    unexplained, sensitivity = _unexplained(run), day_before(benchmark_risk(run)[..., BASIS])
    limits = [
        setting(run, f"mortgage.dislocation.{name}") for name in ("threshold", "closed", "longest_days")
    ]
    sound = tba_moves(run)[1][:, BASE_PROGRAM]
    for column in sorted(range(len(PROGRAMS)), key=lambda column: column != BASE_PROGRAM):
        if funds[column]:
            surprise = unexplained[:, column] - np.nan_to_num(sound * sensitivity[:, column])
            gaps[:, column] = dislocation_gaps(surprise, gaps[:, BASE_PROGRAM] != 0, *limits)
        if column == BASE_PROGRAM:
            own = (unexplained[:, column] - np.diff(gaps[:, column], prepend=0)) / sensitivity[:, column]
            sound = np.where(np.isnan(sound), own, sound)
    return gaps


@stage
def series_returns(run: Run, horizon: int) -> Floats:
    """Returns of the named series themselves, less any dislocation; calendar × programs, NaN with no data."""
    levels = carried(run, np.log(quoted_prices(run))) - _taken_out(run)
    return np.asarray(np.expm1(changes(run, levels, horizon)))


def is_quoted(run: Run) -> Flags:
    """Whether each program's benchmark has a price of its own to give a day's return, calendar × programs."""
    _note_sources(run)
    return np.asarray(np.isfinite(series_returns(run, 1)) | np.isfinite(tba_moves(run)[0]))


@stage
def own_returns(run: Run, horizon: int) -> Floats:
    """Returns of each program's benchmark TBA, calendar × programs; NaN where it has no data of its own."""
    _note_sources(run)
    spliced = is_fund(run) | np.isfinite(tba_moves(run)[0]).any(axis=0)
    daily = np.expm1(summed(_daily_returns(run), horizon)) if spliced.any() else np.nan
    return np.where(spliced, daily, series_returns(run, horizon))


@stage
def program_returns(run: Run, horizon: int) -> Floats:
    """Index returns that end on each day, calendar × programs. CONV30 stands in for a missing series."""
    return _with_stand_in(run, own_returns(run, horizon))


@stage
def basis_moves(run: Run, horizon: int) -> Floats:
    """Changes in each program's spread, calendar × programs. CONV30 stands in for a missing series."""
    _note_sources(run)
    return _with_stand_in(run, summed(daily_basis(run), horizon))


def coupon_basis_moves(run: Run, horizon: int) -> Floats:
    """Changes in each coupon's spread beyond its program's, calendar × `tba.OFFSETS`; no columns without prices."""
    if not tba.has_coupon_factors(run):
        return np.empty((len(run.calendar), 0))
    return tba.coupon_basis_moves(run, horizon, _base_coupon(run))


def _base_coupon(run: Run) -> float | None:
    terms = generic_terms(benchmark_names(run)[BASE_PROGRAM])
    return terms[1] if terms and terms[0] == PROGRAMS[BASE_PROGRAM] else None


@stage
def usable_programs(run: Run) -> Flags:
    """Whether each program has enough basis history of its own, calendar × programs."""
    return has_history(run, daily_basis(run))


def tracked_programs(run: Run) -> tuple[int, ...]:
    """The program whose pools each named series holds: its own, but CONV30 for a 15-year proxy fund."""
    return tuple(
        BASE_PROGRAM if fund and TERM_YEARS[program] < TERM_YEARS[BASE_PROGRAM] else program
        for program, fund in enumerate(is_fund(run))
    )


@stage
def benchmark_risk(run: Run) -> Floats:
    """The model's sensitivities of what each named series holds, per dollar, as at the opening of the month.

    Calendar × programs × the columns of `CellRisk.table`; NaN before the month of the first quote.
    """
    return np.stack(
        [outstanding_risk(run, held, _first_quote(run)) for held in tracked_programs(run)], axis=1
    )


@stage
def daily_basis(run: Run) -> Floats:
    """Daily spread moves: the benchmark's return less the model's, over the model's sensitivity to spread.

    So the model, given this move, reproduces the benchmark: an error in its durations ends up here and is not lost.
    """
    return _spliced(run, tba_moves(run)[1], _series_basis(run))


@stage
def _series_basis(run: Run) -> Floats:
    if np.isnan(quoted_prices(run)).all():
        return quoted_prices(run)
    sound = _unexplained(run) - np.diff(_taken_out(run), axis=0, prepend=0)
    return np.asarray(sound / day_before(benchmark_risk(run)[..., BASIS]))


@stage
def _daily_returns(run: Run) -> Floats:
    """Daily log returns. A fund holds all pools outstanding, whose duration can be years from that of the TBAs
    traded. So its return is restated as that of the current-coupon TBA, given the day's curve and the fund's basis.
    """
    returns = np.log1p(series_returns(run, 1))
    if setting(run, "mortgage.benchmark.restate_funds") and np.isfinite(returns[:, is_fund(run)]).any():
        risk = np.stack([production_risk(run, p, _first_quote(run)) for p in range(len(PROGRAMS))], axis=1)
        modelled = modelled_returns(run, risk, "M", mortgage_model(run).option_adjusted_spread)
        returns = np.where(
            is_fund(run), modelled + _series_basis(run) * day_before(risk[..., BASIS]), returns
        )
    return _spliced(run, tba_moves(run)[0], returns)


def _spliced(run: Run, true: Floats, series: Floats) -> Floats:
    """A program's true move; or else true CONV30's plus its fund's difference from CONV30's; or else its series'."""
    beside = true[:, [BASE_PROGRAM]] + series - series[:, [BASE_PROGRAM]]
    return np.where(np.isfinite(true), true, np.where(np.isfinite(beside) & is_fund(run), beside, series))


@stage
def _unexplained(run: Run) -> Floats:
    earning = zero_rates(run)[:, REFERENCE_KEY] + mortgage_model(run).option_adjusted_spread
    modelled = modelled_returns(run, benchmark_risk(run), "M", earning)
    return unexplained_returns(run, np.log(quoted_prices(run)), modelled)


def _first_quote(run: Run) -> int:
    return int(np.isfinite(quoted_prices(run)).any(axis=1).argmax())


def _taken_out(run: Run) -> Floats:
    screened = is_fund(run).any() and setting(run, SCREEN)
    return dislocations(run) if screened else np.zeros(quoted_prices(run).shape)


@stage
def _note_sources(run: Run) -> None:
    known, names = slice(0, run.offset + len(run.days)), np.array(benchmark_names(run))
    for note in generic_benchmarks(names[np.isfinite(quoted_prices(run)).any(axis=0)].tolist()):
        run.note(note)
    true = np.isfinite(tba_moves(run)[1][known])
    for program in np.flatnonzero(true.any(axis=0)):
        first, last = run.calendar[np.flatnonzero(true[:, program])[[0, -1]]]
        message = (
            f"The {PROGRAMS[program]} benchmark is generic TBA prices from {first} to {last}, with an estimate of "
            "each monthly roll taken out."
        )
        run.note(Note("info", "benchmark_tba", message))
    serves = (np.isfinite(quoted_prices(run)[known]) & ~true).any(axis=0) & is_fund(run)
    if used := [f"{names[program]} for {PROGRAMS[program]}" for program in np.flatnonzero(serves)]:
        start = "On other days, and in other programs, mortgage" if true.any() else "Mortgage"
        message = (
            f"{start} benchmarks are proxies, not TBA prices: total returns of the funds {', '.join(used)}."
        )
        remedy = "Add generic TBA prices by coupon, such as `FNCL 5 Mtge`, to the market folder."
        run.note(Note("info", "benchmark_proxy", message, remedy))
    if (gaps := _taken_out(run)[known]).any():
        row, column = np.unravel_index(np.abs(gaps).argmax(), gaps.shape)
        message = (
            f"The prices of the funds {', '.join(dict.fromkeys(names[gaps.any(axis=0)]))} are dislocated on "
            f"{counted(int(gaps.any(axis=1).sum()), 'day')}, at most by {np.expm1(gaps[row, column]):+.1%} "
            f"({names[column]}, {run.calendar[row]}). Margin, profit and loss and scenarios leave those gaps out."
        )
        severity: Severity = "warning" if gaps[-1].any() else "info"
        run.note(Note(severity, "proxy_dislocation", message, f"Set {SCREEN}=false to keep them."))


def _with_stand_in(run: Run, moves: Floats) -> Floats:
    base = moves[:, [BASE_PROGRAM]]
    borrowed = np.isnan(moves) & np.isfinite(base)
    counts = borrowed[: run.offset + len(run.days)].any(axis=0)
    if counts.any():
        programs = ", ".join(np.array(PROGRAMS)[counts])
        message = (
            f"The CONV30 benchmark stands in for {programs} before their own series start or in gaps, "
            "so scenarios of those days hold no risk between these programs."
        )
        run.note(Note("info", "benchmark_stand_in", message))
    return np.where(borrowed, base, moves)
