"""One day's stress test as tables."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from ficcmodel.base.arrays import Dollars, Flags, cents, ratio
from ficcmodel.base.notes import Note
from ficcmodel.base.wording import first_few
from ficcmodel.deposits.common.levels import accounts
from ficcmodel.deposits.engine import amount
from ficcmodel.validation.stress import plausibility, records
from ficcmodel.validation.stress.cover import by_group, cover, exhausts_fund, tightest
from ficcmodel.validation.stress.default import default_notes
from ficcmodel.validation.stress.history import History
from ficcmodel.validation.stress.measurement import StressDay, StressTest
from ficcmodel.validation.stress.scenarios import Scenario


def results_table(test: StressTest, day: int, found: StressDay) -> pd.DataFrame:
    """One row a scenario and portfolio."""
    run = test.run
    has_book = run.book.snapshots(run.days[[day]])[0] >= 0
    scenario, portfolio = np.nonzero(np.broadcast_to(has_book, found.pnl.shape))
    incurred = cents(found.deposits - found.at_risk)
    owners = run.book.portfolios.iloc[portfolio]
    return pd.DataFrame(
        {
            "date": pd.Timestamp(run.days[day]),
            "division": run.division,
            "scenario": [found.scenarios[i].name for i in scenario],
            "portfolio": owners.index,
            "member": owners["member"].to_numpy(),
            "family": owners["family"].to_numpy(),
            "pnl": cents(found.pnl - incurred)[scenario, portfolio],
            "required_fund_deposit": found.deposits[portfolio],
            "deficiency": found.deficiencies[scenario, portfolio],
            "family_deficiency": found.family_deficiencies[scenario, found.family[portfolio]],
            "incurred_loss": incurred[portfolio],
            "method": found.method.name,
            "uncollected_premium": cents(test.uncollected[day])[portfolio],
        }
    )


def cover_row(test: StressTest, day: int, found: StressDay) -> dict[str, Any]:
    """The day's Cover 1 and Cover 2, and how it was calculated."""
    deposits, method = found.family_deposits, found.method
    row: dict[str, Any] = {"date": pd.Timestamp(test.run.days[day]), "fund": deposits.sum()}
    for defaults in (1, 2):
        worst = cover(found.family_deficiencies, deposits, defaults)
        row |= {
            f"cover_{defaults}": worst.deficiency,
            f"resources_{defaults}": worst.resources,
            f"ratio_{defaults}": worst.ratio,
            f"families_{defaults}": ", ".join(test.families[list(worst.families)]),
            f"scenario_{defaults}": found.scenarios[worst.scenario].title if worst.families else "",
        }
    families, dated = int((deposits > 0).sum()), found.is_historical
    row |= {
        "families": families,
        "exhausted": families > 1 and exhausts_fund(found.family_deficiencies, deposits),
    }
    highest = tightest(found.family_deficiencies, deposits)
    return row | {
        "method": method.name,
        "grounds": method.grounds,
        "approver": method.approver,
        "in_order": method.in_order,
        "exhausted_historical": families > 1 and exhausts_fund(found.family_deficiencies[dated], deposits),
        "highest_ratio": highest.ratio,
        "highest_family": ", ".join(test.families[list(highest.families)]),
        "highest_scenario": found.scenarios[highest.scenario].title if highest.families else "",
    }


def scenario_table(test: StressTest, found: StressDay, record: History, suspect: Flags) -> pd.DataFrame:
    """Each scenario's shocks, plausibility and effect, the most damaging first.

    A hypothetical one is held against `record`. A historical one `is_suspect` if it moves a factor that is held as
    `suspect` flags.
    """
    worst = found.family_deficiencies.max(axis=1)
    rows = [
        {"scenario": scenario.name, "title": scenario.title, "kind": scenario.kind}
        | {"date": pd.NaT if scenario.row is None else pd.Timestamp(test.history.dates[scenario.row])}
        | asdict(_plausibility(test, record if scenario.row is None else test.history, found.rows, scenario))
        | {"is_suspect": scenario.row is not None and bool(suspect[scenario.row, found.exposed].any())}
        | dict.fromkeys(("measure", "measure_kind", "size", "record", "record_date", "questioned"))
        | (records.against_record(record, scenario, test.history) if scenario.row is None else {})
        for scenario in found.scenarios
    ]
    table = pd.DataFrame(rows).join(records.shocks(test.history, found.scenarios))
    sizes = dict.fromkeys(("size", "record", "questioned"), float)
    table = table.astype({**sizes, "record_date": table["date"].dtype}).assign(
        family=np.where(worst > 0, test.families[found.family_deficiencies.argmax(axis=1)], ""),
        family_deficiency=worst,
        total_deficiency=found.deficiencies.sum(axis=1),
        deficient=(found.deficiencies > 0).sum(axis=1),
    )
    table["deficient_share"] = table["deficient"] / max(1, (found.deposits > 0).sum())
    table["verdict"] = [
        plausibility.judged(m, test.rules["stress.plausible_multiple"]) for m in table["multiple"]
    ]
    return table.sort_values("family_deficiency", ascending=False, kind="stable")


def _plausibility(
    test: StressTest, history: History, rows: int, scenario: Scenario
) -> plausibility.Plausibility:
    past, separation = history.moves[:rows], test.rules["stress.separation_days"]
    if scenario.moves is not None:
        drivers = history.drivers.to_numpy(float)[:rows]
        values = history.drivers_of(scenario.moves) if scenario.row is None else drivers[scenario.row]
        whole = plausibility.of_move(scenario.moves, past, separation)
        furthest = plausibility.against_records(values, drivers, history.definitions)
        multiple = float(np.fmax(whole.multiple, furthest))
        return replace(whole, multiple=multiple, episodes=0 if multiple > 1 + 1e-9 else whole.episodes)
    stocks = past[:, history.factors["can_gap"].to_numpy()] / (scenario.gap or 1)
    largest = plausibility.of_sizes(np.fmax.reduce(stocks, axis=1), separation)
    return plausibility.Plausibility(1 / float(np.nanstd(stocks)), largest.multiple, largest.episodes)


def member_table(test: StressTest, found: StressDay) -> pd.DataFrame:
    """Each clearing member's worst scenario, with its customers' accounts, the most at risk first."""
    portfolios = test.run.book.portfolios
    owner = accounts(test.run)["clearing_member"]
    member, names = pd.factorize(owner, sort=True)
    deficiencies, deposits = by_group(found.deficiencies, member), by_group(found.at_risk, member)
    losses = by_group(np.maximum(-found.pnl, 0), member)
    worst = np.where(deficiencies.any(axis=0), deficiencies.argmax(axis=0), losses.argmax(axis=0))
    each = np.arange(len(names))
    table = pd.DataFrame(
        {
            "member": names,
            "family": portfolios.groupby(owner)["family"].first().reindex(names).to_numpy(),
            "scenario": [found.scenarios[i].title for i in worst],
            "loss": losses[worst, each],
            "deposit": deposits,
            "deficiency": deficiencies[worst, each],
            "multiple": ratio(losses[worst, each], deposits),
        }
    )
    return table[deposits > 0].sort_values(["deficiency", "multiple"], ascending=False, kind="stable")


def departure_table(test: StressTest, primary: Dollars, other: Dollars, deposits: Dollars) -> pd.DataFrame:
    """How far another method's profit departs from the primary one's, by member, the furthest first."""
    member, names = pd.factorize(accounts(test.run)["clearing_member"], sort=True)
    ours, theirs = by_group(primary, member), by_group(other, member)

    def worst(pnl: Dollars, held: Dollars | float) -> Dollars:
        return np.asarray(by_group(np.maximum(-pnl - held, 0), member).max(axis=0))

    table = pd.DataFrame(
        {
            "member": names,
            "primary_loss": worst(primary, 0),
            "other_loss": worst(other, 0),
            "primary_deficiency": worst(primary, deposits),
            "other_deficiency": worst(other, deposits),
            "largest_gap": np.abs(theirs - ours).max(axis=0),
            "relative_gap": ratio(np.abs(theirs - ours).sum(axis=0), np.abs(ours).sum(axis=0)),
        }
    )
    return table.iloc[np.flatnonzero(ours.any(axis=0))].sort_values(
        "largest_gap", ascending=False, kind="stable"
    )


def period_notes(test: StressTest) -> list[Note]:
    """What is left out on any day of the test: premiums, wrong-way risk at FICC, and unadjusted splits."""
    notes, splits = default_notes(test.run, test.uncollected), test.history.splits
    if splits is None or splits.empty:
        return notes
    fates = {
        True: "make no scenario; the stock takes the median move on those dates",
        False: "stay in the history, as they end a halt or follow turbulent days",
    }
    for left_out, jumps in splits[splits["date"] <= test.run.days[-1]].groupby("left_out"):
        named = (
            f"{name} on {day:%Y-%m-%d} ({move:+.0%}, {split})"
            for name, day, move, split, _ in jumps.to_numpy()
        )
        message = (
            f"NSCC: these jumps look like unadjusted splits, and {fates[bool(left_out)]}: {first_few(named)}."
        )
        remedy = (
            "Supply adjusted closes if they are splits. If not, take the ratio out of `nscc.splits.ratios`."
        )
        notes.append(Note("warning", "stress_split", message, remedy))
    return notes


def stress_notes(test: StressTest, day: int, found: StressDay) -> list[Note]:
    """What was left out of the day's test, and what stood in for missing data."""
    division, history = test.run.division.upper(), test.history
    notes = period_notes(test)
    if found.method.name != "primary":
        method = "the back-up calculation" if found.method.name == "backup" else "the most recent data"
        message = f"{division}: a vendor outage, so the stress test uses {method}. {found.method.grounds}."
        notes.append(Note("info" if found.method.in_order else "warning", "stress_outage", message))
    for reason in dict.fromkeys(scenario.unavailable for scenario in found.unavailable):
        names = "; ".join(s.title for s in found.unavailable if s.unavailable == reason)
        notes.append(
            Note("info", "scenario_unavailable", f"{division}: unavailable scenarios: {names}. {reason}.")
        )
    if not found.is_historical.any():
        message = f"{division}: there is no historical scenario, so the result rests on assumed shocks alone."
        notes.append(Note("warning", "stress_only_hypothetical", message))
    exposed = found.exposed
    if found.own_exposed is not None and found.is_historical[found.by_own_model].any():
        exposed = exposed | found.own_exposed
    labels, needed = history.factors["label"], test.picker.needed(found.rows, exposed)
    needed &= (is_own := (history.factors["kind"] != "vendor").to_numpy())
    if (still := labels[exposed & is_own & ~needed]).size:
        message = f"{division}: historical scenarios hold still what has no history: {', '.join(still[:8])}."
        notes.append(Note("warning", "stress_no_history", message))
    rows = [scenario.row for scenario in found.scenarios if scenario.row is not None]
    if stood_in := int(
        (~history.observed[rows] & ~np.isnan(history.moves[rows]))[:, needed].any(axis=0).sum()
    ):
        message = (
            f"{division}: {stood_in} of the risk factors held have no data on some scenario dates, and there "
            "take the median move of their kind."
        )
        notes.append(Note("info", "stress_proxy", message))
    if (own := found.by_own_model) is not None:
        dated = found.is_historical
        message = (
            f"{division}: the replica's mortgage model stands in for the vendor's sensitivities in "
            f"{(own & ~dated).sum()} of {(~dated).sum()} hypothetical scenarios, which name none of the vendor's "
            f"factors, and in {(own & dated).sum()} of {dated.sum()} historical ones, for want of their history. "
            "Risk drivers, full repricing and reverse stress always use that model."
        )
        notes.append(Note("warning", "stress_vendor_factors", message))
    if slight := _slight_vendor_shocks(test, found):
        message = (
            f"{division}: a vendor's factor is moved by less than it usually moves: {', '.join(slight)}."
        )
        remedy = (
            "A size is in the unit of the factor's level: if that is percent, write 50% for 50 basis points."
        )
        notes.append(Note("warning", "stress_vendor_unit", message, remedy))
    if test.run.division == "gsd" and (reduction := amount(test.run, "cross_margining_reduction")[day].sum()):
        message = (
            f"GSD: the deposits are net of ${abs(reduction):,.0f} of Cross-Margining Reductions. A stress loss "
            "is net of the futures' gain, up to that reduction; a loss on them falls on the other clearing house."
        )
        notes.append(Note("info", "stress_cross_margining", message))
    return notes


def _slight_vendor_shocks(test: StressTest, found: StressDay) -> list[str]:
    """Hypothetical scenarios whose every move of a vendor's factor is under one standard deviation."""
    vendor = (test.history.factors["kind"] == "vendor").to_numpy()
    usual = pd.DataFrame(test.history.moves[: found.rows, vendor]).std().to_numpy()
    shocks = {s.name: s.moves[vendor] for s in found.scenarios if s.row is None and s.moves is not None}
    return [name for name, move in shocks.items() if move.any() and not (np.abs(move) >= usual).any()]
