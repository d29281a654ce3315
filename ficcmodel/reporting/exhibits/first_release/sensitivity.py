"""The tables and computed sentences of the sensitivity analysis."""

from typing import Any

import pandas as pd

from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.exhibits.first_release.sensitivity_scope import EFFECTS, RECENT, all_periods, span
from ficcmodel.reporting.exhibits.sensitivity import figures as drawn
from ficcmodel.reporting.exhibits.sensitivity.figures import short_name
from ficcmodel.validation import data_notes
from ficcmodel.validation.sensitivity import summaries
from ficcmodel.validation.sensitivity.analysis import PeriodEffects, Sensitivity, sensitivity
from ficcmodel.validation.sensitivity.hypothetical import definitions
from ficcmodel.validation.sensitivity.periods import VOLATILE
from ficcmodel.validation.sensitivity.shocks import MARKET_INPUTS
from ficcmodel.validation.sensitivity.wording import verdict_text

_IN_TORNADO, _RANKED, _ON_HYPOTHETICAL = 12, 10, 6


def results(report: Report) -> dict[str, Sensitivity]:
    """Each division's analysis, computed once for the pack."""
    return {division: report.study.shared(sensitivity, division) for division in report.divisions}


def conclusion(report: Report, result: Sensitivity) -> None:
    """The verdict and key figures."""
    division, most = result.division, summaries.extremes(result)
    report.verdict(division, result.status, verdict_text(result))
    report.key_figure(division, "Assumed parameters measured", len(result.ranking), "count")
    one = "one assumption changed"
    report.key_figure(division, f"Lowest coverage in the test window, {one}", most["coverage"], "percent2")
    report.key_figure(
        division, f"Largest fall in margin, {one}", most["fall"], "signed_percent", headline=True
    )
    report.key_figure(division, f"Largest rise in margin, {one}", most["rise"], "signed_percent")


def tornado(report: Report, result: Sensitivity) -> None:
    """The market inputs and the parameters that move margin most, and every change in the workbook."""
    division, recent = result.division, result.recent
    swing = summaries.swings(result)
    influential = result.parameters.query("influence > 0").index[: _IN_TORNADO // 2]  # layout
    names = [*MARKET_INPUTS, *list(dict.fromkeys([*influential, *swing[swing > 0].index]))[:_IN_TORNADO]]
    report.text(
        """
        Of the {{ total | counted("parameter") }} measured, {{ material }} can move total margin by
        {{ p("sensitivity.material") }} or more, and {{ inert }} left it unchanged on these portfolios and days.
        [Figure](#{{ division }}_tornado) shows the largest effects, whatever the parameter's status.
        The workbook has every change.
        """,
        **summaries.parameter_counts(
            result, report.study.parameters.value("sensitivity.material", report.as_of)
        ),
        division=division,
    )
    note = f"{formats.counted(result.portfolios, 'actual portfolio')}, {span(recent.days)}."
    chart = drawn.tornado(recent.effects, names, recent.base["coverage"])
    report.figure(
        f"{division}_tornado", f"{division.upper()}: what moves margin and coverage", chart, note=note
    )
    report.data(
        f"{division}_effects", f"{division.upper()}: every change, latest period", recent.effects, EFFECTS
    )


def ranking_table(report: Report, result: Sensitivity, top: int = _RANKED) -> None:
    """The assumed parameters on which the conclusions depend most."""
    columns: dict[str, Any] = {
        "parameter": ("Parameter", "parameter"),
        "base": "As set",
        "influence": ("Influence", "percent"),
        "margin_low": ("Margin, lowest", "signed_percent"),
        "margin_high": ("Margin, highest", "signed_percent"),
        "coverage_low": ("Coverage, lowest", "percent2"),
        "reverses": ("Crosses target", "label"),
    }
    table = result.ranking.reset_index().replace({"reverses": {"": "no"}})
    caption = f"{result.division.upper()}: assumed parameters, by how much the conclusions depend on them"
    report.table(f"{result.division}_assumptions", caption, table, columns, top=top)
    for name in table["parameter"].head(top):
        report.parameter(name)


def assumptions(report: Report, result: Sensitivity) -> None:
    """The ranking, a grid of two leading assumptions, and the parameters that were only screened."""
    division, grid = result.division, result.recent.grid
    report.heading("Assumptions", 3)
    report.text(
        """
        [Table](#{{ division }}_assumptions) ranks the assumed parameters that were measured; the appendix has their
        names, meanings and sources.
        {% if grid %}[Figure](#{{ division }}_grid) moves two together: the highest-ranked numbers of the VaR and MLA
        Charges that need no repricing.{% endif %}
        {% if screened %}[Table](#{{ division }}_screened) lists {{ screened | counted("parameter") }} that
        the screen did not put forward. They have no figure and no rank, and any of them could matter more than
        a row of the ranking.{% endif %}
        """,
        division=division,
        grid=grid is not None,
        screened=len(result.screened),
    )
    ranking_table(report, result)
    if grid is not None:
        note = f"Actual portfolios, {span(result.recent.days)}."
        caption = f"{division.upper()}: two assumptions together"
        report.figure(f"{division}_grid", caption, drawn.grids(grid), note=note)
    if result.screened:
        names = pd.DataFrame(result.screened.items(), columns=["parameter", "status"])
        report.table(
            f"{division}_screened",
            f"{division.upper()}: parameters screened and not measured",
            names.groupby("status")["parameter"].agg(", ".join).reset_index(),
            {"status": ("Status", "label"), "parameter": "Parameters"},
        )


def periods(report: Report, result: Sensitivity) -> None:
    """The same changes in the latest, the calmest and the most volatile period."""
    division, settings = result.division, all_periods(result)
    report.heading("Calm and volatile markets", 3)
    report.text(
        """
        {% for name, period in periods.items() %}
        In the {{ name }} period, {{ period.days[0] }} to {{ period.days[1] }}, the VaR and MLA Charges of today's
        portfolios total {{ period.base.margin | money }} on the average day, with
        {{ period.base.deficiencies | counted("deficiency", "deficiencies") }} in
        {{ period.base.observations | counted("test") }}.
        {% if period.left_out %}Stocks with too little history then, {{ period.left_out | percent2 }} of the gross
        value in stocks and funds, are left out. {% endif %}
        {% for message in fallbacks[name] %}{{ message }} {% endfor %}

        {% endfor %}
        {% for name, reason in skipped.items() %}There is no {{ name }} period. {{ reason }} {% endfor %}
        [Table](#{{ division }}_periods) gives the effect of each change on margin, and the coverage after it.
        {% if grid %}[Figure](#{{ division }}_market_grid) moves volatilities and correlations together.{% endif %}
        """,
        periods=result.periods,
        skipped=result.skipped,
        fallbacks={name: _own_warnings(report, division, period) for name, period in result.periods.items()},
        division=division,
        grid=VOLATILE in settings,
    )
    keys, recent = ["parameter", "move"], result.recent.effects
    chosen = (
        next(iter(result.periods.values())).effects
        if result.periods
        else recent[recent["parameter"].isin(MARKET_INPUTS)]
    )
    table = pd.concat(
        [pd.DataFrame({"parameter": ["No change"], "move": "", "value": ""}), chosen[[*keys, "value"]]]
    )
    columns: dict[str, Any] = {"parameter": "Parameter or input", "value": "New value"}
    for name, setting in settings.items():
        unchanged = pd.DataFrame(
            [setting.base | {"parameter": "No change", "move": "", "margin_change": float("nan")}]
        )
        own = pd.concat([unchanged, setting.effects]).drop_duplicates(keys)[
            [*keys, "margin_change", "coverage"]
        ]
        stem = name.replace(" ", "_")
        table = table.merge(own.set_axis([*keys, f"margin_{stem}", f"coverage_{stem}"], axis=1), "left", keys)
        columns[f"margin_{stem}"] = (f"Margin, {name}", "signed_percent")
        columns[f"coverage_{stem}"] = (f"Coverage, {name}", "percent2")
        if name != RECENT:
            report.data(
                f"{division}_{stem}",
                f"{division.upper()}: changes in the {name} period",
                setting.effects,
                EFFECTS,
            )
    table["parameter"] = [short_name(name) for name in table["parameter"]]
    note = (
        "Actual portfolios. Volatilities and volumes are multiplied by the new value; correlations move that share of "
        "the way to one, or if it is negative to zero. Realized profit and loss is left as it was. Where a floor sets "
        "the VaR Charge, a change to the VaR model alone has no effect. Volumes move only the MLA Charge, "
        "where it is in force. A dash is a change that was not run."
    )
    report.table(
        f"{division}_periods",
        f"{division.upper()}: the same changes in each period",
        table,
        columns,
        note=note,
    )
    if VOLATILE in settings and (grid := settings[VOLATILE].grid) is not None:
        caption = f"{division.upper()}: volatilities and correlations together, in the most volatile period"
        note = f"VaR and MLA Charges of today's portfolios, {span(settings[VOLATILE].days)}."
        report.figure(f"{division}_market_grid", caption, drawn.grids(grid), note=note)


def _own_warnings(report: Report, division: str, period: PeriodEffects) -> list[str]:
    """A period's warnings of the kinds that the data-quality section does not have."""
    known = {note.code for note in report.study.shared(data_notes.margin_notes, division)}
    files = report.study.inputs.files
    return [data_notes.in_print(note.message, files) for note in period.notes if note.code not in known]


def hypothetical(report: Report, result: Sensitivity) -> None:
    """Each hypothetical portfolio's margin and deficiencies, and the changes that move it most."""
    division, settings, described = result.division, all_periods(result), definitions(result.division)
    names = [name for name in described if name in result.recent.hypothetical.index]
    report.heading("Hypothetical portfolios", 3)
    report.text(
        """
        {% if names %}[Table](#{{ division }}_hypothetical) backtests the hypothetical portfolios on the VaR and MLA
        Charges, and [Table](#{{ division }}_hypothetical_effects) gives the range of their margin under the
        changes that matter most to them.{% endif %}
        {% if absent %}Left out for want of market data: {{ absent | listing }}.{% endif %}
        """,
        names=names,
        absent=[name for name in described if name not in names],
        division=division,
    )
    if not names:
        return
    table = pd.DataFrame(
        {"portfolio": names, "description": [described[name]["description"] for name in names]}, names
    )
    columns: dict[str, Any] = {"portfolio": "Portfolio", "description": "Holds"}
    for name, setting in settings.items():
        own, stem = setting.hypothetical, name.replace(" ", "_")
        table[f"margin_{stem}"], table[f"deficiencies_{stem}"] = own["margin"], own["deficiencies"]
        columns[f"margin_{stem}"] = (f"Margin, {name}", "money")
        columns[f"deficiencies_{stem}"] = ("Deficient days", "count")
    tests = (
        f"{int(s.hypothetical['observations'].max()):,} {name}"  # layout
        for name, s in settings.items()
        if len(s.hypothetical)
    )
    note = f"Margin is the period's average. The days tested are {formats.listing(tests)}."
    report.table(
        f"{division}_hypothetical", f"{division.upper()}: hypothetical portfolios", table, columns, note=note
    )

    effects = result.recent.effects.dropna(subset="hypothetical_change")
    each = pd.DataFrame(list(effects["by_hypothetical"]), effects.index, result.recent.hypothetical.index)[
        names
    ]
    low, high = summaries.hypothetical_ranges(effects, each)
    shown = _widest(low, high)
    ranges = pd.DataFrame({name: map(_range, low.loc[shown, name], high.loc[shown, name]) for name in names})
    ranges.insert(0, "parameter", [short_name(name) for name in shown])
    note = f"Lowest and highest change, {span(result.recent.days)}."
    caption = f"{division.upper()}: change in the margin of hypothetical portfolios, percent"
    titles = {"parameter": "Parameter or input", **{name: name for name in names}}
    report.table(f"{division}_hypothetical_effects", caption, ranges, titles, note=note)
    columns = {name: EFFECTS[name] for name in ("parameter", "move", "value")} | {
        n: (n, "signed_percent") for n in names
    }
    report.data(
        f"{division}_hypothetical_all",
        f"{division.upper()}: every change, by hypothetical portfolio",
        effects.join(each),
        columns,
    )


def _widest(low: pd.DataFrame, high: pd.DataFrame) -> list[str]:  # layout
    """The rows to print: the market inputs, each portfolio's leading parameter, and the widest overall."""
    width = (high - low).drop(list(MARKET_INPUTS), errors="ignore")
    leading = [width[name].idxmax() for name in width if width[name].any()]
    widest = width.max(axis=1).loc[lambda swing: swing > 0].nlargest(_ON_HYPOTHETICAL).index
    return [name for name in dict.fromkeys([*MARKET_INPUTS, *leading, *widest]) if name in low.index]


def _range(low: float, high: float) -> str:
    ends = [formats.number(100 * end, 0) for end in (low, high)]
    return "0" if ends == ["0", "0"] else f"{ends[0]} to {'+' * (ends[1] != '0')}{ends[1]}"
