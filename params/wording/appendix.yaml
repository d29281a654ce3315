# How the printed list of parameters is laid out. Names are patterns.

# Its sections, in order. A parameter stands in the first that matches.
sections:
  GSD: ["gsd.*"]
  MBSD: ["mbsd.*"]
  NSCC: ["nscc.*"]
  FICC's market data: ["ficc.*"]
  The mortgage model: ["mortgage.*"]
  Backtest: ["backtest.*"]
  Benchmarking: ["benchmark.*", "procyclicality.*", "issue_risk.*"]
  Sensitivity analysis: ["sensitivity.*", "what_if.*"]
  Stress test: ["stress.*"]
  Parameter review: ["review.*"]
  Monitoring: ["monitoring.*"]
  Findings: ["findings.*"]
  Reconciliation: ["reconciliation.*"]
  Checks of the data: ["checks.*"]
  Other: ["*"]

# What is listed only where one of these divisions is covered.
divisions:
  "gsd.*": [gsd]
  "mbsd.*": [mbsd]
  "nscc.*": [nscc]
  "ficc.*": [gsd, mbsd]
  "mortgage.*": [gsd, mbsd]
  "issue_risk.*": [gsd]
  "monitoring.floor_share.*": [mbsd]
  sensitivity.period.priced_share: [nscc]
  sensitivity.repricing_days: [gsd, mbsd]
  stress.bond_share_of_equity_move: [nscc]
  stress.family_issued_loss: [nscc]
  stress.outage.short_days: [gsd, mbsd]
  "stress.splits.*": [nscc]

# Probabilities, which are never shown in basis points.
percentages: ["*.significance", findings.largest_disclosure_gap]
