# What reports call each parameter: a noun phrase that reads after "the". A key leaves out the division, and the key
# of a switch leaves out `.in_force`. A parameter that is not listed is called by the words of its name.

# The margin rules
accounts.activity_limit: limit on sponsored activity
accounts.segregated_minimum: minimum margin of a segregated customer
accounts.separate_customer_margin: separation of customer margin
accounts.sponsored_gains_offset: netting of Sponsored Members' gains and losses
agency.spread: default agency spread
agency.spread_series: data series of the agency spread
allocation.lookback_days: look-back for allocating the VaR Charge
backtesting_charge: Backtesting Charge
backtesting_charge.lookback_months: Backtesting Charge look-back
backtesting_charge.rank: rank of the deficiency that sets the Backtesting Charge
bid_ask: bid-ask spread charge
bid_ask.agency: bid-ask rate on agency bonds
bid_ask.etp: bid-ask rate on exchange-traded products
bid_ask.large: bid-ask rate on large- and mid-cap stocks
bid_ask.micro: bid-ask rate on micro-cap stocks
bid_ask.pools: bid-ask rate on mortgage pools
bid_ask.rate: bid-ask rate
bid_ask.small: bid-ask rate on small-cap stocks
bid_ask.tips: bid-ask rate on TIPS
bid_ask.treasury_5y_10y: bid-ask rate on 5- to 10-year Treasuries
bid_ask.treasury_over_10y: bid-ask rate on Treasuries over 10 years
bid_ask.treasury_under_5y: bid-ask rate on Treasuries under 5 years
blackout: Blackout Period Exposure Adjustment
blackout.last_business_day: last day of the Blackout Period
blackout.lookback_months: pay-down look-back for the Blackout Period
calendar.complete_share: share of prices that makes a day complete
capitalization.large: large-cap threshold
capitalization.medium: mid-cap threshold
capitalization.small: small-cap threshold
coverage: coverage component
coverage.decay: coverage component decay factor
coverage.lookback_days: coverage component look-back
credit_rating.strong_up_to: last credit rating in the strong band
credit_rating.weak_up_to: last credit rating in the weak band
cross_margining: Cross-Margining Reduction
cross_margining.cap: cap on the cross-margining saving
cross_margining.customers: cross-margining of customer accounts
cross_margining.other_saving: cross-margining saving at CME
curve.extra_tenors: use of the 2- and 4-month yields
curve_shocks: type of yield shocked (par or zero)
deterministic_risk.credit: credit for a gain on settlement items
deterministic_risk.fail_interest_days: days of interest charged on a fail
deterministic_risk.settlement_items: margin on settlement items
differential: margin requirement differential
differential.decay: margin requirement differential decay factor
differential.lookback_days: margin requirement differential look-back
differential.multiplier: margin requirement differential multiplier
early_unwind: Early Unwind Intraday Charge
early_unwind.hour: hour of the early unwind call
excess_capital: Excess Capital Premium
excess_capital.cap: cap on the excess capital ratio
excess_capital.cap.ratio: cap on the excess capital ratio
excess_capital.capped: capping of the Excess Capital Premium
excess_capital.counts_segregated: inclusion of segregated accounts in the Excess Capital Premium
excess_capital.largest_ratio: cap on the excess capital ratio
excess_capital.without_capital: treatment of a member whose capital is unknown
fails.age_days.1: end of the first age band of fails
fails.age_days.2: end of the second age band of fails
fails.age_days.3: end of the third age band of fails
fails.age_rate.1: fails charge in the first age band
fails.age_rate.2: fails charge in the second age band
fails.age_rate.3: fails charge in the third age band
fails.age_rate.4: fails charge in the last age band
fails.by_age: fails charge by age
fails.rate.strong: fails charge for members rated 1 to 4
fails.rate.weak: fails charge for members rated 5 or 6
fails.rate.weakest: fails charge for members rated 7
gap_risk: gap risk measure
gap_risk.additive: additive gap risk charge
gap_risk.largest: gap risk haircut on the largest position
gap_risk.second: gap risk haircut on the second position
gap_risk.threshold: gap risk concentration threshold
gcf_event: GCF Repo Event Premium
gcf_event.rate: GCF Repo Event Premium rate
gcf_premium: GCF Premium Charge
gcf_premium.rate: GCF Premium Charge rate
general_collateral.maturity_years: maturity of general collateral
haircut.base: netting basis of haircuts
haircut.corporate.high_yield.long: haircut on long-dated high-yield corporate bonds
haircut.corporate.high_yield.short: haircut on short-dated high-yield corporate bonds
haircut.corporate.investment_grade.long: haircut on long-dated investment-grade corporate bonds
haircut.corporate.investment_grade.short: haircut on short-dated investment-grade corporate bonds
haircut.family_debt: haircut on family-issued debt
haircut.family_equity: haircut on family-issued equity
haircut.frn: haircut on floating-rate notes
haircut.illiquid: haircut on illiquid securities
haircut.long_bond_years: maturity from which a bond is long-dated
haircut.low_price: threshold for a low-priced stock
haircut.low_priced: haircut on low-priced stocks
haircut.maturity_years: longest maturity margined by haircut
haircut.municipal.high_yield.long: haircut on long-dated high-yield municipal bonds
haircut.municipal.high_yield.short: haircut on short-dated high-yield municipal bonds
haircut.municipal.investment_grade.long: haircut on long-dated investment-grade municipal bonds
haircut.municipal.investment_grade.short: haircut on short-dated investment-grade municipal bonds
haircut.no_history: haircut on securities with a short price history
haircut.short_buckets_correlated: correlation of the short haircut buckets
haircut.uit: haircut on unit investment trusts
haircut.unmodelled_multiplier: haircut multiplier for unmodelled securities
higher_of.account_types: list of accounts held to the higher VaR Charge at noon
higher_of.level: level at which the higher VaR Charge is taken
higher_of.liquidity_test: liquidity test for the higher VaR Charge
higher_of.liquidity_test.days: days on the higher VaR Charge after a liquidity breach
higher_of.liquidity_test.least_need: minimum Daily Liquidity Need
history.idle_days: days without trading that count as a halt
history.longest_halt_days: longest trading halt
history.quoted_share: share of days on which a modelled stock needs a price
holiday: Bank Holiday Charge
holiday.extra_days: days of risk added by a holiday
holiday_charge: Holiday Charge
holiday_charge.extra_days: days of risk added by a holiday
intraday: Intraday Supplemental Fund Deposit
intraday.coverage_threshold: coverage threshold for intraday calls
intraday.dollar_threshold: dollar threshold for intraday VaR calls
intraday.fewest_days: backtest history needed to escape intraday calls
intraday.mark_to_market.threshold: threshold for mark-to-market calls
intraday.percentage_threshold: percentage threshold for intraday VaR calls
intraday.trial_thresholds: set of intraday thresholds tried
intraday.volatility: Intraday Volatility Charge
intraday.volatility.minimum: minimum Intraday Volatility Charge
intraday.volatility.threshold: threshold for the Intraday Volatility Charge
intraday.watch_list: intraday treatment of Watch List members
intraday.wider_discretion: wider discretion over intraday calls
intraday_mark_to_market: Intraday Mark-to-Market Charge
intraday_mark_to_market.coverage_threshold: coverage threshold for mark-to-market calls
intraday_mark_to_market.dollar_threshold: dollar threshold for mark-to-market calls
intraday_mark_to_market.fewest_days: backtest history needed to escape mark-to-market calls
intraday_mark_to_market.percentage_threshold: percentage threshold for mark-to-market calls
intraday_var: intraday VaR Charge
intraday_var.dollar_threshold: dollar threshold for intraday VaR calls
intraday_var.percentage_threshold: percentage threshold for intraday VaR calls
margin_floor.balanced: margin floor on balanced positions
margin_floor.directional: margin floor on net directional positions
margin_proxy: Margin Proxy
margin_proxy.confidence: Margin Proxy confidence level
margin_proxy.correlation: Margin Proxy correlation
margin_proxy.every_day: daily use of the Margin Proxy
margin_proxy.lookback_years: Margin Proxy look-back
margin_proxy.multiplier: Margin Proxy multiplier
margin_proxy.tenor_exponent: decay of Margin Proxy correlation across tenors
margin_proxy.tenor_ratio: reference tenor ratio of the Margin Proxy
market_data.stale_days: days for which stale market data is used
minimum.cash_share: minimum cash share of the deposit
minimum_charge.amount: Minimum Charge
minimum_charge.unregistered_pool: Minimum Charge of an Unregistered Investment Pool
minimum_deposit.amount: minimum deposit
minimum_deposit.broker: minimum deposit of a broker
minimum_margin: Minimum Margin Amount
minimum_margin.confidence: Minimum Margin Amount confidence level
minimum_margin.decay: Minimum Margin Amount decay factor
minimum_margin.largest_scale: cap on scaling in the Minimum Margin Amount
minimum_margin.lookback_years: Minimum Margin Amount look-back
minimum_margin.rescale_from: volatility date in the Minimum Margin Amount
minimum_margin.stressed_period: stressed period in the Minimum Margin Amount
mla: MLA Charge
mla.basis_coefficient: MLA basis cost coefficient
mla.basket.oldest_days: maximum age of an ETF basket
mla.basket.tolerance: price tolerance of an ETF basket
mla.coefficient: MLA market impact coefficient
mla.create_redeem: ETF creation and redemption cost
mla.create_redeem.haircut: ETF creation and redemption cost
mla.default_volume.corporate: default daily volume of a corporate bond
mla.default_volume.etp: default daily volume of an exchange-traded product
mla.default_volume.illiquid: default daily volume of an illiquid security
mla.default_volume.large: default daily volume of a large-cap stock
mla.default_volume.medium: default daily volume of a mid-cap stock
mla.default_volume.micro: default daily volume of a micro-cap stock
mla.default_volume.municipal: default daily volume of a municipal bond
mla.default_volume.small: default daily volume of a small-cap stock
mla.default_volume.uit: default daily volume of a unit investment trust
mla.directional_coefficient: MLA directional impact coefficient
mla.participation: MLA participation rate
mla.proportion: share of excess impact cost charged as MLA
mla.scaling.minimum: minimum MLA scaling factor
mla.scaling.start_ratio: ratio at which MLA scaling starts
mla.several_sponsors: MLA Charge across several sponsors
mla.volatility_window_days: MLA volatility look-back
mla.volume.agency: daily volume of agency bonds
mla.volume.mbs: daily volume of TBAs and pools
mla.volume.pools: daily volume of mortgage pools
mla.volume.tips_2y_6y: daily volume of 2- to 6-year TIPS
mla.volume.tips_6y_11y: daily volume of 6- to 11-year TIPS
mla.volume.tips_over_11y: daily volume of TIPS over 11 years
mla.volume.tips_under_2y: daily volume of TIPS under 2 years
mla.volume.treasury_1y_2y: daily volume of 1- to 2-year Treasuries
mla.volume.treasury_2y_5y: daily volume of 2- to 5-year Treasuries
mla.volume.treasury_5y_10y: daily volume of 5- to 10-year Treasuries
mla.volume.treasury_over_10y: daily volume of Treasuries over 10 years
mla.volume.treasury_under_1y: daily volume of Treasuries under 1 year
mla.volume_lookback_days: MLA volume look-back
mla_excess: MLA Excess Amount
noon.hour: hour of the noon call
outage.extended_days: length of an extended vendor outage
portfolio_differential: Portfolio Differential Charge
portfolio_differential.decay: Portfolio Differential decay factor
portfolio_differential.multiplier: Portfolio Differential multiplier
portfolio_differential.window_days: Portfolio Differential look-back
repo_interest: repo interest volatility charge
repo_interest.medium_term_days: longest term of a medium-term repo
repo_interest.move.long: rate shock on long-term repos
repo_interest.move.medium: rate shock on medium-term repos
repo_interest.move.short: rate shock on short-term repos
repo_interest.short_term_days: longest term of a short-term repo
revaluation.tolerance: tolerance against full revaluation
rulebook.is_known: check of the rulebook against filings
rulebook.latest_filing: latest rule filing followed
sft.cash.cap: cap on the SFT cash requirement
sft.cash.floor: floor on the SFT cash requirement
sft.cash.share: cash share of the SFT deposit
sft.liquid_share: cash and Treasury share of the SFT deposit
sft.minimum_deposit: minimum SFT deposit
sft.non_returned.strong: Non-Returned SFT charge for members rated 1 to 4
sft.non_returned.weak: Non-Returned SFT charge for members rated 5 or 6
sft.non_returned.weakest: Non-Returned SFT charge for members rated 7
splits.ratios: list of usual stock split ratios
splits.tolerance: tolerance for a suspected stock split
splits.volume_surge: volume surge that rules out a stock split
var.confidence: VaR confidence level
var.decay: VaR decay factor
var.even_weighted: evenly weighted VaR
var.minimum_scenarios: minimum number of VaR scenarios
var.stressed_period: stressed period
var.stressed_period.end: end of the stressed period
var.stressed_period.start: start of the stressed period
var_floor: VaR Floor
var_floor.base: netting basis of the VaR Floor
var_floor.fraction: VaR Floor share of minimum volatility
var_floor.lookback_years: VaR Floor look-back
var_floor.mortgage_percentage: VaR Floor on mortgage pools
var_floor.percentage: VaR Floor percentage
var_floor.volatility_window_days: VaR Floor volatility window
volatility_event: Volatility Event Charge
volatility_event.days_before: lead time of the Volatility Event Charge
volatility_event.rate: Volatility Event Charge rate
watch_list.rate: Watch List surcharge

# The mortgage model
mortgage.basis.minimum_days: minimum history of a mortgage benchmark
mortgage.benchmark.carry_days: days for which a stale mortgage price is used
mortgage.benchmark.conv15: benchmark for conventional 15-year TBAs
mortgage.benchmark.conv30: benchmark for conventional 30-year TBAs
mortgage.benchmark.gnma15: benchmark for Ginnie Mae 15-year TBAs
mortgage.benchmark.gnma30: benchmark for Ginnie Mae 30-year TBAs
mortgage.benchmark.prefer_tba: preference for TBA prices over MBS ETFs
mortgage.benchmark.proxies: list of MBS ETFs
mortgage.benchmark.restate_funds: restatement of MBS ETF returns as TBA returns
mortgage.dislocation.closed: gap at which an MBS ETF dislocation ends
mortgage.dislocation.longest_days: longest MBS ETF dislocation
mortgage.dislocation.screened: removal of MBS ETF dislocations
mortgage.dislocation.threshold: threshold for an MBS ETF dislocation
mortgage.duration_check.tolerance: tolerance on mortgage duration
mortgage.fit.price_weight: weight of prices in the prepayment fit
mortgage.fit.robust_scale: outlier threshold in the prepayment fit
mortgage.haircut: haircut on mortgages without a benchmark
mortgage.model.ginnie_speed: relative prepayment speed of Ginnie Mae pools
mortgage.model.incentive_midpoint: midpoint of the refinancing S-curve
mortgage.model.incentive_width: width of the refinancing S-curve
mortgage.model.least_turnover: minimum prepayment rate
mortgage.model.lock_in: lock-in effect on prepayments
mortgage.model.mean_reversion: mean reversion of interest rates
mortgage.model.note_rate_spread: servicing and guarantee fee
mortgage.model.option_adjusted_spread: mortgage option-adjusted spread
mortgage.model.outstanding_refinancing: refinancing response of outstanding pools
mortgage.model.paths: number of interest rate paths
mortgage.model.peak_prepayment: peak prepayment rate
mortgage.model.pool_refinancing: refinancing response of specified pools
mortgage.model.rate_spread_15: 15-year mortgage rate spread over Treasuries
mortgage.model.rate_spread_30: 30-year mortgage rate spread over Treasuries
mortgage.model.slope_discounting: effect of curve slope on mortgage discounting
mortgage.model.spread_discounting: effect of the current-coupon spread on discounting
mortgage.model.turnover: prepayment rate from housing turnover
mortgage.path_check.paths: number of paths in the convergence check
mortgage.paydown.months: pay-down look-back
mortgage.spread.intercept: intercept of the current-coupon spread
mortgage.spread.normal: normal current-coupon spread
mortgage.spread.range: range of the current-coupon spread
mortgage.spread.slope: effect of curve slope on the current-coupon spread
mortgage.spread.varies: use of a varying current-coupon spread
mortgage.spread.volatility: effect of volatility on the current-coupon spread
mortgage.tba.near_par: distance from par of a benchmark TBA
mortgage.tba.price_per_coupon: TBA price per point of coupon
mortgage.tba.roll_days.class_a: roll window of conventional 30-year TBAs
mortgage.tba.roll_days.class_b: roll window of 15-year TBAs
mortgage.tba.roll_days.class_c: roll window of Ginnie Mae 30-year TBAs
mortgage.tba.stale.erratic_move: threshold for an erratic TBA price
mortgage.tba.stale.unchanged_days: days unchanged that make a TBA price stale
mortgage.tba.stale.unchanged_share: share of days unchanged that makes a TBA price stale
mortgage.tba.stale.window_days: look-back for stale TBA prices
mortgage.vendor.carry_days: days for which vendor sensitivities are used
mortgage.volatility.decay: decay factor of interest rate volatility

# The validation
backtest.coverage_target: coverage target
backtest.dynamic_quantile_lags: number of lags in the dynamic quantile test
backtest.hedged_offset: offset that makes a book hedged
backtest.horizon_days: margin period of risk in the backtest
backtest.minimum_observed_share: minimum share of observed prices
backtest.permutations: number of permutations in the clustering tests
backtest.regime.window_days: look-back for volatility regimes
backtest.significance: significance level of the backtest
backtest.tail_index: tail index of the shortfall test
backtest.traffic_light.amber: start of the Basel amber zone
backtest.traffic_light.red: start of the Basel red zone
backtest.fewest_deficiencies: deficiencies needed to test their timing or size
backtest.worst_day_share: share of days tested for clustering
benchmark.approximation_tolerance: tolerance of the sensitivity approximation
benchmark.decay: decay factor of the challenger models
benchmark.lookback_days: look-back of the challenger models
benchmark.revaluation_days: number of days fully revalued
benchmark.sample_days: number of days compared with the challengers
checks.bond_price_jump: threshold for a jump in a bond price
checks.bond_price_range: plausible range of bond prices
checks.history_years: minimum market history
checks.model_price_gap: tolerance between observed and model prices
checks.position_age_days: maximum age of positions
checks.price_jump: threshold for a jump in a share price
checks.smallest_book: smallest plausible bond position
checks.stale_days: days unchanged that make a price stale
checks.tie_out.assumed_volume: assumed volume of a stock without market data
checks.tie_out.bonds: tie-out tolerance for bonds
checks.tie_out.mortgages: tie-out tolerance for mortgages
checks.tie_out.shares: tie-out tolerance for shares
checks.tie_out.stated_price: tie-out tolerance at a stated price
checks.tie_out.total: tie-out tolerance for totals
checks.tie_out.undated_multiple: tie-out multiple for undated values
checks.tie_out.unit_ratio: tie-out tolerance for units
checks.tie_out.unknown_coupon: tie-out coupon where none is given
checks.vendor_ratio: tolerance on vendor sensitivities
checks.volume_ratio: tolerance on supplied volumes
checks.yield_jump: threshold for a jump in a yield
findings.episode_days: days either side of an episode's worst day
findings.largest_assumed_share: limit on the share of assumed parameters
findings.largest_credit_effect: limit on deficiencies caused by a credit
findings.largest_disclosure_gap: limit on the gap to published coverage
findings.largest_margin_rise: limit on a 30-day rise in margin
findings.largest_stress_gap: limit on stress losses that the scenarios miss
findings.material_amount: materiality threshold in dollars
findings.material_data_share: materiality threshold for data warnings
findings.material_fund_share: materiality threshold as a share of deposits
findings.material_rate_multiple: materiality threshold for the deficiency rate
findings.material_small_share: share of deposits that is material at any amount
findings.minimum_challenger_ratio: minimum ratio of margin to a challenger's
findings.minimum_horizon_days: minimum margin period of risk
findings.minimum_model_share: minimum share of margin set by the VaR model
findings.replication_tolerance: tolerance on recalculated VaR
findings.severe_rate_multiple: threshold for a severe deficiency rate
findings.severe_understatement: threshold for a severe understatement
findings.sharp_remedy_rise: rise in deposits that makes a remedy procyclical
issue_risk.comparison_days: horizon for telling issue risk from noise
issue_risk.material_share: materiality threshold for issue-specific risk
issue_risk.minimum_observations: minimum history for issue-specific risk
issue_risk.new_years: age below which an issue is new
issue_risk.old_years: age from which an issue is old
issue_risk.quotes.grid_share: share of quotes that shows rounding to ticks
issue_risk.quotes.stale_ticks: price move that shows a stale quote
issue_risk.quotes.stale_yield: yield move that shows a stale quote
issue_risk.tips.maturities: maturity grid of TIPS
issue_risk.tips.own.new: issue spread volatility of new TIPS
issue_risk.tips.own.old: issue spread volatility of old TIPS
issue_risk.tips.own.seasoned: issue spread volatility of seasoned TIPS
issue_risk.tips.sector: sector spread volatility of TIPS
issue_risk.tips.sector_correlation: sector correlation of TIPS
issue_risk.treasury.maturities: maturity grid of Treasuries
issue_risk.treasury.own.new: issue spread volatility of new Treasuries
issue_risk.treasury.own.old: issue spread volatility of old Treasuries
issue_risk.treasury.own.seasoned: issue spread volatility of seasoned Treasuries
issue_risk.treasury.sector: sector spread volatility of Treasuries
issue_risk.treasury.sector_correlation: sector correlation of Treasuries
monitoring.backtesting_charge.amber: amber threshold for the Backtesting Charge
monitoring.backtesting_charge.red: red threshold for the Backtesting Charge
monitoring.concentration.amber: amber threshold for concentration
monitoring.concentration.red: red threshold for concentration
monitoring.coverage.amber: amber threshold for 12-month coverage
monitoring.floor_share.amber: amber threshold for the VaR Floor's share
monitoring.floor_share.red: red threshold for the VaR Floor's share
monitoring.loss_shocks: set of loss shocks in monitoring
monitoring.margin_rise.amber: amber threshold for a rise in margin
monitoring.margin_rise.red: red threshold for a rise in margin
monitoring.members_below.amber: amber threshold for members below target
monitoring.members_below.red: red threshold for members below target
monitoring.month_coverage.amber: amber threshold for the month's coverage
monitoring.month_coverage.red: red threshold for the month's coverage
monitoring.size.amber: amber threshold for portfolio size
monitoring.size.red: red threshold for portfolio size
monitoring.steady_share: band for a steady trend
monitoring.var_coverage.amber: amber threshold for the VaR Charge's coverage
monitoring.var_coverage.red: red threshold for the VaR Charge's coverage
monitoring.volatility.amber: amber threshold for market volatility
monitoring.volatility.red: red threshold for market volatility
monitoring.volatility.reference_years: look-back for usual volatility
monitoring.worst_day.amber: amber threshold for the worst day's deficiencies
monitoring.worst_day.red: red threshold for the worst day's deficiencies
procyclicality.buffer: anti-procyclicality buffer
procyclicality.floor_years: look-back of the anti-procyclicality floor
procyclicality.stress_weight: weight on stressed margin
procyclicality.stress_window_days: length of the stressed window
reconciliation.alike: similarity at which two parameters are confounded
reconciliation.entry_gain: gain needed to fit a parameter
reconciliation.fewest_days: minimum days for a fit
reconciliation.held_out_gain: out-of-sample gain needed to recommend a fit
reconciliation.held_out_share: out-of-sample share of reported days
reconciliation.lag_days: lag of reported margin
reconciliation.most_parameters: maximum number of parameters fitted
reconciliation.outlier_scale: outlier threshold of the fit
reconciliation.prior_factor: width of the fit's prior
reconciliation.significance: significance level for a missing charge
reconciliation.smallest_scale: minimum base of a relative error
review.check_share: out-of-sample share of the period
review.even_tolerance: tolerance for a pro rata increase
review.material_move: smallest move in a deposit that counts
review.minimum_days: minimum days in and out of sample
review.minimum_observations: minimum number of observed spreads or volumes
review.minimum_removed: minimum excess of deficiencies for a change
review.notice_days: notice period for a change
review.observed_tolerance: tolerance on observed spreads and volumes
review.period_years: default review period
review.search.allowance_used: share of allowed deficiencies that a new level may use
review.search.largest_multiple: highest multiple tried
review.search.precision: precision of the search for a level
review.spread_share: share of the bid-ask spread charged
sensitivity.confirmations: number of adverse parameters measured in full
sensitivity.extreme.correlation_shift: extreme change in a correlation
sensitivity.extreme.factor: extreme change in a number
sensitivity.extreme.months: extreme change in a date
sensitivity.material: materiality threshold for a parameter
sensitivity.moderate.correlation_shift: moderate change in a correlation
sensitivity.moderate.factor: moderate change in a number
sensitivity.moderate.months: moderate change in a date
sensitivity.negligible: threshold for skipping a moderate change
sensitivity.period.days: length of the calm and volatile periods
sensitivity.period.parameters: number of parameters changed in the calm and volatile periods
sensitivity.period.priced_share: share of value that needs prices in a past period
sensitivity.period.search_years: look-back for the calm and volatile periods
sensitivity.refined: number of top assumptions measured in full
sensitivity.repricing_days: number of days used for screening
sensitivity.review_months: period of the sensitivity analysis
stress.bond_share_of_equity_move: equity beta of bonds under stress
stress.duplicate_similarity: similarity at which two scenarios are duplicates
stress.extremes_per_direction: number of extreme moves per risk driver
stress.family_issued_loss: loss on family-issued securities in a default
stress.horizon_days: margin period of risk in the stress test
stress.outage.short_days: outage after which the back-up stress test is due
stress.plausible_multiple: limit of plausibility for a scenario
stress.premium_collected: Excess Capital Premium counted in the fund
stress.repricing_tolerance: tolerance against full revaluation under stress
stress.separation_days: gap between two stress episodes
stress.splits.calm_days: calm days before a suspected stock split
stress.splits.calm_move: largest calm move before a suspected stock split
stress.watch_ratio: warning level for use of the Clearing Fund
stress.weakness_share: share of deficient portfolios that flags a scenario
what_if.correlation_shift: shift in correlations
what_if.volatility_multiplier: multiplier on volatilities
what_if.volume_multiplier: multiplier on trading volumes
