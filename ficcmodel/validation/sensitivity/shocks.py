"""The changes made to each parameter: moderate and extreme, down and up, or its alternatives."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from dateutil.relativedelta import relativedelta

from ficcmodel.parameters import Parameter, Parameters, Rulebook, units
from ficcmodel.validation.sweep import Change, on_same_dates

VOLATILITY, CORRELATION, VOLUME = MARKET_INPUTS = (
    "what_if.volatility_multiplier",
    "what_if.correlation_shift",
    "what_if.volume_multiplier",
)
STEPS = (("extreme", -1), ("moderate", -1), ("moderate", 1), ("extreme", 1))
_NEAR_ONE = ("confidence", "decay", "correlation", "coverage_target", "coverage_threshold", "quoted_share")
_DIGITS = 12
_NO_RISK_ASSUMPTION = {
    ".in_force": "Whether a rule applies, which is no risk assumption; the change impact report measures it",
    ".every_day": "A what-if switch, which is no risk assumption",
    ".rulebook.is_known": "A record of which filings were seen, which is no risk assumption",
    "backtest.coverage_target": "The standard against which every change is judged",
    **dict.fromkeys(
        (
            ".stale_days",
            ".carry_days",
            ".extended_days",
            ".minimum_days",
            ".minimum_scenarios",
            ".prefer_tba",
        ),
        "A setting for missing or late data, which is no risk assumption",
    ),
    **dict.fromkeys(
        (".model.paths", ".extra_tenors"), "The fineness of a numerical method, which is no risk assumption"
    ),
    **dict.fromkeys(
        (".model.rate_spread_30", ".model.rate_spread_15", "mortgage.spread.normal"),
        "An origin from which the mortgage model was fitted to market prices, so it cannot move without a new fit",
    ),
}


@dataclass(frozen=True, eq=False)
class ParameterShock:
    """One change to one parameter.

    size: `moderate`, `extreme`, or `alternative` for a switch or choice, whose `direction` is 0.
    value: the new value on the as-of date, in words.
    change: empty if a bound leaves no room to move.
    note: which bound cut the shock short, if one did.
    """

    name: str
    size: str
    direction: int
    value: str
    change: Change
    note: str = ""

    @property
    def label(self) -> str:
        """Such as `extreme down`."""
        return self.size + {-1: " down", 0: "", 1: " up"}[self.direction]


def is_near_one(name: str, value: float) -> bool:
    """Whether it is the distance from one that has a scale, as with a decay or a confidence level."""
    return name.endswith(_NEAR_ONE) and 0.5 <= value < 1


def why_no_assumption(name: str) -> str:
    """The reason that a parameter is no assumption about risk, and so no subject of the analysis; else empty."""
    return next((reason for ending, reason in _NO_RISK_ASSUMPTION.items() if name.endswith(ending)), "")


def why_not_varied(parameters: Parameters, name: str) -> str:
    """The reason that a parameter has no shocks; empty if it has some."""
    parameter = parameters[name]
    if parameter.is_list:
        return "A list, which has no larger or smaller value"
    if parameter.unit == "text" and not parameter.choices:
        return "The name of a market series; no other series is known to stand for it"
    is_zero = not any(dated.value for dated in parameters.history(name))
    if is_zero and parameter.is_number and parameter.unit not in units.WHOLE_UNITS and name != CORRELATION:
        return "Zero, which has no scale, so it needs values to be chosen for it"
    return ""


def shocks_of(parameters: Parameters, name: str, day: np.datetime64) -> list[ParameterShock]:
    """A parameter's shocks, lowest first, sized by the `sensitivity.*` settings on `day`.

    Each of a number's dated values moves, and keeps its date. An alternative applies on every day.
    """
    parameter, now = parameters[name], parameters.value(name, day)
    if why_not_varied(parameters, name):
        return []
    if parameter.unit == "switch" or parameter.choices:
        others = [other for other in parameter.choices or (False, True) if other != now]
        return [
            ParameterShock(name, "alternative", 0, units.show(v, parameter.unit), {name: v}) for v in others
        ]
    shocks, settings = [], parameters.on(day)
    old = [dated.value for dated in parameters.history(name)]
    for size, direction in STEPS:
        new = [_moved(parameter, value, size, direction, settings)[0] for value in old]
        value, note = _moved(parameter, now, size, direction, settings)
        change = {} if new == old else on_same_dates(parameters, name, new)
        shocks.append(ParameterShock(name, size, direction, units.show(value, parameter.unit), change, note))
    return shocks


def _moved(
    parameter: Parameter, value: Any, size: str, direction: int, settings: Rulebook
) -> tuple[Any, str]:
    if isinstance(value, dt.date):
        return value + relativedelta(months=direction * settings[f"sensitivity.{size}.months"]), ""
    factor = settings[f"sensitivity.{size}.factor"] ** direction
    if parameter.name == CORRELATION:
        wanted = value + direction * settings[f"sensitivity.{size}.correlation_shift"]
    elif is_near_one(parameter.name, value):
        wanted = 1 - (1 - value) / factor
    elif parameter.unit in units.WHOLE_UNITS:
        wanted = value + direction * max(math.floor(abs(value * factor - value) + 0.5), 1)
    else:
        wanted = value * factor if value >= 0 else value / factor
    return nearest_allowed(parameter, round(wanted, _DIGITS))


def nearest_allowed(parameter: Parameter, wanted: float) -> tuple[float, str]:
    """The nearest value that the parameter accepts, and what stopped it."""
    value, note = wanted, ""
    for bounds in (parameter.limits, parameter.bounds):
        if not bounds.admits(value):
            value = float(np.clip(value, bounds.min, bounds.max))
            reason = f"{bounds.rule} requires" if bounds.rule else "it must be"
            note = (
                f"Clipped from {units.show(wanted, parameter.unit)}: {reason} {bounds.show(parameter.unit)}"
            )
    return int(value) if parameter.unit in units.WHOLE_UNITS else value, note
