# How closely a position must agree with the value, price and totals that the user's own file states.
# Each pair is the gap that counts as agreement, and the gap beyond which the run stops. Between them it warns.

checks.tie_out.stated_price:
  description: >-
    The gaps at which a tie-out warns and stops, between a stated value and quantity times the file's own price,
    allowing for accrued interest.
  unit: fraction
  list: true
  values:
    - {value: [0.5%, 2%], status: assumed, source: "Project choice: a file's value and price may be of different times of day."}

checks.tie_out.bonds:
  description: >-
    The gaps at which a tie-out warns and stops, between a bond's stated value and the replica's valuation, where the
    file states no price.
  unit: fraction
  list: true
  values:
    - {value: [2.5%, 7.5%], status: assumed, source: "Project choice: wider than the usual error of prices from the par curve."}

checks.tie_out.mortgages:
  description: >-
    The gaps at which a tie-out warns and stops, between a pool's or TBA's stated value and the replica's valuation,
    where the file states no price.
  unit: fraction
  list: true
  values:
    - {value: [10%, 20%], status: assumed, source: "Project choice: the mortgage model's prices may be out by several points."}

checks.tie_out.shares:
  description: >-
    The gaps at which a tie-out warns and stops, between a stock's or ETF's stated value and its value at the close,
    where the file states no price.
  unit: fraction
  list: true
  values:
    - {value: [2.5%, 15%], status: assumed, source: "Project choice: a broker's values may be intraday or a day old."}

checks.tie_out.assumed_volume:
  description: Daily volume of a stock that only a holdings file prices, as a multiple of the shares held.
  unit: number
  limits: {min: 0.001}
  values:
    - {value: 1, status: assumed, source: "Project choice: a large fund holds about 1% of a stock, and about 1% trades in a day."}

checks.tie_out.undated_multiple:
  description: >-
    Multiple of the gap that stops a tie-out, where the values have no date or one beyond the market data, and for a
    repo's collateral.
  unit: number
  limits: {min: 1}
  values:
    - {value: 3, status: assumed, source: "Project choice: prices of an unknown day."}

checks.tie_out.unit_ratio:
  description: Ratio, either way, within which a value counts as 1, 1,000 or 1,000,000 times the expected one, or as that part of it.
  unit: number
  limits: {min: 1.01, max: 30}
  values:
    - {value: 2, status: assumed, source: "Project choice: far less than the step from one unit to the next."}

checks.tie_out.unknown_coupon:
  description: Coupon that bounds the accrued interest in a stated value, for a floater or where no coupon is given.
  unit: fraction
  values:
    - {value: 8%, status: assumed, source: "Project choice."}

checks.tie_out.total:
  description: Gap between a total row and the sum of its rows that counts as agreement, beyond their rounding.
  unit: fraction
  values:
    - {value: 0.01%, status: assumed, source: "Project choice."}
