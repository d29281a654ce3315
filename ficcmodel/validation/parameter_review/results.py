"""Why each level tried was proposed or passed over, in a few words."""

from typing import Any

from ficcmodel.validation.parameter_review.levels import Parts
from ficcmodel.validation.parameter_review.recommendation import SLIGHT, Recommendation

_MISSES = {(True, False): "in sample", (False, True): "out of sample", (True, True): "in and out of sample"}


def level_result(
    found: Recommendation, level: Any, parts: Parts, now: Parts, missed: tuple[bool, bool]
) -> str:
    """`parts` scores the level and `now` the current one. `missed` is whether it misses the target in each part."""
    miss = f"misses the target {_MISSES[missed]}" if any(missed) else ""
    if found.decision == "not_assessed":
        return "Not assessed"
    if level == found.current:
        return _current(found, miss)
    if level == found.proposed:
        return "Proposed"
    if miss:
        helps = all(new.own_deficiencies <= old.own_deficiencies for new, old in zip(parts, now, strict=True))
        helps &= sum(p.own_deficiencies for p in parts) < sum(p.own_deficiencies for p in now)
        return f"Helps, but {miss}" if helps else miss.capitalize()
    if found.decision == "keep":
        lower = sum(p.margin for p in parts) < sum(p.margin for p in now)
        return "Would lower a safeguard" if lower else "Not needed"
    if found.decision == "mended_elsewhere":
        return "Not needed with the change proposed"
    if found.decision == "change":
        return "Meets the target, but was not the choice in sample"
    if found.obstacle == SLIGHT:
        return "Meets the target, but the evidence is too thin"
    if level == found.candidate:
        if parts[1].own_deficiencies >= now[1].own_deficiencies:
            return "Meets the target, but removes no deficiency out of sample"
        return "Meets the target, but no better than a pro rata increase"
    return "Meets the target, but only in hindsight"


def _current(found: Recommendation, miss: str) -> str:
    if found.decision == "keep":
        return "Keep: meets the target"
    if found.decision == "mended_elsewhere":
        return "Keep: meets the target with the change proposed"
    return miss.capitalize() or "Falls short once the other changes are made"
