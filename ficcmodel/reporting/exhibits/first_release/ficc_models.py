"""What only the first release's GSD and MBSD model documents call."""

from ficcmodel.deposits.parameter_use import by_status
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.exhibits.models.var_charge import own_parameters


def status(report: Report, division: str, name: str, title: str = "") -> str:
    """A sentence on the parameters `<division>.<name>.*`: whether they are in force, and how many are assumed.

    `title` names the charge. The parameters are then listed in the appendix.
    """
    parameters, prefix = report.study.parameters, f"{division}.{name}."
    values = own_parameters(report, prefix)
    assumed = by_status(parameters, values, report.as_of)["count"]["assumed"]
    subject, clauses = f"The {title}" if title else "It", []
    if (switch := prefix + "in_force") in parameters:
        report.parameter(switch)
        clauses.append(
            f"is {'' if parameters.value(switch, report.as_of) else 'not '}in force on the as-of date"
        )
    if values:
        clauses.append(f"has {_assumed(assumed, len(values))}")
    return f"{subject} {' and '.join(clauses)}."


def _assumed(assumed: int, values: int) -> str:
    if values == 1:
        return f"one parameter, which is {'' if assumed else 'not '}assumed"
    if assumed == values:
        return f"{values} parameters, {'both' if values == 2 else 'all'} assumed"
    return f"{values} parameters, {assumed or 'none'} of them assumed"


def mbsd_status(report: Report, name: str, title: str = "") -> str:
    """`status` at MBSD."""
    return status(report, "mbsd", name, title)
