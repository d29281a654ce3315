"""The model documents' rule history, and the trace from each rule to the code."""

import re
from collections.abc import Iterable
from typing import Any

from ficcmodel.base.wording import parameter_words
from ficcmodel.deposits.common.rulebook import known_until, unmodelled_filings
from ficcmodel.deposits.engine import division_named
from ficcmodel.deposits.parameter_use import rule_changes
from ficcmodel.deposits.traceability import traceability
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.common import formats

HISTORY: dict[str, Any] = {
    "date": ("From", "date"),
    "what": "Parameter",
    "change": "Change",
    "status": ("Status of date", "label"),
    "applied": ("Applied", "yes_no"),
    "source": "Source",
}
_FILING = r"(SR-[A-Z]+-\d{4}-\d+)"
_DENIALS = {" applies": " no longer applies", " are ": " are no longer ", " is ": " is no longer "}


def rule_history(report: Report, division: str) -> None:
    """Every dated change in the parameters that the division uses, a row for each date and filing."""
    table = rule_changes(report.study.run(division))
    report.data("rule_history", "Rule changes", table, HISTORY)
    report.text(
        """
        {% if pinned %}This document applies the rulebook of {{ pinned }} to every day.
        {% else %}Each day is margined under the rules then in force.{% endif %}
        [Table](#rule_changes) lists the changes that the replica follows.
        """,
        pinned=report.study.parameters.rules_as_of,
    )
    horizon = report.study.parameters[f"{division}.rulebook.is_known"].description
    table = table[table["what"] != horizon]  # no change in the rules: the text below states it
    told = table.assign(
        sentence=list(
            map(change_in_words, table["what"], table["change"], table["name"].map(parameter_words))
        ),
        filing=table["source"].str.extract(_FILING, expand=False).fillna("None cited"),
    )
    told = told.groupby(["date", "filing", "status", "applied"])["sentence"].agg(" ".join).reset_index()
    columns: dict[str, Any] = {"date": ("From", "date"), "sentence": "What changes", "filing": "Filing"}
    note = "An assumed date is an estimate, most often the day of the SEC's approval."
    if (told["status"] == "assumed").all():
        note = "Every date is assumed: it is an estimate, most often the day of the SEC's approval."
    else:
        columns["status"] = ("Source of date", "label")
    if not told["applied"].all():
        columns["applied"] = ("Applied", "yes_no")
        note += " A change is applied if it is in the rulebook of the as-of date."
    if (told["filing"] == "None cited").any():
        note += " For a change that cites no filing, the list of parameters gives the reason."
    report.table("rule_changes", "Changes in the rules", told, columns, note=note, top=None)
    currency(report, division)


def change_in_words(description: str, change: str, title: str = "") -> str:
    """A parameter's change, such as `no to yes`, as one sentence. An amount goes by its `title`, if it has one."""
    change = " ".join("nil" if word == "0%" else word for word in change.split())
    subject = re.split(r"(?<=[a-zA-Z)])\. ", description)[0].removesuffix(".")
    if not subject.startswith("Whether ") or change not in ("no to yes", "yes to no"):
        if title and change not in ("no to yes", "yes to no"):
            return f"The {title} changes from {change}."
        first, _, rest = subject.partition(" ")
        if first in ("A", "An", "The", "How", "What", "Whether"):
            return f"{subject}. This changes from {change}."
        name = f"{first.lower() if first.istitle() else first} {rest}".strip()
        return f"The {name}{',' * (', ' in name)} changes from {change}."
    clause = subject.removeprefix("Whether ")
    if change == "yes to no":
        verb = next((verb for verb in _DENIALS if verb in clause), "")
        clause = clause.replace(verb, _DENIALS[verb], 1) if verb else f"it no longer holds that {clause}"
    return f"{clause[:1].upper()}{clause[1:]}."


def currency(report: Report, division: str) -> None:
    """Through which filing the rulebook is current, and the known filings that the model leaves out."""
    parameters, filings = report.study.parameters, unmodelled_filings(division)
    facts = {
        "filing": parameters.value(f"{division}.rulebook.latest_filing", report.as_of),
        "until": known_until(parameters, division),
        "later": not parameters.value(f"{division}.rulebook.is_known", report.as_of),
    }
    lead = """
        The replica's rulebook is current through {{ filing }}{% if until %}, and it follows no change after
        {{ until }}{% endif %}.{% if later %} This document applies it to a later date.{% endif %}
        """
    if facts["later"]:
        report.summary(lead, **facts)
    report.text(
        lead
        + """The search for filings was not exhaustive. Of those found, the replica does not follow
        {{ "this one" if rows | length == 1 else "these" }}:

        {% for row in rows %}
        - {{ row.filing }} ({{ row.when }}). {{ row.subject }}
        {% endfor %}
        """,
        rows=filings.assign(when=[formats.month(day) for day in filings["date"]]).to_dict("records"),
        **facts,
    )
    columns: dict[str, Any] = {
        "filing": "Filing",
        "event": "Event",
        "date": ("Date", "date"),
        "content": "Content",
        "subject": "Subject",
    }
    report.data("unmodelled_filings", "Changes not modelled", filings, columns)


def traceability_table(report: Report, division: str) -> None:
    """From each rule clause to the function, parameters and tests that implement it."""
    table = traceability(report.study.run(division))
    table["tests_full"] = table["tests"].map(", ".join)
    table["parameters_full"] = table["parameters"].map(", ".join)
    table["clause"] = table["title"] + ": " + table["rule"]
    table["code"] = table["function"].str.removeprefix("ficcmodel.")
    table["tests"] = [", ".join(test.rpartition("::")[2] for test in tests) for tests in table["tests"]]
    pricing = set(table["parameters"].iloc[0])
    own = [
        names if row == 0 else set(names).difference(pricing) for row, names in enumerate(table["parameters"])
    ]
    table["parameters"] = [
        _families(sorted(names)) or ("Those of its parts" if uses else "None")
        for names, uses in zip(own, table["uses"], strict=True)
    ]
    report.text(
        """
        [Table](#clauses) gives the rule behind each amount. The workbook leads on from each to the function that
        holds its arithmetic, the parameters that it read, and its tests.
        """
    )
    is_alias = (table["column"] == "var_charge") & (
        division_named(division).volatility_column != "var_charge"
    )
    clauses = table[~is_alias].groupby("rule", sort=False)["title"].agg("; ".join).reset_index()
    report.table("clauses", "From rule to charge", clauses, {"rule": "Rule", "title": "Amounts"}, top=None)
    brief = {"clause": "Charge and rule", "code": "Function", "parameters": "Parameters", "tests": "Tests"}
    report.data("traceability", "From rule to code", table, brief)
    full = {
        "column": "Margin column",
        "title": "Charge",
        "rule": "Rule",
        "formula": "Formula",
        "function": "Function",
        "parameters_full": "Parameters",
        "tests_full": "Tests",
    }
    report.data("traceability_full", "From rule to code, in full", table, full)


def _families(names: Iterable[str]) -> str:
    """Parameter names, with those that share their first parts written once."""
    families: dict[str, list[str]] = {}
    for name in names:
        if not name.startswith("what_if."):
            parts = name.split(".")
            families.setdefault(".".join(parts[:-1][:2]), []).append(name)
    return ", ".join(found[0] if len(found) == 1 else f"{prefix}.*" for prefix, found in families.items())
