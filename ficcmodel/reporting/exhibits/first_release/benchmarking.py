"""The exhibits that only the first release's benchmarking notebook calls."""

from collections.abc import Mapping

from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common.formats import listing, show
from ficcmodel.reporting.exhibits.benchmarking import COLUMNS, repricing_figure, verdict_text
from ficcmodel.validation.challengers import MODELS, Benchmark
from ficcmodel.validation.findings import by_report
from ficcmodel.validation.procyclicality import RISE_DAYS, TOOLS, Procyclicality


def verdict(report: Report, division: str, result: Benchmark | None, cycle: Procyclicality) -> None:
    """The verdict and key figures, for this section and for the executive summary."""
    if not cycle.unavailable and len(cycle.daily) > RISE_DAYS[-1]:
        ratio = cycle.measures["peak_to_trough"]["model"]
        report.key_figure(division, "Peak-to-trough margin", ratio, "multiple")
    if result is None:
        report.verdict(division, "info", "No day of the period can be compared with the challengers.")
        return
    checks = by_report.judged(report.study, division, by_report.CHALLENGERS, benchmark=result)
    report.verdict(division, by_report.verdict(checks), verdict_text(result))
    filtered = result.models["ratio"]["filtered"]
    report.key_figure(division, "Filtered challenger against VaR Charge", filtered, "multiple")
    if not result.linear:
        repricing_figure(report, division, result)


def challengers(report: Report, division: str, result: Benchmark) -> None:
    """Each model's cost and coverage, and its total through time."""
    name = division.upper()
    columns = COLUMNS["models"]
    table = result.models.rename(index=MODELS).rename_axis("model")
    note = (
        "All on the days sampled. The p-value is that of the corrected one-sided test of coverage. "
        "A lower quantile loss is better."
    )
    report.table(
        f"{division}_models", f"{name}: the VaR Charge and its challengers", table, columns, note=note
    )
    chart = charts.lines(result.daily.rename(columns=MODELS), "Total of all portfolios")
    report.figure(f"{division}_totals", f"{name}: margin under each model on the days sampled", chart)


def repricing(report: Report, division: str, result: Benchmark) -> None:
    """Sensitivities against full repricing: in VaR, and in realized P&L."""
    name, table = division.upper(), result.revaluation
    columns = COLUMNS["revaluation"]
    worst = table.sort_values("gap", key=abs, ascending=False, kind="stable")
    caption = f"{name}: historical VaR from sensitivities and from full revaluation, widest gap first"
    report.table(f"{division}_revaluation", caption, worst, columns, top=5, keys=2)
    points = {"Observations": (result.explained["predicted"], result.explained["pnl"])}
    ax = charts.panels(height=2.5)[0]
    charts.scatter(points, "P&L from sensitivities", "money", "Liquidation P&L", "money", ax=ax)
    ax.axline((0, 0), slope=1, color=charts.AMBER, linewidth=0.7, zorder=1)
    note = "On the line, the two agree."
    report.figure(f"{division}_explained", f"{name}: P&L from sensitivities against actual", ax, note=note)


def procyclicality(report: Report, division: str, cycle: Procyclicality) -> None:
    """The fixed portfolio's margin, the measures under each tool, and the response to volatility."""
    name = division.upper()
    chart = charts.lines(cycle.daily[list(TOOLS)].rename(columns=TOOLS), "Share of market value", "percent")
    chart.lines[0].set_zorder(3)
    report.figure(f"{division}_fixed", f"{name}: margin on the fixed portfolio, and with each tool", chart)
    columns = COLUMNS["tools"]
    table = cycle.measures.rename(index=TOOLS).rename_axis("tool")
    report.table(
        f"{division}_tools", f"{name}: procyclicality, and the cost and benefit of each tool", table, columns
    )
    columns = COLUMNS["responses"]
    caption = f"{name}: the largest rises in volatility, and margin's response"
    report.table(f"{division}_responses", caption, cycle.responses, columns, empty="The period is too short.")


def evidence(results: Mapping[str, Benchmark | None], cycles: Mapping[str, Procyclicality]) -> dict[str, str]:
    """What the report shows on each duty."""
    compared = {name.upper(): result for name, result in results.items() if result is not None}
    measured = [name.upper() for name, cycle in cycles.items() if not cycle.unavailable]
    gaps = listing(
        f"{name} " + ("none, by construction" if result.linear else show(result.aggregate_gap, "percent1"))
        for name, result in compared.items()
    )
    return {
        "benchmarking": f"Four challengers, one by full revaluation: {listing(compared)}.",
        "soundness": f"Gap between VaR from sensitivities and from full repricing: {gaps}.",
        "coverage": "The VaR Charge alone, and its challengers. The backtest report tests the deposit.",
        "responsiveness": f"The largest rises in volatility, with margin's response: {listing(measured)}.",
        "procyclicality": f"The cost and benefit of each tool on a fixed portfolio: {listing(measured)}.",
        "validation": "This comparison is one part of the yearly validation.",
    }
