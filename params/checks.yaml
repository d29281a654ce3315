# Thresholds of the data checks. They decide what is reported, and change no margin.

checks.history_years:
  description: Market history that should lie before the first margin day, where a division sets no look-back.
  unit: years
  limits: {min: 0.1, max: 50}
  values:
    - {value: 1, status: assumed, source: "Project choice: about the 253 days of NSCC's evenly weighted volatility."}

checks.stale_days:
  description: A price, or a whole curve, that repeats on this many days in a row is reported as stale.
  unit: days
  limits: {min: 2}
  values:
    - {value: 5, status: assumed, source: "Project choice: one trading week."}

checks.yield_jump:
  description: A change in a yield from one day to the next that is reported as an outlier.
  unit: fraction
  limits: {min: 1bp}
  values:
    - {value: 75bp, status: assumed, source: "Project choice: large enough to pass ordinary crisis days at the coupon tenors."}

checks.price_jump:
  description: A rise in one day in the price of a share or ETF that is reported, as is the fall that undoes it.
  unit: fraction
  limits: {min: 1%}
  values:
    - {value: 50%, status: assumed, source: "Project choice."}

checks.bond_price_jump:
  description: >-
    A rise in one day in the price of a bond, a pool or a mortgage benchmark, or in the reference CPI, that is
    reported, as is the fall that undoes it.
  unit: fraction
  limits: {min: 0.1%}
  values:
    - {value: 10%, status: assumed, source: "Project choice."}

checks.bond_price_range:
  description: The lowest and highest price per 100 that is taken without a warning for a bond or pool.
  unit: number
  list: true
  values:
    - {value: [5, 300], status: assumed, source: "Project choice: catches prices per 1 and per 1,000."}

checks.smallest_book:
  description: If no bond position has this much par, the quantities may be in thousands or millions.
  unit: dollars
  values:
    - {value: 10000, status: assumed, source: "Project choice."}

checks.position_age_days:
  description: Business days for which a dated book may be carried forward without a warning.
  unit: days
  limits: {min: 1}
  values:
    - {value: 23, status: assumed, source: "Project choice: month-end books pass."}

checks.model_price_gap:
  description: Gap between a FICC security's observed and model price, as a share of the model's, beyond which a run warns.
  unit: fraction
  values:
    - {value: 10%, status: assumed, source: "Project choice: wider than the usual error of the bond and mortgage models."}

checks.volume_ratio:
  description: Ratio between an MLA asset group's given volume and its parameter beyond which a run warns of a slip of unit.
  unit: number
  limits: {min: 1}
  values:
    - {value: 20, status: assumed, source: "Project choice: volumes given in thousands or millions are out by far more."}

checks.vendor_ratio:
  description: >-
    Ratio, either way, between the price moves that a vendor's sensitivities and the replica's model imply, beyond
    which the run warns of a slip of unit.
  unit: number
  limits: {min: 1}
  values:
    - {value: 5, status: assumed, source: "Project choice: wider than two models usually differ, and narrower than a slip of unit."}
