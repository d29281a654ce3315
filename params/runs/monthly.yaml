# The monthly monitoring report, with the backtests, stress tests and sensitivities of the trailing twelve months:
#   ficcmodel report --run monthly --as-of 2025-11-28 --previous packs/2025-10
title: Monthly clearing fund model review
owner: Model risk management
status: Draft for review
reports: [monitoring, backtest, stress, sensitivity]
overrides:
  review.period_years: 1
