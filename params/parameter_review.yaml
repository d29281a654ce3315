# The criteria of the annual parameter review. What it reviews is in parameter_review/subjects.yaml.

review.check_share:
  description: The last share of the period, kept back as the out-of-sample test.
  unit: fraction
  limits: {min: 10%, max: 90%}
  values:
    - {value: 33%, status: assumed, source: "Project choice: one year of the usual three."}

review.minimum_days:
  description: Fewest backtest days, both in and out of sample, on which the parameter review gives advice.
  unit: days
  limits: {min: 1}
  values:
    - {value: 100, status: assumed, source: "Project choice: at 99%, one deficiency is allowed in 100 days."}

review.minimum_removed:
  description: Fewest deficiencies beyond the target that call for a change.
  unit: count
  limits: {min: 1}
  values:
    - {value: 4, status: assumed, source: "Project choice: more than one market move causes in one portfolio."}

review.material_move:
  description: How far another level must move a portfolio's deposit for the parameter to be judged on that portfolio.
  unit: fraction
  limits: {min: 1bp}
  values:
    - {value: 1%, status: assumed, source: "Project choice."}

review.even_tolerance:
  description: >-
    A change is itself a pro rata increase if at most this share of its cost falls on other portfolios than a pro rata
    increase's.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 25%, status: assumed, source: "Project choice: so near a tie, a few deficiencies either way are noise."}

review.search.allowance_used:
  description: The share of the deficiencies that the target allows which a new level may use in sample.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 50%, status: assumed, source: "Project choice: a level fitted to the very target misses it later about half the time."}

review.search.precision:
  description: >-
    The parameter review's search ends when a level that meets the target is within this share of one that does not.
  unit: fraction
  limits: {min: 1%}
  values:
    - {value: 15%, status: assumed, source: "Project choice: a few deficiencies cannot fix a level more finely."}

review.search.largest_multiple:
  description: >-
    The highest multiple of a multiplier that the parameter review tries. A rate is tried up to its bound, or 100%.
  unit: number
  limits: {min: 1}
  values:
    - {value: 16, status: assumed, source: "Project choice."}

review.observed_tolerance:
  description: How far an observed spread or volume may lie from its parameter, as a share of the parameter.
  unit: fraction
  values:
    - {value: 25%, status: assumed, source: "Project choice."}

review.minimum_observations:
  description: >-
    Fewest observed spreads or volumes, both in and out of sample, on which the parameter review gives advice.
  unit: count
  limits: {min: 1}
  values:
    - {value: 10, status: assumed, source: "Project choice."}

review.spread_share:
  description: The share of the observed bid-ask spread that a bid-ask rate should equal.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 50%, status: assumed, source: "Positions are valued at mid prices, so a close-out crosses half the spread."}

review.notice_days:
  description: Business Days between an Important Notice and the change that it announces.
  unit: days
  bounds: {min: 10, rule: 'MBSD Rule 1, "VaR Floor Percentage Amount"'}
  limits: {max: 250}
  values:
    - {value: 10, status: rule, source: 'MBSD Rule 1, "VaR Floor Percentage Amount"; applied here to every change'}
