# Thresholds of the validation report's findings. Checks that rest on a backtest, benchmark, stress or data
# criterion use that analysis's own parameter; docs/validation.md lists them all.

findings.minimum_horizon_days:
  description: Shortest liquidation period accepted in the VaR model, the backtest and the stress test.
  unit: days
  limits: {min: 1, max: 30}
  values:
    - {value: 3, status: published, source: "DTCC's market risk page; SR-FICC-2026-002"}

findings.minimum_model_share:
  description: Minimum share of the average VaR Charge that the VaR model, before floors and haircuts, should supply.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 50%, status: assumed, source: "Project choice: below half, the model is not what sets the charge."}

findings.minimum_challenger_ratio:
  description: Minimum ratio of the average VaR Charge to that of the lowest challenger model.
  unit: fraction
  values:
    - {value: 80%, status: assumed, source: "Project choice: leaves room for sampling error in a 99% quantile."}

findings.largest_credit_effect:
  description: >-
    Largest rise in deficiencies that one credit may cause, as a share of the number that the coverage target
    allows.
  unit: fraction
  values:
    - {value: 10%, status: assumed, source: "Project choice."}

findings.largest_margin_rise:
  description: Largest rise in the VaR Charge of a fixed portfolio within 30 business days.
  unit: fraction
  values:
    - {value: 100%, status: assumed, source: "Project choice: a doubling. No rule sets a limit."}

findings.largest_disclosure_gap:
  description: Largest mean absolute gap between the replica's 12-month coverage and the published figure.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 0.35%, status: assumed, source: "Project choice: about a third of the deficiency rate allowed."}

findings.material_rate_multiple:
  description: Deficiencies, as a multiple of the number that the coverage target allows, from which a miss is material.
  unit: number
  limits: {min: 1}
  values:
    - {value: 1.5, status: assumed, source: "Project choice: coverage of 98.5% against a target of 99%."}

findings.severe_rate_multiple:
  description: >-
    Deficiencies, as a multiple of the number that the coverage target allows, from which a miss is high without the
    Backtesting Charge, and medium in the history's most volatile period.
  unit: number
  limits: {min: 1}
  values:
    - {value: 5, status: assumed, source: "Project choice: coverage of 95% against a target of 99%."}

findings.material_fund_share:
  description: One day's deficiencies, as a share of that day's deposits, from which they are material.
  unit: fraction
  values:
    - {value: 10%, status: assumed, source: "Project choice."}

findings.material_amount:
  description: Minimum total of one day's deficiencies that is material, whatever its share of the deposits.
  unit: dollars
  values:
    - {value: 10000000, status: assumed, source: "Project choice: ten times GSD's minimum deposit."}

findings.material_small_share:
  description: >-
    One day's deficiencies, as a share of that day's deposits, from which they are material however few dollars they
    are.
  unit: fraction
  values:
    - {value: 100%, status: assumed, source: "Project choice: a loss of twice the margin."}

findings.sharp_remedy_rise:
  description: >-
    Rise in one day's deposits from which a remedy is called procyclical, if it is also twice the remedy's average cost.
  unit: fraction
  values:
    - {value: 25%, status: assumed, source: "Project choice."}

findings.episode_days:
  description: Business days, on either side of an episode's worst day, whose deficiencies belong to the episode.
  unit: days
  limits: {min: 1, max: 125}
  values:
    - {value: 10, status: assumed, source: "Project choice: an episode lasts about a month at most."}

findings.material_data_share:
  description: >-
    Share of gross value or of margin, times the share of days, from which warnings on the data are a finding.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 1%, status: assumed, source: "Project choice: the share of days that the target leaves uncovered."}

findings.largest_assumed_share:
  description: Largest share of the deposit's parameters that may be assumed without a finding.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 50%, status: assumed, source: "Project choice: a majority."}

findings.largest_stress_gap:
  description: >-
    Largest share of a stress deficiency that the scenarios may miss against all past moves, or the back-up
    calculation against the primary one.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 20%, status: assumed, source: "Project choice."}

findings.replication_tolerance:
  description: Largest gap between a portfolio's VaR and a second calculation of it, as a share of the larger.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 1%, status: assumed, source: "Project choice: the two should differ by rounding only."}

findings.severe_understatement:
  description: Share by which VaR, or the P&L tested, must fall below a second calculation of it to be a grave fault.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 20%, status: assumed, source: "Project choice: for normal losses, it takes 99% coverage to about 97%."}
