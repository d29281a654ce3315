"""Checks on the risk between the legs of a hedge: whether the backtest sees it, and whether margin holds it."""

from ficcmodel.validation.findings.check import NOT_APPLICABLE, NOT_ASSESSED, Outcome, check, raised_if
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.outcomes import AREA, HORIZON
from ficcmodel.validation.findings.robustness import BENCHMARKING
from ficcmodel.validation.issue_risk.analysis import NOTHING


@check(
    "observed-prices",
    AREA,
    "Hedged books are backtested without observed prices",
    "Under {backtest.minimum_observed_share} of a hedged book's gross value is at observed prices",
    "Repeat the backtest with daily prices of each security before relying on these books' coverage.",
)
def observed_prices(evidence: DivisionEvidence) -> Outcome:
    """A book that is priced by the margin model's own curve passes by construction."""
    prices = evidence.backtest.prices
    if prices is None or prices.portfolios.empty:
        return NOT_ASSESSED, "Nothing could be backtested."
    if not prices.portfolios["hedged"].any():
        return NOT_APPLICABLE, f"No portfolio is hedged. {prices.statement}"
    return raised_if(prices.caution, "low", f"{prices.statement} {prices.caution}".strip())


@check(
    "basis-risk",
    AREA,
    "The model fails some books at observed Treasury prices",
    "A book meets {backtest.coverage_target} on the curve, and misses it at observed prices even without noise",
    "Margin the risk between issues, by a higher VaR Floor or an issue-specific factor.",
    divisions=("gsd",),
    rests_on=HORIZON,
)
def basis_risk(evidence: DivisionEvidence) -> Outcome:
    """Misses that neither the curve nor the noise of quotes explains."""
    books = evidence.not_in_var.books if evidence.not_in_var else None
    if books is None:
        return NOT_ASSESSED, "No portfolio has enough daily prices of notes, bonds or TIPS."
    return raised_if(len(books.failing("basis")), "medium", books.headline)


@check(
    "risks-not-in-var",
    BENCHMARKING,
    "Issue-specific risk is material and not margined",
    "Issue-specific risk would add over {issue_risk.material_share} to a portfolio's VaR Charge, after the VaR Floor",
    "Review the VaR Floor against this risk, and backtest these portfolios at observed prices.",
    divisions=("gsd",),
)
def not_in_var(evidence: DivisionEvidence) -> Outcome:
    """Low, because it is an estimate and no loss."""
    if (found := evidence.not_in_var) is None:
        return NOT_ASSESSED, NOTHING
    return raised_if(len(found.material), "low", found.conclusion)


CHECKS = (observed_prices, basis_risk, not_in_var)
