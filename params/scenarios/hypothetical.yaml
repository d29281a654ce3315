# Hypothetical scenarios; docs/stress.md describes the format. Every size is assumed. The report measures
# each against history.
hypothetical:
  - {name: parallel_up, title: Rates up 60bp, shocks: {rate: 60bp},
     reason: "Just beyond the largest rise in the level of yields since 1990"}
  - {name: parallel_down, title: Rates down 60bp, shocks: {rate: -60bp},
     reason: "Equal and opposite to the rise, and also beyond the largest fall on record"}
  - {name: steepener, title: Steepening twist, shocks: {rate: {2: -25bp, 7: 0bp, 30: 25bp}},
     reason: "Equal and opposite to the flattening twist; history has sharper ones"}
  - {name: flattener, title: Flattening twist, shocks: {rate: {2: 25bp, 7: 0bp, 30: -25bp}},
     reason: "About the sharpest flattening since 1990, with no change in the level of yields"}
  - {name: policy_shock, title: Surprise tightening, shocks: {rate: {0.25: 75bp, 2: 60bp, 10: 25bp, 30: 10bp}},
     reason: "An unexpected rise of 75bp in the policy rate, fading along the curve"}
  - {name: inflation_up, title: Breakeven inflation up 50bp, shocks: {inflation: 50bp},
     reason: "About the rebound of March 2020, with nominal yields unchanged"}
  - {name: inflation_down, title: Breakeven inflation down 50bp, shocks: {inflation: -50bp},
     reason: "Equal and opposite to the rise; autumn 2008 had a larger fall"}
  - {name: agency_wider, title: Agency spreads 30bp wider, shocks: {agency_spread: 30bp},
     reason: "Half the parallel shock; no public history was available to size it"}
  - {name: basis_wider, title: Mortgage basis 50bp wider, shocks: {mortgage_basis: 50bp},
     reason: "About the largest widening of 2008, with yields unchanged"}
  - {name: basis_tighter, title: Mortgage basis 50bp tighter, shocks: {mortgage_basis: -50bp},
     reason: "Equal and opposite to the widening, as when the central bank starts to buy"}
  - {name: volatility_up, title: Rate volatility up 30bp a year, shocks: {volatility: 30bp},
     reason: "A round figure that tests the short options in mortgages"}
  - name: dash_for_cash
    title: Dash for cash
    reason: The pattern of March 2020, with its worst moves made to coincide
    shocks: {rate: {0.25: -10bp, 2: 10bp, 10: 45bp, 30: 55bp}, inflation: -35bp, agency_spread: 20bp,
             mortgage_basis: 35bp, volatility: 20bp, price: -12%}
  - {name: stocks_down, title: Stocks down 20%, shocks: {price: -20%},
     reason: "About the crash of 19 October 1987"}
  - {name: stocks_up, title: Stocks up 15%, shocks: {price: 15%},
     reason: "A rebound like those of autumn 2008 and March 2020"}
  - {name: gap_down, title: Each family's largest long stock halves, gap: -50%,
     reason: "A failure or fraud at one company, which can strike any stock"}
  - {name: gap_up, title: Each family's largest short stock doubles, gap: 100%,
     reason: "A takeover bid or a short squeeze"}
