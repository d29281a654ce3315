# NSCC: market data, the volatility charge and the MLA charge. docs/parameters.md describes the format.

nscc.calendar.complete_share:
  description: >-
    A day's prices are complete if this share of the series quoted on the last complete day are quoted
    again, or all of those held. The calendar ends on the last complete day; 0 lets it run to the last
    price.
  unit: fraction
  limits: {max: 100%}
  values:
    - value: 50%
      status: assumed
      source: >-
        Project choice: a delisting must not end the calendar, and the end of most files must.

nscc.history.quoted_share:
  description: Share of the look-back's days on which a security needs a price to be modelled.
  unit: fraction
  limits: {max: 100%}
  values:
    - value: 90%
      status: assumed
      source: >-
        Project choice: more gaps than this would understate its correlations.

nscc.history.idle_days:
  description: Successive days with no shares traded after which a security counts as halted.
  unit: days
  limits: {min: 1, max: 253}
  values:
    - {value: 3, status: assumed, source: "Project choice: the length of the liquidation period."}

nscc.history.longest_halt_days:
  description: Most days without a price that count as a halt, whose reopening jump is a past move. More is a hole in the data.
  unit: days
  limits: {min: 1}
  values:
    - {value: 63, status: assumed, source: "Project choice: a quarter, so that years of drift make no three-day move."}

nscc.splits.ratios:
  description: Usual split ratios. A jump near one, or near its inverse, may be an unadjusted split.
  unit: number
  list: true
  limits: {min: 1.2}
  values:
    - value: [2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100]
      status: assumed
      source: >-
        Project choice. Three-for-two is left out: true falls of a third are too common.

nscc.splits.tolerance:
  description: How near a jump must be to a split ratio to be flagged.
  unit: fraction
  limits: {max: 15%}
  values:
    - {value: 5%, status: assumed, source: "Project choice: room for the day's true move."}

nscc.splits.volume_surge:
  description: >-
    A jump is news, not a split, if the value traded exceeds its recent median by this multiple.
  unit: number
  values:
    - {value: 2, status: assumed, source: "Project choice: a split leaves the dollars traded about the same."}

nscc.capitalization.small:
  description: Market capitalization from which a stock is of small capitalization.
  unit: dollars
  values:
    - {value: $300m, status: assumed, source: "Attributed to SR-NSCC-2020-016"}

nscc.capitalization.medium:
  description: Market capitalization from which a stock is of medium capitalization.
  unit: dollars
  values:
    - {value: $2bn, status: assumed, source: "Attributed to SR-NSCC-2020-016"}

nscc.capitalization.large:
  description: Market capitalization from which a stock is of large capitalization.
  unit: dollars
  values:
    - {value: $10bn, status: assumed, source: "Attributed to SR-NSCC-2020-016"}

nscc.var.confidence:
  description: Confidence level of the parametric VaR.
  unit: fraction
  limits: {min: 50%, max: 99.99%}
  values:
    - value: 99%
      status: assumed
      source: >-
        Third parties' summaries; SEC Rule 17Ad-22(e)(6)(iii) requires coverage of at least 99%.

nscc.var.horizon_days:
  description: Liquidation period to which one-day volatility is scaled, by its square root.
  unit: days
  limits: {min: 1, max: 30}
  values:
    - value: 3
      status: assumed
      source: >-
        Taken to be the backtest's liquidation period

nscc.var.decay:
  description: Decay factor of the exponentially weighted estimate.
  unit: number
  limits: {min: 0.5, max: 0.9999}
  values:
    - value: 0.97
      status: assumed
      source: >-
        Project choice: a third party's summary of Procedure XV says only that it is below 1.

nscc.var.lookback_days:
  description: >-
    Daily returns behind the exponentially and the evenly weighted VaR. A security with fewer takes a haircut.
  unit: days
  bounds: {min: 253, rule: "NSCC Procedure XV, Section I.(A)(1)(a)(i)"}
  limits: {max: 2600}
  values:
    - value: 253
      status: published
      source: >-
        NSCC Procedure XV, Section I.(A)(1)(a)(i): the least that it allows

nscc.var.degrees_of_freedom:
  description: Degrees of freedom of the unit-variance Student t whose quantile multiplies volatility.
  unit: number
  limits: {min: 2.1}
  values:
    - value: 5
      status: assumed
      source: >-
        Project choice: NSCC's tail adjustment is not public; daily stock returns are commonly fitted with 3
        to 6.

nscc.var.even_weighted.in_force:
  description: Whether the evenly weighted estimate is calculated as well as the exponentially weighted one.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2017-020"}
    - {from: 2018-02-26, value: true, status: published, source: "NSCC Procedure XV, Section I.(A)(1)(a)(i); dated by SR-NSCC-2017-020"}

nscc.bid_ask.in_force:
  description: Whether the bid-ask spread risk charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2020-016"}
    - {from: 2020-10-14, value: true, status: assumed, source: "SR-NSCC-2020-016"}

nscc.bid_ask.large:
  description: Bid-ask spread risk charge on large and medium capitalization stocks.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 5.0bp, status: assumed, source: "Attributed to SR-NSCC-2020-016"}

nscc.bid_ask.small:
  description: Bid-ask spread risk charge on small capitalization stocks.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 12.3bp, status: assumed, source: "Attributed to SR-NSCC-2020-016"}

nscc.bid_ask.micro:
  description: Bid-ask spread risk charge on micro-capitalization stocks.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 23.1bp, status: assumed, source: "Attributed to SR-NSCC-2020-016"}

nscc.bid_ask.etp:
  description: Bid-ask spread risk charge on exchange-traded products.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 1.5bp, status: assumed, source: "Attributed to SR-NSCC-2020-016"}

nscc.margin_floor.in_force:
  description: Whether the margin floor applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2017-020"}
    - {from: 2018-02-26, value: true, status: assumed, source: "SR-NSCC-2017-020"}

nscc.margin_floor.directional:
  description: Margin floor on the net of long and short modelled positions.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 6%, status: assumed, source: "Attributed to SR-NSCC-2017-020, on weak evidence"}

nscc.margin_floor.balanced:
  description: Margin floor on the lesser of long and short modelled positions.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 1.5%, status: assumed, source: "Attributed to SR-NSCC-2017-020, on weak evidence"}

nscc.gap_risk.in_force:
  description: Whether the gap risk measure applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2017-020"}
    - {from: 2018-02-26, value: true, status: assumed, source: "SR-NSCC-2017-020"}

nscc.gap_risk.additive.in_force:
  description: Whether gap risk is charged on two positions and added to the other measures, instead of competing with them.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2022-015"}
    - {from: 2023-10-02, value: true, status: published, source: "SR-NSCC-2022-015"}

nscc.gap_risk.threshold:
  description: Concentration threshold for gap risk, as a share of gross value.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 30%, status: assumed, source: "Attributed to SR-NSCC-2017-020"}
    - value: 10%
      from: 2023-10-02
      status: assumed
      source: >-
        Attributed to SR-NSCC-2022-015; at most 30% by a third party's summary

nscc.gap_risk.largest:
  description: Gap risk haircut on the largest non-diversified position.
  unit: fraction
  limits: {max: 100%}
  values:
    - value: 10%
      status: assumed
      source: >-
        Attributed to SR-NSCC-2022-015; at least 5% by a third party's summary

nscc.gap_risk.second:
  description: Gap risk haircut on the second largest non-diversified position.
  unit: fraction
  limits: {max: 100%}
  values:
    - value: 5%
      status: assumed
      source: >-
        Attributed to SR-NSCC-2022-015; at least 2.5% by a third party's summary

nscc.haircut.illiquid:
  description: Haircut on Illiquid Securities.
  unit: fraction
  values:
    - value: 20%
      status: assumed
      source: >-
        Project choice; NSCC's rates are not public. Twice the 10% minimum in third parties' summaries of
        Procedure XV, since the rate is meant to reach the 99.5th percentile of three-day moves.

nscc.haircut.no_history:
  description: Haircut on new listings, halted and delisted securities, and short or gappy histories.
  unit: fraction
  values:
    - {value: 20%, status: assumed, source: "Project choice: treated as Illiquid Securities."}

nscc.haircut.low_price:
  description: Share price below which an illiquid or unmodelled security is low-priced.
  unit: dollars
  values:
    - value: 1
      status: assumed
      source: >-
        Project choice: NSCC groups Illiquid Securities by price, at levels not known to this project.

nscc.haircut.low_priced:
  description: Haircut on low-priced illiquid or unmodelled securities.
  unit: fraction
  values:
    - value: 50%
      status: assumed
      source: >-
        Project choice; NSCC's rates are not public. Stocks under a dollar move by far more than others.

nscc.haircut.uit:
  description: Haircut on unit investment trusts.
  unit: fraction
  values:
    - value: 5%
      status: assumed
      source: >-
        Project choice; NSCC's rates are not public. Above the 2% minimum in third parties' summaries,
        since many trusts hold stocks.

nscc.haircut.long_bond_years:
  description: Years to maturity from which a corporate or municipal bond is long-dated.
  unit: years
  values:
    - {value: 5, status: assumed, source: "Project choice"}

nscc.haircut.corporate.investment_grade.short:
  description: Haircut on short-dated investment-grade corporate bonds.
  unit: fraction
  values:
    - value: 2%
      status: assumed
      source: >-
        Project choice: it starts at the 2% minimum in third parties' summaries, and rises with duration and credit risk.

nscc.haircut.corporate.investment_grade.long:
  description: Haircut on long-dated investment-grade corporate bonds.
  unit: fraction
  values:
    - value: 5%
      status: assumed
      source: >-
        Project choice: it starts at the 2% minimum in third parties' summaries, and rises with duration and credit risk.

nscc.haircut.corporate.high_yield.short:
  description: Haircut on short-dated high-yield or unrated corporate bonds.
  unit: fraction
  values:
    - value: 7%
      status: assumed
      source: >-
        Project choice: it starts at the 2% minimum in third parties' summaries, and rises with duration and credit risk.

nscc.haircut.corporate.high_yield.long:
  description: Haircut on long-dated high-yield or unrated corporate bonds.
  unit: fraction
  values:
    - value: 10%
      status: assumed
      source: >-
        Project choice: it starts at the 2% minimum in third parties' summaries, and rises with duration and credit risk.

nscc.haircut.municipal.investment_grade.short:
  description: Haircut on short-dated investment-grade municipal bonds.
  unit: fraction
  values:
    - value: 2%
      status: assumed
      source: >-
        Project choice: it starts at the 2% minimum in third parties' summaries, and rises with duration and credit risk.

nscc.haircut.municipal.investment_grade.long:
  description: Haircut on long-dated investment-grade municipal bonds.
  unit: fraction
  values:
    - value: 5%
      status: assumed
      source: >-
        Project choice: it starts at the 2% minimum in third parties' summaries, and rises with duration and credit risk.

nscc.haircut.municipal.high_yield.short:
  description: Haircut on short-dated high-yield or unrated municipal bonds.
  unit: fraction
  values:
    - value: 7%
      status: assumed
      source: >-
        Project choice: it starts at the 2% minimum in third parties' summaries, and rises with duration and credit risk.

nscc.haircut.municipal.high_yield.long:
  description: Haircut on long-dated high-yield or unrated municipal bonds.
  unit: fraction
  values:
    - value: 10%
      status: assumed
      source: >-
        Project choice: it starts at the 2% minimum in third parties' summaries, and rises with duration and credit risk.

nscc.haircut.family_equity:
  description: Charge on long equity Family-Issued Securities.
  unit: fraction
  limits: {max: 100%}
  values:
    - value: 100%
      status: assumed
      source: >-
        A third party's summary of NSCC Procedure XV, Section I.(A)(1)(a)(iv)

nscc.haircut.family_debt:
  description: Charge on long fixed-income Family-Issued Securities.
  unit: fraction
  limits: {max: 100%}
  values:
    - value: 80%
      status: assumed
      source: >-
        A third party's summary of NSCC Procedure XV, Section I.(A)(1)(a)(iv)

nscc.mla.in_force:
  description: Whether the MLA charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2020-016"}
    - {from: 2020-10-14, value: true, status: assumed, source: "SR-NSCC-2020-016"}

nscc.mla.coefficient:
  description: The multiple that scales the market impact cost.
  unit: number
  values:
    - value: 0.5
      status: assumed
      source: >-
        Project choice: not public. The square-root law of market impact is usually quoted with 0.5 to 1.

nscc.mla.participation:
  description: Share of daily volume that can be liquidated without moving the price.
  unit: fraction
  limits: {min: 0.01%, max: 100%}
  values:
    - {value: 10%, status: assumed, source: "Project choice: not public."}

nscc.mla.volume_lookback_days:
  description: Days over which the daily value traded is averaged.
  unit: days
  limits: {min: 1, max: 253}
  values:
    - {value: 20, status: assumed, source: "Project choice: a month of trading."}

nscc.mla.threshold:
  description: Ratio of impact cost to one-day volatility charge above which a group is charged.
  unit: number
  values:
    - {value: 0.4, status: assumed, source: "Attributed to SR-NSCC-2020-016"}

nscc.mla.proportion:
  description: Share of the market impact cost beyond the MLA threshold that is charged.
  unit: number
  values:
    - {value: 1, status: assumed, source: "Project choice: not public, so all of it."}

nscc.mla.scaling.start_ratio:
  description: Ratio of impact cost to one-day volatility charge from which the charge is scaled down.
  unit: number
  values:
    - {value: 2, status: assumed, source: "Project choice: the schedule is not public."}

nscc.mla.scaling.exponent:
  description: >-
    How fast the MLA Charge's scaling factor falls as the ratio of impact cost to the one-day volatility charge rises.
  unit: number
  limits: {max: 1}
  values:
    - {value: 0.5, status: assumed, source: "Project choice: the schedule is not public."}

nscc.mla.scaling.minimum:
  description: The lowest factor by which the MLA Charge is scaled down.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 25%, status: assumed, source: "Project choice: the schedule is not public."}

nscc.mla.default_volume.micro:
  description: Daily value traded of one micro-capitalization stock whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $1m, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.default_volume.small:
  description: Daily value traded of one small capitalization stock whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $5m, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.default_volume.medium:
  description: Daily value traded of one medium capitalization stock whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $25m, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.default_volume.large:
  description: Daily value traded of one large capitalization stock whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $100m, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.default_volume.etp:
  description: Daily value traded of one exchange-traded product whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $10m, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.default_volume.illiquid:
  description: Daily value traded of one illiquid security whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $250k, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.default_volume.uit:
  description: Daily value traded of one unit investment trust whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $1m, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.default_volume.corporate:
  description: Daily value traded of one corporate bond whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $5m, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.default_volume.municipal:
  description: Daily value traded of one municipal bond whose volume is not supplied.
  unit: dollars
  limits: {min: 1}
  values:
    - {value: $2m, status: assumed, source: "Project choice: meant to be at the thin end of the group."}

nscc.mla.create_redeem.in_force:
  description: Whether ETFs take the smaller of the baseline and the create/redeem impact cost.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2023-011"}
    - from: 2024-01-09
      value: true
      status: published
      source: "SR-NSCC-2023-011; taken to start on the SEC's approval"

nscc.mla.create_redeem.haircut:
  description: Cost of creating or redeeming, on the gross value of the ETFs decomposed.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 10bp, status: assumed, source: "Project choice: no public value is known for the cost that SR-NSCC-2023-011 introduced"}

nscc.mla.basket.tolerance:
  description: Largest gap between a basket's value and its fund's price at which it is reliable.
  unit: fraction
  values:
    - {value: 5%, status: assumed, source: "Project choice: Procedure XV does not define unreliable."}

nscc.mla.basket.oldest_days:
  description: Calendar days after which a dated basket is no longer reliable.
  unit: days
  values:
    - value: 95
      status: assumed
      source: >-
        Project choice: funds rebalance, and report holdings, at least quarterly.
