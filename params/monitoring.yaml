# Thresholds of the monitoring report. None moves a deposit. Coverage is red below backtest.coverage_target.

monitoring.coverage.amber:
  description: 12-month coverage of the deposit below which the indicator is amber.
  unit: fraction
  limits: {max: 1}
  values:
    - value: 99.25%
      status: assumed
      source: "Project choice: three quarters of the deficiencies that the target allows."

monitoring.var_coverage.amber:
  description: 12-month coverage of the VaR Charge alone below which the indicator is amber.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 99%, status: assumed, source: "Project choice: the VaR model's confidence level."}

monitoring.var_coverage.red:
  description: 12-month coverage of the VaR Charge alone below which the indicator is red.
  unit: fraction
  limits: {max: 1}
  values:
    - value: 98.5%
      status: assumed
      source: "Project choice: the level from which the findings count a miss as material."

monitoring.month_coverage.amber:
  description: Coverage in the month below which the indicator is amber.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 99%, status: assumed, source: "Project choice: the target, which one month may miss by chance."}

monitoring.month_coverage.red:
  description: Coverage in the month below which the indicator is red.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 97%, status: assumed, source: "Project choice: three times the deficiencies that the target allows."}

monitoring.members_below.amber:
  description: Share of members whose 12-month coverage is below the target above which the indicator is amber.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 20%, status: assumed, source: "Project choice: some members of a sound model miss the target by chance."}

monitoring.members_below.red:
  description: Share of members whose 12-month coverage is below the target above which the indicator is red.
  unit: fraction
  limits: {max: 1}
  values:
    - value: 40%
      status: assumed
      source: "Project choice: about the share that would miss it if every member were margined at exactly 99%."

monitoring.worst_day.amber:
  description: One day's deficiencies, as a share of that day's deposits, above which the indicator is amber.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 2%, status: assumed, source: "Project choice: a fifth of the red threshold."}

monitoring.worst_day.red:
  description: One day's deficiencies, as a share of that day's deposits, above which the indicator is red.
  unit: fraction
  limits: {max: 1}
  values:
    - value: 10%
      status: assumed
      source: "Project choice: the share from which the findings count an episode as material."

monitoring.backtesting_charge.amber:
  description: Backtesting Charge, as a share of deposits, above which the indicator is amber.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 5%, status: assumed, source: "Project choice: half the red threshold."}

monitoring.backtesting_charge.red:
  description: Backtesting Charge, as a share of deposits, above which the indicator is red.
  unit: fraction
  limits: {max: 1}
  values:
    - value: 10%
      status: assumed
      source: "Project choice: a tenth of margin then answers past misses and not present risk."

monitoring.margin_rise.amber:
  description: Five-day rise in the median VaR Charge per dollar of positions above which the indicator is amber.
  unit: fraction
  values:
    - {value: 25%, status: assumed, source: "Project choice: the size of the buffer against procyclicality."}

monitoring.margin_rise.red:
  description: Five-day rise in the median VaR Charge per dollar of positions above which the indicator is red.
  unit: fraction
  values:
    - {value: 50%, status: assumed, source: "Project choice: twice the amber threshold."}

monitoring.floor_share.amber:
  description: Share of MBSD's VaR Charges that the VaR Floor sets above which the indicator is amber.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 50%, status: assumed, source: "Project choice: the floor then sets most charges."}

monitoring.floor_share.red:
  description: Share of MBSD's VaR Charges that the VaR Floor sets above which the indicator is red.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 75%, status: assumed, source: "Project choice: the VaR model then sets few charges."}

monitoring.volatility.amber:
  description: Market volatility, as a multiple of its usual level, above which the indicator is amber.
  unit: number
  values:
    - {value: 1.5, status: assumed, source: "Project choice: no rule defines a stressed market."}

monitoring.volatility.red:
  description: Market volatility, as a multiple of its usual level, above which the indicator is red.
  unit: number
  values:
    - {value: 2, status: assumed, source: "Project choice: no rule defines a stressed market."}

monitoring.size.amber:
  description: Rise or fall in gross market value over the month above which the indicator is amber.
  unit: fraction
  values:
    - {value: 25%, status: assumed, source: "Project choice: no rule defines a significant change."}

monitoring.size.red:
  description: Rise or fall in gross market value over the month above which the indicator is red.
  unit: fraction
  values:
    - {value: 50%, status: assumed, source: "Project choice: no rule defines a significant change."}

monitoring.concentration.amber:
  description: >-
    Rise or fall in the largest member's share of gross market value over the month above which the indicator is
    amber.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 5%, status: assumed, source: "Project choice: no rule defines a significant change."}

monitoring.concentration.red:
  description: >-
    Rise or fall in the largest member's share of gross market value over the month above which the indicator is
    red.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 10%, status: assumed, source: "Project choice: no rule defines a significant change."}

monitoring.volatility.reference_years:
  description: Years over which the market's usual volatility is the median.
  unit: years
  limits: {min: 1, max: 50}
  values:
    - {value: 10, status: assumed, source: "Project choice: the length of FICC's VaR look-back."}

monitoring.steady_share:
  description: Change in an indicator, as a share of the gap from amber to red, within which its trend is steady.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 20%, status: assumed, source: "Project choice."}

monitoring.loss_shocks:
  description: Rises in every liquidation loss under which the 12 months' backtest is repeated.
  unit: fraction
  list: true
  values:
    - value: [10%, 30%]
      status: assumed
      source: "Project choice: 30% is about what a liquidation over five days, and not three, would add."
