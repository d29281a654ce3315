"""The few findings that a risk committee should hear of, each with its cause, its size and the decision asked for."""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ficcmodel.base.wording import counted, day, listing, money, percent, span
from ficcmodel.validation.findings import robustness
from ficcmodel.validation.findings.check import RAISED
from ficcmodel.validation.findings.episodes import Episode, Stretch
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.opinion import FUND, MODEL, Opinion
from ficcmodel.validation.findings.register import Finding
from ficcmodel.validation.findings.validate import Validation

FEW = 5
"""The findings that are told in full. There is one more only if all six opinions have a finding."""
LETTERS = {"title": 110, "reason": 170, "cause": 620, "size": 260, "decision": 220, "result": 310}
CAUSE_LETTERS = 2000
"""The longest that each text may be, and the causes told may be in all. With `FEW`, these limits keep the committee
paper to four pages."""
_LEAST_CAUSE = 200
_COLUMNS = ["id", "division", "subject", "severity", "told", "amount", *LETTERS]
_RATINGS = {
    "not fit": "not fit for use",
    "fit with conditions": "fit for use, with conditions,",
    "fit for use": "fit for use",
    "not assessed": "not assessed",
}


def fitted(text: str, letters: int) -> str:
    """The opening sentences of `text` that fit in so many letters, or else the first one's opening words."""
    kept = ""
    for sentence in re.split(r"(?<=[.?!])\s+(?=[A-Z])", text.strip()):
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
    """Every division's two opinions in two sentences, the gravest first."""
    views, sentences = list(opinions), []
    for subject, words in ((MODEL, "The margin model"), (FUND, "The size of the fund")):
        parts = [
            f"{phrase} at {listing(names)}"
            for rating, phrase in _RATINGS.items()
            if (names := [o.division.upper() for o in views if (o.subject, o.rating) == (subject, rating)])
        ]
        sentences.append(f"{words} is {', and '.join(filter(None, [', '.join(parts[:-1]), parts[-1]]))}.")
    return " ".join(sentences)


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """The findings by `severity`; then losses that happened, a fund that stress would strain, and the rest, which is
    the order of `kind`; then by `amount`. The first of each `division` and `subject` is `told`, so that no opinion
    goes unexplained, and so are the next until there are `FEW`.
    """
    table = table.assign(gravity=table["severity"].map(RAISED.index))
    table = table.sort_values(["gravity", "kind", "amount"], ascending=[True, True, False], kind="stable")
    leads = ~table.duplicated(["division", "subject"])
    return table.assign(told=leads | ((~leads).cumsum() <= FEW - leads.sum())).reset_index(drop=True)


def priorities(found: Validation) -> pd.DataFrame:
    """One row an outstanding high or medium finding, as `ranked` orders them, with each text `fitted` to `LETTERS`."""
    rows = []
    for finding in (own for division in found.evidence for own in found.register.leading(division)):
        if finding.severity != "low":
            row = _stated(finding) | _measured(finding, found)
            rows.append(row | {name: fitted(row[name], most) for name, most in LETTERS.items()})
    table = ranked(pd.DataFrame(rows, columns=[*_COLUMNS, "kind"]))[_COLUMNS]
    table.loc[table["told"], "cause"] = shared_out(list(table["cause"][table["told"]]))
    return table


def _stated(finding: Finding) -> dict[str, Any]:
    is_stale = finding.status == "not_reassessed"
    earlier = (
        f"The review of {day(finding.last_raised)} found this, and the present one could not reassess it."
    )
    return {
        "id": finding.id,
        "division": finding.division,
        "subject": FUND if finding.is_on_fund else MODEL,
        "severity": finding.severity,
        "kind": 2,
        "amount": float("nan"),
        "title": finding.title.rstrip("."),
        "reason": earlier if is_stale else finding.source or finding.cause,
        "cause": earlier if is_stale else finding.cause,
        "size": finding.effect or finding.evidence,
        "decision": finding.action or finding.recommendation,
        "result": finding.recommendation.removesuffix(finding.action)
        if finding.action and not is_stale
        else "",
    }


def _measured(finding: Finding, found: Validation) -> dict[str, Any]:
    if finding.status == "not_reassessed":
        return {}
    evidence, remedies = found.evidence[finding.division], found.diagnoses[finding.division].remedies
    if finding.id in remedies:
        return _loss(evidence, *remedies[finding.id])
    return _strain(evidence) if finding.id == robustness.cover_one.id(finding.division) else {}


def _loss(evidence: DivisionEvidence, stretch: Stretch, table: pd.DataFrame) -> dict[str, Any]:
    daily, base = stretch.of(evidence.backtest.daily), table.iloc[0]
    peak, by_size = daily.iloc[int(daily["deficiency"].argmax())], isinstance(stretch, Episode)
    when = span(stretch.first, stretch.last) if by_size else f"in {stretch.name}"
    share = (
        f", or {percent(peak['deficiency'] / peak['margin'], 0)} of all deposits" if peak["margin"] else ""
    )
    size = (
        f"{when[0].upper()}{when[1:]}, {counted(base['deficiencies'], 'loss', 'losses')} exceeded margin, and "
        f"coverage was {percent(base['coverage'], 2)}. On the worst day, {day(peak.name)}, the excess came to "
        f"{money(peak['deficiency'])}{share}."
    )
    return {"kind": 0, "amount": peak["deficiency"], "size": size}


def _strain(evidence: DivisionEvidence) -> dict[str, Any]:
    """Dollars are known only for Cover 1, and the default that takes most of the fund may be another."""
    assert evidence.stress is not None
    daily, top, limit = evidence.stress.daily, evidence.stress.tightest, evidence.stress.watch_ratio
    ratio, known = top["highest_ratio"], {"kind": 1, "amount": top["cover_1"]}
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
        f"To stay within {percent(limit, 0)} of the others' deposits on the worst day, the fund would have needed "
        f"{money(needed * top['resources_1'])} more, which is {percent(needed, 0)} of them."
    )
    return known | {"size": size, "result": result}
