"""The few findings that a risk committee should hear of, each with its cause, its size and the decision asked for."""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ficcmodel.base.wording import counted, day, listing, money, percent, span
from ficcmodel.validation.conclusions import holder
from ficcmodel.validation.conclusions.standing import is_one_holder
from ficcmodel.validation.findings import data, outcomes, robustness, soundness
from ficcmodel.validation.findings.check import RAISED
from ficcmodel.validation.findings.episodes import Episode, Stretch
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.opinion import FUND, MODEL, RATINGS, Opinion
from ficcmodel.validation.findings.register import Finding
from ficcmodel.validation.findings.remedies import RESTORED
from ficcmodel.validation.findings.validate import Validation

FEW = 5
"""The findings that are told in full. There is one more only if all six opinions have a finding."""
LETTERS = {
    "topic": 32,
    "title": 110,
    "reason": 190,
    "cause": 480,
    "size": 360,
    "decision": 220,
    "result": 310,
    "gist": 240,
}
CAUSE_LETTERS, HEADLINE_LETTERS = 1500, 1500
"""The longest that each text may be, and that the causes told and the headlines may be in all. With `FEW`, these limits
keep the committee paper to four pages."""
_LEAST_CAUSE, _HEADLINES = 200, 3
_KINDS = {soundness.AREA: 2, outcomes.AREA: 2, data.AREA: 4}
_COLUMNS = ["id", "division", "subject", "severity", "told", "amount", *LETTERS]
_SHORTFALLS = (
    outcomes.coverage,
    outcomes.yearly_coverage,
    outcomes.episode,
    outcomes.clustering,
    outcomes.shortfall,
    outcomes.portfolios,
    outcomes.var_model,
    outcomes.backtesting_charge,
    robustness.volatile_period,
    robustness.calibration,
    robustness.challenger,
)
_SUBJECTS = {MODEL: "The margin model", FUND: "The size of the fund"}


def _sentences(text: str) -> list[str]:
    return re.split(r"(?<=[.?!])\s+(?=[A-Z])", text.strip())


def fitted(text: str, letters: int) -> str:
    """The opening sentences of `text` that fit in so many letters, or else the first one's opening words."""
    kept = ""
    for sentence in _sentences(text):
        if len(longer := f"{kept} {sentence}".strip()) > letters:
            return kept or textwrap.shorten(sentence, letters, placeholder="…")
        kept = longer
    return kept


def shared_out(causes: list[str]) -> list[str]:
    """The causes within `CAUSE_LETTERS` in all. The first have most room, and every one keeps some."""
    kept: list[str] = []
    for at, cause in enumerate(causes, 1):
        reserved = sum(min(len(later), _LEAST_CAUSE) for later in causes[at:])
        kept.append(fitted(cause, CAUSE_LETTERS - sum(map(len, kept)) - reserved))
    return kept


def opinion_text(opinions: Iterable[Opinion]) -> str:
    """A sentence on each subject that has an opinion, the gravest first. A lone division is not named."""
    views, sentences = list(opinions), []
    is_named = len({o.division for o in views}) > 1
    for subject, words in _SUBJECTS.items():
        parts = [
            f"{phrase}{',' * (',' in phrase)} at {listing(names)}" if is_named else phrase
            for rating, phrase in RATINGS[subject].items()
            if (names := [o.division.upper() for o in views if (o.subject, o.rating) == (subject, rating)])
        ]
        if parts:
            sentences.append(f"{words} is {', and '.join(filter(None, [', '.join(parts[:-1]), parts[-1]]))}.")
    return " ".join(sentences)


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """The findings by `severity`, `kind` and `amount`. The kinds are losses that happened, a fund that stress would
    strain, the model's design and outcomes, the other analyses, and the data.

    The first of each `division` and `subject` is `told`, so that no opinion goes unexplained, and so are the next
    until there are `FEW`.
    """
    table = table.assign(gravity=table["severity"].map(RAISED.index))
    table = table.sort_values(["gravity", "kind", "amount"], ascending=[True, True, False], kind="stable")
    leads = ~table.duplicated(["division", "subject"])
    told = leads | ((~leads).cumsum() <= FEW - leads.sum())
    return table.assign(told=told, number=range(1, len(table) + 1)).reset_index(drop=True)


def priorities(found: Validation) -> pd.DataFrame:
    """One row an outstanding high or medium finding, as `ranked` orders them, with each text `fitted` to `LETTERS`."""
    rows = []
    for finding in (own for division in found.evidence for own in found.register.leading(division)):
        if finding.severity != "low":
            row = _stated(finding) | _measured(finding, found)
            row |= _for_holder(finding, found)
            rows.append(row | {name: fitted(row[name], most) for name, most in LETTERS.items()})
    table = ranked(pd.DataFrame(rows, columns=[*_COLUMNS, "kind"]))[["number", *_COLUMNS]]
    table.loc[table["told"], "cause"] = shared_out(list(table["cause"][table["told"]]))
    return table


def headlines(table: pd.DataFrame, is_named: bool = True) -> list[tuple[str, str, str]]:
    """For a summary, from `priorities`: a title, a reason and a decision for each division's first finding on its
    margin model, for the first on a fund, which names the other funds that have one, and for the next until there
    are three. A decision is given once. The last ones lose their reason if they would not fit in `HEADLINE_LETTERS`."""
    leads = table.drop_duplicates(["division", "subject"])
    model, fund = (leads[leads["subject"] == subject] for subject in (MODEL, FUND))
    if len(fund) > 1:
        others = f"The fund also has a finding at {listing(fund['division'].iloc[1:].str.upper())}."
        fund = fund.head(1).assign(reason=f"{fund['reason'].iloc[0]} {others}")
    more = table.drop(leads.index).head(max(_HEADLINES - len(model) - len(fund), 0))
    rows = pd.concat([model, fund, more]).sort_values("number")
    rows["gist"] = rows["gist"].mask(rows.duplicated(["division", "decision"]), "As above.")
    lines = [
        (f"{row['division'].upper()}: " * is_named + f"{row['title']}.", row["reason"], row["gist"])
        for row in rows.to_dict("records")
    ]
    for at, (title, _, decision) in reversed(list(enumerate(lines))):
        if sum(len(text) for line in lines for text in line) > HEADLINE_LETTERS:
            lines[at] = title, "", decision
    return lines


def _stated(finding: Finding) -> dict[str, Any]:
    is_stale = finding.status == "not_reassessed"
    earlier = (
        f"The review of {day(finding.last_raised)} found this, and the present one could not reassess it."
    )
    action, tried = finding.action or finding.recommendation, ""
    if finding.action and not is_stale:
        tried = finding.recommendation.removesuffix(finding.action).strip()
    costed = [] if "$" in action else [part for part in _sentences(tried) if "$" in part]
    return {
        "id": finding.id,
        "division": finding.division,
        "subject": FUND if finding.is_on_fund else MODEL,
        "severity": finding.severity,
        "kind": _KINDS.get(finding.area, 3),
        "topic": "fund size" if finding.is_on_fund else finding.area.lower(),
        "amount": float("nan"),
        "title": finding.title.rstrip("."),
        "reason": earlier if is_stale else finding.source or finding.cause,
        "cause": earlier if is_stale else finding.cause,
        "size": finding.effect or finding.evidence,
        "decision": " ".join([action, *costed[:1]]),
        "gist": action,
        "result": tried,
    }


def _for_holder(finding: Finding, found: Validation) -> dict[str, str]:
    """Where one firm's margin falls short of its losses, the decision is a buffer, and not a change of rule."""
    own, name = found.evidence[finding.division], finding.division
    shortfalls = [check.id(name) for check in _SHORTFALLS]
    if not is_one_holder(own) or finding.id not in shortfalls or soundness.altered(own.run):
        return {}
    held = holder.buffer(own)
    return dict.fromkeys(("decision", "gist"), " ".join(held)) if held else {}


def _measured(finding: Finding, found: Validation) -> dict[str, Any]:
    if finding.status == "not_reassessed":
        return {}
    evidence, remedies = found.evidence[finding.division], found.diagnoses[finding.division].remedies
    if finding.id in remedies:
        told = _loss(evidence, *remedies[finding.id]) | {"cause": _in_prose(finding)}
        return told | _gist(evidence, finding, remedies[finding.id][1])
    return _strain(evidence, finding) if finding.id == robustness.cover_one.id(finding.division) else {}


def _in_prose(finding: Finding) -> str:
    """The cause without its breakdown by source and book: how margin lagged, or else the move that cost most."""
    parts = _sentences(finding.cause)
    lag = next((parts[at:] for at, part in enumerate(parts) if part.startswith("Margin lagged")), [])
    source = (
        re.sub(r", and the VaR Charge did not keep pace.*", ".", finding.source) if lag else finding.source
    )
    return " ".join([source, *(lag or [part for part in parts if part.startswith("In the largest")])])


def _loss(evidence: DivisionEvidence, stretch: Stretch, table: pd.DataFrame) -> dict[str, Any]:
    daily, base = stretch.of(evidence.backtest.daily), table.iloc[0]
    peak, count = daily.iloc[int(daily["deficiency"].argmax())], base["deficiencies"]
    when = span(stretch.first, stretch.last) if isinstance(stretch, Episode) else stretch.during
    when, worst = when[0].upper() + when[1:], f"On the worst day, {day(peak.name)},"
    if len(evidence.run.book.portfolios) == 1:
        size = (
            f"{when}, the loss exceeded margin on {counted(count, 'day')} of {len(daily):,}. {worst} the portfolio "
            f"lost {money(peak['margin'] + peak['deficiency'])} against margin of {money(peak['margin'])}."
        )
    else:
        share = (
            f", or {percent(peak['deficiency'] / peak['margin'], 0)} of all the margin tested"
            if peak["margin"]
            else ""
        )
        size = (
            f"{when}, a portfolio's loss exceeded its margin {counted(count, 'time')}. {worst} "
            f"{counted(int(peak['deficiencies']), 'portfolio')} lost {money(peak['deficiency'])} beyond margin{share}."
        )
        if not isinstance(stretch, Episode) and base["largest_deficiency"] != peak["deficiency"]:
            size += f" The largest loss of one portfolio beyond its margin was {money(base['largest_deficiency'])}."
        others = [own for own in evidence.episodes if own.is_material and not stretch.holds([own.peak])[0]]
        if others and isinstance(stretch, Episode):
            top = max(others, key=lambda own: own.peak_share)
            size += f" Another episode, in {top.name}, reached {percent(top.peak_share, 0)} of that margin."
    return {"kind": 0, "topic": stretch.name, "amount": peak["deficiency"], "size": size}


def _gist(evidence: DivisionEvidence, finding: Finding, table: pd.DataFrame) -> dict[str, str]:
    """The one action, with what it would call for on the last day and at its peak."""
    for row in table[table["advised"]].to_dict("records"):
        action, last = _sentences(finding.action)[0], row["last_cost"]
        cost = f"It adds {money(row['peak_cost'])} to deposits at its peak." * (row["peak_cost"] > 0)
        if action.startswith("Keep"):  # it is already paid for
            cost = ""
        elif last > 0:
            is_sharp = row["last_cost_share"] >= evidence.value("findings.sharp_remedy_rise")
            cost = (
                f"It raises the last day's deposits by {money(last)} ({percent(row['last_cost_share'], 0)})"
            )
            cost += ", so phase it in." if is_sharp and row["remedy"] != RESTORED else "."
        gain = f" Coverage would have been {percent(row['coverage'], 2)}." * finding.id.endswith("COVERAGE")
        return {"decision": f"{action} {cost}".strip(), "gist": f"{action}{gain} {cost}".strip()}
    return {}


def _strain(evidence: DivisionEvidence, finding: Finding) -> dict[str, Any]:
    """Dollars are known only for Cover 1, and the default that takes most of the fund may be another."""
    assert evidence.stress is not None
    daily, top, limit = evidence.stress.daily, evidence.stress.tightest, evidence.stress.watch_ratio
    ratio = top["highest_ratio"]
    known = {"kind": 1, "amount": top["cover_1"]}
    if ratio != top["ratio_1"] or not limit < ratio < float("inf"):
        return known
    exhausted, historical = (int(daily[name].sum()) for name in ("exhausted", "exhausted_historical"))
    outcome = f"Historical scenarios alone exhaust them on {counted(historical, 'day')}" if historical else ""
    outcome = outcome or (
        "Only hypothetical scenarios exhaust them" if exhausted else "No scenario exhausts them"
    )
    size = (
        f"At worst, on {day(top['date'])}, the loss beyond the defaulter's margin is {money(top['cover_1'])}, or "
        f"{percent(ratio, 0)} of the other members' deposits. {outcome}. On the last day, the worst default takes "
        f"{percent(daily['highest_ratio'].iloc[-1], 0)}."
    )
    needed = ratio / limit - 1
    result = (
        f"To keep the worst default within {percent(limit, 0)} of the fund, the other members would have had to post "
        f"{money(needed * top['resources_1'])} more on that day, a rise of {percent(needed, 0)}."
    )
    return known | {"size": size, "result": result}
