"""The benchmarking report's workbook, and the words that other reports quote."""

from collections.abc import Mapping

import pandas as pd

from ficcmodel.compat import moved_names
from ficcmodel.reporting.authoring import tables
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common.formats import counted, listing, show
from ficcmodel.reporting.exhibits.duties import requirements_data
from ficcmodel.reporting.exhibits.issue_risk import risks_section
from ficcmodel.validation.challengers import MODELS, Benchmark
from ficcmodel.validation.issue_risk.analysis import risks_not_in_var
from ficcmodel.validation.procyclicality import RISE_DAYS, TOOLS

COLUMNS: dict[str, tables.Columns] = {
    "models": {
        "model": "Model",
        "mean_margin": ("Mean total", "money"),
        "ratio": ("Against VaR Charge", "multiple"),
        "deficiencies": ("Deficiencies", "count"),
        "coverage": ("Coverage", "percent2"),
        "p_value": ("p-value", "p_value"),
        "total_deficiency": ("Sum of deficiencies", "money"),
        "quantile_loss": ("Quantile loss", "multiple"),
    },
    "revaluation": {
        "date": ("Date", "date"),
        "portfolio": "Portfolio",
        "var_charge": ("VaR Charge", "money"),
        "sensitivities": ("From sensitivities", "money"),
        "full": ("Full revaluation", "money"),
        "gap": ("Gap", "signed_percent2"),
    },
    "tools": {
        "tool": "Margin",
        "mean_margin": ("Mean, share of value", "percent2"),
        "cost": ("Cost", "signed_percent1"),
        "peak_to_trough": ("Peak to trough", "multiple"),
        **{f"rise_{days}": (f"Largest {days}-day rise", "percent1") for days in RISE_DAYS},
        "deficiencies": ("Deficiencies", "count"),
    },
    "responses": {
        "days": ("Days", "count"),
        "start": ("From", "date"),
        "end": ("To", "date"),
        "volatility_change": ("Change in volatility", "signed_percent1"),
        "margin_change": ("Change in margin", "signed_percent1"),
    },
}
_EVIDENCE = {
    "benchmarking": "Challenger models, and full revaluation.",
    "soundness": "The gap between VaR from sensitivities and from full repricing.",
    "coverage": "The VaR Charge alone, and its challengers. The backtest report tests the deposit.",
    "responsiveness": "The largest rises in volatility, with margin's response.",
    "procyclicality": "The cost and benefit of each tool on a fixed portfolio.",
    "validation": "This comparison is one part of the yearly validation.",
}


def workbook(report: Report, frames: Mapping[str, pd.DataFrame]) -> None:
    """The `tables` of `Study.challengers` and `Study.procyclicality`, in full and by division."""
    for kind, key, caption in (
        ("models", "models", "the VaR Charge and its challengers"),
        ("revaluation", "revaluation", "VaR from sensitivities and from full revaluation"),
        ("tools", "measures", "procyclicality, and the cost and benefit of each tool"),
        ("responses", "responses", "the largest rises in volatility, and margin's response"),
    ):
        for division in report.divisions if key in frames else ():
            table = frames[key][frames[key]["division"] == division].replace({"model": MODELS, "tool": TOOLS})
            if kind == "revaluation":
                table = table.sort_values("gap", key=abs, ascending=False, kind="stable")
            report.data(f"{division}_{kind}", f"{division.upper()}: {caption}", table, COLUMNS[kind])
    requirements_data(report, _EVIDENCE)


def issue_risk(report: Report) -> None:
    """GSD's section on the risks that VaR leaves out."""
    risks_section(report, report.study.shared(risks_not_in_var))


def repricing_figure(report: Report, division: str, result: Benchmark) -> None:
    """The key figure of the repricing test."""
    report.key_figure(division, "Gap from sensitivities to full repricing", result.aggregate_gap, "percent1")


def verdict_text(result: Benchmark) -> str:
    """What the challengers would collect, the VaR Charge's coverage, and the gap to full repricing."""
    least, most = (show(ratio, "percent0") for ratio in result.ratio_range)
    text = f"The challengers would collect {least} to {most} of the VaR Charge. {_coverage(result)}"
    return text if result.linear else f"{text} {repricing_text(result)}"


def repricing_text(result: Benchmark) -> str:
    """The grounds of the repricing test's verdict, for every report that gives it."""
    text = (
        f"In aggregate, VaR from sensitivities is {show(result.aggregate_gap, 'percent1')} from full repricing, "
        f"{'within' if result.approximates_well else 'beyond'} the tolerance of {show(result.tolerance, 'percent1')}"
    )
    singly = f"; {result.beyond_tolerance:,} of {counted(len(result.revaluation), 'single case')} exceed it."
    text += singly if result.beyond_tolerance else "."
    if result.on_vendor:
        text += (
            " That gap includes the one between the vendor's sensitivities and the replica's pricing model."
        )
    return text


def _coverage(result: Benchmark) -> str:
    if result.too_short:
        return f"With {counted(len(result.daily), 'day')} compared, coverage cannot be judged."
    text = f"That charge alone covers {show(result.every_day_coverage, 'percent2')} of days"
    if result.covers:
        return f"{text}, which meets the target."
    met = result.models["meets_target"].drop("var_charge")
    rivals = [MODELS[name].lower() for name in met.index[met]]
    text += ", which is below the target that the whole deposit must meet."
    if not rivals:
        return f"{text} No challenger meets it on the days sampled."
    return (
        f"{text} On the days sampled, the {listing(rivals)} model{'s' * (len(rivals) > 1)} would have met it."
    )


__getattr__ = moved_names(__name__)
