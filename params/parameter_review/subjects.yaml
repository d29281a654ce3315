# What the annual review tests against the backtest. A parameter with `alternatives` is tried only at those: the first
# always, and the others where the target is missed. Any other parameter is searched upwards. `levels` are
# always tried. `in_force` names the switch without which there is nothing to review. Of two changes that cost the
# same, the one listed first is proposed. `holdings` names the positions whose losses it answers for, if not those
# that the VaR model covers. Bid-ask rates and volumes are reviewed against observations.
gsd:
  gsd.var.confidence: {alternatives: [99.5%, 99%, 99.75%]}
  gsd.var.lookback_years: {alternatives: [5, 10, 2]}
  gsd.var.stressed_period.start: {alternatives: [2008-09-01, 2008-01-01], in_force: gsd.var.stressed_period}
  gsd.var.stressed_period.end: {alternatives: [2008-09-30, 2009-06-30, 2009-12-31], in_force: gsd.var.stressed_period}
  gsd.var_floor.fraction: {levels: [10%, 15%, 20%, 30%, 40%, 50%], in_force: gsd.var_floor}
  gsd.var_floor.mortgage_percentage: {holdings: pools, in_force: gsd.var_floor}
  gsd.haircut.frn: {holdings: floaters}
  gsd.haircut.multiplier: {holdings: haircuts}
  gsd.minimum_margin.lookback_years: {alternatives: [5, 10, 2], in_force: gsd.minimum_margin}
  gsd.minimum_margin.decay: {alternatives: [0.93, 0.97, 0.99], in_force: gsd.minimum_margin}
  gsd.portfolio_differential.multiplier: {in_force: gsd.portfolio_differential}
  gsd.portfolio_differential.decay: {alternatives: [0.9, 0.97, 0.99], in_force: gsd.portfolio_differential}

mbsd:
  mbsd.var.confidence: {alternatives: [99.5%, 99%, 99.75%]}
  mbsd.var.lookback_years: {alternatives: [5, 10, 2]}
  mbsd.var.stressed_period.start: {alternatives: [2008-09-01, 2008-01-01], in_force: mbsd.var.stressed_period}
  mbsd.var.stressed_period.end: {alternatives: [2008-09-30, 2009-06-30, 2009-12-31], in_force: mbsd.var.stressed_period}
  mbsd.var_floor.percentage:
    in_force: mbsd.var_floor
    levels: [5bp, 6bp, 7bp, 8bp, 9bp, 10bp, 11bp, 12bp, 13bp, 14bp, 15bp, 16bp, 17bp,
             18bp, 19bp, 20bp, 21bp, 22bp, 23bp, 24bp, 25bp, 26bp, 27bp, 28bp, 29bp, 30bp]
  mbsd.minimum_margin.lookback_years: {alternatives: [1, 2, 3], in_force: mbsd.minimum_margin}
  mbsd.minimum_margin.decay: {alternatives: [0.93, 0.97, 0.99], in_force: mbsd.minimum_margin}

nscc:
  nscc.var.confidence: {alternatives: [99.5%, 99%, 99.75%]}
  nscc.var.lookback_days: {alternatives: [378, 253]}
  nscc.var.decay: {alternatives: [0.94, 0.97, 0.99]}
  nscc.var.degrees_of_freedom: {alternatives: [30, 5, 4]}
  nscc.margin_floor.directional: {in_force: nscc.margin_floor}
  nscc.margin_floor.balanced: {in_force: nscc.margin_floor}
  nscc.gap_risk.largest: {in_force: nscc.gap_risk}
  nscc.gap_risk.second: {in_force: nscc.gap_risk}
  nscc.differential.multiplier: {in_force: nscc.differential}
  nscc.haircut.illiquid: {holdings: illiquid}
  nscc.haircut.no_history: {holdings: no_history}
  nscc.haircut.low_priced: {holdings: low_priced}
  nscc.haircut.uit: {holdings: uit}
  nscc.haircut.corporate.investment_grade.short: {holdings: corporate.investment_grade.short}
  nscc.haircut.corporate.investment_grade.long: {holdings: corporate.investment_grade.long}
  nscc.haircut.corporate.high_yield.short: {holdings: corporate.high_yield.short}
  nscc.haircut.corporate.high_yield.long: {holdings: corporate.high_yield.long}
  nscc.haircut.municipal.investment_grade.short: {holdings: municipal.investment_grade.short}
  nscc.haircut.municipal.investment_grade.long: {holdings: municipal.investment_grade.long}
  nscc.haircut.municipal.high_yield.short: {holdings: municipal.high_yield.short}
  nscc.haircut.municipal.high_yield.long: {holdings: municipal.high_yield.long}
  nscc.differential.decay: {alternatives: [0.9, 0.97, 0.99], in_force: nscc.differential}
  nscc.coverage.decay: {alternatives: [0.9, 0.97, 0.99], in_force: nscc.coverage}
