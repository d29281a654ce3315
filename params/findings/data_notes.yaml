# How a report's section on data quality words each kind of note, in the order printed: those that bear most on the
# figures come first. The first entry that has a note's code, and whose `if` its message matches, stands for it.
# `find` picks the particulars that fill `{}`: one list of names, or with `as` one fact from each match.
# A note that is no warning is printed only if it is under `notes`. The workbook has every message in full.
warnings:
  # The test as a whole
  - codes: [fitted_on_later_history]
    if: 'mortgage\.'
    say: The mortgage model was fitted on later history{}, so the backtest of pools and TBAs is in-sample until that history ends.
    find: &window 'history from (\S+ to [\d-]+)'
  - codes: [fitted_on_later_history]
    say: Some model values were fitted on later history{}, so their test is in-sample until that history ends.
    find: *window
  - codes: [rules_not_current]
    say: The period runs past the last rule change that the replica knows, and the last known rules are applied.
  - codes: [ends_early]
    if: 'market data ends|not margined'
    say: The market data ends early{}, and later days are not margined.
    find: &ends 'ends on ([\d-]+)'
  - codes: [no_market]
    say: No market history was checked.
  - codes: [short_lookback]
    say: The yield history starts too late{}, so the VaR has less than its full look-back on some days.
    find: 'starts on ([\d-]+)'
  - codes: [stressed_period_missing]
    say: The yield history lacks some or all of the stressed period, so the VaR leaves those moves out.
  - codes: [short_position_history]
    say: Charges that look back further than the positions supplied{} may be too low.
    find: "'s (.+?) looks back"
  - codes: [period_shortened]
    say: One side of the rule change cannot be margined over the whole period, so both cover a shorter one.
  - codes: [brought_forward]
    say: The rule change studied takes effect after the period, and is applied to every day for the comparison.

  # Positions that are left out, or may be misread
  - codes: [left_out]
    say: Some rows of the positions cannot be margined, and enter no figure.
  - codes: [total_differs, lots_differ]
    say: A total in the positions differs from the sum of its rows, so a position may be missing or misread.
  - codes: [value_differs, price_differs, index_ratio_differs]
    say: Some values, prices or index ratios stated with the positions differ from the replica's. The quantities are used as given.
  - codes: [quantity_scaled, value_scaled, later_split]
    say: Some quantities or stated values were rescaled so that the two agree, as for other units or a later split.
  - codes: [small_quantities]
    say: Every bond position is very small, as if given in thousands or millions. They are taken as dollars of par.
  - codes: [skipped_row, other_sections, unused_rows, unknown_portfolio]
    say: Some rows of the inputs were not used, because they are not positions or name nothing that is held.
  - codes: [duplicate_position]
    say: Some rows of the positions are repeated, and were added up.
  - codes: [factor, indexed_face]
    say: Some pool or TIPS quantities could be original or current face, and the reading chosen is not confirmed.
  - codes: [matured, matured_position, future_expired]
    say: Some securities are held at or after maturity or delivery{}, and from then on count as no position.
    find: '(?:^Positions in|^The futures|^) ?(.+?) (?:are held|matured)'
  - codes: [position_gap]
    say: Some books have long gaps between their dates{}, and are held unchanged through them.
    find: 'books of (.+?) are carried'
  - codes: [own_date, dates, undated_blotter]
    say: The date of the positions is missing, inconsistent or outside the market data, so it was inferred.
  - codes: [accounts_netted]
    say: The positions have totals for several accounts, and all are netted as one portfolio.
  - codes: [account_untyped, account_unnamed, account_elsewhere, accounts_of_one, unlisted_portfolio, new_portfolio]
    say: Some portfolios have no known account or member that applies, and each is margined on its own.
  - codes: [mixed_portfolio, pools_at_gsd]
    say: The division that clears some positions is not stated, and was inferred from the securities.
  - codes: [not_treasury]
    say: Some bonds are not the Treasury's{}, and are not margined at GSD.
    find: &last ': ([^:]+)\.$'
  - codes: [more_exact_type, tips_by_calendar, doubtful_note, government, matched, stock, pool_by_day, agency_by_day, agency_unnamed]
    say: The type of some securities is missing or doubtful{}, and was taken from their terms, names or descriptions.
    find: *last
  - codes: [master_differs, description_differs, first_coupon_unused, low_coupon]
    say: Some securities have conflicting or unusual terms, and were priced on one reading of them.
  - codes: [program_term, when_issued_coupon, floater_rate, floater_without_spread, pool_without_maturity, soma_other_terms]
    say: Some securities lack a coupon, spread, maturity or program, and an estimate is used.
  - codes: [check_digit, cusip_as_number, near_duplicate, tba_twins]
    say: Some names or identifiers may be mistyped or doubled. They are taken as given, so such positions do not net.

  # Risk that margin or the backtest does not see
  - codes: [coupon_basis_missing]
    say: With no TBA prices by coupon, the VaR of coupon swaps{} omits the risk that the coupons move apart. Only the VaR Floor covers it.
    find: 'the VaR of (.+?) omits'
  - codes: [hedged_without_prices]
    say: Some hedged books lack observed prices, so the backtest cannot see their basis risk and may overstate coverage.
  - codes: [basis_missing_in_pnl]
    say: On days with no mortgage benchmark price, the backtest holds the basis unchanged, which understates losses.
  - codes: [proxy_dislocation]
    say: &dislocated The MBS ETFs that stand in for TBAs were dislocated for a time{}. Margin, backtest and scenarios leave those moves out.
    find: &days 'dislocated on ([\d,]+ days?)'
  - codes: [factor_not_measured, agency_spread_missing, stress_no_history]
    say: Risk factors with too little history{} are held unchanged, so the VaR and historical scenarios omit or understate their risk.
    find: '(?:risk of: |no history: |^(?=Agency))(.+?)(?:\.| risk is)'
  - codes: [partial_factor_history]
    say: Part of the look-back has no data for some risk factors{}. The VaR is taken both without those days and with the factors unchanged on them, and the greater is used.
    find: 'no data for: (.+?)\.'
  - codes: [frn_at_par]
    say: Floating-rate notes with no observed price are valued at par plus accrued interest, so their backtest shows no spread risk.
  - codes: [bond_at_par]
    say: Bonds with no price{} are valued at par, so their backtest shows no price risk.
    find: *last
  - codes: [pnl_unavailable]
    say: Some portfolio-days{} are left out of the backtest, because a position has no price at the end of the liquidation period.
    find: '^([\d,]+) portfolio-day'
  - codes: [curve_history_hole, zero_curve]
    say: The yield history has gaps, and moves across them are left out of scenarios and backtests.

  # Doubtful market data
  - codes: [outlier]
    say: Some daily moves are extreme{}. They were not verified, and enter margin and tests like any other move.
    find: '^(?:The (?:price of )?)?(.+?)(?:, the benchmark of \w+,)? moves (\S+) on ([\d-]+)'
    as: '\1 \2 on \3'
    most: 8
  - codes: [possible_split, suspected_split, unadjusted]
    say: Some prices may not be adjusted for splits{}. Margin and the backtest use them as given.
    find: 'price of (\S+) moves|(\S+) on \d{4}-\S+ \('
  - codes: [stale_price]
    if: 'earlier day'
    say: Some securities lack a price on some days{}, and are valued and backtested at an earlier one.
    find: *last
  - codes: [stale_price]
    say: Some prices or yields are unchanged for several days{}, which understates volatility. They are used as given.
    find: &subject '^(?:The (?:price of )?)?(.+?)(?:, the benchmark of \w+,)? (?:is|ends|starts|has) '
  - codes: [gap, ends_early, price_not_positive]
    say: Some series lack a usable value on some days{}, and those days are treated as missing.
    find: *subject
  - codes: [no_history, no_price]
    say: Some market data is absent altogether{}, so the positions that need it take a fallback.
    find: '^(?:TIPS are held, and the |The (?:price of )?)?(.+?)(?:, the benchmark of \w+,)? (?:is absent|has no price)'
  - codes: [implausible_price]
    if: 'are not used'
    say: Some quotes cannot be bond prices, and are not used.
  - codes: [implausible_price, price_far_from_model]
    say: Some observed prices are implausible or far from the model's, and are used as given.
  - codes: [conflict]
    say: Two sources give different values for the same days, and one of them is used.
  - codes: [generic_tba]
    say: Some TBA prices follow the front month, and their jump at each roll is taken for a move in price.
  - codes: [adjusted_only]
    say: Some securities have only adjusted closes, and are valued at those.
  - codes: [returns_unused]
    say: The returns of some stocks do not fit their prices, so their dividends are left out.
  - codes: [short_history]
    say: Some series start after the first day's look-back begins{}, so the earlier scenarios lack their own moves.
    find: *subject
  - codes: [stale_real_yields]
    say: Some days have no real yields, and TIPS are then valued at the latest breakeven inflation.
  - codes: [benchmark_stale]
    say: A mortgage benchmark has no current price on some days, so margin rests on its earlier prices.

  # Fallbacks in margin
  - codes: [new_listing, not_trading, gappy_history, late_listing]
    say: Securities with a short or broken price history{} take a haircut in place of the VaR until they have enough.
    find: '(?:price of |\): )(.+?)(?: starts|\.$)'
  - codes: [held_before_listing]
    say: Some securities are held before their first price, and count only from that day.
  - codes: [no_factor_history, mortgage_haircut, program_factor_fallback, mla_volatility_fallback]
    say: Some TIPS or mortgage positions have too little market history, and a haircut stands in for their modelled risk.
  - codes: [benchmark_stand_in]
    say: Some benchmarks lack data, and Treasury returns stand in for them in haircuts and floors.
  - codes: [observed_price_missing, mortgage_price_missing, marked_to_model]
    say: Model prices are used where no current price is observed, and may differ from the market's.
  - codes: [priced_by_file, not_compared]
    say: Some prices or values stated with the positions could not be checked against market data.
  - codes: [vendor_implausible]
    say: Some of the vendor's sensitivities conflict with the replica's mortgage model, and are used as given.
  - codes: [vendor_fallback, vendor_rows_unused]
    say: The replica's own sensitivities are used where the vendor's are absent, stale or not for a pool or TBA.
  - codes: [vendor_factor_dropped]
    say: On some dates the vendor's sensitivities lack a risk factor, which counts as no exposure.
  - codes: [base_cpi_inferred]
    say: The base CPI of some TIPS{} is inferred from Treasury's issuance calendar. It would be wrong for an issue off that calendar.
    find: 'CPI of (.+?) is inferred'
  - codes: [curve_extrapolated]
    say: The yield curve is extended flat to price bonds beyond its longest tenor.
  - codes: [scenario_curve_approximated]
    say: No zero curve fits some extreme scenarios, which are applied to first order.
  - codes: [no_market_cap, no_bond_rating, no_bond_maturity, no_credit_rating, no_fail_date]
    say: Where a market capitalization, rating, maturity or settlement date is missing{}, the highest rate is charged.
    find: *last
  - codes: [no_bond_coupon]
    say: Bonds with no coupon given{} are valued without accrued interest.
    find: *last
  - codes: [issuer_family_unmatched]
    say: Some securities{} name an issuer that only resembles a member, and are not charged as Family-Issued Securities.
    find: *last
  - codes: [no_capital]
    if: 'as nil'
    say: Where no capital is given, the Excess Capital Premium takes it as nil.
  - codes: [no_capital]
    say: &capital Where no capital is given, the Excess Capital Premium is not assessed, so the deposit may be too low.
  - codes: [capital_differs]
    say: A member has several figures for its capital, and the lowest is used.
  - codes: [activity_limit]
    say: A member's VaR Charges exceed its capital, which bars new sponsored activity. Its positions are margined as given.
  - codes: [watch_list_without_amount]
    say: Members on the Watch List with no recorded amount pay no Watch List deposit, since no rate is public.
  - codes: [not_on_watch_list]
    say: A Watch List deposit is recorded for a member that is not marked as on that list.
  - codes: [no_collateral]
    say: Some portfolios have no collateral on record, so theirs is not checked.
  - codes: [assumed_volume, no_volume]
    say: &volume The MLA Charge uses an assumed daily volume where none is given.
  - codes: [doubtful_volume]
    say: A daily volume supplied for the MLA Charge is far from the usual one, and is used as given.
  - codes: [no_basket, unreliable_basket]
    say: ETFs with no reliable basket{} take the baseline calculation of the MLA charge.
    find: *last
  - codes: [account_type_early]
    say: Agent and segregated accounts were not yet in the rules. They are margined as later rules define them, so their figures are pro forma.
  - codes: [liquidity_need_assumed]
    say: FICC's Daily Liquidity Need is not given, and is estimated from the largest obligations in the data.
  - codes: [pool_factor_rises]
    say: Some pool factors rise, which cannot happen, and those changes are left out of the pay-down rates.
  - codes: [gcf_event_without_rate]
    say: A GCF Repo Event has no rate, so nothing is charged for it.

  # Repos and futures
  - codes: [repo_direction, repo_header]
    say: The direction or terms of some repos can be read in two ways, and the more likely reading is used.
  - codes: [general_collateral]
    say: General collateral is margined as an assumed security, and the securities allocated may differ.
  - codes: [closed_trade, cancelled_trade, repo_ended]
    say: Trades that are cancelled or have ended count as no position.
  - codes: [repo_without_end]
    say: &overnight Repos with no end date are taken to be overnight.
  - codes: [repo_rolled]
    say: Repos held past their settlement date are taken to have been rolled.
  - codes: [repo_dates]
    say: The terms of repos with no start date are counted from the date of the book.
  - codes: [repo_without_par]
    say: Repo collateral with no quantity or price is taken to be priced at par.
  - codes: [floating_repo]
    say: Floating-rate repos accrue at the overnight rate, with no spread.
  - codes: [repo_rate_off_market]
    say: Some repo rates are far from the overnight rate, and are used as given.
  - codes: [other_saving_assumed]
    say: CME's own saving on cross-margined futures is assumed{}. A lower one would lower the Cross-Margining Reduction.
    find: 'taken as ([\d.]+%)'
  - codes: [futures_rows]
    say: Some futures quantities{} are large enough to be face values, and are read as contracts.
    find: 'quantity of (.+?) is read'
  - codes: [futures_basket_estimated]
    say: The cheapest-to-deliver issue of some futures{} is estimated from Treasury's issuance pattern.
    find: 'deliver of (.+?) on some'
  - codes: [future_not_listed]
    say: Futures held before they were listed are replaced by the front contract.
  - codes: [future_no_basket]
    say: Nothing is deliverable into some futures on some days, and they then count for nothing.
  - codes: [futures_alone]
    say: Some portfolios hold only futures, which GSD does not margin, and show just the minimum deposit.
  - codes: [futures_twice]
    say: Some futures are given both as contracts and as Treasury equivalents, and only the equivalents count.

  # Stress tests and intraday charges
  - codes: [stress_only_hypothetical]
    say: No historical scenario can be run, so the stress test rests on assumed shocks alone.
  - codes: [stress_premium]
    say: The stress test does not count the Excess Capital Premium{} as a resource, since nothing shows that it was collected.
    find: '(up to \$[\d,]+)'
    as: '\1'
  - codes: [stress_wrong_way]
    say: The stress test writes down securities that a defaulter's own family issued{}.
    find: *last
  - codes: [stress_outage]
    say: The vendor's data is out on the as-of date, so the stress test uses a back-up method whose conditions are not all met.
  - codes: [stress_vendor_factors]
    say: The replica's mortgage model stands in for the vendor's sensitivities in some stress scenarios.
  - codes: [stress_vendor_unit]
    say: A scenario moves a vendor's factor by less than it usually moves, so its unit may be wrong. It is applied as given.
  - codes: [early_split, stress_split]
    say: Some jumps in the long price history look like unadjusted splits{}, and can distort tests that reach back to them.
    find: 'price of (\S+) moves|(\S+) on \d{4}-\S+ \('
  - codes: [no_intraday_price]
    say: Securities with no intraday price stay at the previous close, which can misstate an intraday loss.
  - codes: [intraday_mark_missing, intraday_from_model, no_intraday_contract_price]
    say: Some intraday moves are estimated for want of a mark, a closing price or a contract price.
  - codes: [snapshot_unused, intraday_price_unused, rows_on_closed_days]
    say: Records dated when the market was shut, or with no earlier close to compare, are not used.
  - codes: [snapshot_futures]
    say: The noon deposit takes futures from the previous close, and not from the snapshots.
  - codes: [discretion_not_in_force]
    say: Some intraday decisions predate the rule that provides for them, and are applied as recorded.

  # The files
  - codes: [unknown_file, empty, unused_column, unused_mapping]
    say: Some files or columns supplied were empty or not recognized, and were not read.
  - codes: [encoding, decimal_mark]
    say: The encoding or the decimal mark of a file is not clear, and was inferred.

notes:
  - codes: [benchmark_proxy]
    say: The returns of MBS ETFs{} stand in for TBA prices.
    find: '(\S+) for (?:CONV|GNMA)\d\d'
    most: 4
  - {codes: [proxy_dislocation], say: *dislocated, find: *days}
  - codes: [own_mortgage_model]
    say: Pools and TBAs take their sensitivities from the replica's mortgage model, and not from a vendor.
  - codes: [margin_proxy]
    say: On some days of a vendor outage, the Margin Proxy takes the place of the VaR.
  - codes: [stale_scenarios]
    say: On some days of a vendor outage, the VaR runs on the last data received.
  - {codes: [no_capital], say: *capital}
  - {codes: [assumed_volume], say: *volume}
  - {codes: [repo_without_end], say: *overnight}
  - codes: [no_contract_price]
    say: Trades with no contract price count as struck at the market, and so have no mark-to-market.
  - codes: [discretionary_adjustment]
    say: Some charges are set or changed by approved discretionary entries, which are applied as recorded.
