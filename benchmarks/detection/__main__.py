"""Plant each defect, run the sound model on many seeds, and print both results as Markdown."""

import argparse
import sys
from collections import Counter

from benchmarks.detection import studies
from benchmarks.detection.defects import DEFECTS
from benchmarks.detection.trial import detect, high_findings
from ficcmodel.base.wording import listing, percent
from ficcmodel.inputs.tables.core import DIVISIONS

SEEDS, ALARMS_ALLOWED = 20, 0.05


def _defects(divisions: list[str]) -> bool:
    print(
        "| Division | Fault in | Defect | VaR Charge | Finding | Opinion | Found | Coverage "
        "|\n|---|---|---|---|---|---|---|---|"
    )
    found = naive = 0
    planted = [defect for defect in DEFECTS if defect.division in divisions]
    for defect in planted:
        result = detect(defect)
        wrong = {"finding": result.raised, "cause": result.right_cause, "opinion": result.right_opinion}
        verdict = (
            "Yes" if result.found else f"NO: {listing(name for name, right in wrong.items() if not right)}"
        )
        cells = (
            defect.division.upper(),
            defect.kind,
            defect.name,
            percent(result.size),
            f"`{defect.finding}`",
            result.opinion.capitalize(),
        )
        print(f"| {' | '.join(cells)} | {verdict} | {percent(result.verdict.coverage, 2)} |", flush=True)
        found, naive = found + result.found, naive + result.verdict.below_target
    print(
        f"\nThe validator finds {found} of {len(planted)} defects. Coverage below the target alone finds {naive}.\n"
    )
    return found == len(planted)


def _sound(divisions: list[str], seeds: int) -> bool:
    print(
        "| Seed | "
        + " | ".join(name.upper() for name in divisions)
        + " |\n"
        + "|---" * (len(divisions) + 1)
        + "|"
    )
    alarms: Counter[str] = Counter()
    for seed in range(1, seeds + 1):
        results = [high_findings(studies.study(division, seed)) for division in divisions]
        cells = [" ".join([percent(result.coverage, 2), *high]) for high, result in results]
        print(f"| {seed} | {' | '.join(cells)} |", flush=True)
        alarms["validator"] += any(high for high, _ in results)
        alarms["naive"] += any(not result.meets_target for _, result in results)
    print(
        f"\nThe sound model has a high finding in {alarms['validator']} of {seeds} seeds, and coverage below the "
        f"target in {alarms['naive']}."
    )
    return alarms["validator"] <= ALARMS_ALLOWED * seeds


def main() -> int:
    """Exit 1 if a defect is missed, or if more than one seed in twenty has a high finding."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.detection", description=__doc__)
    parser.add_argument("--division", nargs="+", default=list(DIVISIONS), choices=DIVISIONS)
    parser.add_argument("--seeds", type=int, default=SEEDS, help=f"Default: {SEEDS}.")
    parser.add_argument("--only", choices=("defects", "sound"))
    options = parser.parse_args()
    detected = options.only == "sound" or _defects(options.division)
    quiet = options.only == "defects" or _sound(options.division, options.seeds)
    return int(not (detected and quiet))


if __name__ == "__main__":
    sys.exit(main())
