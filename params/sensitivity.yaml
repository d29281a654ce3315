# The sensitivity analysis. None of these changes a margin. docs/sensitivity.md describes the method.

sensitivity.moderate.factor:
  description: A moderate change multiplies or divides a number by this.
  unit: number
  limits: {min: 1.01, max: 100}
  values:
    - {value: 1.25, status: assumed, source: "Project choice: an error that a careful estimate could have."}

sensitivity.extreme.factor:
  description: An extreme change multiplies or divides a number by this.
  unit: number
  limits: {min: 1.01, max: 100}
  values:
    - {value: 2, status: assumed, source: "Project choice: a value that is wrong by half, or by as much again."}

sensitivity.moderate.correlation_shift:
  description: A moderate change moves correlations this share of the way to zero or to one.
  unit: fraction
  limits: {min: 1%, max: 1}
  values:
    - {value: 25%, status: assumed, source: "Project choice: a quarter of the way, as a moderate change to a number is a quarter."}

sensitivity.extreme.correlation_shift:
  description: An extreme change moves correlations this share of the way to zero or to one.
  unit: fraction
  limits: {min: 1%, max: 1}
  values:
    - {value: 75%, status: assumed, source: "Project choice: most of the way, with some structure left."}

sensitivity.moderate.months:
  description: A moderate change moves a date by this many months.
  unit: months
  limits: {min: 1, max: 120}
  values:
    - {value: 3, status: assumed, source: "Project choice: one quarter."}

sensitivity.extreme.months:
  description: An extreme change moves a date by this many months.
  unit: months
  limits: {min: 1, max: 120}
  values:
    - {value: 12, status: assumed, source: "Project choice: one year."}

sensitivity.review_months:
  description: The last months of the review period, over which each change's effect is measured.
  unit: months
  limits: {min: 1, max: 600}
  values:
    - {value: 12, status: assumed, source: "The span over which the Backtesting Charge measures coverage."}

sensitivity.repricing_days:
  description: >-
    The last days on which a change to FICC's pricing or historical simulation is screened. A number as long as
    the period measures every such change.
  unit: days
  limits: {min: 1}
  values:
    - {value: 10, status: assumed, source: "Project choice: two weeks of business days, enough to tell a large effect from a small one."}

sensitivity.material:
  description: A parameter counts as material if one of its changes moves total margin by at least this share.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 1%, status: assumed, source: "Project choice: one part in a hundred of the deposits."}

sensitivity.negligible:
  description: >-
    A moderate change is not run if the extreme change in the same direction moves total margin by less than this
    and leaves coverage on the same side of the target. Zero runs every change.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 5%, status: assumed, source: "Project choice: a smaller change within it is then unlikely to alter a conclusion."}

sensitivity.refined:
  description: This many of the highest-ranked assumptions are always measured, and never only screened.
  unit: count
  values:
    - {value: 5, status: assumed, source: "Project choice: as many as the report ranks."}

sensitivity.confirmations:
  description: >-
    This many of the most adverse parameters, by lowest coverage and then lowest margin, are always measured.
  unit: count
  values:
    - {value: 3, status: assumed, source: "Project choice: the changes most likely to take coverage below the target."}

sensitivity.period.days:
  description: Length of the calmest and of the most volatile period.
  unit: days
  limits: {min: 5, max: 1000}
  values:
    - {value: 40, status: assumed, source: "Project choice: two months, the acute phase of a crisis."}

sensitivity.period.search_years:
  description: How far before the as-of date the calmest and the most volatile period are sought.
  unit: years
  limits: {min: 0.5, max: 100}
  values:
    - {value: 20, status: assumed, source: "Project choice: long enough to reach 2008."}

sensitivity.period.priced_share:
  description: At NSCC, the share of the as-of gross value that must have a price history by a period's start.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 80%, status: assumed, source: "Project choice: most of the book, though some stocks are young."}

sensitivity.period.parameters:
  description: >-
    How many of the parameters that move margin most are also changed in the calmest and the most volatile period.
  unit: count
  values:
    - {value: 5, status: assumed, source: "Project choice: enough to show whether the ranking holds in other markets."}
