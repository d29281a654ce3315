# The hypothetical portfolios of the sensitivity analysis. Each is struck on a period's first day and held.
#
# A FICC leg is a new security: `par` in $ million (short is negative) and `years` to maturity. Its coupon is
# the par yield of that term; a pool's or TBA's is the ten-year yield plus `over`, in percentage points.
# A portfolio with TIPS is left out where the market has no real yields.
#
# An NSCC leg spreads `value` ($ million) evenly over the first `count` of a list of the liquid stocks and
# funds in the data, sorted by capitalization: `largest`, `smallest`, or the `odd` or `even` places from the
# top. A portfolio is left out if a leg finds no name that an earlier leg has not taken.
gsd:
  Long:
    description: Long $1bn, evenly in 3-, 5-, 10- and 30-year Treasuries
    legs:
      - {type: note, years: 3, par: 250}
      - {type: note, years: 5, par: 250}
      - {type: note, years: 10, par: 250}
      - {type: bond, years: 30, par: 250}
  Short:
    description: Short $1bn, evenly in 3-, 5-, 10- and 30-year Treasuries
    legs:
      - {type: note, years: 3, par: -250}
      - {type: note, years: 5, par: -250}
      - {type: note, years: 10, par: -250}
      - {type: bond, years: 30, par: -250}
  Curve:
    description: Long $3bn of the 3-year against $1bn of the 10-year, roughly neutral in duration
    legs:
      - {type: note, years: 3, par: 3000}
      - {type: note, years: 10, par: -1000}
  Butterfly:
    description: Long $2bn of the 10-year against $1.8bn of the 5-year and $450m of the 30-year
    legs:
      - {type: note, years: 5, par: -1800}
      - {type: note, years: 10, par: 2000}
      - {type: bond, years: 30, par: -450}
  Basis:
    description: Long $1bn of 10-year TIPS against $1.1bn of the nominal 10-year
    legs:
      - {type: tips, years: 10, par: 1000}
      - {type: note, years: 10, par: -1100}
  Hedged:
    description: Long $5bn of the 7-year against $5bn of a note three months longer
    legs:
      - {type: note, years: 7, par: 5000}
      - {type: note, years: 7.25, par: -5000}
  Concentrated:
    description: Long $60bn of the 30-year Treasury
    legs:
      - {type: bond, years: 30, par: 60000}
mbsd:
  Long:
    description: Long $1bn of a conventional 30-year TBA, its coupon one point above the ten-year yield
    legs:
      - {type: tba, program: CONV30, over: 1, par: 1000}
  Short:
    description: Short $1bn of a conventional 30-year TBA, its coupon one point above the ten-year yield
    legs:
      - {type: tba, program: CONV30, over: 1, par: -1000}
  Curve:
    description: Long $1.4bn of a 15-year TBA against $1bn of a 30-year
    legs:
      - {type: tba, program: CONV15, over: 0.5, par: 1400}
      - {type: tba, program: CONV30, over: 1, par: -1000}
  Basis:
    description: Long $1bn of a conventional 30-year TBA against $1bn of a Ginnie Mae one
    legs:
      - {type: tba, program: CONV30, over: 1, par: 1000}
      - {type: tba, program: GNMA30, over: 1, par: -1000}
  Hedged:
    description: Long $5bn of a conventional 30-year TBA against $5bn of the coupon half a point higher
    legs:
      - {type: tba, program: CONV30, over: 1, par: 5000}
      - {type: tba, program: CONV30, over: 1.5, par: -5000}
  Concentrated:
    description: Long $150bn of one conventional 30-year TBA
    legs:
      - {type: tba, program: CONV30, over: 1, par: 150000}
nscc:
  Long:
    description: Long $500m, evenly in up to 25 of the largest names
    legs:
      - {names: largest, count: 25, value: 500}
  Short:
    description: Short $500m, evenly in up to 25 of the largest names
    legs:
      - {names: largest, count: 25, value: -500}
  Basis:
    description: Long $50m of up to 10 of the smallest names against $50m of up to 10 of the largest
    legs:
      - {names: smallest, count: 10, value: 50}
      - {names: largest, count: 10, value: -50}
  Hedged:
    description: Long $500m against $500m, in up to 40 names that alternate by size
    legs:
      - {names: odd, count: 20, value: 500}
      - {names: even, count: 20, value: -500}
  Concentrated:
    description: Long $2bn of the largest name
    legs:
      - {names: largest, count: 1, value: 2000}
