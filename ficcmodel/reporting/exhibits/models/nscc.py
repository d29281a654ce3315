"""The exhibits of NSCC's model document. Each takes the report and adds to it.

Those with `printed` can put their table on the page. Otherwise it goes to the workbook, and a sentence stands for it.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ficcmodel.deposits.engine import margin_table
from ficcmodel.deposits.nscc import summaries
from ficcmodel.deposits.nscc.var_charge import modelled
from ficcmodel.deposits.parameter_use import by_status
from ficcmodel.reporting.authoring import charts
from ficcmodel.reporting.authoring.report import Report
from ficcmodel.reporting.authoring.tables import Columns
from ficcmodel.reporting.common import formats
from ficcmodel.reporting.exhibits.models import choices, common
from ficcmodel.risk.equity.classification import REASONS, haircut_route, suspected_splits
from ficcmodel.risk.equity.holdings import LEDGERS
from ficcmodel.validation.alternatives import one_day_coverage
from ficcmodel.validation.backtest import summarize
from ficcmodel.validation.backtest.episode import DeficiencyEpisode, largest_episode
from ficcmodel.validation.model_checks import collateral_check

LEDGER_TITLES = {"cns": "CNS", "balance_order": "Balance Order", "sft": "SFT"}
_TESTS = {"total": "Whole requirement", "cash": "Cash", "cash_or_treasuries": "Cash or Treasuries"}
_DAYS_CHARTED, _DAYS_LISTED, _MOST_DAYS_DRAWN, _MOST_NAMED = 30, 5, 260, 4
_SWITCHES = ("var.even_weighted", "margin_floor", "gap_risk")
_TALLEST_DEPOSIT = 3
"""The episode's chart stops at this multiple of the largest loss, which a higher deposit would flatten."""


def assumption_summary(report: Report, prefixes: Sequence[str], rules: Mapping[str, str]) -> None:
    """Which of a section's values are assumed, and which of its `rules` the as-of date's rulebook lacks.

    `prefixes` select the parameters, after `nscc.`. `rules` gives the words for each rule's switch.
    """
    parameters, starts = report.study.parameters, tuple(f"nscc.{prefix}" for prefix in prefixes)
    names = [name for name in parameters if name.startswith(starts) and not name.endswith(".in_force")]
    report.text(
        """
        {% if assumed %}*{% if assumed == total %}All{% else %}{{ assumed }} of the{% endif %} {{ total }}
        values behind this part {{ "is" if assumed == 1 else "are" }} assumed.*{% endif %}
        """,
        total=len(names),
        assumed=by_status(parameters, names, report.as_of)["count"]["assumed"],
    )
    common.not_in_force(report, "nscc", rules)


def _listed(
    report: Report, printed: bool, name: str, caption: str, rows: pd.DataFrame, columns: Columns
) -> None:
    if printed:
        report.table(name, caption, rows, columns, top=20)
    else:
        report.data(name, caption, rows, columns)


def doubtful_data(report: Report, *, printed: bool = True) -> None:
    """The securities that their data sent to a haircut, and the suspected splits."""
    run = report.study.run("nscc")
    route, splits = haircut_route(run), suspected_splits(run)
    route = route.assign(reason=route["reason"].map(REASONS)).sort_values(
        "days", ascending=False, kind="stable"
    )
    jumps = [
        f"{name} on {formats.day(day)}" for name, day in zip(splits["security"], splits["date"], strict=True)
    ]
    report.text(
        """
        **In this period,** {% if kept_out %}{{ kept_out | length | counted("security", "securities") }} took a haircut
        for want of data on some day ({{ some(kept_out) }}){% else %}every stock and fund held had enough data for the
        VaR{% endif %}. Within the period and its look-back, {% if jumps %}{{ jumps | length | counted("jump") }} in
        securities held {{ "looks" if jumps | length == 1 else "look" }} like a split ({{ some(jumps) }}). A true split
        inflates the VaR for a whole look-back, and shows as a false profit or loss in the backtest{% else %}no jump in
        a security held looks like a split{% endif %}. Any older jump is reported under data quality, and has no effect
        on these deposits.
        """,
        kept_out=list(dict.fromkeys(route["security"])),
        jumps=jumps,
        some=_some,
    )
    columns: Columns = {
        "security": "Security",
        "reason": "Reason",
        "first": ("First day", "date"),
        "last": ("Last day", "date"),
        "days": ("Days", "count"),
    }
    _listed(
        report, printed, "haircut_route", "Securities kept out of the model by their data", route, columns
    )
    columns = {
        "security": "Security",
        "date": ("Date", "date"),
        "return": ("Return", "signed_percent"),
        "split": "Like",
    }
    _listed(report, printed, "splits", "Jumps that look like unadjusted splits", splits, columns)


def _some(names: Sequence[str]) -> str:
    return formats.listing([*names[:_MOST_NAMED], *["others"] * bool(names[_MOST_NAMED:])])


def time_scaling(report: Report, base: pd.DataFrame) -> None:
    """The evidence on the square-root-of-time rule. The first row of `base` is the VaR model as run."""
    if choices.can_show_coverage(report, "nscc"):
        report.text(
            """
            As a test of the square-root-of-time rule, the same VaR scaled back to one day covers
            {{ one_day | percent2 }} of one-day losses, against {{ whole | percent2 }} over
            {{ p("backtest.horizon_days") }}. If the rule held exactly, the two would differ only by chance.
            """,
            one_day=report.study.shared(one_day_coverage, "nscc"),
            whole=base["coverage"].iloc[0],
        )


def measures(report: Report, portfolio: str | None) -> None:
    """Which measure sets the charge on modelled positions, and the four through time for one portfolio."""
    run, at = report.study.run("nscc"), report.worked_portfolio("nscc", portfolio)
    table = summaries.binding_measures(run)
    if not table["binds"].any():
        report.text("No portfolio held a stock or fund that the VaR models, so only haircuts apply.")
        return
    report.text(
        "The {{ measure }} sets the charge on modelled positions most often ([Table](#binding)).",
        measure=_lower_first(table.sort_values("binds")["measure"].iloc[-1]),
    )
    columns: dict[str, Any] = {"measure": "Measure", "binds": ("Highest", "percent")}
    columns |= {"added": ("Added on top", "percent")} if table["added"].any() else {}
    note = (
        "Shares of the days on which an account held modelled positions, each under that day's rules. Both VaRs "
        "include any bid-ask charge."
    )
    report.table("binding", "How often each measure sets the charge", table, columns, note=note)
    _draw_measures(report, at)


def _lower_first(title: str) -> str:
    return title[0].lower() + title[1:]


def _draw_measures(report: Report, at: int) -> None:  # layout
    """For the portfolio's largest account; a long period is drawn as monthly means."""
    run = report.study.run("nscc")
    ledger = max(LEDGERS, key=lambda name: modelled(run, name)[run.first :, at].sum())
    rivals = summaries.rival_measures(run, ledger)[:, at]
    if rivals.any() and len(rivals) > 1:
        history = pd.DataFrame(rivals, pd.DatetimeIndex(run.days[run.first :]), list(summaries.MEASURES))
        highest, note = _lower_first(str(history.mean().idxmax())), ""
        name = f"the {LEDGER_TITLES[ledger]} account of {run.book.portfolios.index[at]}"
        for title, rule in zip(summaries.MEASURES[1:], _SWITCHES, strict=True):
            history[title] = history[title].where(run.daily(f"nscc.{rule}.in_force")[run.first :, 0])
        if history.isna().any(axis=None):
            note = "A measure is drawn only while it is in force. "
        if len(history) > _MOST_DAYS_DRAWN:
            history, note = history.resample("MS").mean(), f"{note}Monthly means."
        chart = charts.clip(charts.lines(history.loc[:, history.any()], "Amount"))
        report.figure(
            "measures", f"For {name}, the {highest} is the highest measure on average", chart, note=note
        )


def premium(report: Report) -> dict[str, Any] | None:
    """The largest Excess Capital Premium, which can dwarf every other charge. Returns its figures, if one arose."""
    if (found := summaries.largest_premium(report.study.run("nscc"))) is None:
        return None
    report.text(
        """
        The largest Excess Capital Premium was {{ premium | money }}, for {{ portfolio }} on {{ date }}. Its member had
        a volatility charge of {{ charge | money }}{% if known %} against capital of {{ capital | money }}{% endif %},
        and the ratio was {{ "capped" if capped else "not capped" }} under that day's rules. The premium was
        {{ share | percent }} of the {{ deposits | money }} required of all portfolios that day. The replica counts it
        as paid, although NSCC may waive it and a member so short of capital might be unable to pay.
        """,
        known=not formats.is_missing(found["capital"]),
        **found,
    )
    return found


def haircuts(report: Report, *, printed: bool = True) -> None:
    """What falls under each haircut on the as-of date, and the haircuts that the period never used."""
    table = summaries.haircut_summary(report.study.run("nscc"))
    columns: Columns = {
        "bucket": "Securities",
        "rate": ("Haircut", "percent"),
        "value": ("Gross value", "dollars"),
        "charge": ("Charge", "dollars"),
    }
    _listed(report, printed, "haircuts", "Haircuts on the as-of date", table, columns)
    kinds = table["bucket"].str.replace(r"(?<=bonds),.*", "", regex=True)
    unused = [kind for kind in dict.fromkeys(kinds) if kind not in set(kinds[table["held"]])]
    if unused:
        report.text(
            "No position took the haircuts on these securities, so the results say nothing about them: {{ kinds }}.",
            kinds="; ".join(kind if kind.startswith("Illiquid") else _lower_first(kind) for kind in unused),
        )


def liquidity(report: Report, *, printed: bool = True) -> None:
    """The MLA charge by asset group on the as-of date, before anything that combining SFT Positions adds."""
    columns: Columns = {
        "group": "Asset group",
        "cost": ("Impact cost", "dollars"),
        "portion": ("One-day volatility charge", "dollars"),
        "charge": ("MLA charge", "dollars"),
        "charged": ("Accounts charged", "count"),
    }
    table = summaries.liquidity_summary(report.study.run("nscc"))
    _listed(report, printed, "mla", "The MLA charge by asset group on the as-of date", table, columns)


def sft_deposits(report: Report, *, printed: bool = True) -> None:
    """Each SFT Member's deposit and its required form on the as-of date."""
    run = report.study.run("nscc")
    rows = margin_table(run)
    rows = rows[(rows["date"] == run.days[-1]) & (rows["required_sft_deposit"] > 0)]
    columns: Columns = {
        "portfolio": "Portfolio",
        "required_sft_deposit": ("Required SFT Deposit", "dollars"),
        "non_returned_sft_charge": ("Of which Non-Returned", "dollars"),
        "sft_minimum_cash_or_treasuries": ("Cash or Treasuries", "dollars"),
        "sft_minimum_cash": ("Cash", "dollars"),
    }
    rows = rows.sort_values("required_sft_deposit", ascending=False, kind="stable")
    _listed(report, printed, "sft", "Required SFT Deposits on the as-of date", rows, columns)


def collateral(report: Report, *, printed: bool = True) -> None:
    """Posted collateral against each requirement on the as-of date, if any is on record."""
    run = report.study.run("nscc")
    if "collateral" not in run.inputs.tables:
        return
    tests, failing, checked = collateral_check(run)
    tests = tests.assign(
        account=tests["account"].map({"cns": "Outside SFTs", "sft": "SFT"}), test=tests["test"].map(_TESTS)
    )
    columns: Columns = {
        "portfolio": "Portfolio",
        "account": "Deposit",
        "test": "Test",
        "required": ("Required", "dollars"),
        "posted": ("Posted", "dollars"),
        "shortfall": ("Shortfall", "dollars"),
    }
    _listed(report, printed, "collateral", "Posted collateral, largest shortfalls first", tests, columns)
    if checked and not run.inputs.synthetic_positions:
        report.text(
            """
            Of the {{ checked | counted("portfolio") }} with collateral on record, {{ failing or "none" }} would fall
            short in amount or in form{% if failing %}, by at most {{ most | money }}{% endif %}. The deposit falls due
            the next morning, so a shortfall is an amount to call, and need not be a missed payment.
            """,
            checked=checked,
            failing=failing,
            most=tests["shortfall"].iloc[0],
        )


def largest_deficiency(report: Report) -> DeficiencyEpisode | None:
    """How the deposit responded to the largest deficiency. Returns that episode, if there was one."""
    run = report.study.run("nscc")
    if not summarize(run).deficiencies:
        return None
    episode = largest_episode(run, _DAYS_CHARTED)
    name, day = episode.portfolio, episode.days.index[episode.at]
    report.text(
        """
        The largest deficiency was that of {{ name }} on {{ day }}. The portfolio went on to lose
        {{ row.loss | money }} against a deposit of {{ row.deposit | money }} ([Figure](#episode)). Its worst position
        was {{ held.side }} {{ held.security }}, which lost {{ held.loss | money }} on a value of
        {{ held.value | money }}. {% if peak %}In the following weeks the deposit peaked at {{ peak.deposit | money }}
        on {{ peak.date }}, when its largest part was the {{ part }}.{% else %}The deposit did not rise in the following
        weeks.{% endif %}
        """,
        name=name,
        day=day,
        row=episode.days.iloc[episode.at].to_dict(),
        held=episode.position,
        peak=episode.peak,
        part=episode.peak and common.in_sentence(episode.peak["title"]),
    )
    titles = {"deposit": "Deposit tested", "loss": "Close-out loss", "gap_risk_charge": "Gap risk measure"}
    chart = charts.lines(episode.days[["deposit", "loss"]].rename(columns=titles), "Amount")
    charts.clip(chart, at=_TALLEST_DEPOSIT * episode.days["loss"].max())  # layout
    charts.annotate(chart, {day: "Largest deficiency"})
    caption = f"The loss of {name} exceeded its deposit by {formats.money(episode.days['deficiency'][day])}"
    chart.xaxis.get_offset_text().set_visible(False)
    report.figure("episode", f"{caption} on {formats.day(day)}", chart, note="A negative loss is a profit.")
    columns: Columns = {
        "date": ("Date", "date"),
        "volatility_charge": ("Volatility charge", "dollars"),
        **{name: (titles[name], "dollars") for name in ("gap_risk_charge", "deposit", "loss")},
        "deficiency": ("Deficiency", "dollars"),
    }
    report.data("episode_days", f"{name}, day by day", episode.within(_DAYS_LISTED), columns)
    return episode
