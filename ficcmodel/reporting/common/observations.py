"""The printed table of data quality: one row for each kind of observation, whichever reports made it."""

from collections.abc import Iterable
from typing import TypedDict

from ficcmodel.base.wording import listing

LEVELS = ("error", "warning", "note")
GENERAL = "Inputs"
OTHERS = "others"
"""Among the particulars, it stands for those that a message does not name."""


class Observation(TypedDict):
    """One note in a document's words. The first `most` of the `particulars` fill the `{}` of `sentence`."""

    scope: str
    level: str
    rank: int
    sentence: str
    particulars: list[str]
    most: int


def grouped(found: Iterable[Observation]) -> list[tuple[str, str, str]]:
    """Scope, level and text of each distinct sentence, gravest first and then by rank."""
    kinds: dict[str, list[Observation]] = {}
    for one in sorted(found, key=lambda one: (LEVELS.index(one["level"]), one["rank"])):
        kinds.setdefault(one["sentence"], []).append(one)
    return [
        (
            ", ".join(sorted({one["scope"] for one in alike} - {GENERAL})) or GENERAL,
            alike[0]["level"],
            _text(alike),
        )
        for alike in kinds.values()
    ]


def _text(alike: list[Observation]) -> str:
    names: dict[str, str] = {}
    for one in alike:
        for name in one["particulars"]:
            names.setdefault(name.casefold(), name)
    is_cut, most = names.pop(OTHERS, None), alike[0]["most"]
    shown = [*names.values()][:most] + [OTHERS] * bool(names and (is_cut or len(names) > most))
    return alike[0]["sentence"].replace("{}", f" ({listing(shown)})" if shown else "")
