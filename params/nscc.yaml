# NSCC: the other charges of Procedure XV, and Rule 56. docs/parameters.md describes the format.

nscc.fails.by_age.in_force:
  description: >-
    Whether the fails charge is on short positions only, by age. Otherwise it is on both sides, by credit
    rating.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2025-013, by a third party's summary"}
    - {from: 2025-12-15, value: true, status: assumed, source: "A third party's summary of SR-NSCC-2025-013"}

nscc.fails.rate.strong:
  description: Fails charge by credit rating, for a member rated 1 to 4.
  unit: fraction
  values:
    - value: 5%
      status: assumed
      source: >-
        Attributed to NSCC Procedure XV, Section I.(A)(1), before SR-NSCC-2025-013

nscc.fails.rate.weak:
  description: Fails charge by credit rating, for a member rated 5 or 6.
  unit: fraction
  values:
    - value: 10%
      status: assumed
      source: >-
        Attributed to NSCC Procedure XV, Section I.(A)(1), before SR-NSCC-2025-013

nscc.fails.rate.weakest:
  description: Fails charge by credit rating, for a member rated 7.
  unit: fraction
  values:
    - value: 20%
      status: assumed
      source: >-
        Attributed to NSCC Procedure XV, Section I.(A)(1), before SR-NSCC-2025-013

nscc.fails.age_rate.1:
  description: Fails charge in the first age band.
  unit: fraction
  values:
    - {value: 5%, status: assumed, source: "A third party's summary of SR-NSCC-2025-013"}

nscc.fails.age_rate.2:
  description: Fails charge in the second age band.
  unit: fraction
  values:
    - {value: 15%, status: assumed, source: "A third party's summary of SR-NSCC-2025-013"}

nscc.fails.age_rate.3:
  description: Fails charge in the third age band.
  unit: fraction
  values:
    - {value: 20%, status: assumed, source: "A third party's summary of SR-NSCC-2025-013"}

nscc.fails.age_rate.4:
  description: Fails charge in the last age band.
  unit: fraction
  values:
    - {value: 100%, status: assumed, source: "A third party's summary of SR-NSCC-2025-013"}

nscc.fails.age_days.1:
  description: Age in Business Days at which the first band of the fails charge ends.
  unit: days
  values:
    - {value: 4, status: assumed, source: "A third party's summary of SR-NSCC-2025-013"}

nscc.fails.age_days.2:
  description: Age in Business Days at which the second band of the fails charge ends.
  unit: days
  values:
    - {value: 10, status: assumed, source: "A third party's summary of SR-NSCC-2025-013"}

nscc.fails.age_days.3:
  description: Age in Business Days at which the third band of the fails charge ends.
  unit: days
  values:
    - {value: 20, status: assumed, source: "A third party's summary of SR-NSCC-2025-013"}

nscc.differential.in_force:
  description: Whether the margin requirement differential applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Taken not to apply before its introduction"}
    - {from: 2016-12-22, value: true, status: assumed, source: "SR-NSCC-2016-005, approved in December 2016 (81 FR 94462); the date is estimated"}

nscc.differential.multiplier:
  description: Multiplier of the margin requirement differential.
  unit: number
  values:
    - {value: 1.5, status: assumed, source: "Not public; NSCC sets it from backtests."}

nscc.differential.lookback_days:
  description: Days averaged in the margin requirement differential.
  unit: days
  limits: {min: 1, max: 1000}
  values:
    - {value: 100, status: assumed, source: "A third party's summary of NSCC Procedure XV, Section I.(A)(1)"}

nscc.differential.decay:
  description: Decay factor of the margin requirement differential.
  unit: number
  limits: {min: 0.01, max: 1}
  values:
    - {value: 0.97, status: assumed, source: "A third party's summary"}

nscc.coverage.in_force:
  description: Whether the coverage component applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Taken not to apply before its introduction"}
    - {from: 2016-12-22, value: true, status: assumed, source: "SR-NSCC-2016-005, approved in December 2016 (81 FR 94462); the date is estimated"}

nscc.coverage.lookback_days:
  description: Days averaged in the coverage component.
  unit: days
  limits: {min: 1, max: 1000}
  values:
    - {value: 100, status: assumed, source: "A third party's summary of NSCC Procedure XV, Section I.(A)(1)"}

nscc.coverage.decay:
  description: Decay factor of the coverage component.
  unit: number
  limits: {min: 0.01, max: 1}
  values:
    - {value: 0.97, status: assumed, source: "Taken to be that of the margin requirement differential"}

nscc.watch_list.rate:
  description: Additional deposit of a member on the Watch List, as a share of its volatility charge.
  unit: fraction
  values:
    - value: 10%
      status: assumed
      source: >-
        Project choice, for NSCC Procedure XV, Section I.(B)(1). A recorded override replaces it.
    - from: 2025-12-15
      value: 0
      status: assumed
      source: >-
        NSCC sets the amount case by case, so under the latest rules seen only a recorded amount is charged. The date
        is that of those rules, and marks no known change to this deposit

nscc.excess_capital.cap.in_force:
  description: Whether the ratio in the Excess Capital Premium is capped.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Before SR-NSCC-2022-005"}
    - {from: 2023-02-01, value: true, status: published, source: "SR-NSCC-2022-005; the date is estimated"}

nscc.excess_capital.cap.ratio:
  description: Cap on the ratio of volatility charge to capital in the Excess Capital Premium.
  unit: number
  limits: {min: 1}
  values:
    - {value: 2, status: published, source: "SR-NSCC-2022-005"}

nscc.excess_capital.without_capital:
  description: >-
    What a member whose capital is not supplied pays: no premium, or that of a member with no capital. Both
    are reported.
  unit: text
  choices: [not_assessed, maximum]
  values:
    - value: not_assessed
      status: assumed
      source: >-
        Project choice: taking capital as nil would add twice the volatility charge for every such member.

nscc.backtesting_charge.lookback_months:
  description: Months of backtests behind the Backtesting Charge.
  unit: months
  limits: {min: 1, max: 60}
  values:
    - {value: 12, status: assumed, source: "Taken to be the same as in MBSD's rule"}

nscc.backtesting_charge.rank:
  description: The Backtesting Charge equals the deficiency of this rank, counted from the largest.
  unit: count
  limits: {min: 1}
  values:
    - {value: 3, status: assumed, source: "Taken to be the same as in MBSD's rule"}

nscc.backtesting_charge.in_force:
  description: Whether the Backtesting Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Taken not to apply before its introduction"}
    - {from: 2016-09-26, value: true, status: assumed, source: "SR-NSCC-2016-004, filed in September 2016 (81 FR 63511); the date is estimated"}

nscc.holiday.in_force:
  description: Whether the Bank Holiday Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Taken not to apply before its introduction"}
    - {from: 2016-09-26, value: true, status: assumed, source: "SR-NSCC-2016-004, filed in September 2016 (81 FR 63511); the date is estimated"}

nscc.holiday.extra_days:
  description: Days of risk added when stocks trade and margin cannot be collected.
  unit: days
  values:
    - value: 1
      status: assumed
      source: >-
        Project choice: the one trading day; NSCC's formula is not public.

nscc.minimum.deposit:
  description: Minimum deposit outside the Required SFT Deposit. It is due in cash.
  unit: dollars
  values:
    - {value: 10000, status: assumed, source: "A third party's summary; attributed to SR-NSCC-2021-005"}
    - {from: 2021-08-11, value: 250000, status: assumed, source: "A third party's summary; attributed to SR-NSCC-2021-005"}

nscc.minimum.cash_share:
  description: Share of the deposit, apart from the Required SFT Deposit, that must be cash.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 40%, status: assumed, source: "A third party's summary of NSCC Procedure XV, Section II.(A)"}

nscc.sft.minimum_deposit:
  description: Minimum Required SFT Deposit.
  unit: dollars
  values:
    - {value: 250000, status: rule, source: "NSCC Rule 56, Section 12(c)"}

nscc.credit_rating.strong_up_to:
  description: The last rating of the Credit Risk Rating Matrix in the strong band, for fails and Non-Returned SFTs.
  unit: count
  limits: {min: 1, max: 6}
  values:
    - {value: 4, status: rule, source: "NSCC Rule 56, Section 12(c); taken to hold for fails too"}

nscc.credit_rating.weak_up_to:
  description: The last rating of the Credit Risk Rating Matrix in the weak band. Worse ones are in the weakest.
  unit: count
  limits: {min: 1, max: 6}
  values:
    - {value: 6, status: rule, source: "NSCC Rule 56, Section 12(c); taken to hold for fails too"}

nscc.sft.non_returned.strong:
  description: Charge on Non-Returned SFTs of a member rated 1 to 4.
  unit: fraction
  values:
    - {value: 5%, status: rule, source: "NSCC Rule 56, Section 12(c)"}

nscc.sft.non_returned.weak:
  description: Charge on Non-Returned SFTs of a member rated 5 or 6.
  unit: fraction
  values:
    - {value: 10%, status: rule, source: "NSCC Rule 56, Section 12(c)"}

nscc.sft.non_returned.weakest:
  description: Charge on Non-Returned SFTs of a member rated 7.
  unit: fraction
  values:
    - {value: 20%, status: rule, source: "NSCC Rule 56, Section 12(c)"}

nscc.sft.liquid_share:
  description: Share of the Required SFT Deposit that must be cash or Treasury securities.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 40%, status: rule, source: "NSCC Rule 56, Section 12(c)"}

nscc.sft.cash.share:
  description: Share of the Required SFT Deposit that must be cash, within the floor and the cap.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 10%, status: rule, source: "NSCC Rule 56, Section 12(c)"}

nscc.sft.cash.cap:
  description: The most cash that Rule 56 requires in the Required SFT Deposit.
  unit: dollars
  values:
    - {value: $5m, status: rule, source: "NSCC Rule 56, Section 12(c)"}

nscc.sft.cash.floor:
  description: The minimum cash that Rule 56 requires in the Required SFT Deposit.
  unit: dollars
  values:
    - {value: 250000, status: rule, source: "NSCC Rule 56, Section 12(c)"}

nscc.intraday.mark_to_market.threshold:
  description: Share of the volatility charge that the intraday loss must meet or exceed.
  unit: fraction
  values:
    - {value: 80%, status: rule, source: "NSCC Procedure XV, Section I.(B)(5)(a)"}

nscc.intraday.volatility.in_force:
  description: Whether the Intraday Volatility Charge applies.
  unit: switch
  values:
    - {value: false, status: assumed, source: "Taken not to apply before its introduction"}
    - {from: 2023-03-13, value: true, status: rule, source: "NSCC Procedure XV, Section I.(B)(5)(b); dated by the approval of SR-NSCC-2022-009 (88 FR 16681)"}

nscc.intraday.volatility.threshold:
  description: Rise on the start-of-day volatility charge that must be exceeded.
  unit: fraction
  values:
    - {value: 100%, status: rule, source: "NSCC Procedure XV, Section I.(B)(5)(b)"}

nscc.intraday.volatility.minimum:
  description: Amount that an Intraday Volatility Charge must exceed.
  unit: dollars
  values:
    - {value: 250000, status: rule, source: "NSCC Procedure XV, Section I.(B)(5)(b)"}

nscc.intraday.wider_discretion.in_force:
  description: Whether the rule provides for members' own thresholds, decreases and waivers.
  unit: switch
  values:
    - {value: false, status: rule, source: "The text before SR-NSCC-2025-005"}
    - value: true
      from: 2025-12-15
      date_status: rule
      status: rule
      source: >-
        SR-NSCC-2025-005, to be implemented by this date at the latest

nscc.intraday.trial_thresholds:
  description: Multiples of the rule's thresholds that the intraday report tries.
  unit: number
  list: true
  values:
    - {value: [0.1, 0.25, 0.5, 0.75, 1, 1.25], status: assumed, source: "Project choice"}
