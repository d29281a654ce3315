# The pricing and historical-simulation model that GSD and MBSD share.

gsd.var.confidence:
  description: Confidence level of GSD's VaR.
  unit: fraction
  limits: {min: 50%, max: 99.99%}
  values:
    - {value: 99%, status: published, source: "DTCC's market risk page; SR-FICC-2026-002"}

gsd.var.horizon_days:
  description: Business days over which each of GSD's overlapping scenarios is measured.
  unit: days
  limits: {min: 1, max: 30}
  values:
    - {value: 3, status: published, source: "DTCC's market risk page; SR-FICC-2026-002"}

gsd.var.lookback_years:
  description: Length of the history from which GSD's scenarios are drawn, to the nearest month.
  unit: years
  limits: {min: 0.25, max: 100}
  values:
    - {value: 10, status: assumed, source: "Attributed to SR-FICC-2018-001 and SR-FICC-2023-003"}

gsd.var.stressed_period.in_force:
  description: Whether the stressed period is added to GSD's scenarios once it falls outside the look-back.
  unit: switch
  values:
    - {value: true, status: assumed, source: "Attributed to SR-FICC-2018-001 and SR-FICC-2023-003"}

gsd.var.stressed_period.start:
  description: First day on which a scenario of GSD's stressed period ends.
  unit: date
  values:
    - {value: 2008-01-01, status: assumed, source: "Attributed to SR-FICC-2023-003"}

gsd.var.stressed_period.end:
  description: Last day on which a scenario of GSD's stressed period ends.
  unit: date
  values:
    - {value: 2009-06-30, status: assumed, source: "Attributed to SR-FICC-2023-003"}

gsd.var.quantile_rule:
  description: >-
    Which of n scenario losses is GSD's VaR, with a = 1 − confidence. kth_largest is rank ceil(n a), empirical
    is rank floor(n a) + 1, and interpolated is linear at rank 1 + (n − 1) a.
  unit: text
  choices: [kth_largest, empirical, interpolated]
  values:
    - {value: kth_largest, status: assumed, source: "Project choice: the rule does not say. The VaR is then the loss of one real scenario."}

gsd.var.minimum_scenarios:
  description: The fewest scenarios on which GSD computes a VaR, and the least history that a risk factor needs.
  unit: count
  limits: {min: 1}
  values:
    - {value: 250, status: assumed, source: "Project choice: about a year, so that the 99% loss is not the single worst."}

mbsd.var.confidence:
  description: Confidence level of MBSD's VaR.
  unit: fraction
  limits: {min: 50%, max: 99.99%}
  values:
    - {value: 99%, status: published, source: "DTCC's market risk page; SR-FICC-2026-002"}

mbsd.var.horizon_days:
  description: Business days over which each of MBSD's overlapping scenarios is measured.
  unit: days
  limits: {min: 1, max: 30}
  values:
    - {value: 3, status: published, source: "DTCC's market risk page; SR-FICC-2026-002"}

mbsd.var.lookback_years:
  description: Length of the history from which MBSD's scenarios are drawn, to the nearest month.
  unit: years
  limits: {min: 0.25, max: 100}
  values:
    - {value: 10, status: assumed, source: "Attributed to SR-FICC-2016-007 and SR-FICC-2023-003"}

mbsd.var.stressed_period.in_force:
  description: Whether the stressed period is added to MBSD's scenarios once it falls outside the look-back.
  unit: switch
  values:
    - {value: true, status: assumed, source: "Attributed to SR-FICC-2016-007 and SR-FICC-2023-003"}

mbsd.var.stressed_period.start:
  description: First day on which a scenario of MBSD's stressed period ends.
  unit: date
  values:
    - {value: 2008-01-01, status: assumed, source: "Attributed to SR-FICC-2023-003"}

mbsd.var.stressed_period.end:
  description: Last day on which a scenario of MBSD's stressed period ends.
  unit: date
  values:
    - {value: 2009-06-30, status: assumed, source: "Attributed to SR-FICC-2023-003"}

mbsd.var.quantile_rule:
  description: >-
    Which of n scenario losses is MBSD's VaR, with a = 1 − confidence. kth_largest is rank ceil(n a), empirical
    is rank floor(n a) + 1, and interpolated is linear at rank 1 + (n − 1) a.
  unit: text
  choices: [kth_largest, empirical, interpolated]
  values:
    - {value: kth_largest, status: assumed, source: "Project choice: the rule does not say. The VaR is then the loss of one real scenario."}

mbsd.var.minimum_scenarios:
  description: The fewest scenarios on which MBSD computes a VaR, and the least history that a risk factor needs.
  unit: count
  limits: {min: 1}
  values:
    - {value: 250, status: assumed, source: "Project choice: about a year, so that the 99% loss is not the single worst."}

ficc.haircut.maturity_years:
  description: Bills, notes, bonds, TIPS and agency bonds with this or less to run go by the haircut method.
  unit: years
  limits: {max: 30}
  values:
    - {value: 1, status: published, source: SR-FICC-2026-002}

ficc.agency.spread_series:
  description: The market series that holds the spread of agency bonds over the Treasury curve, in percent.
  unit: text
  values:
    - {value: AGENCY_SPREAD, status: assumed, source: "Project naming; the user supplies the series."}

ficc.agency.spread:
  description: The spread over the Treasury curve at which agency bonds are valued when the series has no data.
  unit: fraction
  limits: {min: -5%, max: 10%}
  values:
    - {value: 10bp, status: assumed, source: "Project choice, not estimated from data. It sets the level of prices and adds no risk."}

ficc.curve.extra_tenors:
  description: >-
    Whether the curve also uses the 2- and 4-month yields, which Treasury publishes and H.15 and FRED do not.
    Without them, all three sources give the same margin.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Project choice: the eleven tenors that every publisher carries."}

ficc.market_data.stale_days:
  description: Business days for which the last breakeven inflation or agency spread stands in for a missing one.
  unit: days
  limits: {max: 30}
  values:
    - {value: 5, status: assumed, source: "Project choice: one week."}

ficc.allocation.lookback_days:
  description: Business days of factor moves behind the volatilities that share the VaR Charge among asset groups.
  unit: days
  limits: {min: 20}
  values:
    - {value: 2500, status: assumed, source: "Project choice: about the VaR's ten years. The rule does not say how the VaR Charge is allocated."}

ficc.curve_shocks:
  description: >-
    Whether a scenario adds past moves of par yields to today's par curve, which is then bootstrapped again, or
    past moves of zero rates to today's zero curve.
  unit: text
  choices: [par, zero]
  values:
    - {value: par, status: assumed, source: "Project choice: par yields are what Treasury publishes. FICC's key rates are not public."}
