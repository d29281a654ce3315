# GSD's Margin Liquidity Adjustment Charge. The last part of a volume's name is its asset group.

gsd.mla.in_force:
  description: Whether the MLA Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2020-009"}
    - from: 2020-10-14
      value: true
      status: rule
      source: >-
        SR-FICC-2020-009; taken to start on the SEC's approval

gsd.mla_excess.in_force:
  description: Whether the MLA Excess Amount applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2020-009"}
    - from: 2020-10-14
      value: true
      status: rule
      source: >-
        SR-FICC-2020-009; taken to start on the SEC's approval
    - {from: 2023-09-27, date_status: published, value: false, status: assumed, source: "Replaced by SR-FICC-2023-012"}

gsd.mla.several_sponsors.in_force:
  description: >-
    Whether each account of a Sponsored Member with several sponsors is charged on the greater of its own impact cost
    and its share of the combined one.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2023-012"}
    - from: 2023-09-27
      date_status: published
      value: true
      status: assumed
      source: "SR-FICC-2023-012; the date is published, and the formula is assumed"

gsd.mla.directional_coefficient:
  description: Coefficient of the directional market impact cost.
  unit: number
  values:
    - {value: 1, status: assumed, source: "Project choice: the usual square-root law. FICC's value is not public"}

gsd.mla.basis_coefficient:
  description: Coefficient of the basis cost.
  unit: number
  values:
    - value: 0.05
      status: assumed
      source: "Project choice: a hedged position costs a twentieth of an outright one to unwind"

gsd.mla.participation:
  description: Share of a day's volume that a liquidation can take.
  unit: fraction
  limits: {min: 0.01%, max: 100%}
  values:
    - {value: 20%, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

gsd.mla.threshold:
  description: Ratio of impact cost to one-day VaR above which a group is charged.
  unit: number
  values:
    - {value: 0.4, status: assumed, source: "Attributed to SR-FICC-2020-009"}

gsd.mla.proportion:
  description: Share of the market impact cost beyond the MLA threshold that is charged.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 100%, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

gsd.mla.scaling.start_ratio:
  description: Ratio of total impact cost to one-day VaR above which the charge is scaled down.
  unit: number
  limits: {min: 0.01}
  values:
    - {value: 2, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

gsd.mla.scaling.exponent:
  description: How fast the MLA Charge's scaling factor falls as the ratio of impact cost to one-day VaR rises.
  unit: number
  limits: {max: 1}
  values:
    - {value: 0.5, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

gsd.mla.scaling.minimum:
  description: The lowest factor by which the MLA Charge is scaled down.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 50%, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

gsd.mla.volatility_window_days:
  description: Days of risk factor moves in each position's one-day volatility.
  unit: days
  limits: {min: 20, max: 5000}
  values:
    - {value: 750, status: assumed, source: "Project choice: three years"}

gsd.mla.volume_lookback_days:
  description: Business days over which the volumes table is averaged.
  unit: days
  limits: {min: 1}
  values:
    - {value: 60, status: assumed, source: "Project choice: about three months"}

gsd.mla.volume.treasury_under_1y:
  description: Average daily volume of Treasuries under one year, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $180bn, status: assumed, source: "FINRA TRACE, 2024 daily average of bills"}

gsd.mla.volume.treasury_1y_2y:
  description: Average daily volume of Treasuries of one to two years, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $138bn, status: assumed, source: "FINRA TRACE, 2024 daily average of coupons up to two years"}

gsd.mla.volume.treasury_2y_5y:
  description: Average daily volume of Treasuries of two to five years, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $278bn, status: published, source: "FINRA TRACE, 2024 daily average"}

gsd.mla.volume.treasury_5y_10y:
  description: Average daily volume of Treasuries of five to ten years, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $194bn, status: published, source: "FINRA TRACE, 2024 daily average"}

gsd.mla.volume.treasury_over_10y:
  description: Average daily volume of Treasuries of ten years or more, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $97bn, status: published, source: "FINRA TRACE, 2024 daily average"}

gsd.mla.volume.tips_under_2y:
  description: Average daily volume of TIPS under two years, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - value: $4.36bn
      status: assumed
      source: "FINRA TRACE, 2024 daily average, spread evenly over the years of each bucket"

gsd.mla.volume.tips_2y_6y:
  description: Average daily volume of TIPS of two to six years, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - value: $7.68bn
      status: assumed
      source: "FINRA TRACE, 2024 daily average, spread evenly over the years of each bucket"

gsd.mla.volume.tips_6y_11y:
  description: Average daily volume of TIPS of six to eleven years, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - value: $4.56bn
      status: assumed
      source: "FINRA TRACE, 2024 daily average, spread evenly over the years of each bucket"

gsd.mla.volume.tips_over_11y:
  description: Average daily volume of TIPS of eleven years or more, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $1.5bn, status: assumed, source: "FINRA TRACE, 2024 daily average beyond ten years"}

gsd.mla.volume.agency:
  description: Average daily volume of agency bonds, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $3.5bn, status: assumed, source: "Project estimate"}

gsd.mla.volume.pools:
  description: Average daily volume of mortgage pools, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $18bn, status: published, source: "SIFMA, 2024 daily average of specified pools"}
