"""The parameter appendix."""

from collections.abc import Iterable

import pandas as pd

from ficcmodel.base.arrays import as_day
from ficcmodel.parameters import Parameters, load_parameters
from ficcmodel.parameters.parameter import ALWAYS
from ficcmodel.reporting.authoring.writer import Writer
from ficcmodel.reporting.common import formats, parameter_list


def changed_parameters(parameters: Parameters) -> list[str]:
    """The names whose values are not the shipped ones."""
    shipped = load_parameters()
    return sorted(n for n in parameters if n not in shipped or parameters[n].values != shipped[n].values)


def parameter_appendix(report: Writer, cited: Iterable[str], prefixes: Iterable[str]) -> None:
    """List each value that was in force during the period, with its status and source."""
    parameters, prefixes = report.study.parameters, tuple(prefixes)
    changed = changed_parameters(parameters)
    asked = {*changed, *(name for name in parameters if name.startswith(prefixes))}
    names = {"backtest.coverage_target", "backtest.horizon_days", *cited}
    names |= {name for name in asked if parameter_list.concerns(name, report.study.divisions)}
    rows = []
    for name in sorted(names):
        parameter, history = parameters[name], parameters.history(name)
        first = max(d.effective for d in history if as_day(d.effective) <= report.start)
        for dated in (d for d in history if first <= d.effective and as_day(d.effective) <= report.as_of):
            value = parameter_list.shown(name, dated.value, parameter.unit)
            if dated.effective != ALWAYS:
                since = formats.day(dated.effective)
                value += f" from {since}" + " (date assumed)" * (dated.date_status == "assumed")
            status = formats.label(dated.status) + ", changed for this run" * (name in changed)
            rows.append((name, parameter.description, value, status, dated.source))
    columns = {
        "name": "Parameter",
        "meaning": "Meaning",
        "value": "Value",
        "status": "Status",
        "source": "Source",
    }
    report.heading("Parameters")
    report.text(
        """
        [Table](#parameter_appendix) gives the values used;
        {% if pinned %}the rulebook of {{ pinned }} is applied to every day.
        {% else %}each day takes the value then in force, except where the text names a rulebook.{% endif %}
        The status says how sure a value is: *rule* stands in the rule text, *published* in a public source,
        *calibrated* is estimated from data, and *assumed* is the replica's choice, not a fact about
        the clearing house. The pack's manifest records every parameter.
        """,
        pinned=parameters.rules_as_of,
    )
    frame = pd.DataFrame(rows, columns=list(columns))
    report.table("parameter_appendix", "Parameter values, status and sources", frame, columns, top=None)
