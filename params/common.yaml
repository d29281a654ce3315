# Parameters that belong to no one division. docs/parameters.md describes the format.

review.period_years:
  description: Length of the period that reports and backtests cover when no start date is given.
  unit: years
  limits: {min: 0.1}
  values:
    - {value: 3, status: assumed, source: "Project choice: two years in-sample, and one out-of-sample."}

backtest.horizon_days:
  description: Business days over which a defaulter's frozen portfolio is liquidated in the backtest.
  unit: days
  limits: {min: 1, max: 30}
  values:
    - {value: 3, status: published, source: "DTCC's market risk page; SR-FICC-2026-002"}

backtest.coverage_target:
  description: Share of days on which the deposit must cover the liquidation loss.
  unit: fraction
  bounds: {min: 99%, rule: "SEC Rule 17Ad-22(e)(6)(iii)"}
  limits: {max: 99.99%}
  values:
    - {value: 99%, status: rule, source: 'MBSD Rule 1, "Backtesting Charge"; SEC Rule 17Ad-22(e)(6)(iii)'}

what_if.volatility_multiplier:
  description: Scales the market moves that the margin models see. Realized profit and loss is left alone.
  unit: number
  values:
    - {value: 1, status: assumed, source: "Neutral; changed only in sensitivity analysis."}

what_if.correlation_shift:
  description: >-
    Moves the correlations that the margin models see toward one (positive values) or toward zero
    (negative values), by this share of the way.
  unit: fraction
  limits: {min: -1, max: 1}
  values:
    - {value: 0, status: assumed, source: "Neutral; changed only in sensitivity analysis."}

what_if.volume_multiplier:
  description: Scales the average daily volumes that the MLA Charge sees.
  unit: number
  limits: {min: 0.001}
  values:
    - {value: 1, status: assumed, source: "Neutral; changed only in sensitivity analysis."}
