# GSD's Required Fund Deposit beyond the VaR Charge and the MLA Charge.

gsd.cross_margining.in_force:
  description: Whether the Cross-Margining Reduction applies.
  unit: switch
  values:
    - {value: true, status: rule, source: "GSD Rule 4, Section 1b(a)(ii); taken to hold on every date"}

gsd.cross_margining.cap:
  description: The largest saving that cross-margining gives, as a share of eligible margin.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 80%, status: assumed, source: "Attributed to SR-FICC-2023-010"}

gsd.cross_margining.other_saving:
  description: CME's saving on the combined portfolio, where the data gives none.
  unit: fraction
  limits: {max: 100%}
  values:
    - value: 80%
      status: assumed
      source: "Project choice; CME's margin is not modelled. At the cap, it makes the reduction an upper bound"

gsd.cross_margining.customers:
  description: Whether customer accounts are cross-margined, customer by customer.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2025-025"}
    - {from: 2026-04-30, value: true, status: published, source: "SR-FICC-2025-025; the date is from a third party's summary"}

gsd.gcf_premium.in_force:
  description: Whether the GCF Premium Charge applies.
  unit: switch
  values:
    - {value: true, status: rule, source: "GSD Rule 4, Section 1b(a)(iii); taken to hold on every date"}

gsd.gcf_premium.rate:
  description: GCF Premium Charge on the gross value of GCF Repo positions.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 0.5bp, status: assumed, source: "Project choice; no formula is public"}
    - from: 2025-03-24
      value: 0
      status: assumed
      source: >-
        Not among the components that SR-FICC-2026-003 lists, so only a given amount or rate is charged. When it
        lapsed is unknown; dated from the rewrite of the margin rules in SR-FICC-2024-007

gsd.gcf_event.in_force:
  description: Whether the GCF Repo Event Premium applies.
  unit: switch
  values:
    - {value: true, status: rule, source: "GSD Rule 4, Section 1b(a)(iii); taken to hold on every date"}

gsd.gcf_event.rate:
  description: GCF Repo Event Premium on the gross value of GCF Repo positions, where the event sets none.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 5bp, status: assumed, source: "Project choice; no formula is public"}
    - from: 2025-03-24
      value: 0
      status: assumed
      source: >-
        Not among the components that SR-FICC-2026-003 lists, so only a given amount or rate is charged. When it
        lapsed is unknown; dated from the rewrite of the margin rules in SR-FICC-2024-007

gsd.early_unwind.in_force:
  description: Whether the Early Unwind Intraday Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2014-01"}
    - {from: 2014-10-01, value: true, status: rule, source: "SR-FICC-2014-01; the date is estimated"}
    - from: 2021-10-01
      value: false
      status: published
      source: "SR-FICC-2021-007 removed it; dated from the SEC's approval"

gsd.early_unwind.hour:
  description: Hour of the positions behind the intraday margin call. The last snapshot at or before it is used.
  unit: count
  limits: {max: 23}
  values:
    - {value: 12, status: published, source: "SR-FICC-2026-003, footnote 21"}

gsd.blackout.in_force:
  description: Whether the Blackout Period Exposure Adjustment applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2018-001"}
    - {from: 2018-06-01, value: true, status: rule, source: "SR-FICC-2018-001; the date is estimated"}

gsd.blackout.last_business_day:
  description: >-
    Business day of the month on which the Blackout Period ends. It starts on the last of the month before.
  unit: days
  limits: {max: 15}
  values:
    - {value: 5, status: assumed, source: "Project choice: pool factors are released about the fifth business day"}

gsd.blackout.lookback_months:
  description: Months of pool factors from which pay-down rates are averaged.
  unit: months
  limits: {min: 1, max: 120}
  values:
    - {value: 3, status: assumed, source: "Attributed to SR-FICC-2018-001"}

gsd.backtesting_charge.lookback_months:
  description: Months of backtests behind the Backtesting Charge.
  unit: months
  limits: {min: 1, max: 60}
  values:
    - {value: 12, status: assumed, source: "Taken from MBSD Rule 1; GSD's charge is that of SR-FICC-2016-006"}

gsd.backtesting_charge.rank:
  description: The Backtesting Charge equals the deficiency of this rank, counted from the largest.
  unit: count
  limits: {min: 1}
  values:
    - {value: 3, status: assumed, source: "Taken from MBSD Rule 1; GSD's charge is that of SR-FICC-2016-006"}

gsd.backtesting_charge.in_force:
  description: Whether the Backtesting Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2016-006"}
    - {from: 2016-11-01, value: true, status: rule, source: "SR-FICC-2016-006; the date is estimated"}

gsd.holiday_charge.in_force:
  description: Whether the Holiday Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2016-006"}
    - {from: 2016-11-01, value: true, status: rule, source: "SR-FICC-2016-006; the date is estimated"}

gsd.holiday_charge.extra_days:
  description: Days of risk that a Holiday adds to the liquidation period.
  unit: days
  values:
    - {value: 1, status: assumed, source: "Attributed to SR-FICC-2016-006"}

gsd.portfolio_differential.in_force:
  description: Whether the Portfolio Differential Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2023-011"}
    - {from: 2023-10-02, value: true, status: published, source: "SR-FICC-2023-011; the date is estimated"}

gsd.portfolio_differential.window_days:
  description: Days of rises in the VaR Charge that are averaged.
  unit: days
  limits: {min: 1, max: 1000}
  values:
    - {value: 100, status: assumed, source: "Attributed to SR-FICC-2023-011"}

gsd.portfolio_differential.decay:
  description: Daily decay of the weights in the average of past rises in the VaR Charge.
  unit: number
  limits: {min: 0.01, max: 1}
  values:
    - {value: 0.97, status: assumed, source: "Project choice; the value in SR-FICC-2023-011 is not public"}

gsd.portfolio_differential.multiplier:
  description: Multiple of the average rise in the VaR Charge that the Portfolio Differential Charge collects.
  unit: number
  values:
    - {value: 1, status: assumed, source: "Attributed to SR-FICC-2023-011, within 1 to 3"}

gsd.excess_capital.in_force:
  description: Whether the Excess Capital Premium applies.
  unit: switch
  values:
    - {value: true, status: assumed, source: "SR-FICC-2018-001 amends it; taken to hold on every date"}

gsd.intraday.in_force:
  description: Whether the Intraday Supplemental Fund Deposit applies.
  unit: switch
  values:
    - {value: true, status: assumed, source: "SR-FICC-2018-001 describes it; taken to hold on every date"}

gsd.intraday.dollar_threshold:
  description: Minimum rise in the VaR Charge that is called during the day.
  unit: dollars
  values:
    - {value: $1m, status: assumed, source: "Attributed to SR-FICC-2018-001"}

gsd.intraday.percentage_threshold:
  description: Minimum rise in the VaR Charge that is called during the day, as a share of the VaR Charge collected.
  unit: fraction
  values:
    - {value: 100%, status: assumed, source: "Attributed to SR-FICC-2018-001"}

gsd.intraday.coverage_threshold:
  description: Trailing backtest coverage below which a member is called.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 99%, status: assumed, source: "Attributed to SR-FICC-2018-001"}

gsd.intraday.watch_list:
  description: Whether a member on the Watch List is called whatever its coverage.
  unit: switch
  values:
    - {value: true, status: assumed, source: "Project choice; FICC may call such a member on lower thresholds"}

gsd.volatility_event.in_force:
  description: Whether the Volatility Event Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2025-003"}
    - from: 2025-04-22
      value: true
      status: published
      source: "SR-FICC-2025-003; taken to start on the SEC's approval"

gsd.volatility_event.rate:
  description: Volatility Event Charge as a share of the VaR Charge.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 10%, status: assumed, source: "A third party's summary of SR-FICC-2025-003"}

gsd.volatility_event.days_before:
  description: Business days before a listed event on which the Volatility Event Charge starts.
  unit: days
  limits: {max: 60}
  values:
    - {value: 2, status: assumed, source: "A third party's summary of SR-FICC-2025-003"}

gsd.minimum_deposit.amount:
  description: Minimum Required Fund Deposit of a portfolio.
  unit: dollars
  values:
    - {value: $100k, status: assumed, source: "Taken to be the amount before SR-FICC-2022-006"}
    - from: 2022-12-05
      value: $1m
      status: published
      source: "SR-FICC-2022-006, from late 2022; the day is estimated"

gsd.minimum_deposit.broker:
  description: Minimum Required Fund Deposit of a broker's portfolio.
  unit: dollars
  values:
    - {value: $5m, status: assumed, source: "Attributed to GSD Rule 4, Section 2"}
