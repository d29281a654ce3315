"""The sections on issue-specific risk: risks not in VaR, and the VaR Floor against them."""

from ficcmodel.reporting.authoring import tables
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.exhibits.observed_prices import BOOKS_SHOWN
from ficcmodel.validation.issue_risk.analysis import NOTHING, RisksNotInVar


def risks_section(report: Report, found: RisksNotInVar | None) -> None:
    """The size of the risk in each portfolio, and where prices allow, the model against them."""
    report.heading("Risks not in VaR" + " at GSD" * (len(report.divisions) > 1))
    if found is None:
        report.text("{{ nothing }}", nothing=NOTHING)
        return
    several = len(found.portfolios) > 1
    report.summary("Treasury issues also move against one another. {{ found.conclusion }}", found=found)
    report.text(
        r"""
        The VaR model puts every bond on one curve, so it takes a hedge between two of like maturity as nearly
        perfect. Here each issue's spread to the curve also moves with its maturity sector, and on its own by an amount
        that depends on its maturity and age. The deviations were estimated from Treasury's daily prices, net of
        quote noise. Issue VaR is the normal {{ p("backtest.coverage_target") }} quantile of the result over
        {{ p("backtest.horizon_days") }}. It is taken as independent of the curve, so it would add
        $\sqrt{\text{VaR}^2 + \text{issue VaR}^2} - \text{VaR}$. None of it is in any deposit.

        {% if several %}
        [Table](#gsd_not_in_var) gives the amounts.
        {% else %}
        On the average day, issue VaR is {{ first.issue_var | money }}, and would add {{ first.uncovered | money }} to a
        VaR Charge of {{ first.var_charge | money }}.
        {% endif %}
        {% if found.unmeasured %}
        Only notes, bonds and TIPS that are not near maturity are measured, which leaves out
        {{ found.unmeasured | percent1 }} of gross market value.
        {% endif %}
        {% for note in found.notes %}{{ note.message }} {% endfor %}
        """,
        found=found,
        several=several,
        first=found.portfolios.iloc[0],
    )
    columns: tables.Columns = {
        "portfolio": "Portfolio",
        "var_charge": ("VaR Charge", "money"),
        "issue_var": ("Issue VaR", "money"),
        "add_on": ("Added to VaR", "money"),
        "uncovered": ("Beyond the floor", "money"),
        "share": ("Against VaR Charge", "percent1"),
    }
    note = "Means over the period. The last two columns are what the VaR Floor does not already hold."
    caption = "GSD: issue-specific risk by portfolio"
    if several:
        report.table("gsd_not_in_var", caption, found.portfolios, columns, note=note, top=BOOKS_SHOWN)
    else:
        report.data("gsd_not_in_var", caption, found.portfolios, columns)
    report.text(
        "{{ found.check }}{% if found.books %} [Table](#gsd_not_in_var_check) has each book.{% endif %}",
        found=found,
    )
    if found.books is not None:
        columns = {
            "portfolio": "Portfolio",
            "actual_to_model": ("Actual risk against estimate", "multiple"),
            "coverage": ("VaR Charge", "percent2"),
            "coverage_with_add_on": ("With the risk added", "percent2"),
            "clean_coverage": ("Without noise: VaR Charge", "percent2"),
            "clean_coverage_with_add_on": ("Without noise: risk added", "percent2"),
        }
        caption = "GSD: the estimate against observed prices, and coverage with it"
        table = found.portfolios.dropna(subset="coverage")
        report.table("gsd_not_in_var_check", caption, table, columns, top=BOOKS_SHOWN)
