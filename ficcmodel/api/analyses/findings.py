"""The whole validation, as a register of findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from ficcmodel.api.analyses.common import Judged, chosen, notes_on, stacked, verdict_line
from ficcmodel.api.arguments import checked
from ficcmodel.api.loaded import Loaded
from ficcmodel.api.settings import Day, Divisions, Files, Table
from ficcmodel.base.atomic import replacing
from ficcmodel.base.errors import InputError
from ficcmodel.inputs.loading import read_table
from ficcmodel.inputs.options import ReadOptions
from ficcmodel.inputs.tables.disclosures import DISCLOSURES

if TYPE_CHECKING:
    from ficcmodel.validation.findings.register import Register
    from ficcmodel.validation.findings.validate import Validation


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FindingsResult(Judged):
    """The opinions, the findings, and every check behind them.

    Attributes
    ----------
    opinion
        Every division's two opinions, in two sentences. One firm's book has no fund, and so only the first.
    scope
        What was reviewed, in words.
    breach, standing
        A sentence if coverage over the latest 12 months is below the target, or else empty; and coverage in words.
    caveats
        What bears on the opinion without being a condition of it, such as coverage that rests on one charge.
    decisions
        One row a decision asked for, with the `title` of what it answers. Its `origin` is a `finding`, the
        `remainder` that remedies leave, the parameter `review`, or a `rule` still to come. One firm's decisions are
        buffers, since it does not set the rules.
    headlines
        For a summary: the title, reason and decision of each margin model's leading finding, and the funds'.
    opinions
        Two rows a division, for its `margin model` and its `fund size`. `opinion` is `fit for use`, `fit with
        conditions`, `not fit` or `not assessed`; `sentence` states it. `basis` is the deciding check's evidence,
        `grounds` adds the findings, and `conditions` says what must be done.
    priorities
        One row an outstanding high or medium finding, as the committee paper numbers and words them: its `topic`, a
        short `reason` and a fuller `cause`, its `size`, the `decision` asked for, which `gist` gives in brief, and as
        `result` what remedies would have done. `amount` is the worst day's loss beyond margin, in dollars.
        The paper tells those marked `told`.
    findings
        One row a finding, gravest first: its `id`, `severity`, `title`, the condition found as `evidence`, its `cause`
        and `effect`, and the remedy as `recommendation`. `status` is `new`, `open`, `closed` or `not_reassessed`.
    episodes
        The backtest's deficiencies grouped in time, the largest first. `peak_deficiency` is the total of the worst
        day in dollars, and `peak_share` its share of that day's deposits.
    remedies
        For each finding on coverage, what each remedy would have done in its `period`, and the `cost` in dollars of
        margin on the average day. The `_evenly` columns spread that cost over all deposits instead.
    checks
        One row a division and check. `outcome` is a severity, `clear` or `not_assessed`, and `evidence` says why.
        `part_of` is the finding of an event that raised several checks.
    daily
        One row a division and day: the backtest's totals in dollars and its 12-month `trailing_coverage`; the same
        with the `remedy` advised for the leading finding; and `stress_ratio`, the largest stress deficiency of one
        family over the others' deposits.
    measures
        The figures behind the checks, indexed by a key: their `topic`, the `measure` in words, its `unit`, and a
        column a division.
    cover
        Cover 1 and Cover 2 by division: the latest, mean and peak stress deficiency in dollars, and their ratios.
    departures
        The deposit's parameters that differ from their rule or published value.
    published
        One row a division and quarter, with the replica's backtest beside the `disclosures`. Empty without them.
    """

    title: ClassVar = "Validation findings"
    in_view: ClassVar = ("opinions", "findings")

    opinion: str
    scope: str
    breach: str
    standing: str
    caveats: list[str]
    decisions: pd.DataFrame
    headlines: list[tuple[str, str, str]]
    opinions: pd.DataFrame
    priorities: pd.DataFrame
    episodes: pd.DataFrame
    remedies: pd.DataFrame
    findings: pd.DataFrame
    checks: pd.DataFrame
    daily: pd.DataFrame
    measures: pd.DataFrame
    cover: pd.DataFrame
    departures: pd.DataFrame
    published: pd.DataFrame
    _register: "Register"

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes, as plain data."""
        return self._register.model_dump(mode="json")

    @checked
    def save(self, path: str | Path) -> None:
        """Write the findings as a pack's `findings.json`, for a later review's `previous`."""
        with replacing(Path(path)) as partial:
            partial.write_text(self._register.model_dump_json(indent=1), encoding="utf-8")


@checked
def findings(
    study: Loaded,
    *,
    previous: FindingsResult | str | Path | None = None,
    disclosures: Table | None = None,
    scenarios: Files | None = (),
    thresholds: Mapping[str, Any] | None = None,
    added: Sequence[Mapping[str, str]] = (),
    options: ReadOptions | None = None,
    division: Divisions = None,
    start: Day = None,
    end: Day = None,
) -> FindingsResult:
    """Run the whole validation, raise findings, and give an opinion on each division.

    The checks rest on the backtest, challengers, procyclicality, stress test, sensitivity analysis and parameter
    review, which the study keeps for its other methods. The margin model and the fund's size are each not fit with a
    high finding outstanding, and fit with conditions with a medium one; `verdicts` follows the graver of the two.
    A check that saw no evidence is `not_assessed`, and never clear.

    Parameters
    ----------
    previous
        An earlier result, the file that its `save` wrote, or a pack with a validation report. Its outstanding
        findings are followed up.
    disclosures
        The clearing house's published backtest results, as a DataFrame or file. By default, the study's
        `disclosures` table, if it has one.
    scenarios
        A YAML file or a list of them, which extend the shipped stress scenarios.
    thresholds
        Other values of `findings.*` parameters. The same evidence is judged again, and no analysis is repeated.
    added
        Your own findings on the margin model, which count in its opinion. Each is a dict of `division`, a `key` that
        stays the same from review to review, `severity`, `title`, `condition` and `remedy`, and may have `cause` and
        `effect`. The severity `clear` closes one that an earlier review added.
    options
        How to read `disclosures`, if not as the study's data.
    division
        One or several of the study's divisions. By default, all.
    start, end
        The period, if not the study's.

    References
    ----------
    17 CFR 240.17Ad-22(e)(6)(vii). The checks and their thresholds, `findings.*`, are the replica's.

    Examples
    --------
    >>> result = study.findings()
    >>> result.opinions
    >>> result.checks.query("outcome == 'not_assessed'")
    >>> study.findings(thresholds={"findings.material_fund_share": "5%"}).priorities
    """
    from ficcmodel.validation.conclusions import judgement
    from ficcmodel.validation.conclusions.priorities import opinion_text
    from ficcmodel.validation.conclusions.standing import is_one_holder
    from ficcmodel.validation.findings.opinion import FUND, opinions, verdict_text
    from ficcmodel.validation.findings.validate import validate

    study = study.over(start, end)
    names = chosen(study, division)
    changed = judgement.with_thresholds(study.parameters, thresholds or {})
    own = judgement.added_checks(added, names)
    earlier = None if previous is None else _earlier(previous)
    reading = options or study.origin.options
    found = validate(
        study,
        divisions=names,
        previous=earlier,
        published=None if disclosures is None else read_table(disclosures, DISCLOSURES, reading),
        scenarios=[scenarios] if isinstance(scenarios, str | Path) else list(scenarios or ()),
    )
    found = judgement.judged(found, changed, own, earlier)
    register = found.register
    views = [opinion for name in names for opinion in opinions(register, name)]
    rows = [
        (
            o.division,
            o.subject,
            o.rating,
            " ".join([o.basis, *o.reasons]).strip(),
            " ".join(o.conditions),
            o.sentence,
            o.basis,
        )
        for o in views
    ]
    return FindingsResult(
        verdicts={name: register.verdict(name) for name in names},
        summary=tuple(
            verdict_line(name, register.verdict(name), verdict_text(register, name)) for name in names
        ),
        notes=notes_on(study, names),
        opinion=opinion_text(
            o
            for o in views
            if o.subject != FUND or o.findings or not is_one_holder(found.evidence[o.division])
        ),
        opinions=pd.DataFrame(
            rows, columns=["division", "subject", "opinion", "grounds", "conditions", "sentence", "basis"]
        ),
        **_register_tables(register),
        **_evidence_tables(found),
        _register=register,
    )


def _register_tables(register: "Register") -> dict[str, Any]:
    from ficcmodel.validation.findings.register import Finding

    first = ["id", "severity", "status", "title", "evidence", "cause", "effect", "recommendation"]
    columns = list(dict.fromkeys([*first, *Finding.model_fields]))
    table = pd.DataFrame([finding.model_dump() for finding in register.findings], columns=columns)
    types: dict[str, Any] = dict.fromkeys(("first_raised", "last_raised"), "datetime64[ns]")
    return {
        "findings": table.astype(types).assign(synthetic=table["synthetic"].map(", ".join)),
        "checks": pd.DataFrame(register.checks),
    }


def _evidence_tables(found: "Validation") -> dict[str, Any]:
    from ficcmodel.validation.conclusions import standing
    from ficcmodel.validation.conclusions.decisions import decisions
    from ficcmodel.validation.conclusions.history import history
    from ficcmodel.validation.conclusions.measures import measures
    from ficcmodel.validation.conclusions.priorities import headlines, priorities
    from ficcmodel.validation.findings.soundness import departures
    from ficcmodel.validation.stress.summaries import cover_summary

    evidence, ranked = found.evidence, priorities(found)
    remedies = {
        name: table.assign(period=stretch.name)
        for own in found.diagnoses.values()
        for name, (stretch, table) in own.remedies.items()
    }
    breach, coverage = standing.coverage_now(evidence)
    return {
        "scope": standing.scope(evidence),
        "breach": breach,
        "standing": coverage,
        "caveats": standing.caveats(found),
        "decisions": decisions(found, ranked),
        "priorities": ranked,
        "headlines": headlines(ranked, len(evidence) > 1),
        "episodes": stacked({name: own.episodes for name, own in found.diagnoses.items()}),
        "remedies": stacked(remedies, "finding"),
        "daily": stacked({name: history(found, name, list(ranked["id"])) for name in evidence}),
        "measures": measures(evidence),
        "cover": stacked(
            {name: cover_summary(own.stress.daily) for name, own in evidence.items() if own.stress}
        ),
        "departures": stacked({name: departures(own.run) for name, own in evidence.items()}),
        "published": stacked(
            {name: own.disclosures for name, own in evidence.items() if not isinstance(own.disclosures, str)}
        ),
    }


def _earlier(previous: FindingsResult | str | Path) -> "Register":
    from ficcmodel.reporting.exhibits.validation.evidence import previous_register
    from ficcmodel.validation.findings.register import read_register

    if isinstance(previous, FindingsResult):
        return previous._register
    if Path(previous).is_dir():
        return previous_register(Path(previous))
    try:
        return read_register(Path(previous).read_bytes(), str(previous))
    except OSError as error:
        raise InputError(f"Cannot read {previous}: {error.strerror or error}.") from error
