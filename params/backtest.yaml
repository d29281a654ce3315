# How backtest results are judged. None of these moves a deposit.

backtest.significance:
  description: Chance of rejecting a correct model that each statistical test allows.
  unit: fraction
  limits: {min: 0.5%, max: 25%}
  values:
    - {value: 5%, status: assumed, source: "Project choice: the customary level."}

backtest.dynamic_quantile_lags:
  description: Earlier exceptions on which the dynamic quantile test regresses each day's.
  unit: count
  limits: {min: 1, max: 20}
  values:
    - {value: 4, status: assumed, source: "The customary choice, after Engle and Manganelli (2004)."}

backtest.permutations:
  description: Random reorderings of the days from which the corrected clustering tests take their p-values.
  unit: count
  limits: {min: 199, max: 99999}
  values:
    - {value: 1999, status: assumed, source: "Project choice: resolves a p-value to 0.0005."}

backtest.fewest_deficiencies:
  description: Deficiencies needed before a report lets a test of their timing or size pass. With fewer it can still fail.
  unit: count
  values:
    - {value: 5, status: assumed, source: "Project choice: such tests have almost no power on fewer."}

backtest.worst_day_share:
  description: >-
    Share of days, those on which most portfolios were deficient, whose timing the clustering tests examine
    for a whole membership.
  unit: fraction
  limits: {min: 0.5%, max: 50%}
  values:
    - {value: 5%, status: assumed, source: "Project choice: about a dozen days a year."}

backtest.tail_index:
  description: >-
    Pareto index of the heaviest tail of losses beyond margin that the shortfall test accepts. Lower is
    heavier.
  unit: number
  limits: {min: 1, max: 20}
  values:
    - {value: 3, status: assumed, source: "Project choice: the index commonly found for financial returns."}

backtest.traffic_light.amber:
  description: Cumulative probability of the exception count at which the amber zone starts.
  unit: fraction
  limits: {min: 50%, max: 99%}
  values:
    - {value: 95%, status: assumed, source: "Attributed to the Basel backtesting framework (1996)"}

backtest.traffic_light.red:
  description: Cumulative probability of the exception count at which the red zone starts.
  unit: fraction
  limits: {min: 99%, max: 99.9999%}
  values:
    - {value: 99.99%, status: assumed, source: "Attributed to the Basel backtesting framework (1996)"}

backtest.regime.window_days:
  description: Days of past market moves whose volatility sets a day's regime.
  unit: days
  limits: {min: 5, max: 500}
  values:
    - {value: 21, status: assumed, source: "Project choice: one month."}

benchmark.sample_days:
  description: Evenly spaced days of the period on which the challengers are compared with the model.
  unit: count
  limits: {min: 1}
  values:
    - {value: 260, status: assumed, source: "Project choice: every third day of a three-year review."}

benchmark.revaluation_days:
  description: Evenly spaced days of the period on which portfolios are repriced under every scenario.
  unit: count
  limits: {min: 1}
  values:
    - {value: 6, status: assumed, source: "Project choice: a sample, since full revaluation is costly."}

benchmark.lookback_days:
  description: Days of market history that the challenger models use.
  unit: days
  limits: {min: 100}
  values:
    - {value: 2500, status: assumed, source: "Project choice: about ten years."}

benchmark.decay:
  description: Daily decay of the volatility estimate in the filtered and parametric challengers.
  unit: number
  limits: {min: 0.8, max: 0.999}
  values:
    - {value: 0.97, status: assumed, source: "Project choice: a half-life of about a month."}

benchmark.approximation_tolerance:
  description: Largest accepted gap between VaR from sensitivities and VaR from full repricing.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 3%, status: assumed, source: "Project choice."}

procyclicality.buffer:
  description: Buffer on top of margin that is built in calm times and may be used up when margin rises.
  unit: fraction
  limits: {max: 200%}
  values:
    - {value: 25%, status: published, source: "EMIR RTS 153/2013, Article 28(1)(a)"}

procyclicality.stress_weight:
  description: Weight given to margin under stressed conditions.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 25%, status: published, source: "EMIR RTS 153/2013, Article 28(1)(b)"}

procyclicality.stress_window_days:
  description: Length of the most volatile stretch of past history, which stands for stressed conditions.
  unit: days
  limits: {min: 20}
  values:
    - {value: 250, status: assumed, source: "Project choice: one year."}

procyclicality.floor_years:
  description: Look-back of the volatility that sets a floor under margin.
  unit: years
  limits: {min: 1, max: 50}
  values:
    - {value: 10, status: published, source: "EMIR RTS 153/2013, Article 28(1)(c)"}

backtest.hedged_offset:
  description: Share of its positions' gross P&L that must cancel for a long and short book to count as hedged.
  unit: fraction
  limits: {min: 1%, max: 100%}
  values:
    - {value: 50%, status: assumed, source: "Project choice."}

backtest.minimum_observed_share:
  description: Share of a hedged book's gross value at observed prices, below which its backtest carries a warning.
  unit: fraction
  limits: {min: 1%, max: 100%}
  values:
    - {value: 90%, status: assumed, source: "Project choice: it allows for a few days with no price."}
