# GSD's noon margin cycle, the "higher of" rule and the Intraday Mark-to-Market Charge.

gsd.noon.hour:
  description: Hour of the positions behind the noon deposit. The last snapshot at or before it is used.
  unit: count
  limits: {max: 23}
  values:
    - {value: 12, status: published, source: "SR-FICC-2026-003, footnote 21"}

gsd.higher_of.account_types:
  description: The accounts whose noon VaR Charge is never below that of the start of the day.
  unit: text
  list: true
  choices: [house, sponsored, agent, segregated]
  values:
    - value: [sponsored]
      status: published
      source: "GSD Margin Component Schedule, Section 4(e), as SR-FICC-2026-003 gives it; taken to hold on every date"

gsd.higher_of.level:
  description: >-
    Whether the higher of the noon and start-of-day VaR Charges is taken for the account as a whole, or customer by
    customer.
  unit: text
  choices: [account, customer]
  values:
    - value: account
      status: assumed
      source: >-
        Project reading: SR-FICC-2026-003 applies the rule to the omnibus account, though its impact study counts
        by customer

gsd.higher_of.liquidity_test.in_force:
  description: >-
    Whether only customers whose obligations have exceeded FICC's Daily Liquidity Need take the higher of their noon
    and start-of-day VaR Charges.
  unit: switch
  values:
    - {value: false, status: published, source: "SR-FICC-2026-003 proposes the test; its approval has not been seen"}

gsd.higher_of.liquidity_test.days:
  description: >-
    Business days for which a customer takes the higher of its noon and start-of-day VaR Charges, after a day above
    the Daily Liquidity Need.
  unit: days
  limits: {min: 1, max: 250}
  values:
    - {value: 25, status: published, source: "SR-FICC-2026-003"}

gsd.higher_of.liquidity_test.least_need:
  description: The minimum Daily Liquidity Need on a day for which the data give none.
  unit: dollars
  values:
    - {value: $80bn, status: assumed, source: "The figure in the worked example of SR-FICC-2026-003"}

gsd.intraday_mark_to_market.in_force:
  description: Whether the Intraday Mark-to-Market Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2025-005"}
    - from: 2025-09-22
      value: true
      status: published
      source: "SR-FICC-2025-005; taken to start on the SEC's approval"

gsd.intraday_mark_to_market.dollar_threshold:
  description: Minimum intraday loss that is called.
  unit: dollars
  values:
    - {value: $1m, status: assumed, source: "Attributed to SR-FICC-2025-005"}

gsd.intraday_mark_to_market.percentage_threshold:
  description: Minimum intraday loss that is called, as a share of the start-of-day VaR Charge.
  unit: fraction
  values:
    - {value: 10%, status: assumed, source: "Attributed to SR-FICC-2025-005"}

gsd.intraday_mark_to_market.coverage_threshold:
  description: Trailing backtest coverage below which a member is called on its intraday loss.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 100%, status: assumed, source: "Attributed to SR-FICC-2025-005"}

gsd.intraday_mark_to_market.fewest_days:
  description: A member with fewer backtested days than this is called whatever its coverage.
  unit: days
  values:
    - {value: 100, status: assumed, source: "Attributed to SR-FICC-2025-005"}
