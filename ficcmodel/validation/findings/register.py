"""The register of findings: this review's against an earlier one's, the verdict, and the file that holds them."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from ficcmodel.base.errors import InputError
from ficcmodel.validation.findings import basis_risk, data, implementation, outcomes, robustness, soundness
from ficcmodel.validation.findings.check import CLEAR, NOT_ASSESSED, RAISED, CheckResult
from ficcmodel.validation.findings.evidence import DivisionEvidence
from ficcmodel.validation.findings.published import published_gap

FORMAT_VERSION = 1
CHECKS = (
    *soundness.CHECKS,
    *implementation.CHECKS,
    *data.CHECKS,
    *outcomes.CHECKS,
    published_gap,
    *basis_risk.CHECKS,
    *robustness.CHECKS,
)
_ON_FUND = (robustness.cover_one, robustness.outage_record)
Status = Literal["new", "open", "not_reassessed", "closed"]


class Finding(BaseModel):
    """`remark` says what became of an earlier finding. One that is not raised again keeps its earlier evidence.

    `synthetic` names the inputs that were so when it was last raised: `market`, `positions`.
    `part_of` is the finding that now explains an earlier one. The other texts are those of `CheckResult`.
    """

    model_config = ConfigDict(frozen=True)

    id: str
    division: str
    area: str
    title: str
    severity: Literal["high", "medium", "low"]
    status: Status
    first_raised: date
    last_raised: date
    criterion: str
    evidence: str
    recommendation: str
    remark: str = ""
    synthetic: tuple[str, ...] = ()
    cause: str = ""
    effect: str = ""
    brief: str = ""
    action: str = ""
    part_of: str = ""
    source: str = ""

    @property
    def is_on_fund(self) -> bool:
        """Whether it bears on the size of the fund, and not on the margin model."""
        return self.id in (check.id(self.division) for check in _ON_FUND)


class Register(BaseModel):
    """The content of `findings.json`."""

    model_config = ConfigDict(frozen=True)

    format_version: int = FORMAT_VERSION
    as_of: date
    previous_as_of: date | None = None
    findings: tuple[Finding, ...]
    checks: tuple[CheckResult, ...]

    def outstanding(self, division: str | None = None) -> list[Finding]:
        """The findings that are not closed, gravest first."""
        return [f for f in self.findings if f.status != "closed" and division in (None, f.division)]

    def leading(self, division: str) -> list[Finding]:
        """The outstanding findings, one an event: without those that another outstanding one explains."""
        found = self.outstanding(division)
        return [finding for finding in found if finding.part_of not in (other.id for other in found)]

    def verdict(self, division: str) -> str:
        """`fail` with a high finding on the margin model outstanding; `watch` with a medium one, or with a high or
        medium one on the fund's size. Otherwise `pass`, or `info` (no opinion) if coverage could not be assessed."""
        if grave := [finding for finding in self.outstanding(division) if finding.severity != "low"]:
            return "fail" if any(own.severity == "high" and not own.is_on_fund for own in grave) else "watch"
        return "info" if self.coverage(division) == NOT_ASSESSED else "pass"

    def coverage(self, division: str) -> str:
        """The outcome of the division's check of coverage."""
        return next((r.outcome for r in self.checks if r.id == outcomes.coverage.id(division)), NOT_ASSESSED)


def tally(results: Iterable[CheckResult]) -> dict[str, int]:
    """The number of `checks`, and of those `assessed`, `missing` (not assessed) and that `raised` a finding.

    Checks that do not apply are left out.
    """
    found = [result.outcome for result in results if result.applies]
    missing, raised = found.count(NOT_ASSESSED), sum(outcome in RAISED for outcome in found)
    return {"checks": len(found), "assessed": len(found) - missing, "missing": missing, "raised": raised}


def run_checks(evidence: DivisionEvidence) -> list[CheckResult]:
    """Every check that applies to the division."""
    return [check.on(evidence) for check in CHECKS if evidence.run.division in check.divisions]


def read_register(text: str | bytes, source: str) -> Register:
    """A register from its JSON. `source` names the file in messages."""

    class Header(BaseModel):
        format_version: int

    try:
        if (version := Header.model_validate_json(text).format_version) > FORMAT_VERSION:
            raise InputError(f"{source} has format {version}, which needs a later ficcmodel.")
        return Register.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        place = "".join(f"{part}: " for part in first["loc"])
        raise InputError(f"{source} is not a register of findings: {place}{first['msg']}.") from None


def require_earlier(previous: Register, as_of: date) -> None:
    """Refuse a previous review that is later than this one: its findings would be closed by older evidence."""
    if previous.as_of > as_of:
        raise InputError(
            f"The previous pack is as of {previous.as_of}, which is later than this review's {as_of}."
        )


def build_register(
    results: Sequence[CheckResult],
    as_of: date,
    synthetic: Iterable[str] = (),
    previous: Register | None = None,
) -> Register:
    """This review's findings, with every one that `previous` left outstanding."""
    synthetic, findings = tuple(synthetic), []
    earlier = {finding.id: finding for finding in previous.outstanding()} if previous else {}
    if previous:
        require_earlier(previous, as_of)
    for result in results:
        if result.outcome in RAISED and (not result.part_of or result.id in earlier):
            findings.append(_raised(result, as_of, synthetic, earlier.pop(result.id, None)))
    findings += [_followed_up(finding, results, synthetic) for finding in earlier.values()]
    findings.sort(key=lambda finding: (RAISED.index(finding.severity), finding.id))
    return Register(
        as_of=as_of,
        previous_as_of=previous.as_of if previous else None,
        findings=tuple(findings),
        checks=tuple(results),
    )


def _raised(result: CheckResult, as_of: date, synthetic: tuple[str, ...], earlier: Finding | None) -> Finding:
    remarks = [f"It is now part of {result.part_of}."] if result.part_of else []
    if earlier and earlier.severity != result.outcome:
        remarks.append(f"Its severity was {earlier.severity}.")
    return Finding.model_validate(
        vars(result)
        | {
            "severity": result.outcome,
            "status": "open" if earlier else "new",
            "first_raised": earlier.first_raised if earlier else as_of,
            "last_raised": as_of,
            "synthetic": synthetic,
            "remark": " ".join(remarks),
        }
    )


def _followed_up(finding: Finding, results: Sequence[CheckResult], synthetic: tuple[str, ...]) -> Finding:
    """An earlier finding that this review did not raise. It closes if its check is clear or no longer applies."""
    result = next((result for result in results if result.id == finding.id), None)
    status: Status = "not_reassessed"
    if result is None:
        in_scope = any(other.division == finding.division for other in results)
        remark = (
            "This version has no such check." if in_scope else "The division is out of this review's scope."
        )
    elif result.outcome != CLEAR and result.applies:
        remark = result.evidence
    elif not set(synthetic) <= set(finding.synthetic):
        remark = "Synthetic inputs cannot close a finding made on real ones."
    else:
        status, remark = "closed", result.evidence
        if result.criterion != finding.criterion:
            remark += f" The criterion has changed. It was: {finding.criterion}."
    return finding.model_copy(update={"status": status, "part_of": "", "remark": remark})
