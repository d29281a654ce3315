"""How much of a backtest rests on observed prices, and which books the model fails at them."""

from ficcmodel.reporting.authoring import charts, tables
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.validation.backtest.price_evidence import PriceEvidence
from ficcmodel.validation.issue_risk.analysis import risks_not_in_var
from ficcmodel.validation.issue_risk.books import CAUSES, BookResults
from ficcmodel.validation.issue_risk.quoted_pnl import SOURCES

BOOKS_SHOWN = 8


def books_at_prices(report: Report, division: str) -> BookResults | None:
    """The results at observed Treasury prices, which only GSD has."""
    found = report.study.shared(risks_not_in_var) if division == "gsd" else None
    return None if found is None else found.books


def price_section(report: Report, division: str, prices: PriceEvidence) -> None:
    """The backtest report's section, with its lines for the executive summary."""
    name, books = division.upper(), books_at_prices(report, division)
    report.text("{{ prices.statement }} {{ prices.caution }}", prices=prices)
    columns: tables.Columns = {
        "portfolio": "Portfolio",
        "pnl_share": ("Gross P&L at observed prices", "percent1"),
        "value_share": ("Gross value at observed prices", "percent1"),
        "offset": ("Gross P&L that cancels", "percent1"),
        "hedged": ("Hedged", "yes_no"),
        "untested": ("Hedged and short of prices", "yes_no"),
    }
    report.data(f"{division}_prices", f"{name}: observed prices by portfolio", prices.portfolios, columns)
    if books is not None:
        report.heading("Which books the model fails", 3)
        summarize_books(report, books)
        failing_books(report, books)
        _noise(report, books)


def summarize_books(report: Report, books: BookResults) -> None:
    """The conclusion, in the executive summary."""
    report.summary("GSD: {{ books.headline }}", books=books)


def failing_books(report: Report, books: BookResults) -> None:
    """The conclusion, and each book's coverage on the curve, as observed and without quote noise."""
    report.text(
        """
        {{ books.tally }} [Table](#gsd_books) holds the same deposits against three measures of P&L: on the curve, at
        observed prices, and at those prices with the noise of quotes taken out, which is an estimate.

        {% for line in books.lines[:shown] %}
        - {{ line }}
        {% endfor %}
        """,
        books=books,
        shown=BOOKS_SHOWN,
    )
    columns: tables.Columns = {
        "portfolio": "Portfolio",
        "curve_coverage": ("On the curve", "percent2"),
        "coverage": ("At observed prices", "percent2"),
        "clean_coverage": ("Without noise", "percent2"),
        "multiple": ("Deposit needed", "multiple"),
        "clean_multiple": ("Needed without noise", "multiple"),
        "largest_deficiency": ("Largest deficiency", "money"),
        "cause": "Cause of a miss",
    }
    note = "The deposit needed is the multiple of the actual one that would have met the target."
    table = books.table.assign(cause=books.table["cause"].map(CAUSES))
    report.table("gsd_books", "GSD: coverage of each book", table, columns, note=note, top=BOOKS_SHOWN)


def _noise(report: Report, books: BookResults) -> None:
    report.text(
        r"""
        A book's *basis P&L* is its P&L at observed prices less that on the curve. [Figure](#gsd_noise) splits its
        variance. A price is stale if it stands still while the curve's price moves by more than
        {{ p("issue_risk.quotes.stale_ticks") }} ticks and {{ p("issue_risk.quotes.stale_yield") }}. Rounding to a tick
        $t$ adds $t^2/6$ for each unit of par. Noise adds the same variance $N$ to a change of any length, while real
        moves add up: $V(h) = N + h\sigma^2$. So changes over one day and over {{ p("issue_risk.comparison_days") }}
        give the real part $\sigma^2$, and the basis P&L without noise is scaled down to it, or to zero if it is not
        significant. A real move that reverses within a day
        counts as noise, as does the rounding of the curve itself.
        """
    )
    shares = books.table[list(SOURCES)].rename(columns=SOURCES)
    columns: tables.Columns = {"portfolio": "Portfolio"} | {
        k: (title, "percent1") for k, title in SOURCES.items()
    }
    report.data("gsd_noise_sources", "GSD: sources of the variance of basis P&L", books.table, columns)
    ax = charts.bars(shares.head(BOOKS_SHOWN), "Share of the variance", "percent", "Portfolio", stacked=True)
    report.figure("gsd_noise", "GSD: what moves each book against the curve", ax)
