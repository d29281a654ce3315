# GSD's VaR Charge beyond the historical simulation: haircuts, bid-ask, floors and the Margin Proxy.

ficc.outage.extended_days:
  description: >-
    Business days of a vendor outage after which the Margin Proxy takes over, if no decision is recorded.
  unit: days
  values:
    - value: 5
      status: assumed
      source: >-
        The rules say only an extended period; five days is the limit that MBSD Rule 4, Section 13 sets for
        stress tests

ficc.revaluation.tolerance:
  description: >-
    Gap to full revaluation beyond which a model document counts a portfolio's last VaR as too low or too high.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 3%, status: assumed, source: "Project choice"}

gsd.haircut.base:
  description: >-
    Whether positions net within a haircut bucket, with buckets combined through correlations (net), or nothing
    offsets (gross).
  unit: text
  choices: [gross, net]
  values:
    - value: net
      status: assumed
      source: "Inferred from SR-FICC-2026-002, which describes buckets and the correlations between them"

gsd.haircut.short_buckets_correlated:
  description: >-
    Whether the correlations of Treasuries up to 6 months, Treasuries of 6 to 12 months and TIPS up to 12 months are
    estimated like those of the other haircut buckets. If not, they are zero.
  unit: switch
  values:
    - {value: false, status: published, source: "SR-FICC-2026-002 describes the practice; taken to hold on every earlier date"}
    - from: 2026-03-20
      date_status: assumed
      value: true
      status: published
      source: "SR-FICC-2026-002; taken to start 45 days after its notice"

gsd.haircut.lookback_years:
  description: Years of index returns from which haircuts and their correlations are estimated each day.
  unit: years
  limits: {min: 0.5, max: 50}
  values:
    - {value: 10, status: assumed, source: "Project choice: the look-back of the VaR model"}

gsd.haircut.multiplier:
  description: Scales every haircut.
  unit: number
  values:
    - {value: 1, status: assumed, source: "Neutral; the haircuts are the benchmarks' own quantiles"}

gsd.haircut.frn:
  description: Haircut on floating-rate notes.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 10bp, status: assumed, source: "Project choice: a 5bp move in the discount margin of a two-year note"}

gsd.haircut.unmodelled_multiplier:
  description: Scales the Treasury haircut for other securities beyond one year that have no sensitivities.
  unit: number
  values:
    - value: 1.5
      status: assumed
      source: "Project choice: room for the spread and inflation risk that a Treasury benchmark lacks"

gsd.repo_interest.in_force:
  description: Whether the repo interest volatility charge applies.
  unit: switch
  values:
    - {value: true, status: published, source: "SR-FICC-2022-005 describes it; taken to hold on every date"}

gsd.repo_interest.short_term_days:
  description: Longest remaining term, in calendar days, of the short bucket of repos.
  unit: days
  values:
    - {value: 30, status: assumed, source: "Project choice; the haircuts of SR-FICC-2022-005 are not public"}

gsd.repo_interest.medium_term_days:
  description: Longest remaining term, in calendar days, of the medium bucket of repos.
  unit: days
  values:
    - {value: 180, status: assumed, source: "Project choice; the haircuts of SR-FICC-2022-005 are not public"}

gsd.repo_interest.move.short:
  description: Move in the repo rate over the liquidation period, short bucket.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 50bp, status: assumed, source: "Project choice; the haircuts of SR-FICC-2022-005 are not public"}

gsd.repo_interest.move.medium:
  description: Move in the repo rate over the liquidation period, medium bucket.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 30bp, status: assumed, source: "Project choice; the haircuts of SR-FICC-2022-005 are not public"}

gsd.repo_interest.move.long:
  description: Move in the repo rate over the liquidation period, long bucket.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 30bp, status: assumed, source: "Project choice; the haircuts of SR-FICC-2022-005 are not public"}

gsd.general_collateral.maturity_years:
  description: Remaining life of the note that stands in for general Treasury or agency collateral in a repo.
  unit: years
  limits: {min: 1, max: 30}
  values:
    - {value: 5, status: assumed, source: "Project choice; a blotter does not show which securities are allocated"}

gsd.bid_ask.in_force:
  description: Whether the bid-ask spread risk charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2020-009"}
    - from: 2020-10-14
      value: true
      status: rule
      source: >-
        SR-FICC-2020-009; taken to start on the SEC's approval

gsd.bid_ask.treasury_under_5y:
  description: Bid-ask charge on the gross market value of Treasuries under five years.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 0.6bp, status: assumed, source: "Attributed to SR-FICC-2020-009"}

gsd.bid_ask.treasury_5y_10y:
  description: Bid-ask charge on the gross market value of Treasuries of five to ten years.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 0.7bp, status: assumed, source: "Attributed to SR-FICC-2020-009"}

gsd.bid_ask.treasury_over_10y:
  description: Bid-ask charge on the gross market value of Treasuries of ten years or more.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 0.7bp, status: assumed, source: "Attributed to SR-FICC-2020-009"}

gsd.bid_ask.tips:
  description: Bid-ask charge on the gross market value of TIPS.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 2.1bp, status: assumed, source: "Attributed to SR-FICC-2020-009"}

gsd.bid_ask.agency:
  description: Bid-ask charge on the gross market value of agency bonds.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 3.8bp, status: assumed, source: "Attributed to SR-FICC-2020-009"}

gsd.bid_ask.pools:
  description: Bid-ask charge on the gross market value of mortgage pools.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 0.8bp, status: assumed, source: "Attributed to SR-FICC-2020-009"}

gsd.var_floor.in_force:
  description: Whether the VaR Floor Percentage Amount applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2018-001"}
    - {from: 2018-06-01, value: true, status: rule, source: "SR-FICC-2018-001; the date is estimated"}

gsd.var_floor.base:
  description: Whether the VaR Floor applies to each group's gross or net market value.
  unit: text
  choices: [gross, net]
  values:
    - value: gross
      status: assumed
      source: "GSD Rule 1, \"VaR Charge\" can be read either way. The floor is that of SR-FICC-2018-001"

gsd.var_floor.fraction:
  description: Floor on Treasuries, TIPS and agencies, as a share of their benchmark's minimum volatility.
  unit: fraction
  bounds: {min: 10%, rule: 'GSD Rule 1, "VaR Charge"'}
  values:
    - {value: 10%, status: assumed, source: "The least that GSD Rule 1, \"VaR Charge\" allows"}

gsd.var_floor.mortgage_percentage:
  description: Floor on mortgage pools, as a share of market value.
  unit: fraction
  bounds: {min: 5bp, rule: 'GSD Rule 1, "VaR Charge"'}
  limits: {max: 100%}
  values:
    - {value: 5bp, status: assumed, source: "The least that GSD Rule 1, \"VaR Charge\" allows"}

gsd.var_floor.volatility_window_days:
  description: Days of returns in each of the benchmark volatilities whose minimum the VaR Floor uses.
  unit: days
  limits: {min: 20, max: 2500}
  values:
    - {value: 250, status: assumed, source: "Project choice: one year"}

gsd.var_floor.lookback_years:
  description: Years over which the VaR Floor takes each benchmark's minimum volatility.
  unit: years
  limits: {min: 0.5, max: 50}
  values:
    - {value: 10, status: assumed, source: "Project choice: the look-back of the VaR model"}

gsd.minimum_margin.in_force:
  description: Whether the Minimum Margin Amount is part of the VaR Floor.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2024-003"}
    - from: 2024-11-08
      value: true
      status: published
      source: "SR-FICC-2024-003; taken to start on the SEC's approval"

gsd.minimum_margin.decay:
  description: Daily decay of the volatility with which the Minimum Margin Amount rescales benchmark returns.
  unit: number
  limits: {min: 0.5, max: 0.9999}
  values:
    - {value: 0.97, status: assumed, source: "Attributed to SR-FICC-2024-003, within 0.93 to 0.99"}

gsd.minimum_margin.lookback_years:
  description: Years of rescaled benchmark returns in the Minimum Margin Amount.
  unit: years
  limits: {min: 0.5, max: 50}
  values:
    - {value: 10, status: assumed, source: "Attributed to SR-FICC-2024-003: the look-back of the VaR model"}

gsd.minimum_margin.stressed_period:
  description: Whether the Minimum Margin Amount's scenarios take in the VaR model's stressed period, if that has one.
  unit: switch
  values:
    - {value: true, status: assumed, source: "Attributed to SR-FICC-2024-003: the look-back of the VaR model"}

gsd.minimum_margin.largest_scale:
  description: The most by which the Minimum Margin Amount scales up a past return.
  unit: number
  limits: {min: 1}
  values:
    - {value: 5, status: assumed, source: "Project choice: stops a small move after a standstill from dominating"}

gsd.margin_proxy.in_force:
  description: Whether the Margin Proxy applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-FICC-2017-001"}
    - {from: 2017-03-30, value: true, status: rule, source: "SR-FICC-2017-001; the date is estimated"}

gsd.margin_proxy.every_day:
  description: Whether the Margin Proxy is used on every day, to show what a vendor outage would cost.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Neutral; changed only in what-if runs"}

gsd.margin_proxy.correlation:
  description: >-
    The Margin Proxy's correlation between two mortgage programs, and between two bonds whose terms are in the tenor
    ratio.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 85%, status: assumed, source: "Project choice; the correlations of SR-FICC-2017-001 are not public"}

gsd.margin_proxy.tenor_ratio:
  description: Ratio of two benchmarks' terms at which they have the Margin Proxy's correlation. Closer ones have more.
  unit: number
  limits: {min: 1.01}
  values:
    - value: 2.7
      status: calibrated
      fitted: {from: 2007-01-02, to: 2016-12-30}
      source: >-
        Least squares on ln(1 − correlation) of three-day moves in Treasury's par yields of 1 to 30 years, with
        the correlation at 85%

gsd.margin_proxy.tenor_exponent:
  description: How fast the Margin Proxy's correlations fall as terms move apart. At 0 they are all the same.
  unit: number
  limits: {max: 2}
  values:
    - value: 1.6
      status: calibrated
      fitted: {from: 2007-01-02, to: 2016-12-30}
      source: Least squares, together with the tenor ratio

gsd.margin_proxy.multiplier:
  description: Scales the Margin Proxy's haircuts.
  unit: number
  values:
    - {value: 1, status: assumed, source: "Neutral; the haircuts are the benchmarks' own quantiles"}
