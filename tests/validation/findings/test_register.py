import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from ficcmodel.base.errors import InputError
from ficcmodel.reporting.exhibits.validation.evidence import previous_register
from ficcmodel.reporting.packs.manifest import write_manifest
from ficcmodel.validation.findings.check import CheckResult
from ficcmodel.validation.findings.opinion import opinions, verdict_text
from ficcmodel.validation.findings.register import CHECKS, build_register, read_register

FORMAT_1 = """{"format_version": 1, "as_of": "2023-12-29", "previous_as_of": null, "checks": [],
"findings": [{"id": "GSD-COVERAGE", "division": "gsd", "area": "Outcomes", "title": "Low", "severity": "high",
"status": "new", "first_raised": "2023-12-29", "last_raised": "2023-12-29", "criterion": "Under 99%",
"evidence": "98%.", "recommendation": "Mend it.", "remark": "", "synthetic": []}]}"""


def review(year, outcomes, previous=None, synthetic=(), criterion="Under 99%"):
    results = [
        CheckResult(
            name,
            name.partition("-")[0].lower(),
            "Area",
            "Title",
            criterion,
            outcome,
            f"Seen in {year}.",
            "Act.",
        )
        for name, outcome in outcomes.items()
    ]
    register = build_register(results, date(year, 12, 31), synthetic, previous)
    return read_register(json.dumps(register.model_dump(mode="json")), "findings.json")


def statuses(register):
    return {finding.id: finding.status for finding in register.findings}


def test_only_a_check_that_ran_and_was_clear_closes_a_finding():
    first = review(2023, dict.fromkeys(["GSD-A", "GSD-B", "GSD-C", "GSD-GONE", "NSCC-A"], "medium"))
    second = review(2024, {"GSD-A": "high", "GSD-B": "clear", "GSD-C": "not_assessed", "GSD-D": "low"}, first)
    carried = dict.fromkeys(["GSD-C", "GSD-GONE", "NSCC-A"], "not_reassessed")
    assert statuses(second) == {"GSD-A": "open", "GSD-B": "closed", "GSD-D": "new", **carried}
    assert second.findings[0].remark == "Its severity was medium."
    third = review(2025, {"GSD-B": "low", "GSD-C": "medium", "NSCC-A": "clear"}, second)
    found = {finding.id: (finding.status, finding.first_raised.year) for finding in third.findings}
    assert [found[name] for name in ("GSD-B", "GSD-C", "NSCC-A")] == [
        ("new", 2025),
        ("open", 2023),
        ("closed", 2023),
    ]


def test_a_changed_threshold_is_disclosed_and_synthetic_inputs_close_nothing_real():
    first, clear = read_register(FORMAT_1, "old"), {"GSD-COVERAGE": "clear"}
    assert "It was: Under 99%." in review(2024, clear, first, criterion="Under 90%").findings[0].remark
    demo = review(2024, clear, first, ["market"])
    assert statuses(demo) == {"GSD-COVERAGE": "not_reassessed"}
    assert statuses(review(2025, clear, demo, ["market"])) == {"GSD-COVERAGE": "not_reassessed"}


@pytest.mark.parametrize(
    ("coverage", "other", "expected"),
    [
        ("clear", "low", "pass"),
        ("clear", "not_assessed", "pass"),
        ("clear", "medium", "watch"),
        ("clear", "high", "fail"),
        ("not_assessed", "low", "info"),
        ("not_assessed", "high", "fail"),
    ],
)
def test_the_verdict_follows_the_gravest_finding_of_the_division(coverage, other, expected):
    register = review(2024, {"GSD-COVERAGE": coverage, "GSD-A": other, "NSCC-A": "high"})
    assert register.verdict("gsd") == expected
    assert ("could not be assessed" in verdict_text(register, "gsd")) == ("not_assessed" in (coverage, other))


@pytest.mark.parametrize(
    ("outcomes", "model", "fund"),
    [
        ({"COVER-ONE": "high"}, "fit for use", "not fit"),
        ({"COVER-ONE": "medium", "FALLBACKS": "low"}, "fit for use", "fit with conditions"),
        ({"COVERAGE": "medium"}, "fit with conditions", "fit for use"),
        ({"COVERAGE": "high", "COVER-ONE": "not_assessed"}, "not fit", "not assessed"),
        ({"COVERAGE": "not_assessed", "SPLITS": "medium"}, "not assessed", "fit for use"),
        ({"COVERAGE": "not_assessed", "HORIZON": "high"}, "not fit", "fit for use"),
        ({"COVERAGE": "not_assessed", "TEST-HORIZON": "high"}, "not assessed", "fit for use"),
    ],
)
def test_the_model_and_the_fund_are_judged_apart(outcomes, model, fund):
    outcomes = {"COVERAGE": "clear", "COVER-ONE": "clear"} | outcomes
    found = opinions(review(2024, {f"GSD-{key}": value for key, value in outcomes.items()}), "gsd")
    assert [opinion.rating for opinion in found] == [model, fund]
    grave = [f"GSD-{key}" for key, value in outcomes.items() if value in ("high", "medium")]
    assert [finding.id for opinion in found for finding in opinion.findings] == grave
    assert [condition for opinion in found for condition in opinion.conditions] == ["Act."] * len(grave)


def test_a_fund_that_is_too_small_does_not_fail_the_margin_model():
    register = review(2024, {"GSD-COVERAGE": "clear", "GSD-COVER-ONE": "high"})
    assert register.verdict("gsd") == "watch"
    assert "GSD's margin model is fit for use. The size of GSD's fund is not adequate" in verdict_text(
        register, "gsd"
    )


def test_an_earlier_finding_stays_open_as_part_of_the_event_that_explains_it():
    first = review(2023, {"NSCC-CLUSTERING": "medium"})
    lead, *symptoms = review(
        2024, {f"NSCC-{key}": "medium" for key in ("EPISODE", "CLUSTERING", "SHORTFALL")}
    ).checks
    results = [lead, *(replace(result, part_of=lead.id) for result in symptoms)]
    second = build_register(results, date(2024, 12, 31), previous=first)
    assert statuses(second) == {"NSCC-CLUSTERING": "open", "NSCC-EPISODE": "new"}
    assert second.findings[0].remark == "It is now part of NSCC-EPISODE."
    assert [finding.id for finding in second.leading("nscc")] == ["NSCC-EPISODE"]


def test_every_check_of_the_first_release_still_runs():
    released = Path(__file__).parents[2] / "released" / "first" / "findings.json"
    ids = {result.id for result in read_register(released.read_bytes(), "old").checks}
    assert ids <= {check.id(division) for check in CHECKS for division in check.divisions}


def test_a_carried_finding_still_counts():
    assert (
        review(2024, {"GSD-COVERAGE": "not_assessed"}, read_register(FORMAT_1, "old")).verdict("gsd")
        == "fail"
    )


def test_a_later_review_is_not_a_previous_one():
    with pytest.raises(InputError, match="later than"):
        review(2022, {}, read_register(FORMAT_1, "old"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 2}', "needs a later ficcmodel"),
        ("[", "not a register"),
        (FORMAT_1.replace('"high"', '"grave"'), "severity"),
    ],
)
def test_an_unreadable_register_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_register(text, "findings.json")


def test_the_previous_pack_must_hold_its_findings_unaltered(tmp_path):
    bare = {"pack_id": "0", "inputs": [], "request": {}, "parameters": {}, "reports": []}
    write_manifest(tmp_path, bare)
    with pytest.raises(InputError, match="no validation report"):
        previous_register(tmp_path)
    file = tmp_path / "validation" / "findings.json"
    file.parent.mkdir()
    file.write_text(FORMAT_1)
    write_manifest(tmp_path, bare)
    assert statuses(previous_register(tmp_path)) == {"GSD-COVERAGE": "new"}
    file.write_text(FORMAT_1.replace('"new"', '"closed"'))
    with pytest.raises(InputError, match="has changed"):
        previous_register(tmp_path)


def test_ids_and_titles_are_unique_and_the_manual_lists_exactly_those_that_run():
    assert len({check.key for check in CHECKS}) == len({check.title for check in CHECKS}) == len(CHECKS)
    manual = (Path(__file__).parents[3] / "docs" / "validation.md").read_text(encoding="utf-8")
    first_cells = " ".join(re.findall(r"(?m)^\| (`[^|]+)\|", manual))
    assert set(re.findall(r"`([A-Z-]+)`", first_cells)) == {check.key.upper() for check in CHECKS}
