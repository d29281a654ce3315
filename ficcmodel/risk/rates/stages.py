"""The risk stages on which GSD and MBSD build their charges."""

from ficcmodel.risk.rates.benchmarks import benchmark_returns
from ficcmodel.risk.rates.curves import calendar, history_days
from ficcmodel.risk.rates.groups import (
    TREASURY_TYPES,
    Group,
    GroupValues,
    group_codes,
    group_values,
    group_volatility,
    maturity_groups,
    net_or_gross,
    unit_volatility,
)
from ficcmodel.risk.rates.historical import (
    HistoricalVar,
    historical_var,
    var_contributions,
    var_model,
    var_of,
)
from ficcmodel.risk.rates.valuation import (
    by_haircut,
    gross_market_value,
    liquidation_pnl,
    unit_values,
    years_to_maturity,
)
from ficcmodel.risk.rates.view import risk_view

__all__ = [
    "TREASURY_TYPES",
    "Group",
    "GroupValues",
    "HistoricalVar",
    "benchmark_returns",
    "by_haircut",
    "calendar",
    "gross_market_value",
    "group_codes",
    "group_values",
    "group_volatility",
    "historical_var",
    "history_days",
    "liquidation_pnl",
    "maturity_groups",
    "net_or_gross",
    "risk_view",
    "unit_values",
    "unit_volatility",
    "var_contributions",
    "var_model",
    "var_of",
    "years_to_maturity",
]
