"""The whole stress testing program: scenarios, cover, the worst default, and the checks on them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from ficcmodel.api import plots
from ficcmodel.api.analyses.common import Judged, chosen, stacked, verdict_line
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.results import study_notes
from ficcmodel.api.settings import Divisions
from ficcmodel.base.notes import Note
from ficcmodel.validation.stress.definitions import Source

if TYPE_CHECKING:
    from ficcmodel.validation.stress.program import StressProgram

_WATERFALL = (
    "date family scenario is_historical loss wrong_way own_deposits deficiency "
    "resources mutualized uncovered left ratio"
)
_REVERSE = "family deviations loss worst_historical_loss worst_date at_zero"
_REPLAY = "family date deficiency picked beats_scenarios missed factor kind move"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StressResult(Judged):
    """The stress test of each division. Its `verdicts` are on the size of the fund, and not on the margin model.

    Amounts are dollars, and moves and ratios fractions. Each table starts with `division`, and is of the last day
    unless it has dates. `plot()` draws Cover 1 and Cover 2 against the fund.

    Attributes
    ----------
    divisions
        One row a division: its `conclusion` in words, the first past move with data on the risks held (`since`), the
        `repricing_gap` between sensitivities and full repricing, and whether any sensitivity is a vendor's.
    daily, cover
        The table of `stress_cover`, and its latest, mean and peak figures for one and for two `defaults`.
    as_quoted
        Where a mortgage benchmark fund was dislocated, Cover 1 as `screened` and as `quoted`.
    waterfall
        The default of the period that takes most of the fund. The family's `loss` falls on its `own_deposits`, and
        the `deficiency` on the survivors' `resources`, which bear the `mutualized` part. The rest is `uncovered`.
    scenarios
        One row a scenario, the most damaging first, with its shocks (`rate_2y` to `lowest_stock`) and what it does. A
        hypothetical one has the `measure` that it moves furthest against the `record`. Records leave out the moves
        that the data checks question, and a historical scenario that holds such a move `is_suspect`. Where such a move
        is larger than the record, it is given as `questioned`.
    hypothetical, unavailable
        Each assumed scenario's `shocks` in words and its `reason`; and the scenarios that could not be run.
    results, members
        The table of `stress`, with each portfolio's `fund_deposit`; and each member's worst scenario.
    replay
        The largest family `deficiency` in any past move, beside the largest in the historical scenarios `picked`, and
        how many families have a past move worse than every scenario (`missed`).
    reverse, reverse_moves
        The nearest move in which one default exhausts the fund, and its main factors beside their records.
    drivers, loadings
        Each portfolio's main risk factors; and each factor's `loading` in each principal `component` of the market,
        with the share of variance that the component has `explained`.
    repricing, backup
        By member, sensitivities against full repricing, and against MBSD's back-up calculation.
    outages
        Each span of days without the vendor's data.
    run_notes
        The `notes` of the tests, as a report's section on data quality takes them.
    """

    title: ClassVar = "Stress test of the Clearing Fund"
    formats: ClassVar = dict.fromkeys(("latest_ratio", "peak_ratio", "ratio"), "percent")
    in_view: ClassVar = ("cover", "waterfall")

    divisions: pd.DataFrame
    daily: pd.DataFrame
    cover: pd.DataFrame
    as_quoted: pd.DataFrame
    waterfall: pd.DataFrame
    scenarios: pd.DataFrame
    hypothetical: pd.DataFrame
    unavailable: pd.DataFrame
    results: pd.DataFrame
    members: pd.DataFrame
    replay: pd.DataFrame
    reverse: pd.DataFrame
    reverse_moves: pd.DataFrame
    drivers: pd.DataFrame
    loadings: pd.DataFrame
    repricing: pd.DataFrame
    backup: pd.DataFrame
    outages: pd.DataFrame
    run_notes: tuple[Note, ...]

    def _chart(self) -> Any:
        return plots.stress_cover(self.daily)


@checked
def stress_program(
    study: Loaded, *, division: Divisions = None, scenarios: Source | Iterable[Source] = ()
) -> StressResult:
    """Test the Clearing Fund against each family's default on every day of the period, and check the scenarios.

    A family's deficiency is the sum over its portfolios of max(0, stress loss − deposit). The fund is exhausted if
    that exceeds the other families' deposits.

    Parameters
    ----------
    division
        One or several of the study's divisions. By default, all.
    scenarios
        Further scenarios: a YAML file, a dict laid out as one, or a list of these.

    References
    ----------
    17 CFR 240.17Ad-22(e)(4)(iii) and (vi); MBSD Rule 4, Section 13.

    Examples
    --------
    >>> mine = {"hypothetical": [{"name": "rates_up_100", "shocks": {"rate": "100bp"}}]}
    >>> study.stress_program(division="gsd", scenarios=mine).waterfall  # doctest: +SKIP
    """
    from ficcmodel.validation import dislocation
    from ficcmodel.validation.stress import program, summaries, wording

    sources = [scenarios] if isinstance(scenarios, str | Path | Mapping) else scenarios
    given = tuple(dict(source) if isinstance(source, Mapping) else str(source) for source in sources)
    found = {name: study.shared(program.stress_program, name, given) for name in chosen(study, division)}
    conclusions = {name: wording.verdict_text(own) for name, own in found.items()}
    notes = tuple(note for own in found.values() for note in own.notes)

    def each(table: Callable[["StressProgram"], pd.DataFrame]) -> pd.DataFrame:
        return stacked({name: table(own) for name, own in found.items()})

    def described(own: "StressProgram") -> pd.DataFrame:
        rows = [
            (entry.name, entry.label, wording.shocks_text(entry), entry.reason) for entry in own.hypothetical
        ]
        return pd.DataFrame(rows, columns=["scenario", "title", "shocks", "reason"])

    return StressResult(
        verdicts={name: own.status for name, own in found.items()},
        summary=tuple(verdict_line(name, own.status, conclusions[name]) for name, own in found.items()),
        notes=tuple(study_notes(study, notes)),
        run_notes=notes,
        divisions=each(_overview).assign(conclusion=list(conclusions.values())),
        daily=dislocation.joined([stacked({name: own.daily}) for name, own in found.items()]),
        cover=each(lambda own: summaries.cover_summary(own.daily)),
        as_quoted=each(lambda own: dislocation.cover_both_ways(own.daily).rename_axis("case")),
        waterfall=each(lambda own: _row(own.waterfall, _WATERFALL)),
        scenarios=each(lambda own: own.scenarios),
        hypothetical=each(described),
        unavailable=each(lambda own: own.unavailable),
        results=each(lambda own: own.results.assign(fund_deposit=own.results["portfolio"].map(own.fund))),
        members=each(lambda own: own.members),
        replay=each(_replay),
        reverse=each(lambda own: _row(vars(own.reverse) if own.reverse else None, _REVERSE)),
        reverse_moves=each(_reverse_moves),
        drivers=each(lambda own: own.drivers),
        loadings=each(_loadings),
        repricing=each(lambda own: own.repricing),
        backup=each(lambda own: own.repricing[:0] if own.backup is None else own.backup),
        outages=each(lambda own: summaries.outage_spans(own.daily)),
    )


def _row(values: Mapping[str, Any] | None, columns: str) -> pd.DataFrame:
    return pd.DataFrame([values] if values else [], columns=columns.split())


def _overview(own: "StressProgram") -> pd.DataFrame:
    since = pd.to_datetime(pd.Series([own.since]))
    return pd.DataFrame({"since": since, "repricing_gap": own.repricing_gap, "on_vendor": own.on_vendor})


def _replay(own: "StressProgram") -> pd.DataFrame:
    if own.replay is None:
        return _row(None, _REPLAY)
    named = {"family": own.heat.columns[own.replay.family], "beats_scenarios": own.replay.beats_scenarios}
    return _row(asdict(own.replay) | named, _REPLAY)


def _reverse_moves(own: "StressProgram") -> pd.DataFrame:
    return (
        _row(None, "label kind move record share")
        if own.reverse is None
        else own.reverse.moves.reset_index(drop=True)
    )


def _loadings(own: "StressProgram") -> pd.DataFrame:
    numbered = (
        own.loadings.set_axis(range(1, len(own.explained) + 1), axis=1).rename_axis("factor").reset_index()
    )
    table = numbered.melt("factor", var_name="component", value_name="loading").astype({"component": int})
    return table.assign(explained=own.explained[table["component"] - 1])
