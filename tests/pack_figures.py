"""The quantities that several reports of a pack state, as each report states them."""

import json
import math

import pandas as pd

DIVISIONS = ("gsd", "mbsd", "nscc")
STATUSES = ("rule", "published", "calibrated", "assumed")


def statements(pack):
    """By division and quantity: its value in each report that gives it.

    The pack is one whose period has the Minimum Margin Amount and NSCC's floor in force throughout. So the model as
    every other report runs it is the side "after" of the change impact report's example, or else "before".
    """
    reports = json.loads((pack / "manifest.json").read_bytes())["reports"]
    found = {}
    for report in reports:
        for figure in report["key_figures"]:
            found.setdefault((figure["division"], figure["label"]), {})[report["name"]] = figure["value"]
    for division in DIVISIONS:
        for quantity, values in _in_tables(pack, division, reports).items():
            found[division, f"{quantity}, in tables"] = values
    return {key: values for key, values in found.items() if len(values) > 1}


def _in_tables(pack, division, reports):
    def table(name, index=None):
        return pd.read_csv(pack / f"{name.format(division)}.csv", index_col=index)

    backtest, size, design = (
        table(f"validation/{name}", 0)[division] for name in ("backtest", "materiality", "design")
    )
    is_example = not any(report["verdicts"] for report in reports if report["name"] == "change_impact")
    side = "after" if is_example else "before"
    totals, daily = table("change_impact/{}_totals", 0)[side], table("backtest/{}_daily")
    latest = table("sensitivity/periods", [0, 1]).loc[division, "latest"]
    tests, misses = daily["observations"].sum(), daily["deficiencies"].sum()
    deposits = table("change_impact/{}_daily")[f"margin_{side}"]
    found = {
        "observations": {
            "backtest": tests,
            "validation": backtest["Observations"],
            "sensitivity": latest["observations"],
            "change_impact": totals["Backtest observations"],
        },
        "coverage": {
            "backtest": 1 - misses / tests,
            "validation": backtest["Coverage"],
            "sensitivity": latest["coverage"],
            "change_impact": totals["Coverage"],
        },
        "mean deposit": {
            "sensitivity": latest["margin"],
            "change_impact": totals["Required Fund Deposit, average day"],
        },
        "last deposit": {
            "validation": size["Required Fund Deposits"],
            "change_impact": totals["Required Fund Deposit, last day"],
        },
        "peak deposit": {
            "validation": size["Required Fund Deposits, peak of the period"],
            "change_impact": deposits.max(),
        },
    }
    counts = table("{}_model/parameter_status", 0)["count"]
    for status in STATUSES:
        stated = design[f"Parameters of the deposit with status “{status}”"]
        found[f"{status} parameters"] = {"model": counts[status], "validation": stated}

    ranking = table("sensitivity/{}_assumptions", 0)
    for name, row in table("validation/assumptions", 1).query("division == @division").iterrows():
        for column in ("margin_low", "margin_high", "coverage_low"):
            found[f"{column} of {name}"] = {
                "validation": row[column],
                "sensitivity": ranking.at[name, column],
            }

    if misses:
        compared = table("change_impact/{}_deficiencies", [0, 1])[f"margin_{side}"]
        for key, margin in table("backtest/{}_deficiencies", [0, 1])["margin"].items():
            found[f"margin held by {key[1]} on {key[0]}"] = {
                "backtest": margin,
                "change_impact": compared[key],
            }

    if division != "nscc":
        said = {
            report["name"]: verdict
            for report in reports
            for verdict in report["verdicts"]
            if verdict["division"] == division and "from full repricing" in verdict["text"]
        }
        outcome = table("validation/checks", 0).at[f"{division.upper()}-REPRICING", "outcome"]
        found["repricing test passed"] = {
            "benchmarking": "within the tolerance" in said["benchmarking"]["text"],
            "validation": outcome == "clear",
        }
    return found


def disagreements(pack):
    """The statements whose values differ by more than rounding to the cent."""

    def same(one, other):
        if isinstance(one, str):
            return one == other
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=0.011 if abs(one) > 100 else 1e-12)

    return {
        key: values
        for key, values in statements(pack).items()
        if not all(same(next(iter(values.values())), value) for value in values.values())
    }
