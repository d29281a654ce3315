# GSD's customer accounts, and the level at which its minimums, capital and backtests sit.

gsd.accounts.separate_customer_margin:
  description: >-
    Whether the rulebook has agent and segregated accounts, held apart from house margin. On earlier days such
    an account is still margined apart, with a warning that the figure is pro forma.
  unit: switch
  values:
    - {value: false, status: published, source: "Before SR-FICC-2024-007"}
    - from: 2025-03-24
      value: true
      status: published
      source: "SR-FICC-2024-007; the day is from a third party's summary"

gsd.accounts.segregated_minimum:
  description: Minimum margin of each customer in a segregated account.
  unit: dollars
  values:
    - {value: $1m, status: assumed, source: "Attributed to SR-FICC-2024-007"}

gsd.accounts.sponsored_gains_offset:
  description: >-
    Whether one Sponsored Member's gain offsets another's loss when their omnibus account is backtested.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Project choice: a gain is owed to the customer that made it"}

gsd.accounts.activity_limit:
  description: >-
    Whether a sponsor may submit no more sponsored activity once the VaR Charges of its house and sponsored
    accounts exceed its capital. A breach is reported, and changes no charge.
  unit: switch
  values:
    - value: true
      status: published
      source: "GSD Rule 3A, Section 2(h), as SR-FICC-2026-003 describes it; taken to hold on every date"

gsd.excess_capital.counts_segregated:
  description: Whether segregated customers' VaR Charges count against their clearing member's capital.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Attributed to SR-FICC-2024-007"}

gsd.excess_capital.capped:
  description: Whether the ratio of the VaR Charge to capital is capped in the Excess Capital Premium.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Attributed to SR-FICC-2018-001"}
    - {from: 2025-03-24, value: true, status: assumed, source: "Attributed to SR-FICC-2024-007"}

gsd.excess_capital.largest_ratio:
  description: The cap on the ratio of the VaR Charge to capital, where there is one.
  unit: number
  limits: {min: 1}
  values:
    - {value: 2, status: assumed, source: "Attributed to SR-FICC-2024-007"}
