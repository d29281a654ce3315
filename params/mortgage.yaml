# The project's own model of pools and TBAs, for GSD and MBSD. FICC takes its sensitivities from a vendor and
# does not publish them, so nothing here is FICC's.
# benchmarks/mortgage_fit.py reproduces the calibrated values.

mortgage.benchmark.conv30:
  description: The price series that stands for conventional 30-year TBAs.
  unit: text
  values:
    - {value: MBB, status: assumed, source: "Proxy: an agency MBS fund, mostly conventional 30-year pools, with the longest history."}

mortgage.benchmark.gnma30:
  description: The price series that stands for Ginnie Mae 30-year TBAs.
  unit: text
  values:
    - {value: GNMA, status: assumed, source: "Proxy: a fund of Ginnie Mae pools."}

mortgage.benchmark.conv15:
  description: The price series that stands for conventional 15-year TBAs.
  unit: text
  values:
    - {value: VMBS, status: assumed, source: "Weak proxy: a broad agency MBS fund. No 15-year series is public."}

mortgage.benchmark.gnma15:
  description: The price series that stands for Ginnie Mae 15-year TBAs.
  unit: text
  values:
    - {value: SPMB, status: assumed, source: "Weak proxy: a broad agency MBS fund. No 15-year series is public."}

mortgage.benchmark.proxies:
  description: The series that are MBS ETFs and not TBA prices. Reports flag a benchmark that is on this list.
  unit: text
  list: true
  values:
    - {value: [MBB, GNMA, VMBS, SPMB], status: assumed, source: "The exchange-traded funds that the project maps to programs."}

mortgage.benchmark.carry_days:
  description: Business days for which a benchmark's last price stands when it has no new one.
  unit: days
  limits: {max: 20}
  values:
    - {value: 3, status: assumed, source: "Project choice: bridges days when bonds trade and the stock exchange is shut."}

mortgage.benchmark.prefer_tba:
  description: >-
    Whether generic TBA prices in the market data take the place of an MBS ETF, on the days that they cover.
  unit: switch
  values:
    - {value: true, status: assumed, source: "MBSD Rule 1 takes the Minimum Margin Amount from benchmark TBA securities."}

mortgage.benchmark.restate_funds:
  description: >-
    Whether an MBS ETF's return is restated as that of the program's current-coupon TBA, for the factors that rest on
    benchmark returns.
  unit: switch
  values:
    - {value: true, status: assumed, source: "Project choice: a fund's seasoned pools can be years longer or shorter than the TBAs traded."}

mortgage.dislocation.screened:
  description: Whether an MBS ETF's dislocations are taken out of margin, profit and loss and scenarios.
  unit: switch
  values:
    - {value: true, status: assumed, source: "Project choice. Backtests and stress tests also give the result with them."}

mortgage.dislocation.threshold:
  description: The unexplained return of an MBS ETF in one day beyond which it is dislocated.
  unit: fraction
  limits: {min: 10bp}
  values:
    - {value: 2%, status: assumed, source: "Project choice: more than TBAs near par showed on any day from 2009 to 2022."}

mortgage.dislocation.closed:
  description: >-
    The unexplained gap within which a dislocated MBS ETF is sound again. While the ETF for conventional 30-year TBAs
    is dislocated, a larger gap also opens a dislocation in the others.
  unit: fraction
  limits: {min: 1bp}
  values:
    - {value: 1%, status: assumed, source: "Project choice: half the threshold."}

mortgage.dislocation.longest_days:
  description: Business days after which an MBS ETF's dislocation that has not closed is taken to be a true move.
  unit: days
  limits: {min: 1}
  values:
    - {value: 10, status: assumed, source: "Project choice: creations and redemptions close a fund's discount in days."}

mortgage.tba.roll_days.class_a:
  description: >-
    The business days of a month that share the roll of a generic 30-year conventional TBA, where the settlement
    date is not on file.
  unit: count
  list: true
  limits: {min: 1, max: 18}
  values:
    - {value: [7, 8, 9], status: assumed, source: "Project choice: the days on which all but one of SIFMA's dates from 2017 to 2027 put it."}

mortgage.tba.roll_days.class_b:
  description: >-
    The business days of a month that share the roll of a generic 15-year TBA, where the settlement date is not on
    file.
  unit: count
  list: true
  limits: {min: 1, max: 18}
  values:
    - {value: [10, 11, 12], status: assumed, source: "Project choice: about three days after class A."}

mortgage.tba.roll_days.class_c:
  description: >-
    The business days of a month that share the roll of a generic 30-year Ginnie Mae TBA, where the settlement date
    is not on file.
  unit: count
  list: true
  limits: {min: 1, max: 18}
  values:
    - {value: [13, 14, 15], status: assumed, source: "Project choice: about six days after class A."}

mortgage.tba.stale.window_days:
  description: Trailing business days over which a generic TBA's quotes are judged stale or erratic.
  unit: days
  limits: {min: 2}
  values:
    - {value: 40, status: assumed, source: "Project choice: two monthly cycles."}

mortgage.tba.stale.unchanged_share:
  description: A generic TBA is stale if it is unchanged on more than this share of the trailing days examined.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 50%, status: assumed, source: "Project choice: traded coupons are unchanged on under a quarter of days in most years."}

mortgage.tba.stale.unchanged_days:
  description: A generic TBA that is unchanged on this many business days in a row is stale.
  unit: days
  limits: {min: 1}
  values:
    - {value: 5, status: assumed, source: "Project choice: a week."}

mortgage.tba.stale.erratic_move:
  description: >-
    A generic TBA is erratic if it moves in a day by this share of face more than every lower coupon, or is priced
    this far below one.
  unit: fraction
  values:
    - {value: 1%, status: assumed, source: "Project choice: a point of price."}

mortgage.tba.near_par:
  description: How near par a live coupon must be for generic TBA prices to give the benchmark and the current coupon.
  unit: fraction
  values:
    - {value: 6%, status: assumed, source: "Project choice: the lowest traded coupon stood at 105 in 2020."}

mortgage.tba.price_per_coupon:
  description: Points of price per point of coupon, for a current coupon that lies beyond the coupons quoted.
  unit: number
  limits: {min: 1}
  values:
    - {value: 5, status: assumed, source: "Project choice: usual near par."}

mortgage.basis.minimum_days:
  description: >-
    Days of its own history, within twice as many trailing days, that a benchmark or a vendor's factor needs
    before it is used. With fewer, the fallback applies.
  unit: days
  limits: {min: 20}
  values:
    - {value: 120, status: assumed, source: "Project choice: enough for a 99th percentile to have a loss beyond it."}

mortgage.volatility.decay:
  description: Daily decay of the realized volatility of the ten-year rate, which stands in for implied volatility.
  unit: number
  limits: {min: 0.5, max: 0.9999}
  values:
    - {value: 0.99, status: assumed, source: "Project choice: a slow average, as a proxy for swaption volatility, which is not public."}

mortgage.haircut:
  description: Three-day haircut on the gross value of pools and TBAs whose program has no usable benchmark.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 2%, status: assumed, source: "Project choice: five years of duration times a move of 40bp."}

mortgage.vendor.carry_days:
  description: Business days for which a vendor's sensitivities stand. After that the replica's model is used.
  unit: days
  values:
    - {value: 5, status: assumed, source: "By analogy with the five Business Days of MBSD Rule 4, Section 13(b)."}

mortgage.paydown.months:
  description: Completed months over which the expected pay-down rate of a program is averaged.
  unit: months
  limits: {min: 1, max: 24}
  values:
    - {value: 3, status: assumed, source: "Attributed to SR-FICC-2018-001."}

mortgage.spread.varies:
  description: Whether the model follows the current-coupon spread. If not, that spread is always normal.
  unit: switch
  values:
    - {value: true, status: assumed, source: "Project choice: the spread ranges over a percentage point, which moves every coupon's duration."}

mortgage.spread.normal:
  description: The current coupon less the ten-year Treasury yield, at which the model's other spreads are stated.
  unit: fraction
  limits: {max: 5%}
  values:
    - {value: 80bp, status: assumed, source: "Project choice of origin: about the mean from 2009 to 2022."}

mortgage.spread.intercept:
  description: Without TBA prices, the current-coupon spread at no volatility and a flat curve.
  unit: fraction
  limits: {min: -5%, max: 5%}
  values:
    - value: 34.8bp
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Least squares on the current coupon of UMBS 30-year TBAs."

mortgage.spread.volatility:
  description: Without TBA prices, the rise in the current-coupon spread per unit of rate volatility.
  unit: number
  limits: {min: -5, max: 5}
  values:
    - value: 0.799
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Least squares on the current coupon of UMBS 30-year TBAs."

mortgage.spread.slope:
  description: >-
    Without TBA prices, the rise in the current-coupon spread per unit of the ten-year less the two-year yield.
  unit: number
  limits: {min: -5, max: 5}
  values:
    - value: -0.196
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Least squares on the current coupon of UMBS 30-year TBAs."

mortgage.spread.range:
  description: The least and the most that an estimated current-coupon spread can be.
  unit: fraction
  list: true
  values:
    - {value: [25bp, 200bp], status: assumed, source: "Project choice: keeps the estimate plausible on curves unlike those of the fit."}

mortgage.model.turnover:
  description: Yearly prepayment rate (CPR) of borrowers with no reason to refinance, before any lock-in.
  unit: fraction
  limits: {max: 50%}
  values:
    - value: 12.7%
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Fitted to the prices and rate sensitivities of UMBS 30-year TBAs."

mortgage.model.peak_prepayment:
  description: Sustained yearly prepayment rate (CPR) of borrowers with every reason to refinance.
  unit: fraction
  limits: {max: 90%}
  values:
    - value: 41.5%
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Fitted to the prices and rate sensitivities of UMBS 30-year TBAs."

mortgage.model.incentive_midpoint:
  description: The saving from refinancing at which prepayments are halfway from turnover to their peak.
  unit: fraction
  limits: {max: 5%}
  values:
    - value: 212bp
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Fitted to the prices and rate sensitivities of UMBS 30-year TBAs."

mortgage.model.incentive_width:
  description: Scale of the logistic refinancing curve. Smaller is steeper.
  unit: fraction
  limits: {min: 10bp, max: 5%}
  values:
    - value: 59bp
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Fitted to the prices and rate sensitivities of UMBS 30-year TBAs."

mortgage.model.lock_in:
  description: >-
    The share of turnover above its minimum that is lost for each percentage point by which a new mortgage would cost
    more.
  unit: fraction
  limits: {max: 90%}
  values:
    - value: 43.2%
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Fitted to the prices and rate sensitivities of UMBS 30-year TBAs."

mortgage.model.least_turnover:
  description: Yearly prepayment rate (CPR) that no lock-in removes, such as forced sales, defaults and curtailments.
  unit: fraction
  limits: {max: 50%}
  values:
    - {value: 3%, status: assumed, source: "Project choice, made with the funds' durations of 2023 to 2026 in view. TBA prices to 2022 have too few deep discounts to fit it."}

mortgage.model.slope_discounting:
  description: The share of the ten-year less the two-year yield that is added to the discount spread.
  unit: number
  limits: {min: -1, max: 1}
  values:
    - value: 0.089
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Fitted to the prices and rate sensitivities of UMBS 30-year TBAs."

mortgage.model.spread_discounting:
  description: The share of the current-coupon spread's excess over normal that is added to the discount spread.
  unit: number
  limits: {max: 2}
  values:
    - value: 0.65
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Fitted to the prices and rate sensitivities of UMBS 30-year TBAs."

mortgage.model.ginnie_speed:
  description: Prepayment speed of Ginnie Mae pools as a multiple of conventional ones.
  unit: number
  limits: {max: 3}
  values:
    - {value: 1.15, status: assumed, source: "Project choice: streamlined refinancing and buyouts make them faster."}

mortgage.model.pool_refinancing:
  description: Refinancing response of a specified pool as a multiple of a TBA's.
  unit: number
  limits: {max: 2}
  values:
    - {value: 0.8, status: assumed, source: "Project choice: sellers deliver their fastest pools into TBAs."}

mortgage.model.outstanding_refinancing:
  description: Refinancing response of all pools outstanding, which the MBS ETFs hold, as a multiple of a TBA's.
  unit: number
  limits: {max: 2}
  values:
    - {value: 1.0, status: assumed, source: "Project choice: at a specified pool's speed they are longer than the funds, and too slow in a refinancing wave."}

mortgage.model.note_rate_spread:
  description: The borrowers' rate less the pass-through coupon, which is servicing and guarantee fees.
  unit: fraction
  limits: {max: 3%}
  values:
    - {value: 60bp, status: assumed, source: "Project choice."}

mortgage.model.rate_spread_30:
  description: The rate on a new 30-year mortgage less the ten-year Treasury yield, when spreads are normal.
  unit: fraction
  limits: {max: 10%}
  values:
    - {value: 175bp, status: assumed, source: "Project choice: a long-run level. Prices cannot tell it from the incentive's midpoint."}

mortgage.model.rate_spread_15:
  description: The rate on a new 15-year mortgage less the ten-year Treasury yield, when spreads are normal.
  unit: fraction
  limits: {max: 10%}
  values:
    - {value: 110bp, status: assumed, source: "Project choice: a long-run level. Prices cannot tell it from the incentive's midpoint."}

mortgage.model.option_adjusted_spread:
  description: Spread over Treasury rates at which cash flows are discounted, on a flat curve with normal spreads.
  unit: fraction
  limits: {min: -2%, max: 10%}
  values:
    - value: 50.9bp
      status: calibrated
      fitted: {from: 2009-01-02, to: 2022-12-30}
      source: "Fitted to the prices and rate sensitivities of UMBS 30-year TBAs."

mortgage.model.mean_reversion:
  description: Yearly speed at which the model's rate paths return to the forward curve.
  unit: number
  limits: {min: 0.001, max: 2}
  values:
    - {value: 0.05, status: assumed, source: "Project choice: usual for a one-factor model of rates."}

mortgage.model.paths:
  description: Rate paths over which a price is averaged. More give a smoother convexity, and take longer.
  unit: count
  limits: {min: 2, max: 500}
  values:
    - {value: 12, status: assumed, source: "Project choice. The MBSD model document measures the error."}

mortgage.fit.price_weight:
  description: In the fit, what a point of price counts for beside a point of price per point of yield.
  unit: number
  values:
    - {value: 0.15, status: assumed, source: "Project choice: margin rests on sensitivities, and prices keep the fit plausible."}

mortgage.fit.robust_scale:
  description: In the fit, the gap in sensitivity beyond which a gap counts by its size and not its square.
  unit: number
  limits: {min: 0.01}
  values:
    - {value: 0.3, status: assumed, source: "Project choice: about the sampling error of a year's sensitivity."}

mortgage.path_check.paths:
  description: Rate paths of the finer calculation against which the model's own number of paths is checked.
  unit: count
  limits: {min: 2, max: 500}
  values:
    - {value: 96, status: assumed, source: "Project choice: convexity is smooth across coupons with this many."}

mortgage.duration_check.tolerance:
  description: Mean absolute gap between the model's and a benchmark's yearly durations that draws a finding.
  unit: years
  values:
    - {value: 0.5, status: assumed, source: "Project choice: about a tenth of the market's duration."}
