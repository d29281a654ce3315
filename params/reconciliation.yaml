# How the replica is compared with reported margin, and fitted to it. docs/reconciliation.md has the method.

reconciliation.lag_days:
  description: Business days from the close that a reported figure is computed on to the date that it carries.
  unit: days
  limits: {max: 5}
  values:
    - {value: 0, status: assumed, source: "Project choice: set 1 if statements carry the day of collection."}

reconciliation.tolerance:
  description: Gap, as a share of the reported amount, within which the replica is said to agree.
  unit: fraction
  limits: {max: 1}
  values:
    - {value: 5%, status: assumed, source: "Project choice."}

reconciliation.fewest_days:
  description: Fewest reported days on which parameters are fitted.
  unit: days
  limits: {min: 4}
  values:
    - {value: 20, status: assumed, source: "Project choice: about a month."}

reconciliation.held_out_share:
  description: Share of the reported days, the latest, that the fit does not see.
  unit: fraction
  limits: {min: 10%, max: 75%}
  values:
    - {value: 33%, status: assumed, source: "Project choice."}

reconciliation.smallest_scale:
  description: Minimum size, as a share of the portfolio's deposit, against which a charge's error is measured.
  unit: fraction
  limits: {min: 0.01%, max: 1}
  values:
    - {value: 1%, status: assumed, source: "Project choice: a trivial charge must not steer the fit."}

reconciliation.outlier_scale:
  description: Relative error beyond which a row's pull on the fit fades.
  unit: fraction
  limits: {min: 1%}
  values:
    - {value: 25%, status: assumed, source: "Project choice."}

reconciliation.prior_factor:
  description: Factor by which a parameter may move at the cost of one standard deviation.
  unit: number
  limits: {min: 1.01, max: 100}
  values:
    - {value: 2, status: assumed, source: "Project choice."}

reconciliation.entry_gain:
  description: Share of the remaining squared error that a parameter must remove to be fitted.
  unit: fraction
  limits: {min: 0.1%, max: 99%}
  values:
    - {value: 5%, status: assumed, source: "Project choice."}

reconciliation.alike:
  description: Cosine between two parameters' effects above which the data cannot tell them apart.
  unit: fraction
  limits: {min: 50%, max: 99.999%}
  values:
    - {value: 99.5%, status: assumed, source: "Project choice."}

reconciliation.significance:
  description: Chance that noise alone makes one reported charge look as if a charge were missing from the replica.
  unit: fraction
  limits: {min: 0.0001%, max: 50%}
  values:
    - {value: 0.1%, status: assumed, source: "Project choice: strict, since errors persist from day to day."}

reconciliation.most_parameters:
  description: Most parameters fitted in one division.
  unit: count
  limits: {max: 50}
  values:
    - {value: 6, status: assumed, source: "Project choice."}

reconciliation.held_out_gain:
  description: Share of the held-out error that a fit must remove to be recommended.
  unit: fraction
  limits: {min: 0.1%, max: 1}
  values:
    - {value: 10%, status: assumed, source: "Project choice."}
