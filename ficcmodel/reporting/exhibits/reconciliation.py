"""The tables and charts of the reconciliation report."""

import re
from typing import Any

import pandas as pd

from ficcmodel.base.arrays import as_day
from ficcmodel.deposits.engine import division_named
from ficcmodel.parameters import units
from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.common import formats
from ficcmodel.validation.reconciliation import summaries
from ficcmodel.validation.reconciliation.analysis import (
    DivisionReconciliation,
    Reconciliation,
    overlay_text,
    reconcile,
)
from ficcmodel.validation.reconciliation.fitting import Fit
from ficcmodel.validation.reconciliation.matching import gaps, headline

_KEY = re.compile(r"\b((?:gsd|mbsd|nscc|ficc|mortgage|backtest)(?:\.\w+)+)")
_ROWS = 8
_MEANS: Columns = {
    "reported": ("Mean reported", "dollars"),
    "replica": ("Mean replica", "dollars"),
    "difference": ("Mean difference", "signed_dollars"),
    "gap": ("Gap", "percent"),
}
_LABELS: Columns = {"date": ("Date", "date"), "portfolio": "Portfolio"}
_AMOUNTS: Columns = {
    "reported": ("Reported", "dollars"),
    "replica": ("Replica", "dollars"),
    "difference": ("Difference", "signed_dollars"),
}


def results(report: Report) -> Reconciliation:
    """The reconciliation. The report is skipped if real positions come with no reported margin."""
    inputs = report.study.inputs
    if "reported_margin" not in inputs.tables and not inputs.synthetic_positions:
        report.skip("It needs the table of reported margin in the data.")
    result = report.study.shared(reconcile)
    spans = {name: summaries.extent(one.rows) for name, one in result.divisions.items()}
    if spans:
        report.covers({name: (as_day(span["first"]), as_day(span["last"])) for name, span in spans.items()})
    return result


def scope(report: Report, result: Reconciliation) -> None:
    """The executive summary, where the reported figures come from, and the rows that could not be compared."""
    if result.planted:
        _example(report, result)
        return
    left, (status, counts) = result.unmatched, summaries.pairing(result)
    report.summary(
        """
        This report compares the replica with {{ matched | counted("figure") }} that the clearing house reported,
        for the same portfolios and days. The gap is the sum of the absolute differences, as a share of the amounts
        reported. The larger it is, the less the other reports say about the margin that is really charged.
        """,
        **counts,
    )
    report.text(
        """
        Of {{ reported | counted("reported figure") }}, {{ matched }} could be paired with the replica's.
        {% if left %}The other {{ left }} enter no result ([Table](#unmatched_reasons)).{% endif %}
        """,
        **counts,
    )
    if left.empty:
        return
    report.table(
        "unmatched_reasons",
        "Why rows were not compared",
        summaries.unmatched_reasons(result),
        {"reason": "Reason", "rows": ("Figures", "count"), "file": "First in", "row": ("At row", "count")},
        note="The workbook lists every such row.",
    )
    columns: Columns = {**_LABELS, "charge": "Charge", "amount": ("Amount", "dollars"), "reason": "Reason"}
    report.data("unmatched", "Rows not compared", left, {"file": "File", "row": ("Row", "count"), **columns})
    text = f"{formats.counted(len(left), 'reported figure')} could not be compared."
    text += f" The commonest reason: {summaries.unmatched_reasons(result).index[0]}"
    report.verdict(None, status, text, show=False)


def _example(report: Report, result: Reconciliation) -> None:
    (division, one), *_ = result.divisions.items()
    fitted = [name for name in result.planted if name in one.fit.overlay]
    report.summary(
        """
        **This report holds only an example.** No margin reported by the clearing house was supplied, so the replica
        has not been reconciled with anything real. A member's own statements would allow that.

        The example tests the method on an invented {{ division | division }} statement, made from the replica's own
        charges with {{ changed | counted("assumed parameter") }} changed. {% if tried %}Without being told of them, the
        fit finds {{ ("both" if changed == 2 else "all") if found == changed else found or "none" }} of those
        changes.{% if others %} It also moves {{ others | counted("parameter") }} that had not
        changed.{% endif %}{% else %}{{ reason }}{% endif %}
        """,
        division=division,
        changed=len(result.planted),
        tried=len(one.fit.parameters),
        found=len(fitted),
        others=len(one.fit.overlay) - len(fitted),
        reason=one.fit.reason,
    )


def division_section(report: Report, division: str, result: Reconciliation) -> None:
    """One division's gaps by charge, member and day, and its fit. An example has no verdict, and prints less."""
    one, is_real = result.divisions[division], not result.planted
    titles = {charge.column: charge.title for charge in division_named(division).charges}
    rows = one.rows.assign(title=one.rows["charge"].map(titles))
    basis = formats.listing(titles[column] for column in titles if column in set(headline(rows)["charge"]))
    report.heading(division.upper() if is_real else f"Example on an invented {division.upper()} statement")
    if is_real:
        tolerance = report.study.parameters.value(
            "reconciliation.tolerance", report.study.run(division).days[-1]
        )
        report.verdict(division, one.status, one.verdict_text(tolerance, titles.__getitem__), show=False)
        report.key_figure(division, "Gap to reported margin", one.gap, "percent", headline=one.is_assessed)
        _doubts(report, division, one)
    report.text(
        """
        The comparison covers {{ portfolios | counted("portfolio") }} on {{ days | counted("day") }}, {{ span }}.
        {% if noise %}Each invented figure has random noise of {{ noise | percent0 }}, which no fit can remove.
        {% else %}The overall gap, and the gaps by member and day, rest on these charges: {{ basis }}.{% endif %}
        {% if one.unreported %}In that span, {{ one.unreported | counted("portfolio-day") }} with positions had no
        reported figure, and no value is assumed for them.{% endif %}
        """,
        **(extent := summaries.extent(rows)),
        span=formats.span(extent["first"], extent["last"]),
        noise=result.noise,
        basis=basis,
        one=one,
    )
    by_charge = gaps(rows, ["charge", "title"]).set_index("charge")
    report.table(
        f"{division}_charges",
        f"The replica against {'reported' if is_real else 'invented'} {division.upper()} margin, by charge",
        by_charge.loc[[column for column in titles if column in by_charge.index]],
        {"title": "Charge", "rows": ("Figures", "count"), **_MEANS},
        note="Some charges are parts of others, so the rows do not add up." * (len(by_charge) > 1),
    )
    members, caption = summaries.by_member(one), f"{division.upper()} members, largest daily difference first"
    columns: Columns = {"member": "Member", "rows": ("Days", "count"), **_MEANS}
    _listed(report, is_real and len(members) > 1, f"{division}_members", caption, members, columns)
    _by_day(report, division, one, is_real)
    largest = rows.sort_values("difference", key=abs, ascending=False, kind="stable")
    caption, columns = (
        f"The largest single differences at {division.upper()}",
        {**_LABELS, "title": "Charge", **_AMOUNTS},
    )
    _listed(report, is_real and one.status != "pass", f"{division}_differences", caption, largest, columns)
    if is_real:
        report.heading("Fit of the assumed parameters", 3)
        report.text("{{ advice }}", advice=_advice(one.fit, titles))
        for title, detail, remedy in one.fit_warnings(titles.__getitem__):
            report.finding(division, "medium", title, _in_words(detail), remedy)
    if one.fit.overlay:
        _fitted(report, division, one.fit, result.planted, titles)
    if len(one.fit.parameters):
        _considered(report, division, one.fit, is_real)


def _listed(
    report: Report, printed: bool, name: str, caption: str, rows: pd.DataFrame, columns: Columns
) -> None:
    if printed:
        report.table(name, caption, rows, columns, top=_ROWS)
    else:
        report.data(name, caption, rows, columns)


def _in_words(text: str) -> str:
    """With each parameter's name as words."""
    parts = _KEY.split(text)
    return "".join(f"“{formats.show(part, 'parameter')}”" if _KEY.fullmatch(part) else part for part in parts)


def _advice(fit: Fit, titles: dict[str, str]) -> str:
    text = f"{'A' if fit.recommended else 'No'} fit is recommended. {fit.reason}".replace(
        "held-out", "out-of-sample"
    )
    if not fit.overlay:
        return text
    before, after = (formats.percent(fit.errors[side]["held_out"]) for side in ("before", "after"))
    text = f"{text} The mean relative error out-of-sample is {before} before the fit and {after} after it."
    if not fit.outside:
        return text
    return (
        f"{text} Still outside the tolerance with the fit: {formats.listing(titles[c] for c in fit.outside)}. "
        "The fitted values may make up for that in other charges."
    )


def _doubts(report: Report, division: str, one: DivisionReconciliation) -> None:
    """Causes of a gap that no parameter should be made to absorb."""
    if one.looks_late:
        detail = "They are less than half as far from the replica's figures of the business day before."
        remedy = (
            "If they carry the day of collection, lengthen the reporting lag by a day before using a fit."
        )
        report.finding(division, "high", "The reported figures seem to be dated a day late.", detail, remedy)
    if "gross_market_value" in one.outside:
        detail = "The gross market value is outside the tolerance."
        remedy = "Reconcile positions and prices before using a fit."
        report.finding(
            division, "high", "The clearing house seems to margin other positions.", detail, remedy
        )


def _by_day(report: Report, division: str, one: DivisionReconciliation, is_real: bool) -> None:
    daily = summaries.by_day(one)
    report.data(
        f"{division}_days",
        f"{division.upper()}: totals by day",
        daily,
        {"date": ("Date", "date"), **_AMOUNTS},
    )
    if len(daily) < 2:
        return
    names = {"difference": "Replica", "fitted_difference": "Replica with the fit"}
    axes = charts.panels(2, height=4.2, sharex=True) if is_real else charts.panels(height=2.4)
    if is_real:
        charts.lines(daily[["replica", "reported"]].rename(columns=str.title), "Total", ax=axes[0])
        axes[0].set_xlabel("Date", visible=False)
    charts.lines(daily.filter(list(names)).rename(columns=names), "Replica less statement", ax=axes[-1])
    axes[-1].xaxis.get_offset_text().set_visible(False)
    if one.fit.overlay:
        first = summaries.fit_errors(one.fit)["first"].iloc[-1]
        charts.reference(axes[-1], first, "First out-of-sample day", "x")
    span = formats.span(daily.index[0], daily.index[-1])
    report.figure(f"{division}_daily", f"The daily difference at {division.upper()}, {span}", axes)


def _fitted(report: Report, division: str, fit: Fit, planted: dict[str, Any], titles: dict[str, str]) -> None:
    table = fit.parameters[fit.parameters["after"].notna() | fit.parameters["parameter"].isin(list(planted))]
    table = table.assign(planted=table["parameter"].map(planted))
    for column in ("before", "after", "planted"):
        pairs = zip(table[column], table["unit"], strict=True)
        table[column] = [
            formats.MISSING if pd.isna(value) else units.show(value, unit) for value, unit in pairs
        ]
    columns = {"parameter": "Parameter", "before": "Assumed", "after": "Fitted value"}
    columns |= {"planted": "Value in the statement"} if planted else {}
    columns |= {"twins": "Cannot be told from"} if table["twins"].any() else {}
    columns["outcome"] = "Outcome"
    report.data(f"{division}_fitted", f"{division.upper()}: fitted values", table, columns)
    table = table.assign(
        parameter=[report.study.parameters[name].description for name in table["parameter"]],
        twins=table["twins"].map(_in_words),
    )
    if planted:
        spurious = (table["outcome"] == "Fitted") & (table["planted"] == formats.MISSING)
        table["outcome"] = table["outcome"].mask(spurious, "Moved in error")
    if (table["outcome"] == "Fitted").all():
        del columns["outcome"]
    report.table(f"{division}_values", f"The fitted values at {division.upper()}", table, columns)
    errors = summaries.fit_errors(fit).assign(part=["In-sample", "Out-of-sample"])
    report.data(
        f"{division}_errors",
        f"{division.upper()}: mean relative error before and after the fit",
        errors,
        {
            "part": "Days",
            "first": ("From", "date"),
            "last": ("To", "date"),
            "days": ("Number", "count"),
            "before": ("Before", "percent2"),
            "after": ("After", "percent2"),
        },
    )
    if planted:
        report.text(
            """
            On the {{ days | counted("out-of-sample day") }}, the mean relative error is {{ before | percent }} before
            the fit and {{ after | percent }} after it.
            """,
            **{name: errors[name].iloc[-1] for name in ("days", "before", "after")},
        )
    later = summaries.held_out_gaps(fit)
    shown: Columns = {
        "title": "Charge",
        "reported": _MEANS["reported"],
        "gap": ("Before the fit", "percent"),
        "after": ("After the fit", "percent"),
    }
    caption, later = (
        f"The out-of-sample gap at {division.upper()}",
        later.assign(title=later["charge"].map(titles)),
    )
    _listed(report, not planted, f"{division}_held_out", caption, later, shown)
    use = (
        "as a file of parameters"
        if fit.recommended
        else "for the record only, since they are not recommended"
    )
    use = "from the invented statement, for the example only" if planted else use
    report.attach(f"{division}_fit.yaml", overlay_text(division, fit), f"The fitted values, {use}.")


def _considered(report: Report, division: str, fit: Fit, is_real: bool) -> None:
    report.data(
        f"{division}_outcomes",
        f"{division.upper()}: the assumed parameters that the reported charges read",
        summaries.outcome_counts(fit),
        {"outcome": "Outcome", "count": ("Parameters", "count")},
    )
    columns = {"parameter": "Parameter", "outcome": "Outcome"}
    report.data(
        f"{division}_parameters", f"{division.upper()}: each parameter's outcome", fit.parameters, columns
    )
    if is_real:
        report.text(
            """
            The reported charges depend on {{ count | counted("assumed parameter") }}, and the workbook gives the
            outcome for each. One that the fit left alone is not thereby confirmed.
            """,
            count=len(fit.parameters),
        )
