# The stress testing program. The scenarios themselves are in scenarios/.

stress.horizon_days:
  description: Business days over which a stress scenario's market move happens.
  unit: days
  limits: {min: 1, max: 30}
  values:
    - {value: 3, status: published, source: "DTCC's stress testing page"}

stress.extremes_per_direction:
  description: How many of the most extreme moves are picked for each risk driver and direction.
  unit: count
  limits: {min: 1, max: 20}
  values:
    - {value: 2, status: assumed, source: "Project choice: the record, and one more from another episode."}

stress.separation_days:
  description: Moves that end within this many business days of each other belong to one episode.
  unit: days
  values:
    - {value: 10, status: assumed, source: "Project choice: two weeks, well beyond the overlap of three-day moves."}

stress.duplicate_similarity:
  description: Two moves of one episode are near-duplicates when their drivers' cosine is at least this.
  unit: number
  limits: {max: 1}
  values:
    - {value: 0.9, status: assumed, source: "Project choice: an angle of about 25 degrees."}

stress.plausible_multiple:
  description: A scenario beyond this multiple of the largest like move in history is marked implausible.
  unit: number
  limits: {min: 1}
  values:
    - {value: 2, status: assumed, source: "Project choice: the rules say only extreme but plausible."}

stress.bond_share_of_equity_move:
  description: The share of the stock market's move that an NSCC bond takes when it has no move of its own.
  unit: fraction
  values:
    - {value: 25%, status: assumed, source: "Project choice: a stand-in for credit spreads, on which there is no data."}

stress.outage.short_days:
  description: Business Days of a vendor outage beyond which the Back-up Stress Testing Calculation is due.
  unit: days
  values:
    - {value: 5, status: rule, source: "MBSD Rule 4, Section 13(b)"}

stress.watch_ratio:
  description: A default that takes more than this share of the remaining fund is marked for attention, though the fund suffices.
  unit: fraction
  values:
    - {value: 75%, status: assumed, source: "Project choice: leaves a quarter of the fund as a buffer."}

stress.weakness_share:
  description: A scenario that leaves more than this share of portfolios deficient may show a risk that the margin model does not see.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 25%, status: assumed, source: "Project choice: too many to be one member's concentration."}

stress.repricing_tolerance:
  description: Largest acceptable gap between sensitivities and full repricing, as a share of the repriced amounts.
  unit: fraction
  values:
    - {value: 5%, status: assumed, source: "Project choice: a gap of this size moves a Cover 1 ratio by a few points."}

stress.family_issued_loss:
  description: Share of its value that a long position in a Family-Issued Security loses when the family defaults.
  unit: fraction
  limits: {max: 100%}
  values:
    - {value: 100%, status: assumed, source: "Project choice: nothing is recovered within the liquidation period."}

stress.premium_collected:
  description: >-
    How much of the Excess Capital Premium counts in deposits and the Clearing Fund: what is recorded as collected, or
    all that is calculated.
  unit: text
  choices: [recorded, calculated]
  values:
    - value: recorded
      status: assumed
      source: "Project choice: the premium can be waived, and is largest where the member can least pay it."

stress.splits.calm_days:
  description: Days before a jump near a split ratio that must be calm for it to be left out, where no volume is known.
  unit: days
  limits: {min: 1}
  values:
    - {value: 5, status: assumed, source: "Project choice: a week."}

stress.splits.calm_move:
  description: Largest daily move, up or down, that counts as calm in the days before a jump near a split ratio.
  unit: fraction
  values:
    - {value: 15%, status: assumed, source: "Project choice: a squeeze or a collapse seldom starts with its largest day."}
