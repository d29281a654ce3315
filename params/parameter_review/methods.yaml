# How the annual review's inventory says that a parameter was reviewed, or why it was not. `names` are patterns.
backtest: {title: Backtest, meaning: "Tried at other levels against the backtest, in and out of sample."}
observations: {title: Observations, meaning: Compared with observed spreads or volumes.}
no_evidence:
  title: No data to test it
  meaning: It could be tested, but not on these data. The workbook says why.
not_in_force: {title: Not in force, meaning: Its charge is not in the rulebook that was replayed.}
switch: {title: Choice of rule, meaning: "Not tested. It selects a rule or a reading of one, and has no level to calibrate."}
rule: {title: Set by rule, meaning: Not tested. Only a rule filing can change it.}
calibrated: {title: Calibrated, meaning: "Not tested here. It was fitted to market history, as its source records."}
standard:
  title: Regulatory standard
  meaning: Not tested. It defines the loss that margin must cover.
  names: ["*.confidence", "*.horizon_days", "backtest.*"]
liquidity:
  title: Market impact
  meaning: >-
    Not tested. Closing prices show no market impact, and a test against the model's own impact cost would be
    circular.
  names: ["*.mla.*"]
credit:
  title: Credit risk
  meaning: Not tested. It covers credit standing or conduct, which a backtest cannot see.
  names: ["*.fails.*", "*.haircut.family_*", "*.excess_capital.*", "*.watch_list.*", "*.minimum_deposit.*",
          "*.minimum_charge.*", "nscc.minimum.*", "gsd.accounts.*"]
intraday:
  title: Intraday calls
  meaning: Not tested. It acts during the day, and the review tests the closing deposit.
  names: ["*.intraday*", "gsd.noon.*", "gsd.early_unwind.*", "gsd.higher_of.*"]
backtesting_charge:
  title: Backtesting Charge
  meaning: Not tested. The review leaves the Backtesting Charge out, because it would hide a level that is too low.
  names: ["*.backtesting_charge.*"]
other:
  title: Current level only
  meaning: It is in every backtest here at its current value, but no other level was tried.
unused: {title: Not used, meaning: Not tested. No closing deposit in these data depends on it.}
