# MBSD Rule 4, Section 2(c) and the terms of Rule 1 that it uses. The VaR model itself is in ficc_risk.yaml,
# and the pricing of pools and TBAs in mortgage.yaml.

mbsd.bid_ask.in_force:
  description: Whether the bid-ask spread risk charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2020-009"}
    - from: 2020-10-14
      value: true
      status: rule
      source: "SR-FICC-2020-009; taken to start on the SEC's approval"

mbsd.bid_ask.rate:
  description: Bid-ask spread risk charge on gross market value.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 0.8bp, status: assumed, source: "Attributed to SR-FICC-2020-009"}

mbsd.var_floor.in_force:
  description: Whether the VaR Charge has a floor.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2016-007"}
    - {from: 2017-01-24, value: true, status: rule, source: "SR-FICC-2016-007; the date is estimated"}

mbsd.var_floor.percentage:
  description: VaR Floor Percentage Amount as a share of gross market value.
  unit: fraction
  bounds: {min: 0.05%, max: 0.30%, rule: 'MBSD Rule 1, "VaR Floor Percentage Amount"'}
  values:
    - {value: 5bp, status: assumed, source: "The fixed percentage attributed to SR-FICC-2016-007"}
    - from: 2019-09-17
      value: 10bp
      status: assumed
      source: "Project choice within the rule's range; dated from the order that approved the range, 84 FR 48974"

mbsd.minimum_margin.in_force:
  description: Whether the Minimum Margin Amount is part of the VaR Floor.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2020-017"}
    - from: 2021-06-30
      value: true
      status: rule
      source: "SR-FICC-2020-017; taken to start on the SEC's approval"

mbsd.minimum_margin.lookback_years:
  description: Years of benchmark returns behind the Minimum Margin Amount's factors.
  unit: years
  bounds: {min: 1, max: 3, rule: 'MBSD Rule 1, "Minimum Margin Amount"'}
  values:
    - {value: 2, status: assumed, source: "Attributed to SR-FICC-2020-017"}

mbsd.minimum_margin.confidence:
  description: Percentile of absolute rescaled returns that gives each factor of the Minimum Margin Amount.
  unit: fraction
  limits: {min: 50%, max: 99.99%}
  values:
    - {value: 99%, status: assumed, source: "Attributed to SR-FICC-2020-017"}

mbsd.minimum_margin.decay:
  description: Daily decay of the volatility with which the Minimum Margin Amount rescales benchmark returns.
  unit: number
  limits: {min: 0.5, max: 0.9999}
  values:
    - {value: 0.97, status: assumed, source: "Attributed to SR-FICC-2020-017"}

mbsd.minimum_margin.rescale_from:
  description: Whether a past return is rescaled from the volatility at its start, or at its end. The end gives less.
  unit: text
  choices: [start, end]
  values:
    - {value: start, status: assumed, source: "Project choice: the usual filtered simulation, as at GSD"}

mbsd.minimum_margin.largest_scale:
  description: The most by which the Minimum Margin Amount scales up a past return.
  unit: number
  limits: {min: 1}
  values:
    - value: 5
      status: assumed
      source: "Project choice: stops a small move after a standstill from dominating"

mbsd.margin_proxy.in_force:
  description: Whether the Margin Proxy applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2016-007"}
    - {from: 2017-01-24, value: true, status: rule, source: "SR-FICC-2016-007; the date is estimated"}

mbsd.margin_proxy.every_day:
  description: Whether the Margin Proxy is used on every day, to show what a vendor outage would cost.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Neutral; changed only in what-if runs"}

mbsd.margin_proxy.lookback_years:
  description: Years of benchmark returns behind the Margin Proxy's factors.
  unit: years
  limits: {min: 0.5, max: 50}
  values:
    - value: 2
      status: assumed
      source: "Project choice: the same as the Minimum Margin Amount. FICC's is not public"

mbsd.margin_proxy.confidence:
  description: Percentile of absolute benchmark returns that gives each factor of the Margin Proxy.
  unit: fraction
  limits: {min: 50%, max: 99.99%}
  values:
    - {value: 99%, status: assumed, source: "Attributed to SR-FICC-2016-007"}

mbsd.deterministic_risk.settlement_items.in_force:
  description: Whether mark-to-market, cash obligations and accrued principal and interest are part of margin.
  unit: switch
  values:
    - {value: true, status: published, source: "SR-FICC-2022-002, on the rule as it stood"}
    - from: 2022-06-08
      value: false
      status: published
      source: "SR-FICC-2022-002 moved them to cash settlement; dated from the SEC's approval"

mbsd.deterministic_risk.credit:
  description: >-
    Whether a net gain on mark-to-market, cash obligations and accrued principal and interest lowers the deposit.
  unit: switch
  values:
    - value: true
      status: assumed
      source: "Project reading: Rule 4, Section 2(c)(ii) adds the amount, and sets no floor on it"

mbsd.deterministic_risk.fail_interest_days:
  description: Days of coupon interest charged on a failure to deliver.
  unit: days
  values:
    - {value: 6, status: published, source: "SR-FICC-2022-002"}

mbsd.backtesting_charge.lookback_months:
  description: Months of backtests behind the Backtesting Charge.
  unit: months
  limits: {min: 1, max: 60}
  values:
    - {value: 12, status: rule, source: 'MBSD Rule 1, "Backtesting Charge"'}

mbsd.backtesting_charge.rank:
  description: The Backtesting Charge equals the deficiency of this rank, counted from the largest.
  unit: count
  limits: {min: 1}
  values:
    - {value: 3, status: rule, source: 'MBSD Rule 1, "Backtesting Charge"'}

mbsd.backtesting_charge.in_force:
  description: Whether the Backtesting Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2016-006"}
    - {from: 2016-11-01, value: true, status: rule, source: "SR-FICC-2016-006; the date is estimated"}

mbsd.holiday_charge.in_force:
  description: Whether the Holiday Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2016-006"}
    - {from: 2016-11-01, value: true, status: rule, source: "SR-FICC-2016-006; the date is estimated"}

mbsd.holiday_charge.extra_days:
  description: Days of risk that a Holiday adds to the liquidation period.
  unit: days
  values:
    - {value: 1, status: assumed, source: "Attributed to SR-FICC-2016-006"}

mbsd.intraday_mark_to_market.in_force:
  description: Whether the Intraday Mark-to-Market Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2017-004"}
    - from: 2017-03-07
      value: true
      status: rule
      source: "SR-FICC-2017-004; effective on filing, though it describes an earlier practice"

mbsd.intraday_mark_to_market.dollar_threshold:
  description: The intraday loss must be over this amount.
  unit: dollars
  values:
    - {value: $1m, status: assumed, source: "A third party's copy of FICC's 2022 notice on SR-FICC-2022-002"}

mbsd.intraday_mark_to_market.percentage_threshold:
  description: The intraday loss must be over this share of the VaR Charge collected.
  unit: fraction
  values:
    - {value: 30%, status: assumed, source: "A third party's copy of FICC's 2022 notice on SR-FICC-2022-002"}

mbsd.intraday_var.in_force:
  description: Whether the intraday VaR Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2022-002"}
    - from: 2022-06-08
      value: true
      status: published
      source: "SR-FICC-2022-002; taken to start on the SEC's approval"

mbsd.intraday_var.dollar_threshold:
  description: Minimum rise in the VaR Charge that is called during the day.
  unit: dollars
  values:
    - {value: $1m, status: assumed, source: "Project choice: as at GSD. SR-FICC-2022-002 adds the charge"}

mbsd.intraday_var.percentage_threshold:
  description: Minimum rise in the VaR Charge that is called during the day, as a share of the VaR Charge collected.
  unit: fraction
  values:
    - {value: 100%, status: assumed, source: "Project choice: as at GSD. SR-FICC-2022-002 adds the charge"}

mbsd.intraday.coverage_threshold:
  description: Trailing backtest coverage below which a member gets intraday calls.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 99%, status: assumed, source: "A third party's copy of FICC's 2022 notice on SR-FICC-2022-002"}
    - from: 2022-06-08
      value: 100%
      status: assumed
      source: "A third party's copy of FICC's 2022 notice on SR-FICC-2022-002; the date is estimated"

mbsd.intraday.fewest_days:
  description: A member with fewer backtested days than this gets intraday calls whatever its coverage.
  unit: days
  values:
    - {value: 0, status: assumed, source: "No such test is described before 2022"}
    - from: 2022-06-08
      value: 100
      status: assumed
      source: "A third party's copy of FICC's 2022 notice on SR-FICC-2022-002; the date is estimated"

mbsd.intraday.watch_list:
  description: Whether a member on the Watch List gets intraday calls whatever its coverage.
  unit: switch
  values:
    - value: true
      status: assumed
      source: "Project choice; FICC may call such a member on lower thresholds"

mbsd.volatility_event.in_force:
  description: Whether the Volatility Event Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2025-003"}
    - from: 2025-04-22
      value: true
      status: published
      source: "SR-FICC-2025-003; taken to start on the SEC's approval"

mbsd.volatility_event.rate:
  description: Volatility Event Charge as a share of the VaR Charge.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 10%, status: assumed, source: "A third party's summary of SR-FICC-2025-003"}

mbsd.volatility_event.days_before:
  description: Business days before a listed event on which the Volatility Event Charge starts.
  unit: days
  limits: {max: 60}
  values:
    - {value: 2, status: assumed, source: "A third party's summary of SR-FICC-2025-003"}

mbsd.mla.in_force:
  description: Whether the MLA Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2020-009"}
    - from: 2020-10-14
      value: true
      status: rule
      source: "SR-FICC-2020-009; taken to start on the SEC's approval"

mbsd.mla.directional_coefficient:
  description: Coefficient of the directional market impact cost.
  unit: number
  values:
    - value: 1
      status: assumed
      source: "Project choice: the usual square-root law. FICC's value is not public"

mbsd.mla.participation:
  description: Share of a day's volume that a liquidation can take.
  unit: fraction
  limits: {min: 0.01%, max: 100%}
  values:
    - {value: 20%, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

mbsd.mla.threshold:
  description: Ratio of impact cost to one-day VaR above which the charge applies.
  unit: number
  values:
    - {value: 0.4, status: assumed, source: "Attributed to SR-FICC-2020-009"}

mbsd.mla.proportion:
  description: Share of the market impact cost beyond the MLA threshold that is charged.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 100%, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

mbsd.mla.scaling.start_ratio:
  description: Ratio of impact cost to one-day VaR above which the charge is scaled down.
  unit: number
  limits: {min: 0.01}
  values:
    - {value: 2, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

mbsd.mla.scaling.exponent:
  description: How fast the MLA Charge's scaling factor falls as the ratio of impact cost to one-day VaR rises.
  unit: number
  limits: {max: 1}
  values:
    - {value: 0.5, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

mbsd.mla.scaling.minimum:
  description: The lowest factor by which the MLA Charge is scaled down.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 50%, status: assumed, source: "Project choice; the value in SR-FICC-2020-009 is not public"}

mbsd.mla.volatility_window_days:
  description: Days of risk factor moves in each position's one-day volatility.
  unit: days
  limits: {min: 20, max: 5000}
  values:
    - {value: 750, status: assumed, source: "Project choice: three years"}

mbsd.mla.volume_lookback_days:
  description: Business days over which the volumes table is averaged.
  unit: days
  limits: {min: 1}
  values:
    - {value: 60, status: assumed, source: "Project choice: about three months"}

mbsd.mla.volume.mbs:
  description: Average daily volume of TBAs and specified pools, where the volumes table has none.
  unit: dollars
  limits: {min: 1}
  values:
    - value: $307bn
      status: published
      source: "FINRA TRACE and SIFMA, 2024 daily averages: TBAs $289bn and specified pools $18bn"

mbsd.minimum_charge.amount:
  description: The smallest deposit that a member may hold.
  unit: dollars
  values:
    - {value: $100k, status: assumed, source: "Attributed to MBSD Rule 4, Section 2"}

mbsd.minimum_charge.unregistered_pool:
  description: The Minimum Charge of an Unregistered Investment Pool.
  unit: dollars
  values:
    - {value: $1m, status: assumed, source: "Attributed to MBSD Rule 4, Section 2"}
